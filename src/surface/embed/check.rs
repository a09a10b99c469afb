//! The exact test of the loose parts of a PLC. A vertex is an edge of no length here, so one test serves both.

use super::forest::Forest;
use crate::kernel::box_tree::Bounds;
use crate::kernel::explicit::{orient2d, orient3d};
use crate::kernel::{RegionId, Sign, Vertex, edges_of, ordered};
use crate::surface::intersect::View;
use crate::surface::plc::Plc;
use crate::surface::regions::Locator;
use glam::DVec3;
use rayon::prelude::*;

/// More than the rounding error of a search along an edge, with coordinates of at most 1.
const SEARCH_MARGIN: f64 = 1e-12;

/// What is wrong with a loose part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misplacement {
    Outside,
    /// It meets a triangle or another part elsewhere than in a shared vertex.
    Touching,
}

/// Those of [`Plc::loose_parts`] that break the promises of a PLC.
pub(crate) fn misplaced_parts(plc: &Plc) -> Vec<([Vertex; 2], Misplacement)> {
    let parts = plc.loose_parts();
    if parts.is_empty() {
        return Vec::new();
    }
    let at = |vertex: Vertex| plc.vertices[vertex];
    let locator = Locator::new(plc);
    let triangles = Forest::new(plc.triangles.iter().map(|corners| Bounds::of(corners.map(at))));
    let others = Forest::new(parts.iter().map(|ends| Bounds::of(ends.map(at))));
    let judge = |&ends: &[Vertex; 2]| {
        let near = |forest: &Forest| forest.along(ends.map(at), SEARCH_MARGIN).into_iter();
        if near(&triangles).any(|triangle| touches_triangle(at, ends, plc.triangles[triangle])) {
            Some((ends, Misplacement::Touching))
        } else if locator.region_at(at(ends[0]).midpoint(at(ends[1]))) == RegionId::OUTSIDE {
            Some((ends, Misplacement::Outside))
        } else {
            near(&others).any(|other| edges_touch(at, ends, parts[other])).then_some((ends, Misplacement::Touching))
        }
    };
    parts.par_iter().filter_map(judge).collect()
}

/// Whether an edge has more in common with a triangle than shared corners and edges.
pub(crate) fn touches_triangle(at: impl Fn(Vertex) -> DVec3 + Copy, ends: [Vertex; 2], corners: [Vertex; 3]) -> bool {
    let shape @ [a, b, c] = corners.map(at);
    let is_shared = |end: &Vertex| corners.contains(end);
    if ends.iter().any(|&end| !orient3d(a, b, c, at(end)).is_zero()) {
        return !ends.iter().any(is_shared) && passes_through(ends.map(at), shape);
    }
    let Some(View { axis, turn }) = View::of(shape) else { return true };
    let sides = edges_of(corners);
    let is_inside = |end: &Vertex| sides.iter().all(|&[p, q]| orient2d(at(p), at(q), at(*end), axis) != -turn);
    ends.iter().any(|end| !is_shared(end) && is_inside(end)) || sides.iter().any(|&side| edges_touch(at, ends, side))
}

/// Whether a segment that is not in a triangle's plane meets the triangle.
pub(super) fn passes_through([from, to]: [DVec3; 2], [a, b, c]: [DVec3; 3]) -> bool {
    orient3d(a, b, c, from) != orient3d(a, b, c, to) && {
        let hands = [(a, b), (b, c), (c, a)].map(|(p, q)| orient3d(from, to, p, q));
        !(hands.contains(&Sign::Positive) && hands.contains(&Sign::Negative))
    }
}

/// Whether two different edges have more in common than a shared end.
fn edges_touch(at: impl Fn(Vertex) -> DVec3 + Copy, one: [Vertex; 2], other: [Vertex; 2]) -> bool {
    let has_end_on = |own: [Vertex; 2], edge: [Vertex; 2]| {
        own.iter().any(|end| !edge.contains(end) && is_on_segment(at(*end), edge.map(at)))
    };
    ordered(one) != ordered(other)
        && (has_end_on(one, other) || has_end_on(other, one) || cross(one.map(at), other.map(at)))
}

fn is_on_segment(point: DVec3, [a, b]: [DVec3; 2]) -> bool {
    Bounds::of([a, b]).overlaps(&Bounds::of([point])) && (0..3).all(|axis| orient2d(a, b, point, axis).is_zero())
}

/// Whether two segments cross, away from their ends. An axis that shows their plane edge on parts nothing.
fn cross([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> bool {
    let parts = |[p, q, r, s]: [DVec3; 4], axis| (orient2d(p, q, r, axis) * orient2d(p, q, s, axis)).is_negative();
    orient3d(a, b, c, d).is_zero() && (0..3).any(|axis| parts([a, b, c, d], axis) && parts([c, d, a, b], axis))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the edge between two points touches the triangle on (0, 0, 0), (4, 0, 0) and (0, 4, 0).
    fn touches(from: [i32; 3], to: [i32; 3]) -> bool {
        let points = [[0, 0, 0], [4, 0, 0], [0, 4, 0], from, to];
        let vertex = |point| Vertex::new(points.iter().position(|&other| other == point).unwrap());
        touches_triangle(
            |vertex| points[vertex.index()].map(f64::from).into(),
            [from, to].map(vertex),
            [0, 1, 2].map(Vertex),
        )
    }

    #[test]
    fn an_edge_may_share_corners_with_a_triangle_and_nothing_else() {
        assert!(!touches([0, 0, 0], [4, 0, 0]) && !touches([0, 0, 0], [1, 1, 1]) && !touches([0, 0, 0], [-1, 0, 0]));
        assert!(touches([0, 0, 0], [1, 1, 0]) && touches([0, 0, 0], [5, 5, 0]) && touches([0, 0, 0], [5, 0, 0]));
        assert!(touches([1, 1, -1], [1, 1, 1]) && touches([2, 2, 0], [2, 2, 1]) && touches([-1, 1, 0], [5, 1, 0]));
        assert!(!touches([3, 3, -1], [3, 3, 1]) && !touches([1, 1, 1], [1, 1, 2]) && !touches([5, 0, 0], [0, 5, 0]));
    }

    #[test]
    fn a_point_may_be_a_corner_and_nowhere_else_on_a_triangle() {
        let is_on = |point| touches(point, point);
        assert!(is_on([1, 1, 0]) && is_on([2, 0, 0]));
        assert!(!is_on([4, 0, 0]) && !is_on([1, 1, 1]) && !is_on([5, 0, 0]));
    }
}
