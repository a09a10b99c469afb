//! The geometric kernel: exact predicates, the points that they work on, and approximate constructions.
//!
//! Whether a mesh is valid is decided by predicates alone, and they are exact, so no two answers contradict each other.
//! A predicate is the sign of one polynomial in differences of coordinates. It is evaluated in ever more costly ways,
//! until the sign is certain:
//!
//! 1. in f64, against a bound that was worked out beforehand: a *static filter*;
//! 2. in f64, with a running bound on the error;
//! 3. in integers modulo 2¹²⁸, 2²⁵⁶ or 2⁵¹²;
//! 4. in integers of any size.
//!
//! # Signs
//!
//! The axes are right-handed. A triangle faces the side from which it is seen counter-clockwise.
//!
//! ```text
//!          d            b is nearest to you, and d is above the others.
//!        / | \
//!       /  |  \         orient3d(a, b, c, d) is positive: d sees a b c counter-clockwise,
//!      a- -|- -c        and det(b − a, c − a, d − a) > 0. Then a b c d is a positive tetrahedron.
//!       \  |  /
//!        \ | /          orient2d(a, b, c, axis) is positive for the axis that points up:
//!          b            from its tip, a b c is counter-clockwise.
//! ```
//!
//! | Predicate | Negative | Zero | Positive |
//! |---|---|---|---|
//! | `orient2d` | Clockwise | On a line | Counter-clockwise |
//! | `orient3d` | Behind the triangle | In its plane | In front of it |
//! | `dot_sign`, `dihedral_sign` | Obtuse | Right | Acute |
//! | In a circle or a sphere | Outside | On it | Inside |
//!
//! # Where things are
//!
//! | To find | Look in |
//! |---|---|
//! | Predicates on plain coordinates, in space and in the plane | [`explicit`], [`plane`] |
//! | Implicit points, which lie exactly on an edge or a triangle, and their predicates | [`points`], [`predicates`] |
//! | Points where a segment crosses a plane, and their predicates | [`rational`] |
//! | The polynomials, and the numbers that they are evaluated in | [`formulas`], [`numbers`] |
//! | Step 1, and steps 2 to 4 | [`filters`], [`stages`] |
//! | Centres, distances and angles in f64, and searches for what is near | [`geometry`], [`lane_triangle`], [`box_tree`], [`wide_tree`] |
//! | Whether a ray crosses a triangle | [`ray`] |
//!
//! Sources: Shewchuk 1997 for filtered predicates and Attene 2020 for predicates on implicit points, both through
//! Diazzi, Dai, Panozzo and Attene 2026, §4.3.

mod bounds;
pub(crate) mod box_tree;
pub(crate) mod counters;
pub(crate) mod explicit;
mod filters;
pub(crate) mod formulas;
pub(crate) mod geometry;
pub(crate) mod handles;
pub(crate) mod lane_triangle;
mod numbers;
mod operand;
pub(crate) mod plane;
mod points;
mod powers;
mod predicates;
pub(crate) mod rational;
pub(crate) mod ray;
#[cfg(test)]
mod reference;
mod sign;
mod simplices;
pub(crate) mod stages;
#[cfg(test)]
mod tests;
mod units;
pub(crate) mod wide_tree;

pub(crate) use handles::{FacetId, RegionId, Triangle, Vertex};
pub(crate) use points::{Point, Points, shorten};
pub(crate) use powers::Powers;
pub(crate) use sign::Sign;
pub(crate) use simplices::{edges_of, ordered, rotated, third_corner};
pub(crate) use units::Units;
