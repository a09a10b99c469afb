//! The plain mesh, and what is checked and derived from it.

pub(crate) mod adjacency;
pub(crate) mod extract;
pub(crate) mod verify;
pub(crate) mod voronoi;
