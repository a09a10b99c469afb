//! Triangulates what is flat, or nearly, as seen along the axis that is nearest to its normal.
//!
//! The points are put inside one large triangle, which is subdivided along the outline. Floods from the two sides of
//! the outline then tell the triangles inside from those outside.

use crate::kernel::Vertex;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{area, normal};
use crate::kernel::rational::Rational;
use crate::surface::cut::Subdivision;
use crate::surface::soup::{Positions, power_of_two_below};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// A triangulation found in projection is kept if it has at most this many times the area of a flat one.
const MOST_WARP: f64 = 1.05;
/// How far the corners of the large triangle are, in units of the largest coordinate. Over 3 would do.
const HULL_REACH: f64 = 8.0;

/// The triangles of a flat facet: what `segments` enclose, less the parts with one of `holes` in them.
///
/// `None` if the points are on a line, or the segments cross.
pub(crate) fn triangulate_facet(points: &[DVec3], segments: &[[u32; 2]], holes: &[DVec3]) -> Option<Vec<[u32; 3]>> {
    let projection = Projection::new(points, axis_of(points)?)?;
    let mut subdivision = projection.subdivide(&projection.distinct_segments(segments))?;
    let shadow = |point: DVec3| point * (DVec3::ONE - DVec3::AXES[projection.axis]);
    let tree = BoxTree::new(holes.iter().map(|&hole| Bounds::of([shadow(hole)])));
    let has_hole = |corners: [Vertex; 3]| {
        let bounds = Bounds::of(corners.map(|corner| shadow(projection.points[corner].near)));
        let mut has_hole = false;
        tree.overlapping(&bounds, |hole| has_hole |= subdivision.holds(corners, &holes[hole as usize].into()));
        has_hole
    };
    let is_out = |corners| projection.is_outer(corners) || has_hole(corners);
    let seeds: Vec<_> = subdivision.triangles().filter(|&(_, corners)| is_out(corners)).collect();
    for (seed, _) in seeds {
        subdivision.flood_outside(seed);
    }
    let kept = subdivision.triangles().filter(|&(triangle, _)| !subdivision.marks(triangle).is_outside);
    Some(kept.map(|(_, corners)| projection.given_indices(corners)).collect())
}

/// The axis nearest to the normal of a wide triangle of the points.
fn axis_of(points: &[DVec3]) -> Option<usize> {
    let unit = power_of_two_below(points.iter().fold(0.0, |most, point| point.abs().max_element().max(most)));
    let offsets = || points.iter().map(|&point| point / unit - points[0] / unit);
    let by_length = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
    let along = offsets().max_by(by_length)?;
    let facing = offsets().map(|offset| offset.cross(along)).max_by(by_length)?;
    Some(facing.abs().max_position())
}

/// The constrained Delaunay triangulation of distinct points and three more around them, which are numbered last.
/// It is counter-clockwise from the tip of `axis`. `None` if two points look the same from there, or segments cross.
pub(in crate::surface) fn triangulate_around(
    points: &[DVec3],
    axis: usize,
    segments: &[[Vertex; 2]],
) -> Option<Vec<[Vertex; 3]>> {
    let projection = Projection::new(points, axis).filter(|projection| projection.given.len() == points.len())?;
    Some(projection.subdivide(segments)?.triangles().map(|(_, corners)| corners).collect())
}

/// The constrained Delaunay triangulation of an outline, if it is nearly flat and does not cross itself.
pub(super) fn triangulate_if_flat(outline: &[DVec3]) -> Option<Vec<[u32; 3]>> {
    let facing: DVec3 = outline.windows(2).map(|edge| normal([outline[0], edge[0], edge[1]])).sum();
    let axis = facing.abs().max_position();
    let is_mirrored = facing[axis] < 0.0;
    let projection = Projection::new(outline, axis)?;
    let count = outline.len() as u32;
    let with_inside_on_the_left = |i: u32| if is_mirrored { [(i + 1) % count, i] } else { [i, (i + 1) % count] };
    let edges = projection.distinct_segments(&(0..count).map(with_inside_on_the_left).collect::<Vec<_>>());

    let inside = projection.triangles_left_of(&edges)?.into_iter();
    let triangles: Vec<_> = inside.map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }).collect();
    let total: f64 = triangles.iter().map(|corners| area(corners.map(|corner| outline[corner as usize]))).sum();
    (!triangles.is_empty() && total <= MOST_WARP * facing.length() / 2.0).then_some(triangles)
}

/// Points seen along an axis.
struct Projection {
    /// The distinct points, and then the corners of a triangle around them.
    points: Vec<Rational>,
    axis: usize,
    /// For each given point, the distinct one that it is.
    distinct: Vec<Vertex>,
    /// For each distinct point, where it was first given.
    given: Vec<u32>,
}

