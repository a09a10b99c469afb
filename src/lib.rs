//! A tetrahedral mesher for real-world surface models that keeps the boundary exact.
//!
//! Read or build a [`Surface`], pass it to [`tetrahedralize`] with [`Options`], and get a verified [`Mesh`] and a
//! [`Report`]. [`planar`] does the same in two dimensions, and [`remesh`] starts from a mesh.
//! Without the default feature `cli`, the crate needs none of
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
#![cfg_attr(test, allow(clippy::disallowed_methods, reason = "tests need not round alike on every system"))]

mod api;
mod chamfer;
mod complex;
mod curve;
mod improve;
mod io;
mod kernel;
mod pipeline;
pub mod planar;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
pub mod probes;
mod quality;
mod recover;
mod refine;
mod sizing;
mod surface;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tets;
mod triangles;
mod verify;

pub use api::{
    AngleStatistics, BodyOverlap, Boundary, Cause, Changes, Conformance, Coverage, CurvedEdge, CurvedQuality, Curving,
    Defect, DefectKind, Embedding, Error, ErrorKind, Extreme, Fault, FaultKind, GluedContact, Histogram, Inspection,
    InterfaceSummary, JoinedFace, Length, LineSet, LineSetSummary, Mesh, MshVersion, NameBy, Options, Order, Overlap,
    PatchSummary, PointField, PointSet, PointSetSummary, Progress, Quality, RegionSummary, Remeshing, Repair,
    RepairKind, Report, Result, SizeField, Stage, Surface, Tags, WorstElement, WriteOptions, Zone,
};
// The command line writes numbers as the warnings do. This is no part of the API.
#[doc(hidden)]
pub use api::digits;
pub use io::OutputFiles;
pub use pipeline::{chamfered_surface, remesh, tetrahedralize};
