//! Gmsh.

mod read;
mod write;
mod write_planar;

pub(crate) use read::read;
pub(crate) use write::{write_2_2, write_4_1};
pub(crate) use write_planar::write_planar;
