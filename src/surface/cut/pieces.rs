//! Divides one triangle along the traces of those that meet it.
//!
//! Two traces cross where three faces meet. Those points are found first, so that the triangulation only ever sees
//! segments that meet at vertices.

use super::subdivision::Subdivision;
use super::traces::{Trace, clip, traces_in_plane};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::orient2d;
use crate::kernel::rational::{Plane, Rational, turn};
use crate::kernel::{Vertex, ordered};
use glam::DVec3;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

/// How many more crossings of traces all threads together may find. Whether it runs out does not depend on their order.
pub(super) struct CrossingBudget(AtomicIsize);

impl CrossingBudget {
    pub fn new(crossings: usize) -> Self {
        Self(AtomicIsize::new(crossings as isize))
    }

    pub fn is_spent(&self) -> bool {
        self.0.load(Relaxed) < 0
    }

    fn spend(&self, crossings: usize) {
        self.0.fetch_sub(crossings as isize, Relaxed);
    }
}

/// The triangles into which `others` divide `triangle`, rounded, and facing as it does. None if the budget runs out.
pub(super) fn pieces(
    triangle @ [a, b, c]: [DVec3; 3],
    others: impl Iterator<Item = [DVec3; 3]>,
    budget: &CrossingBudget,
) -> Option<Vec<[DVec3; 3]>> {
    if budget.is_spent() {
        return None;
    }
    let plane = Plane::through(triangle);
    let axis = plane.axis();
    let is_mirrored = orient2d(a, b, c, axis).is_negative();
    let hull = if is_mirrored { [a, c, b] } else { triangle }.map(Rational::from);
    let traces = others.flat_map(|other| traces_in_plane(other, triangle, &plane));
    let traces: Vec<_> = traces.filter_map(|trace| clip(trace, &hull, axis)).collect();

    let mut points = SortedPoints::default();
    points.extend(traces.as_flattened().iter().chain(&hull).cloned());
    let mut segments = points.segments(&traces);
    let crossings = find_crossings(&points.0, &segments, axis, budget)?;
    if !crossings.is_empty() {
        points.extend(crossings);
        segments = points.segments(&traces);
    }

    let hull = hull.each_ref().map(|corner| points.vertex(corner));
    let subdivision = Subdivision::new(&points.0, axis, hull, &segments)?;
    let oriented = subdivision.triangles().map(|(_, [a, b, c])| if is_mirrored { [a, c, b] } else { [a, b, c] });
    Some(oriented.map(|corners| corners.map(|corner| points.0[corner].near)).collect())
}

/// Distinct points in the order of their coordinates. Ties of the triangulation go by that order, and so break alike
/// in every face that has the points.
#[derive(Default)]
struct SortedPoints(Vec<Rational>);

impl SortedPoints {
    fn extend(&mut self, points: impl IntoIterator<Item = Rational>) {
        self.0.extend(points);
        self.0.sort_by(Rational::compare);
        self.0.dedup_by(|a, b| a.compare(b).is_eq());
    }

    fn vertex(&self, point: &Rational) -> Vertex {
        Vertex::new(self.0.partition_point(|other| other.compare(point).is_lt()))
    }

    /// The distinct traces that have a length.
    fn segments(&self, traces: &[Trace]) -> Vec<[Vertex; 2]> {
        let all = traces.iter().map(|trace| ordered(trace.each_ref().map(|end| self.vertex(end))));
        let mut segments: Vec<_> = all.filter(|[a, b]| a != b).collect();
        segments.sort_unstable();
        segments.dedup();
        segments
    }
}

/// The points where two segments cross, away from their ends. None if the budget runs out.
fn find_crossings(
    points: &[Rational],
    segments: &[[Vertex; 2]],
    axis: usize,
    budget: &CrossingBudget,
) -> Option<Vec<Rational>> {
    let ends = |segment: [Vertex; 2]| segment.map(|end| &points[end]);
    // Rounding keeps the order of coordinates, so segments that cross have rounded boxes that meet.
    let bounds = |segment: [Vertex; 2]| Bounds::of(ends(segment).map(|end| end.near));
    let parts =
        |[a, b]: [&Rational; 2], [c, d]: [&Rational; 2]| (turn([a, b, c], axis) * turn([a, b, d], axis)).is_negative();
    let tree = BoxTree::new(segments.iter().map(|&segment| bounds(segment)));
    let mut crossings = Vec::new();
    for &first in segments {
        let count_before = crossings.len();
        tree.overlapping(&bounds(first), |item| {
            let second = segments[item as usize];
            let share_an_end = first.iter().any(|end| second.contains(end));
            let (one, other) = (ends(first), ends(second));
            if first < second && !share_an_end && parts(one, other) && parts(other, one) {
                crossings.push(Plane::upright(one, axis).crossing(other));
            }
        });
        budget.spend(crossings.len() - count_before);
        if budget.is_spent() {
            return None;
        }
    }
    Some(crossings)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::normal;
    use glam::dvec3;

    /// Two upright triangles whose traces in the plane z = 0 cross at (1, 1).
    const CROSS: [[DVec3; 3]; 2] = [
        [dvec3(-8.0, 1.0, -1.0), dvec3(8.0, 1.0, -1.0), dvec3(0.0, 1.0, 1.0)],
        [dvec3(1.0, -8.0, -1.0), dvec3(1.0, 8.0, -1.0), dvec3(1.0, 0.0, 1.0)],
    ];

    #[test]
    fn the_pieces_cover_the_triangle_face_its_way_and_meet_where_three_faces_do() {
        for (corners, facing) in [([DVec3::X, DVec3::Y], 1.0), ([DVec3::Y, DVec3::X], -1.0)] {
            let base = [DVec3::ZERO, 4.0 * corners[0], 4.0 * corners[1]];
            let pieces = pieces(base, CROSS.into_iter(), &CrossingBudget::new(1)).unwrap();
            let areas: Vec<_> = pieces.iter().map(|&piece| facing * normal(piece).z / 2.0).collect();
            assert!(areas.iter().all(|&area| area > 0.0) && pieces.as_flattened().contains(&dvec3(1.0, 1.0, 0.0)));
            assert_eq!((areas.len(), areas.iter().sum()), (7, 8.0));
        }
    }

    #[test]
    fn a_crossing_too_many_spends_the_budget() {
        let budget = CrossingBudget::new(0);
        assert!(pieces([DVec3::ZERO, 4.0 * DVec3::X, 4.0 * DVec3::Y], CROSS.into_iter(), &budget).is_none());
        assert!(budget.is_spent());
    }
}
