//! Filters out tiny features and cuts off acute ones, so that Delaunay refinement converges on what is left.
//!
//! Refinement is sure to end only under the *projection condition*: no two segments or facets that touch make an acute
//! angle. Real surfaces have such angles everywhere, so a small part of the surface around each is set aside. Nothing
//! is deleted. The triangles of that part are only marked as chamfered or filtered, those left are *active*, and
//! recovery puts them all back.
//!
//! 1. [`filter`] drops the facets that are too narrow.
//! 2. [`acute`] finds the acute vertices and edges of the others, from their [`corners`].
//! 3. [`plan`] gives each cut a size that fits its [`outline`], and draws a [`bridge`] across each corner. It cuts
//!    [`needles`] deeper, as far as their [`room`] allows.
//! 4. [`simplify`] takes the points out of bridges that do not need them.
//! 5. [`cut`] puts the bridges into the surface, and marks what they cut off.
//!
//! Diazzi, Dai, Panozzo and Attene 2026, "Surface chamfering for robust tetrahedral meshing", §4 and §7. Unlike there,
//! the unit is the facet and not the triangle, so that needles inside a flat face do not shrink the cuts.

mod acute;
mod bridge;
mod corners;
mod cut;
mod filter;
mod needles;
mod outline;
mod plan;
mod room;
mod settings;
mod simplify;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use acute::{Features, count_acute};
pub(crate) use settings::Settings;

use crate::complex::{State, SurfaceMesh};
use crate::kernel::geometry::area;
use plan::Plan;

/// What chamfering did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cuts {
    /// The acute features that were cut off.
    pub made: Features,
    /// The vertices whose cut did not fit into one of their facets. That facet was filtered.
    pub unfit: usize,
}

/// Marks the filtered and chamfered parts of the surface, and adds the points and edges that border them.
/// If those points would be too many, it only filters, and returns nothing.
pub(crate) fn chamfer(surface: &mut SurfaceMesh, settings: &Settings) -> Option<Cuts> {
    filter::drop_narrow_facets(surface, settings.min_feature);
    let mut plan = plan_and_filter(surface, settings);
    simplify::simplify(&mut plan.bridges);
    if plan.estimated_points() > settings.most_points {
        return None;
    }
    let cut::Unfit { count, lost } = cut::apply(surface, &plan.bridges);
    surface.forget_changes();
    let made = Features { vertices: plan.cut.vertices - lost.vertices, edges: plan.cut.edges - lost.edges };
    Some(Cuts { made, unfit: count })
}

/// Plans the cuts, and drops the facets that have no room for theirs, until all that are left have (§7, second step).
///
/// Each round drops a facet, so this ends. Dropping one only removes features, so the second round rarely finds more.
fn plan_and_filter(surface: &mut SurfaceMesh, settings: &Settings) -> Plan {
    loop {
        let plan = Plan::new(surface, settings);
        if plan.too_fine.is_empty() {
            return plan;
        }
        filter::drop_facets(surface, &plan.too_fine);
    }
}

/// The percentage of the surface's area that is in a state.
pub(crate) fn share(surface: &SurfaceMesh, state: State) -> f64 {
    let mut part = 0.0;
    let mut whole = 0.0;
    for (index, triangle) in surface.numbered_triangles() {
        let area = area(surface.positions(index));
        whole += area;
        if triangle.state == state {
            part += area;
        }
    }
    100.0 * part / whole
}
