//! Points with rational coordinates: where a segment crosses a plane. They exist only while a face is being cut.
//!
//! Such a point needs a division, so it is no implicit point of the rest of the kernel. It is kept in homogeneous
//! coordinates, four whole numbers (x w, y w, z w, w) with w > 0. In those, planes, crossings and predicates need only
//! sums and products. Each point also has its nearest f64 point, on which a filter decides most predicates.

mod homogeneous;
mod plane;
mod point;
mod predicates;

pub(crate) use plane::Plane;
pub(crate) use point::Rational;
pub(crate) use predicates::{in_circle, turn};
