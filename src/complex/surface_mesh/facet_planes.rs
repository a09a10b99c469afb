//! The predicates of the surface's triangulation: each facet's, in its own plane.

use super::structure::{Label, SurfaceMesh, Triangles};
use crate::complex::facet::Facet;
use crate::kernel::{Points, Sign, Vertex};
use crate::triangles::Predicates;

/// Opposite angles must sum to about this many radians over 180° before a facet without a plane flips. That is far
/// more than rounding can do, so no flip undoes another.
const CLEAR_EXCESS: f64 = 1e-9;

pub(super) struct FacetPlanes<'a> {
    points: &'a Points,
    facets: &'a [Facet],
    are_folds_frozen: bool,
}

impl SurfaceMesh {
    pub(super) fn planes(&self) -> FacetPlanes<'_> {
        FacetPlanes { points: &self.points, facets: &self.facets, are_folds_frozen: self.are_folds_frozen }
    }

    /// The triangles to edit, and the predicates to edit them by.
    pub(super) fn for_edit(&mut self) -> (&mut Triangles, FacetPlanes<'_>) {
        let Self { points, facets, triangles, are_folds_frozen, .. } = self;
        (triangles, FacetPlanes { points, facets, are_folds_frozen: *are_folds_frozen })
    }
}

impl Predicates<Label> for FacetPlanes<'_> {
    /// Looking along an axis keeps this exact even where the facet is not quite flat.
    #[inline]
    fn orient(&self, label: Label, corners: [Vertex; 3]) -> Sign {
        let facet = &self.facets[label.facet];
        self.points.orient2d(corners, facet.axis) * facet.facing
    }

    fn in_circle(&self, label: Label, triangle @ [a, b, c]: [Vertex; 3], point: Vertex) -> bool {
        if self.has_exact_circles(label) {
            return self.points.in_circle(triangle, point, self.facets[label.facet].axis);
        }
        // With no common plane there is no circle. But in a plane, the point is inside just when the angles opposite
        // the edge sum to more than 180°, and angles can be measured anywhere.
        let sine_and_cosine = |apex: Vertex| {
            let (u, v) = (self.points.offset(apex, a), self.points.offset(apex, b));
            let scale = (u.length_squared() * v.length_squared()).sqrt();
            (u.cross(v).length() / scale, u.dot(v) / scale)
        };
        let (sin_c, cos_c) = sine_and_cosine(c);
        let (sin_d, cos_d) = sine_and_cosine(point);
        // The sine of the sum is clear near 180°, and the sum of the cosines near 360°.
        sin_c * cos_d + cos_c * sin_d < -CLEAR_EXCESS || cos_c + cos_d < -CLEAR_EXCESS
    }

    fn has_exact_circles(&self, label: Label) -> bool {
        self.facets[label.facet].is_planar || self.are_folds_frozen
    }
}
