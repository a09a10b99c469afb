//! VTK.

mod arrays;
mod grid;
mod read;
mod write;
mod write_planar;

pub(crate) use read::read;
pub(crate) use write::write;
pub(crate) use write_planar::{write_mesh, write_voronoi};
