//! Is a mesh right?
//!
//! | Check | Asks | When |
//! |---|---|---|
//! | [`validity`] | Are the tetrahedra positive, and do they meet face to face? | On every mesh |
//! | [`conformity`] | Are the subfacets the input's facets? | On every mesh that we make with the exact boundary |
//! | [`partition`] | Do the regions end just at the subfacets? | The same |
//! | [`sets`] | Are the embedded points and lines vertices and edges? | On every mesh that has some |
//! | [`conformance`] | Is the boundary near a surface, with no records to go by? | In `tetcham stats` |
//!
//! The first three together prove that the mesh fills the input's regions. Each has its part of the argument.
//!
//! All but [`conformity`] read the plain [`Mesh`](crate::Mesh), and find its adjacency anew in [`pairing`]. So a fault
//! in the mesher's own structures cannot hide from them. The first and the last work on any program's mesh.

mod conformance;
mod conformity;
mod curved;
mod faces;
mod geometry;
mod pairing;
mod partition;
mod sets;
mod validity;

pub(crate) use conformity::{InputFacets, Side};
pub(crate) use curved::{MidNodes, in_own_unit};
pub(crate) use faces::faces_behind;
pub(crate) use geometry::{ROUNDING, Unit, centroid, distance_squared};
pub(crate) use pairing::{Pairing, filter_faces};
pub(crate) use partition::{Border, check_partition, check_partition_near, given_borders};
pub(crate) use sets::{check_sets, missing_edges};
pub(crate) use validity::check_sound;
