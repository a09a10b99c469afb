//! Holds back the facets that would drive refinement below the tolerance.
//!
//! Whole facets go, so the filter makes no new edges or angles. A tiny feature on the border of a large facet
//! costs nothing here: refinement stops at the tolerance.

use crate::complex::{State, SurfaceMesh};
use crate::kernel::{FacetId, Triangle, geometry};

/// Drops the facets that are narrower than `min_feature` on average.
pub(super) fn drop_narrow_facets(surface: &mut SurfaceMesh, min_feature: f64) {
    // Twice the area over the perimeter is the width of a strip, and the inradius of a triangle.
    let mut surplus = vec![0.0; surface.facets.len()];
    for (index, triangle) in surface.numbered_triangles() {
        let border = triangle.edges().into_iter().filter(|&ends| surface.is_constrained(ends));
        let perimeter: f64 = border.map(|[a, b]| surface.points.at(a).distance(surface.points.at(b))).sum();
        surplus[triangle.facet] += 2.0 * geometry::area(surface.positions(index)) - min_feature * perimeter;
    }
    let narrow: Vec<_> =
        FacetId::enumerate(surplus).filter_map(|(facet, surplus)| (surplus < 0.0).then_some(facet)).collect();
    drop_facets(surface, &narrow);
}

pub(super) fn drop_facets(surface: &mut SurfaceMesh, facets: &[FacetId]) {
    let mut is_dropped = vec![false; surface.facets.len()];
    facets.iter().for_each(|&facet| is_dropped[facet] = true);
    for triangle in Triangle::range(surface.triangle_count()) {
        if is_dropped[surface.triangle(triangle).facet] {
            surface.set_state(triangle, State::Filtered);
        }
    }
}
