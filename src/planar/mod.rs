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
//! there, so those corners are cut off or fenced in first.
//!
//! | Under `src/planar/` | Its job |
//! |---|---|
//! | `api/` | The plain public types |
//! | `shape.rs` | Lengths and angles in f64 |
//! | `complex/` | The triangulation with its segments: what the stages hand on |
//! | `build/` | Stage 1: resolves duplicates and crossings, and finds what is inside |
//! | `corners/` | Stage 2: finds the acute corners, and splits their sides at one radius |
//! | `refine/` | Stage 3: Delaunay refinement, within a budget |
//! | `finish/` | Stage 4: copies the mesh out, verifies it and measures it. Also its Voronoi dual |
//! | `pipeline.rs` | The stages in order |
//!
//! Each uses only those above it.

mod api;
mod build;
mod complex;
mod corners;
mod finish;
mod pipeline;
mod refine;
mod shape;
#[cfg(test)]
mod tests;

pub use api::{Domain, GroupSummary, Mesh, Method, Options, Quality, Region, Report, Zone};
pub(crate) use finish::Adjacency;
pub use finish::Voronoi;
pub use pipeline::triangulate;
pub(crate) use shape::Shape;
