//! The plain public types: what a caller hands in, and what comes back.
//!
//! They hold data and check their own arguments. The work on them is done further down the pipeline, which is why
//! some of their methods, such as `Surface::read` and `Mesh::quality`, are written there.
//!
//! Everything here that is `pub` is a promise to users, but for [`digits`], and so are the names of fields and
//! variants, which serde writes into reports. Types are `#[non_exhaustive]` so that they can grow.

mod bulge;
mod callback;
pub mod digits;
mod embedding;
mod error;
mod faults;
mod inspection;
mod length;
mod mesh;
mod names;
mod options;
mod progress;
mod quality;
mod report;
mod rounding;
mod size_field;
mod surface;
mod tags;
mod write_options;

pub(crate) use bulge::{Bulge, PEAK_PER_BULGE};
pub(crate) use callback::Callback;
pub use embedding::Embedding;
pub use error::{Error, ErrorKind, Result};
pub use faults::{Conformance, Fault, FaultKind};
pub use inspection::{BodyOverlap, Defect, DefectKind, Extreme, GluedContact, Inspection, Repair, RepairKind};
pub use length::Length;
pub use mesh::{CurvedEdge, LineSet, Mesh, PointField, PointSet, Tags};
pub(crate) use names::{composed, make_unique};
pub use options::{Boundary, NameBy, Options, Overlap, Zone};
pub(crate) use options::{CAD_TOLERANCE, GRADATION, PROVED_ANGLE};
pub use progress::{Progress, Stage};
pub use quality::{
    AngleStatistics, Cause, CurvedQuality, Histogram, InterfaceSummary, LineSetSummary, PatchSummary, PointSetSummary,
    Quality, RegionSummary, WorstElement,
};
pub(crate) use report::SCHEMA_VERSION;
pub use report::{Changes, Coverage, Curving, JoinedFace, Remeshing, Report};
pub use size_field::SizeField;
pub use surface::Surface;
pub(crate) use surface::{Label, Loose};
pub(crate) use tags::number_in;
pub use write_options::{MshVersion, Order, WriteOptions};
