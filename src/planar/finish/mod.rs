//! The plain [`Mesh`](super::Mesh): copying it out of the graph, and what is checked and derived from it.
//!
//! All but [`extract`](mod@extract) work on the plain mesh alone, and find its neighbours afresh. So they see the
//! numbers that will be written, and rely on nothing that the stages before them believed.

mod adjacency;
mod extract;
mod measure;
mod verify;
mod voronoi;

pub(crate) use adjacency::Adjacency;
pub(super) use extract::extract;
pub(super) use measure::measure;
pub(super) use verify::{check_tiling, find_non_delaunay};
pub use voronoi::Voronoi;
