//! How good is a mesh?
//!
//! [`shape`] measures one tetrahedron, [`tally`] adds up many, and [`measure`](mod@measure) turns the sums into the
//! public [`Quality`](crate::Quality). For the few worst elements, [`explain`](mod@explain) looks for a cause in the
//! input. Nothing here decides whether a mesh is valid, and nothing feeds back into meshing.

mod bins;
mod curved;
mod explain;
mod interfaces;
mod measure;
mod patches;
mod sets;
mod shape;
mod surroundings;
mod tally;

pub(crate) use bins::{ANGLE_BINS, even_histogram};
pub(crate) use explain::{explain, find_cause};
pub(crate) use measure::measure;
pub(crate) use shape::{POOR_ANGLE, min_dihedral, needle_normal};
