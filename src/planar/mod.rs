//! The 2D mesher: a planar straight-line graph in, triangles out.
//!
//! ```
//! use tetcham::planar::{Domain, Options, triangulate};
//!
//! let mut domain = Domain::default();
//! domain.add_polygon("wedge", &[[[0.0, 0.0], [10.0, 0.0], [10.0, 1.0]]]);
//! let mut options = Options::default();
//! options.boundary = tetcham::Boundary::Chamfered;
//! let (mesh, report) = triangulate(&domain, &options)?;
//! assert_eq!(mesh.region_names, ["wedge"]);
//! assert!(report.quality.angles.min >= 28.6);
//! # Ok::<(), tetcham::Error>(())
//! ```
//!
//! # How it works
//!
//! The domain is put into a constrained Delaunay triangulation. Delaunay refinement then adds *Steiner points* until no
//! triangle is too large or too thin. No mesh can have good angles in a sharp corner, and refinement would never end
//! there, so those corners are dealt with first.

// The plain public types.
mod api;

// Lengths and angles in f64.
mod shape;

// The triangulation with its segments: what the stages hand on.
mod complex;

// Stage 1 resolves duplicates and crossings, and finds what is inside.
mod build;

// Stage 2 finds the acute corners, and splits their sides at one radius.
mod corners;

// Stage 3 is Delaunay refinement, within a budget.
mod refine;

// Stage 4 copies the mesh out, verifies it and measures it.
mod finish;

// The stages in order.
mod pipeline;

#[cfg(test)]
mod tests;

pub use api::{Domain, GroupSummary, Mesh, Method, Options, Quality, Region, Report, Zone};
pub(crate) use finish::Adjacency;
pub use finish::Voronoi;
pub use pipeline::triangulate;
pub(crate) use shape::Shape;
