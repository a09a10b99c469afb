//! Abaqus.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::{check_printed, write};
