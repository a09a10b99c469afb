//! What the stages hand on.

pub(crate) mod cdt;
pub(crate) mod graph;
