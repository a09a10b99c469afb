//! Delaunay refinement of the active part of the surface, and of the space inside it.
//!
//! Three rules add vertices to a Delaunay tetrahedralization, each only when those before it have nothing to do:
//!
//! 1. A subsegment that is missing or encroached is split at its midpoint ([`boundary`]).
//! 2. A subfacet that is missing or encroached is split at its circumcentre ([`boundary`]).
//! 3. A bad tetrahedron ([`criteria`]) is split at or near its circumcentre ([`interior`], [`placement`]).
//!
//! A circumcentre that would encroach on something of an earlier rule ([`encroachment`]) is rejected, and that thing is
//! split instead.
//!
//! # Why it ends
//!
//! The *insertion radius* of a vertex is its distance from the nearest other when it is inserted. The circumcentre of a
//! tetrahedron with a radius-edge ratio over 2 has an insertion radius over twice the shortest edge, and each of the
//! two rejections that can follow loses at most a factor of √2. So no edge gets shorter than the input's features
//! demand, and there is room for only so many. This needs a surface without acute angles, which chamfering provides.
//!
//! A tetrahedron that misses only a stricter angle is split only if no shorter edge comes of it, and [`slivers`] are
//! split in a fixed number of rounds. Besides, nothing smaller than the tolerance is split, and there is a budget of
//! points. Those two are what end it when the surface is not kept Gabriel: see [`Settings::keeps_gabriel`].
//!
//! Refinement runs coarse to fine ([`levels`], [`queues`]). Wherever it stops, the whole model is refined to one size.
//! Afterwards, [`seeds`] can add points where it did nothing, and [`select`] picks the tetrahedra that are inside.
//!
//! Diazzi, Dai, Panozzo and Attene 2026, "Surface chamfering for robust tetrahedral meshing", §5, after Shewchuk 1998.
//! The guard on insertion radii is from Shewchuk 2000, "Mesh generation for domains with small angles", §5 and §6.

mod boundary;
mod criteria;
mod encroachment;
mod inactive;
mod interior;
mod levels;
mod placement;
mod preview;
mod queues;
mod refiner;
mod seeds;
mod select;
mod settings;
mod sides;
mod slivers;
#[cfg(test)]
mod tests;

pub(crate) use levels::{Shortfall, refine};
pub(crate) use seeds::seed_interior;
pub(crate) use select::wholly_inside;
pub(crate) use settings::Settings;
pub(crate) use slivers::split_recovered_slivers;
