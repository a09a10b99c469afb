//! A tetrahedral mesher for real-world surface models that keeps the boundary exact.
//!
//! Read or build a [`Surface`], pass it to [`tetrahedralize`] with [`Options`], and get a verified [`Mesh`] and a
//! [`Report`]. [`planar`] does the same in two dimensions. Without the default feature `cli`, the crate needs none of
//! the command line's dependencies.
//!
//! ```
//! let surface = tetcham::Surface::read("datasets/bracket.stl")?;
//! let (mesh, report) = tetcham::tetrahedralize(&surface, &tetcham::Options::default())?;
//! assert!(report.quality.dihedral_angles.min > 10.0);
//! # let folder = tempfile::tempdir().unwrap();
//! mesh.write(folder.path().join("bracket.vtu"))?;
//! # Ok::<(), tetcham::Error>(())
//! ```
//!
//! Options, results and enums are `#[non_exhaustive]`, so that they can grow: start from `default()` and set fields.
//! Geometry is in plain arrays. Reports implement serde's traits, in the layout of the command line's JSON.
#![warn(missing_docs, missing_debug_implementations, unnameable_types)]

mod box_tree;
mod callback;
mod cdt;
mod chamfer;
mod conformity;
mod error;
mod exact;
mod filling;
mod geometry;
mod improve;
mod io;
mod mesh;
mod model;
mod options;
mod pipeline;
pub mod planar;
mod plc;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
pub mod probes;
mod quality;
mod refine;
mod report;
mod scaffold;
mod sizing;
mod skin;
mod stages;
mod surface;
#[cfg(test)]
mod tests;
mod tets;

pub use error::{Error, ErrorKind, Result};
pub use io::write::{MshVersion, Order, OutputFiles, WriteOptions};
pub use mesh::Mesh;
pub use options::{Boundary, Length, Options, Progress, Stage, Zone};
pub use pipeline::{chamfered_surface, tetrahedralize};
pub use quality::{
    AngleStatistics, Cause, Conformance, Fault, FaultKind, Histogram, PatchSummary, Quality, RegionSummary,
    WorstElement,
};
pub use report::{Coverage, Report};
pub use surface::{Defect, DefectKind, Extreme, Inspection, Repair, RepairKind, Surface};
