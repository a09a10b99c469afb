//! Boundary recovery: makes the surface a part of the tetrahedralization.
//!
//! A Delaunay tetrahedralization has all vertices of the surface, but its edges and faces may cut across the surface's.
//! Recovery turns it into the constrained Delaunay tetrahedralization (CDT), in which every triangle of the surface is
//! a face, and the circumsphere of a tetrahedron holds only vertices that the surface hides from it.
//!
//! Not every surface has a CDT, but one whose segments are all Delaunay edges does (Shewchuk 1998). So the steps are:
//!
//! 1. [`segments`] splits the segments with Steiner points until all their pieces are Delaunay edges. If asked, it
//!    also splits those that would get [`caps`].
//! 2. [`folds`] deals with the facets that are flat only up to rounding, whose inner edges must count as segments too.
//! 3. [`facets`] replaces the tetrahedra that cross a facet. This adds no vertex.
//! 4. [`regions`] tells the tetrahedra inside from those outside.
//!
//! The tetrahedralization is Delaunay until step 3, and constrained Delaunay from then on.
//!
//! Among many close edges, the first two steps can take quadratically many points. If the caller needs no CDT, they
//! stop at a given number, and [`reconnect`] does the rest in place of step 3.
//!
//! The method is that of Diazzi, Panozzo, Vaxman and Attene 2023. It runs on the complex that refinement left, which
//! makes the result the enriched CDT of Diazzi, Dai, Panozzo and Attene 2026, §6.

mod caps;
mod carve;
mod cavity;
mod contact;
mod encroachment;
mod facets;
mod folds;
mod gift_wrap;
mod polyhedron;
mod reconnect;
mod regions;
mod segments;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use polyhedron::Method;
pub(crate) use regions::label_regions;
pub(crate) use segments::Limits;

use crate::api::{Error, ErrorKind, Options, Result};
use crate::complex::{Complex, SurfaceMesh};
use crate::kernel::Vertex;

/// Folds may take this many Steiner points each, and [`SPARE_FOLD_POINTS`] more in all. Those that need more pass
/// within rounding of something, and it is quicker to give up: the caller can try exact facets, which have no folds.
const POINTS_PER_FOLD: usize = 4;
/// Lets a model with few folds spend many points on one of them.
const SPARE_FOLD_POINTS: usize = 20_000;

/// About how many Steiner points a missing subsegment of a CAD export takes, where it takes few.
const POINTS_PER_MISSING: usize = 4;

/// A split can make a cap next to it, but each round leaves far fewer.
const CAP_ROUNDS: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub method: Method,
    pub limits: Limits,
    /// Without these, caps stay.
    pub caps: Option<CapLimits>,
    /// After so many Steiner points the rest is recovered by reconnection, and the result is no CDT.
    pub reconnects_after: Option<usize>,
}

/// How far recovery goes to be rid of caps.
#[derive(Clone, Copy)]
pub(crate) struct CapLimits {
    /// Of a subsegment that is split for one.
    pub min_length: f64,
    /// Caps are only poor, so they stay once the complex has this many points.
    pub max_points: usize,
}

#[cfg(test)]
impl Settings {
    pub fn plain(method: Method, max_points: usize) -> Self {
        Self { method, limits: Limits { max_points, spare_twins: usize::MAX }, caps: None, reconnects_after: None }
    }
}

/// What recovery has made of the tetrahedralization.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Cdt,
    Reconnected,
}

/// Makes every triangle of the surface a face of the tetrahedralization, also those that were filtered or chamfered.
pub(crate) fn recover(complex: &mut Complex, settings: Settings, options: &Options) -> Result<Outcome> {
    complex.surface.restore();
    run_steps(complex, settings, options).map_err(|error| limit_if_in_contact(error, &complex.surface))
}

/// A failure is no bug if facets without an exact plane have made the surface touch itself: see [`contact`].
fn limit_if_in_contact(error: Error, surface: &SurfaceMesh) -> Error {
    if error.kind() == ErrorKind::Internal
        && surface.facets.iter().any(|facet| !facet.is_planar)
        && let Some(place) = contact::find_contact(surface)
    {
        return Error::limit("the surface is within rounding of itself").at(place);
    }
    error
}

fn run_steps(complex: &mut Complex, settings: Settings, options: &Options) -> Result<Outcome> {
    let Settings { method, limits, caps, reconnects_after } = settings;
    complex.insert_corners(|_| true)?;
    let mut missing = complex.surface.constrained_edges();
    missing.retain(|&ends| complex.find_edge(ends).is_none());
    // Reconnection does best without half-done work before it.
    let worth_trying = |added: usize| if POINTS_PER_MISSING * missing.len() > added { 0 } else { added };
    let handover = reconnects_after.map_or(usize::MAX, |added| complex.surface.points.len() + worth_trying(added));
    let until_handover = Limits { max_points: limits.max_points.min(handover), ..limits };
    match make_edges_delaunay(complex, missing, until_handover, caps, options) {
        Ok(()) => facets::recover(complex, method, options).map(|()| Outcome::Cdt),
        Err(error) if error.kind() == ErrorKind::Limit && complex.surface.points.len() >= handover => {
            folds::follow_space(complex);
            complex.surface.freeze_folds();
            reconnect::recover(complex, limits.max_points, options).map(|()| Outcome::Reconnected)
        }
        Err(error) => Err(error),
    }
}

fn make_edges_delaunay(
    complex: &mut Complex,
    missing: Vec<[Vertex; 2]>,
    limits: Limits,
    caps: Option<CapLimits>,
    options: &Options,
) -> Result<()> {
    segments::recover_missing(complex, missing, limits, options)?;
    if let Some(caps) = caps {
        split_caps(complex, caps, limits, options)?;
    }
    recover_folds(complex, limits, options)
}

fn split_caps(complex: &mut Complex, caps: CapLimits, limits: Limits, options: &Options) -> Result<()> {
    // Half of what recovery may still add is kept for the subsegments that the splits destroy, and for the folds.
    let most_points = caps.max_points.min(complex.surface.points.len().midpoint(limits.max_points));
    for _ in 0..CAP_ROUNDS {
        let mut capped = caps::find_capped(&complex.surface, caps.min_length);
        capped.truncate(most_points.saturating_sub(complex.surface.points.len()));
        if capped.is_empty() {
            break;
        }
        segments::split_and_recover(complex, capped, limits, options)?;
    }
    Ok(())
}

/// Makes every fold a Delaunay edge: by the cheap means first, and then by splitting it as if it were a segment.
fn recover_folds(complex: &mut Complex, limits: Limits, options: &Options) -> Result<()> {
    folds::follow_space(complex);
    let threatened = folds::mirror_hovering_vertices(complex);
    if !threatened.is_empty() {
        segments::recover(complex, threatened, limits, options)?;
        folds::follow_space(complex);
    }

    let folds = complex.surface.freeze_folds();
    let allowance = POINTS_PER_FOLD * folds.len() + SPARE_FOLD_POINTS;
    let max_points = limits.max_points.min(complex.surface.points.len() + allowance);
    segments::recover(complex, folds, Limits { max_points, ..limits }, options)
}

/// Checks the layers below, that every tetrahedron is positive, and that each face is a subfacet or locally Delaunay.
#[cfg(test)]
pub(crate) fn validate(complex: &Complex) -> std::result::Result<(), String> {
    complex.surface.validate()?;
    complex.delaunay.validate(&complex.surface.points, |triangle| complex.surface.find_triangle(triangle).is_some())
}
