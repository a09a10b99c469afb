//! The one objective of improvement: the sum of the costs of all tetrahedra.
//!
//! [`cost`] defines it, for one tetrahedron in f64. [`star`] evaluates the same function for all tetrahedra around one
//! point, eight at a time in f32, which is what smoothing, collapse and insertion ask for. A change to the cost has to
//! be made in [`cost`] and in [`eight_tets`]; a test in [`star`] holds the two together.

mod cost;
mod eight_tets;
mod lanes;
mod logarithm;
mod star;

pub(super) use cost::{ANY_VALID, FLAT, FLAT_HEIGHT, INVALID, LEAST_TARGET_ANGLE, Objective, to_beat};
pub(super) use logarithm::logarithm;
pub(super) use star::{Pull, Star};
