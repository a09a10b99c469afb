//! Is a mesh right?
//!
//! | Check | Asks | When |
//! |---|---|---|
//! | [`validity`] | Are the tetrahedra positive, and do they meet face to face? | On every mesh |
//! | [`conformity`] | Is the boundary the input, by the mesher's own records? | On every mesh that we make |
//! | [`conformance`] | Is the boundary near a surface, with no records to go by? | In `tetcham stats` |
//!
//! The first and the last read only the plain [`Mesh`](crate::Mesh), and find its adjacency anew in [`pairing`]. So
//! they work on any program's mesh, and a fault in the mesher's own structures cannot hide from them.

mod conformance;
mod conformity;
mod faces;
mod geometry;
mod pairing;
mod validity;

pub(crate) use conformity::Outlines;
pub(crate) use faces::faces_behind;
pub(crate) use geometry::{ROUNDING, Unit, centroid, distance_squared};
pub(crate) use pairing::{Pairing, filter_faces};
pub(crate) use validity::check_sound;
