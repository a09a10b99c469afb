//! The exact kernel: number types, implicit points and predicates.
//!
//! Every predicate is the sign of one polynomial in coordinate differences ([`formulas`]). [`stages`] evaluates
//! it in ever more costly number types until the sign is certain.
//!
//! `orient3d(a, b, c, d)` is positive when det(b − a, c − a, d − a) is: `d` sees `a b c` counter-clockwise.

pub(crate) mod box_tree;
pub(crate) mod counters;
mod dyadic;
pub(crate) mod explicit;
mod filters;
pub(crate) mod formulas;
pub(crate) mod geometry;

pub(crate) mod handles;
mod numbers;
pub(crate) mod plane;
mod points;
mod predicates;
pub(crate) mod rational;
mod simplices;
pub(crate) mod stages;
#[cfg(test)]
mod tests;

pub(crate) use handles::{FacetId, RegionId, Triangle, Vertex};
pub(crate) use numbers::Sign;
pub(crate) use points::{Point, Points, shorten};
pub(crate) use simplices::{edges_of, ordered, rotated, third_corner};
