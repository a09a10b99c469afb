//! The one constrained Delaunay triangulation.
//!
//! Three parts of tetcham need one, and all three use this:
//!
//! | User | Its points and [`Predicates`] | Its [`Lookup`] of edges |
//! |---|---|---|
//! | The 2D mesher | f64 points in the plane | [`Spokes`] |
//! | Cutting a face where others cross it | Rational points, seen along an axis | A list of triangles at each vertex |
//! | The facets of the 3D mesher | Implicit points, each facet in its own plane | A hash table over all facets |
//!
//! A [`Triangulation`] holds connectivity only. The coordinates stay with the caller, who passes the predicates in.
//!
//! ```text
//!                 2 (apex)            Corners turn counter-clockwise. Half-edge i starts at corner i, and has its
//!               /   ^                 triangle on its left.
//!     previous /     \ next
//!             v       \               Its twin is the same edge in the neighbour, and runs the other way.
//!   (origin) 0 ------> 1 (tip)        An edge on the border has no twin.
//!            0 <------ 1
//!                twin                 A constrained edge is never flipped, and no cavity grows across it.
//! ```
//!
//! # Invariants
//!
//! - Every triangle turns counter-clockwise.
//! - Twins have the same ends, and agree on whether they are constrained. An edge on the border is constrained.
//! - Every other edge is locally Delaunay: the circle of the triangle on one side does not hold the apex on the
//!   other. Edits that can break this say so, and return the edges that [`Triangulation::legalize`] must look at.

mod cavity;
mod constrain;
mod flip;
mod half_edge;
mod locate;
mod predicates;
mod remove;
mod split;
mod spokes;
#[cfg(test)]
mod tests;
mod triangulation;

pub(crate) use cavity::Cavity;
pub(crate) use constrain::Trace;
pub(crate) use half_edge::HalfEdge;
pub(crate) use locate::{Constraints, Found, Stop};
pub(crate) use predicates::Predicates;
pub(crate) use spokes::Spokes;
pub(crate) use triangulation::{Lookup, Triangulation};
