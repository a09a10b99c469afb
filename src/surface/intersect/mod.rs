//! Finds the faces that intersect, or nearly do.

mod intersections;
mod oriented_box;
mod pairs;
mod passings;

pub(super) use intersections::{Intersections, viewpoint};
pub(super) use pairs::PairTree;
pub(super) use passings::{Passing, passings};
