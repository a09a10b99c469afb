//! Filters out tiny features and cuts off acute ones, so that Delaunay refinement converges on what is left.
//!
//! Diazzi, Dai, Panozzo and Attene 2026, §4 and §7. Unlike there, the unit is the facet and not the triangle.

mod acute;
mod bridges;
mod cut;
mod filter;
mod outline;
#[cfg(test)]
pub(crate) mod tests;

use crate::complex::{State, SurfaceMesh};
use outline::Outline;

pub(crate) struct Settings {
    /// The paper's τ.
    pub min_feature: f64,
    /// The paper's ε.
    pub max_radius: f64,
    pub most_points: usize,
}

/// How many acute features were cut off.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cuts {
    pub vertices: usize,
    pub edges: usize,
}

/// Marks the filtered and chamfered parts of the surface, and adds the points and seams that border them.
/// If those would be too many, it only filters, and returns nothing.
pub(crate) fn chamfer(surface: &mut SurfaceMesh, settings: &Settings) -> Option<Cuts> {
    filter::drop_narrow_facets(surface, settings.min_feature);
    // Dropping a facet only removes features, so the second round rarely finds more to drop.
    let mut plan = loop {
        let outline = Outline::new(surface);
        let acute = acute::find(surface, &outline);
        let plan = bridges::plan(surface, &outline, &acute, settings);
        if plan.too_fine.is_empty() {
            break plan;
        }
        filter::drop_facets(surface, &plan.too_fine);
    };
    plan.simplify();
    if plan.bridges.iter().map(|bridge| bridge.path.len() - 1).sum::<usize>() > settings.most_points {
        return None;
    }
    cut::apply(surface, &plan);
    surface.forget_changes();
    Some(plan.cuts)
}

/// The percentage of the area that is in a state.
pub(crate) fn share(surface: &SurfaceMesh, state: State) -> f64 {
    let areas = surface
        .numbered_triangles()
        .map(|(index, triangle)| (crate::kernel::geometry::area(surface.positions(index)), triangle.state));
    let (part, whole) = areas
        .fold((0.0, 0.0), |(part, whole), (area, its)| (if its == state { part + area } else { part }, whole + area));
    100.0 * part / whole
}
