//! Is a mesh right?

mod conformance;
mod conformity;
mod faces;
mod geometry;
mod validity;

pub(crate) use conformance::ROUNDING;
pub(crate) use conformity::Outlines;
#[cfg(test)]
pub(crate) use faces::least_first;
pub(crate) use faces::{Face, OUTWARD_FACES, filter_faces, sides_behind};
pub(crate) use geometry::{centroid, corners_of, distance_squared, unit_near};
pub(crate) use validity::{check_layout, check_sound};
