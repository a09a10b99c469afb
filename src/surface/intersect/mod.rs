//! Finds the faces that intersect, or nearly do.
//!
//! A [`PairTree`] proposes the pairs of faces that may be close. [`Intersections`] puts each to an exact test, which is
//! what decides whether a surface is valid, also after repair. [`passings()`] measures near misses between edges in
//! f64.

mod intersections;
mod meeting;
mod oriented_box;
mod pairs;
mod passings;
mod star;

pub(super) use intersections::Intersections;
pub(super) use meeting::{View, meeting};
pub(super) use pairs::PairTree;
pub(super) use passings::{Passing, gaps, passings};
