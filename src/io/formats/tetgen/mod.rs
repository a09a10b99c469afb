//! TetGen.

mod read_mesh;
mod read_plc;
mod write;

pub(crate) use read_mesh::read_mesh;
pub(crate) use read_plc::{has_header, read};
pub(crate) use write::FILES;
