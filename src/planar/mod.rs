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

mod api;
mod build;
mod complex;
mod corners;
mod finish;
mod pipeline;
mod refine;
mod shape;

pub use api::domain::{Domain, Region};
pub use api::mesh::Mesh;
pub use api::options::{Method, Options, Zone};
pub use api::report::{GroupSummary, Quality, Report};
pub(crate) use finish::adjacency::Adjacency;
pub use finish::voronoi::Voronoi;
pub use pipeline::triangulate;
pub(crate) use shape::Shape;