impl Projection {
    /// `None` if two different points look the same, or there is no room around them.
    fn new(points: &[DVec3], axis: usize) -> Option<Self> {
        let mut seen = Positions::default();
        let mut distinct = Vec::new();
        let mut given: Vec<u32> = Vec::new();
        for (&point, index) in points.iter().zip(0..) {
            let fresh = Vertex::new(given.len());
            let vertex = seen.get_or_insert(point * (DVec3::ONE - DVec3::AXES[axis]), fresh);
            if vertex == fresh {
                given.push(index);
            } else if points[given[vertex] as usize] != point {
                return None;
            }
            distinct.push(vertex);
        }
        let Bounds { low, high } = Bounds::of(points.iter().copied());
        let reach = HULL_REACH * low.abs().max(high.abs()).max_element() + f64::MIN_POSITIVE;
        let [x, y] = [1, 2].map(|turn| DVec3::AXES[(axis + turn) % 3] * reach);
        let all = given.iter().map(|&index| points[index as usize]).chain([x, y, -x - y]);
        reach.is_finite().then_some(Self { points: all.map(Rational::from).collect(), axis, distinct, given })
    }

    /// Segments between given points, as segments between distinct ones, without those that have no length.
    fn distinct_segments(&self, segments: &[[u32; 2]]) -> Vec<[Vertex; 2]> {
        segments.iter().map(|ends| ends.map(|end| self.distinct[end as usize])).filter(|[a, b]| a != b).collect()
    }

    fn subdivide(&self, segments: &[[Vertex; 2]]) -> Option<Subdivision<'_>> {
        let hull = [0, 1, 2].map(|corner| Vertex::new(self.given.len() + corner));
        Subdivision::new(&self.points, self.axis, hull, segments)
    }

    /// The triangles that a closed outline has on its left. `None` if it has any on both sides, or runs an edge twice.
    fn triangles_left_of(&self, edges: &[[Vertex; 2]]) -> Option<Vec<[u32; 3]>> {
        let all: FxHashSet<_> = edges.iter().copied().collect();
        let mut subdivision = self.subdivide(edges).filter(|_| all.len() == edges.len())?;
        // An edge that is run both ways leads to a hole, and bounds nothing.
        for &[a, b] in edges.iter().filter(|&&[a, b]| !all.contains(&[b, a])) {
            subdivision.flood_inside(subdivision.left_of([a, b])?);
            subdivision.flood_outside(subdivision.left_of([b, a])?);
        }
        let inside = subdivision.triangles().filter(|&(triangle, _)| subdivision.marks(triangle).is_inside);
        let unless_it_leaks = |(triangle, corners)| {
            let leaks = subdivision.marks(triangle).is_outside || self.is_outer(corners);
            (!leaks).then(|| self.given_indices(corners))
        };
        inside.map(unless_it_leaks).collect()
    }

    /// Whether a triangle has a corner of the large one.
    fn is_outer(&self, corners: [Vertex; 3]) -> bool {
        corners.iter().any(|corner| corner.index() >= self.given.len())
    }

    fn given_indices(&self, corners: [Vertex; 3]) -> [u32; 3] {
        corners.map(|corner| self.given[corner])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_plane(points: &[[i32; 2]]) -> Vec<DVec3> {
        points.iter().map(|&[y, z]| DVec3::new(1.0, y.into(), z.into())).collect()
    }

    /// Positive if they face along x.
    fn signed_area(points: &[DVec3], triangles: &[[u32; 3]]) -> f64 {
        triangles.iter().map(|corners| normal(corners.map(|corner| points[corner as usize])).x / 2.0).sum()
    }

    #[test]
    fn an_outline_that_leads_to_a_hole_and_back_leaves_the_hole_open_either_way_round() {
        let mut keyhole = in_plane(&[[0, 0], [3, 0], [3, 3], [0, 3], [0, 0], [1, 1], [1, 2], [2, 2], [2, 1], [1, 1]]);
        for area in [8.0, -8.0] {
            assert_eq!(signed_area(&keyhole, &triangulate_if_flat(&keyhole).unwrap()), area);
            keyhole.reverse();
        }
    }

    #[test]
    fn an_outline_that_crosses_itself_is_not_flat() {
        assert_eq!(triangulate_if_flat(&in_plane(&[[0, 0], [4, 0], [0, 1], [1, 1]])), None);
    }

    #[test]
    fn a_facet_loses_the_part_that_a_hole_point_is_in() {
        let points = in_plane(&[[0, 0], [8, 0], [0, 8], [1, 1], [5, 1], [1, 5]]);
        let segments = [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3]];
        for (holes, area) in [(vec![], 32.0), (in_plane(&[[2, 2]]), 24.0)] {
            assert_eq!(signed_area(&points, &triangulate_facet(&points, &segments, &holes).unwrap()), area);
        }
    }
}
