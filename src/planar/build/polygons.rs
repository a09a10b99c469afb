//! Finds the polygons that cover each part, by the even-odd rule.
//!
//! No polygon covers the exterior. Going in from there, each segment of a polygon that is crossed enters that polygon
//! or leaves it. Rings are closed, so every way to a part gives the same answer, and no geometry is needed.
//!
//! ```text
//!   { }   +------- 0 -------+
//!         | {0}    +--------+--- 1 ---+
//!         |        | {0, 1} |   {1}   |
//!         +--------+--------+         |
//!                  +------------------+
//! ```

use super::resolve::{InputSegment, Resolved};
use crate::kernel::{Triangle, ordered};
use crate::planar::api::Polygon;
use crate::planar::complex::{Cdt, PartId};
use crate::triangles::HalfEdge;

/// The indices of the polygons over a part, ascending.
#[derive(Clone, Default)]
struct Cover(Vec<usize>);

impl Cover {
    fn enter_or_leave(&mut self, polygon: usize) {
        match self.0.binary_search(&polygon) {
            Ok(position) => _ = self.0.remove(position),
            Err(position) => self.0.insert(position, polygon),
        }
    }

    fn last(self) -> Option<usize> {
        self.0.last().copied()
    }
}

/// For each of `count` parts, the index of the last polygon that covers it.
pub(super) fn covering_polygons(
    resolved: &Resolved,
    polygons: &[Polygon],
    exterior: &[PartId],
    count: usize,
) -> Vec<Option<usize>> {
    let cdt = &resolved.cdt;
    let mut borders = borders_of_parts(cdt, count);
    // A part has none until it is reached.
    let mut covers: Vec<Option<Cover>> = vec![None; count];
    for &part in exterior {
        covers[part] = Some(Cover::default());
    }

    let mut stack = exterior.to_vec();
    while let Some(part) = stack.pop() {
        for edge in std::mem::take(&mut borders[part]) {
            let behind = cdt.part(cdt.twin(edge).triangle());
            if covers[behind].is_some() {
                continue;
            }
            let mut cover = covers[part].clone().unwrap_or_default();
            let sources = resolved.constraints.get(&ordered(cdt.ends(edge))).into_iter().flatten();
            for polygon in sources.filter_map(|&segment| polygon_of(segment, polygons)) {
                cover.enter_or_leave(polygon);
            }
            covers[behind] = Some(cover);
            stack.push(behind);
        }
    }
    covers.into_iter().map(|cover| cover.and_then(Cover::last)).collect()
}

/// For each part, the constrained half-edges of its triangles.
fn borders_of_parts(cdt: &Cdt, count: usize) -> Vec<Vec<HalfEdge>> {
    let mut borders = vec![Vec::new(); count];
    for edge in cdt.slots().flat_map(Triangle::edges).filter(|&edge| cdt.is_constrained(edge)) {
        borders[cdt.part(edge.triangle())].push(edge);
    }
    borders
}

/// The index of the polygon that has a segment. The segments of a line belong to none.
fn polygon_of(segment: InputSegment, polygons: &[Polygon]) -> Option<usize> {
    let index = polygons.partition_point(|polygon| polygon.segments.end <= segment.index());
    polygons.get(index)?.segments.contains(&segment.index()).then_some(index)
}

#[cfg(test)]
mod tests {
    use crate::planar::api::Domain;
    use crate::planar::shape::centroid;
    use crate::planar::tests::{graph_of, square};
    use crate::testing::{grid_points_2d, seeded};
    use glam::DVec2;
    use proptest::prelude::*;

    /// Whether a ray from `point` to the right crosses the ring an odd number of times.
    fn is_in_ring(point: DVec2, ring: &[DVec2]) -> bool {
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let level = edges.filter(|(a, b)| (a.y > point.y) != (b.y > point.y));
        level.filter(|(a, b)| a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y) > point.x).count() % 2 == 1
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn each_triangle_is_named_as_a_ray_would_name_it(rings in [grid_points_2d(5, 3..6), grid_points_2d(5, 3..6)]) {
            let mut domain = Domain::default();
            domain.add_polygon("ground", &[square(0.0, 4.0)]);
            for (name, ring) in ["first", "second"].into_iter().zip(&rings) {
                // A line has segments too, but covers nothing.
                domain.add_line(&[[0.0, 1.0], [4.0, 1.0]]);
                domain.add_polygon(name, &[Vec::from_iter(ring.iter().map(DVec2::to_array))]);
            }
            let graph = graph_of(&domain);
            for triangle in graph.cdt.inside() {
                let [a, b, c] = graph.cdt.points_of(triangle);
                // Rounded crossings leave some triangles too thin for the ray to be sure of.
                if (b - a).perp_dot(c - a) < 1e-9 {
                    continue;
                }
                let expected = match rings.each_ref().map(|ring| is_in_ring(centroid([a, b, c]), ring)) {
                    [_, true] => "second",
                    [true, false] => "first",
                    [false, false] => "ground",
                };
                prop_assert_eq!(&graph.parts[graph.cdt.part(triangle)].name, expected);
            }
        }
    }
}
