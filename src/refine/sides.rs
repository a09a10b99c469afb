//! Tells the tetrahedra outside the solid, which refinement leaves alone, from those that may be inside.
//!
//! Most tetrahedra with all corners on the surface are outside, and on a CAD export each new point makes dozens of
//! them. A ray through its needles takes far longer than the point itself. But where a corner is inside a facet, or on
//! a segment between two, the surface around it is a plane or a wedge, and that tells whether the tetrahedron starts
//! out on the inside.

use crate::complex::{Carrier, EdgeKind, SurfaceMesh};
use crate::kernel::geometry::centroid;
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::surface::Locator;
use rustc_hash::FxHashMap;

/// The two facets of a segment, which both have the outside in front.
#[derive(Clone, Copy)]
struct Wedge {
    facets: [FacetId; 2],
    is_convex: bool,
}

pub(super) struct Sides<'a> {
    pub locator: &'a Locator<'a>,
    /// By input segment.
    wedges: FxHashMap<[Vertex; 2], Wedge>,
}

impl<'a> Sides<'a> {
    pub fn new(surface: &SurfaceMesh, locator: &'a Locator<'a>) -> Self {
        let subsegments = surface.edges().filter(|(_, edge)| edge.kind == EdgeKind::Segment);
        let wedges = subsegments.filter_map(|(ends, edge)| {
            let &[one, other] = edge.triangles else { return None };
            let [one, other] = [one, other].map(|triangle| surface.triangle(triangle));
            let facets = [one.facet, other.facet];
            let is_outer = facets.iter().all(|&facet| surface.facets[facet].sides[1] == RegionId::OUTSIDE);
            let is_convex = surface.points.orient3d(one.corners, other.apex(ends)).is_negative();
            let segment = Carrier::segment_between(ends.map(|end| surface.carriers[end]))?;
            is_outer.then_some((segment, Wedge { facets, is_convex }))
        });
        Self { locator, wedges: wedges.collect() }
    }

    /// False only if a part of the tetrahedron is outside. None of its corners may be.
    pub fn may_be_inside(&self, surface: &SurfaceMesh, corners: [Vertex; 4]) -> bool {
        let carriers = corners.map(|corner| surface.carriers[corner]);
        if carriers.contains(&Carrier::Space) {
            return true;
        }
        let centroid = centroid(surface.points.shape(corners));
        let is_behind = |facet: FacetId| surface.facets[facet].height(centroid) <= 0.0;
        let by_facet = carriers.iter().find_map(|&carrier| {
            let Carrier::Facet(facet) = carrier else { return None };
            Some(surface.facets[facet].has_solid(!is_behind(facet)))
        });
        let by_wedge = || {
            let Wedge { facets, is_convex } = carriers.iter().find_map(|&carrier| self.wedge_at(carrier))?;
            Some(if is_convex { facets.into_iter().all(is_behind) } else { facets.into_iter().any(is_behind) })
        };
        by_facet.or_else(by_wedge).unwrap_or_else(|| self.locator.region_at(centroid) != RegionId::OUTSIDE)
    }

    fn wedge_at(&self, carrier: Carrier) -> Option<Wedge> {
        let Carrier::Segment(segment) = carrier else { return None };
        self.wedges.get(&segment).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Place;
    use crate::testing::complexes::{plc_of, surface_of, vertex_at};
    use crate::testing::shapes;

    #[test]
    fn a_tetrahedron_in_a_notch_is_outside_by_a_ray_and_by_the_wedge_of_any_of_its_segments() {
        let shape = shapes::slit(45.0).mapped(|point| point / 2.0);
        let plc = plc_of(&shape);
        let locator = Locator::new(&plc);
        let (root, top, lip) = ([0.0, 0.0, 0.0], [0.0, 0.0, 0.5], [0.5, 0.0, 0.0]);
        for third in [[0.5, -0.5, 0.0], [0.5, 0.5, 0.0]] {
            // No split; the concave edge at the root of the notch; and a convex edge along its side.
            for split in [None, Some((1, [root, top])), Some((3, [root, lip]))] {
                let mut surface = surface_of(&shape);
                let mut corners = [root, top, third, lip].map(|position| vertex_at(&surface, position));
                if let Some((slot, ends)) = split {
                    let ends = ends.map(|position| vertex_at(&surface, position));
                    corners[slot] = surface.add_edge_point(ends, 0.5, 0.0);
                    surface.insert(Place::Edge(ends), corners[slot]);
                }
                let is_inside = Sides::new(&surface, &locator).may_be_inside(&surface, corners);
                assert_eq!(is_inside, third[1] < 0.0, "{third:?} {split:?}");
            }
        }
    }
}
