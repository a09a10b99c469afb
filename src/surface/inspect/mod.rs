//! Finds the defects of a surface, and measures it.

mod check;
mod figures;

pub(super) use check::{Flaw, check_edges, check_solid, merge_faces, summarise};
pub(super) use figures::{measure_features, measure_size};
