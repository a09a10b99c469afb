//! All that a triangulation knows of geometry.

use crate::kernel::{Sign, Vertex, plane};
use glam::DVec2;

/// The two questions that a triangulation asks of its vertices.
///
/// Each comes with the label of the triangles that it is about, so that each label can have a plane of its own.
pub(crate) trait Predicates<Label> {
    /// Positive if the corners turn counter-clockwise. It must be exact: validity rests on it.
    fn orient(&self, label: Label, corners: [Vertex; 3]) -> Sign;

    /// Whether `point`, which is beyond the first edge of a counter-clockwise triangle, is inside its circle.
    ///
    /// For four points on one circle, it may say yes to at most one of the two diagonals, or flips would not end.
    fn in_circle(&self, label: Label, triangle: [Vertex; 3], point: Vertex) -> bool;

    /// Whether [`Self::in_circle`] is exact. Then a yes proves that the four points make a convex quadrilateral.
    fn has_exact_circles(&self, _label: Label) -> bool {
        true
    }
}

/// Points in the plane. Of four on a circle, the diagonal that is there stays.
impl<Label> Predicates<Label> for Vec<DVec2> {
    #[inline(always)]
    fn orient(&self, _: Label, [a, b, c]: [Vertex; 3]) -> Sign {
        plane::orient(self[a], self[b], self[c])
    }

    #[inline(always)]
    fn in_circle(&self, _: Label, [a, b, c]: [Vertex; 3], point: Vertex) -> bool {
        plane::in_circle([self[a], self[b], self[c]], self[point])
    }
}
