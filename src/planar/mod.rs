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

mod adjacency;
mod cdt;
mod corners;
mod domain;
mod extract;
mod graph;
mod mesh;
mod options;
mod order;
mod pipeline;
mod refine;
mod regions;
mod report;
mod resolve;
mod shape;
mod sizes;
mod verify;
mod voronoi;

pub(crate) use adjacency::Adjacency;
pub use domain::{Domain, Region};
pub use mesh::Mesh;
pub use options::{Method, Options, Zone};
pub use pipeline::triangulate;
pub use report::{GroupSummary, Quality, Report};
pub(crate) use shape::Shape;
pub use voronoi::Voronoi;
