//! How good is a mesh?

mod explain;
mod groups;
mod measure;
mod shape;
#[cfg(test)]
mod tests;

pub(crate) use explain::explain;
pub(crate) use measure::measure;
pub(crate) use shape::{EDGES, min_dihedral, needle_normal};
