//! Finds out whether the surface touches itself, which tells a limit from a bug when recovery fails.
//!
//! The input does not touch itself. But a facet that is flat only up to rounding is another surface with each flip and
//! each point in it, and may come to pass through whatever was within rounding of it:
//!
//! ```text
//!      a ------ e ------ b    the facet's new edge a b       Seen edge on, and much enlarged.
//!       `-.     |     .-'                                    Before the flip, e was clear of the facet.
//!          `-.__c__.-'        its old edges
//! ```
//!
//! No tetrahedralization has such a surface, and exact facets are the way out. The test is exact, and too slow to run
//! before recovery.

use crate::complex::{EdgeKind, Facet, SurfaceMesh};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::{Points, Sign, Triangle, Vertex, edges_of};
use glam::DVec3;

/// A place where an edge touches a triangle anywhere but in the corners that they share.
pub(super) fn find_contact(surface: &SurfaceMesh) -> Option<DVec3> {
    // Rounding keeps the order of coordinates, so the boxes of what touches overlap.
    let triangles = Triangle::range(surface.triangle_count());
    let tree = BoxTree::new(triangles.map(|triangle| Bounds::of(surface.positions(triangle))));
    surface.edges().find_map(|(ends, edge)| {
        let facet = surface.triangle(edge.triangles[0]).facet;
        let positions = ends.map(|end| surface.points.at(end));
        // Two facets may also have made the same edge.
        let mut is_touching = edge.kind != EdgeKind::Segment && edge.triangles.len() > 2;
        tree.overlapping(&Bounds::of(positions), |index| {
            let other = surface.triangle(Triangle(index));
            let Facet { axis, is_planar, .. } = surface.facets[other.facet];
            // A facet without a plane may even touch itself, where it has two layers within rounding.
            let may_touch = other.facet != facet || !is_planar;
            is_touching |= may_touch && touches(&surface.points, ends, other.corners, axis);
        });
        is_touching.then_some(positions[0])
    })
}

/// The triangle must not be edge on when seen along `axis`.
fn touches(points: &Points, ends @ [p, q]: [Vertex; 2], triangle: [Vertex; 3], axis: usize) -> bool {
    let is_shared = |end: &Vertex| triangle.contains(end);
    let side = |end| if is_shared(&end) { Sign::Zero } else { points.orient3d(triangle, end) };
    match ends.map(side) {
        [Sign::Zero, Sign::Zero] => touches_in_plane(points, ends, triangle, axis),
        [one, other] if one == other || ends.iter().any(is_shared) => false,
        _ => agree(edges_of(triangle).map(|[a, b]| points.orient3d([a, b, p], q))),
    }
}

/// Whether an end is in the triangle, or the edge crosses a side. An edge that only grazes a corner is missed here, but
/// that corner is the end of other edges, and is in the triangles of this one.
fn touches_in_plane(points: &Points, ends: [Vertex; 2], triangle: [Vertex; 3], axis: usize) -> bool {
    let turn = |[a, b]: [Vertex; 2], vertex| points.orient2d([a, b, vertex], axis);
    let sides = edges_of(triangle);
    let is_inside = |end| !triangle.contains(&end) && agree(sides.map(|side| turn(side, end)));
    let parts = |line, [one, other]: [Vertex; 2]| (turn(line, one) * turn(line, other)).is_negative();
    ends.into_iter().any(is_inside) || sides.into_iter().any(|side| parts(side, ends) && parts(ends, side))
}

/// Whether no two signs are opposite.
fn agree(signs: [Sign; 3]) -> bool {
    !(signs.contains(&Sign::Positive) && signs.contains(&Sign::Negative))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Merge;
    use crate::testing::shapes;
    use fastrand::Rng;

    #[test]
    fn an_edge_touches_by_piercing_resting_or_overlapping_but_not_by_sharing_corners() {
        let touches_corner_triangle = |ends: [[f64; 3]; 2]| {
            let mut positions = vec![DVec3::ZERO, 4.0 * DVec3::X, 4.0 * DVec3::Y];
            positions.extend(ends.map(DVec3::from));
            let vertex = |end: [f64; 3]| Vertex::new(positions.iter().position(|&other| other == end.into()).unwrap());
            touches(&Points::explicit(positions.iter().copied()), ends.map(vertex), [0, 1, 2].map(Vertex), 2)
        };
        for (ends, expected) in [
            ([[1.0, 1.0, -1.0], [1.0, 1.0, 1.0]], true),
            ([[2.0, 2.0, 0.0], [1.0, 1.0, 1.0]], true),
            ([[-1.0, 1.0, 0.0], [5.0, 1.0, 0.0]], true),
            ([[0.0, 0.0, 0.0], [1.0, 1.0, 0.0]], true),
            ([[0.0, 0.0, 0.0], [3.0, 3.0, 0.0]], true),
            ([[3.0, 3.0, -1.0], [3.0, 3.0, 1.0]], false),
            ([[1.0, 1.0, 1e-300], [1.0, 1.0, 1.0]], false),
            ([[0.0, 0.0, 0.0], [1.0, 1.0, 1.0]], false),
            ([[0.0, 0.0, 0.0], [-1.0, 0.0, 0.0]], false),
            ([[0.0, 0.0, 0.0], [4.0, 0.0, 0.0]], false),
        ] {
            assert_eq!(touches_corner_triangle(ends), expected, "{ends:?}");
        }
    }

    #[test]
    fn a_valid_surface_has_no_contact() {
        for shape in [shapes::slit(1.0), shapes::twisted_prism(5, 0.3).rotated(&mut Rng::with_seed(1))] {
            assert_eq!(find_contact(&SurfaceMesh::new(&shape.plc(), Merge::UpToRounding)), None);
        }
    }
}
