//! The input filter: sets aside the facets that would drive refinement below the tolerance (§7).
//!
//! Good tetrahedra on a narrow facet must be as small as it is narrow, so their number has no bound in the size of the
//! input. A dropped facet is no constraint of refinement, and comes back in recovery.
//!
//! The paper drops triangles. Here whole facets go, so the filter makes no new edge or angle, and one removal does not
//! call for the next. A tiny feature on the border of a large facet costs nothing: refinement stops at the tolerance.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use crate::complex::{State, SurfaceMesh};
use crate::kernel::geometry::area;
use crate::kernel::{FacetId, Triangle};

/// Drops the facets that are narrower than `min_feature` on average.
///
/// The mean width is twice the area over the perimeter. That is the width of a long strip, and the inradius of a
/// triangle.
pub(super) fn drop_narrow_facets(surface: &mut SurfaceMesh, min_feature: f64) {
    // Twice the area, less what a facet of that perimeter and just wide enough would have.
    let mut surplus = vec![0.0; surface.facets.len()];
    for (index, triangle) in surface.numbered_triangles() {
        let segments = triangle.edges().into_iter().filter(|&ends| surface.is_constrained(ends));
        let perimeter: f64 = segments.map(|[a, b]| surface.points.at(a).distance(surface.points.at(b))).sum();
        surplus[triangle.facet] += 2.0 * area(surface.positions(index)) - min_feature * perimeter;
    }
    let narrow: Vec<_> = FacetId::range(surplus.len()).filter(|&facet| surplus[facet] < 0.0).collect();
    drop_facets(surface, &narrow);
}

/// Marks all triangles of these facets as filtered. A facet may be listed more than once.
pub(super) fn drop_facets(surface: &mut SurfaceMesh, facets: &[FacetId]) {
    let mut is_dropped = vec![false; surface.facets.len()];
    for &facet in facets {
        is_dropped[facet] = true;
    }
    for triangle in Triangle::range(surface.triangle_count()) {
        if is_dropped[surface.triangle(triangle).facet] {
            surface.set_state(triangle, State::Filtered);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complexes::surface_of;
    use crate::testing::shapes;

    #[test]
    fn a_facet_goes_once_the_tolerance_is_over_its_mean_width() {
        // The four sides have a mean width of 0.2, and the top and the bottom one of 0.5.
        let filtered_triangles = |min_feature| {
            let mut surface = surface_of(&shapes::block(glam::dvec3(1.0, 1.0, 0.25)));
            drop_narrow_facets(&mut surface, min_feature);
            surface.triangles().filter(|triangle| triangle.state == State::Filtered).count()
        };
        assert_eq!([0.19, 0.21, 0.49, 0.51].map(filtered_triangles), [0, 8, 8, 12]);
    }
}
