//! Triangle.

mod read;
mod write;

pub(crate) use read::{read_node, read_poly};
pub(crate) use write::FILES;
