//! Gift wrapping: the sure way to the constrained Delaunay tetrahedralization (CDT) of a polyhedron.
//!
//! A face is *open* if it still lacks the tetrahedron in front of it. At first those are the faces of the boundary.
//! Each step puts a tetrahedron on an open face. That closes the face, and opens or closes each of the other three.
//!
//! ```text
//!         .-´p`-.              Of the vertices that the face a b can see, p is the first that a sphere through the
//!        /  / \  \             face meets as it swells to the front. So the sphere of a b p holds no visible vertex,
//!        \ /   \ /             which makes it the tetrahedron that the CDT has there.
//!         a-----b
//! ```
//!
//! If the CDT exists, every step finds one of its tetrahedra, so the steps end when all are found. If it does not, the
//! result is nothing, and never a wrong mesh: positive tetrahedra that leave no face open fill the polyhedron once.

use crate::kernel::{Point, Points, Sign, Vertex, edges_of, rotated};
use crate::tets::FACES;
use rustc_hash::FxHashSet;

/// The weights of two corners for the point of a face from which visibility is judged. They are near a third but
/// unequal, so that on a symmetric model the line of sight seldom grazes an edge, and have few bits, so that the point
/// is cheap.
const EYE_WEIGHTS: [f64; 2] = [20.0 / 64.0, 23.0 / 64.0];

/// The CDT of `vertices` inside `boundary`, which faces inward. `points` is as before in the end.
pub(super) fn gift_wrap(
    points: &mut Points,
    boundary: &[[Vertex; 3]],
    vertices: &[Vertex],
) -> Option<Vec<[Vertex; 4]>> {
    // The stack gives the order, and may have faces that were closed while they waited.
    let mut stack: Vec<_> = boundary.iter().copied().map(rotated).collect();
    let mut open: FxHashSet<_> = stack.iter().copied().collect();
    let mut tets = Vec::new();
    let mut candidates = Vec::new();

    while let Some(face @ [a, b, c]) = stack.pop() {
        if !open.contains(&face) {
            continue;
        }
        let is_in_front = |&&vertex: &&Vertex| !face.contains(&vertex) && points.orient3d(face, vertex).is_positive();
        candidates.clear();
        candidates.extend(vertices.iter().filter(is_in_front));
        let tet = [a, b, c, choose_apex(points, face, &mut candidates, boundary)?];
        tets.push(tet);

        for [p, q, r] in FACES.map(|slots| slots.map(|slot| tet[slot])) {
            let [outward, inward] = [rotated([p, q, r]), rotated([p, r, q])];
            let was_open = open.remove(&inward);
            if was_open {
                continue;
            }
            let is_new = open.insert(outward);
            if !is_new {
                // Two tetrahedra are on the same side of this face, and overlap.
                return None;
            }
            stack.push(outward);
        }
        // No tetrahedralization has this many, so the boundary must cross itself.
        if tets.len() > vertices.len() * vertices.len() {
            return None;
        }
    }
    Some(tets)
}

/// Of the `candidates` that `face` can see, the one whose sphere with the face holds no other.
fn choose_apex(
    points: &mut Points,
    face @ [a, b, c]: [Vertex; 3],
    candidates: &mut Vec<Vertex>,
    boundary: &[[Vertex; 3]],
) -> Option<Vertex> {
    // Visibility is the costly test, and the best candidate mostly passes it, so no other is asked.
    loop {
        let better = |best, other| if points.in_sphere([a, b, c, best], other) { other } else { best };
        let best = candidates.iter().copied().reduce(better)?;
        // The face has a tetrahedron, so the last candidate must be its apex.
        if candidates.len() == 1 || is_visible(points, face, best, boundary) {
            return Some(best);
        }
        candidates.retain(|&vertex| vertex != best);
    }
}

/// Whether the line from a point inside `face` to `apex` stays in the polyhedron.
fn is_visible(points: &mut Points, face: [Vertex; 3], apex: Vertex, boundary: &[[Vertex; 3]]) -> bool {
    // To leave, the line must pass a triangle from its front to its back. Few are placed for that, and most often none,
    // which saves constructing the eye.
    let side = |triangle: [Vertex; 3], vertex| {
        if triangle.contains(&vertex) { Sign::Zero } else { points.orient3d(triangle, vertex) }
    };
    let may_block = |&triangle: &[Vertex; 3]| {
        side(triangle, apex).is_negative() && face.iter().any(|&corner| side(triangle, corner).is_positive())
    };
    let suspects: Vec<_> = boundary.iter().copied().filter(may_block).collect();
    if suspects.is_empty() {
        return true;
    }

    let [u, v] = EYE_WEIGHTS;
    let eye = points.push(Point::OnTriangle { corners: face, u, v });
    let is_blocked = suspects.iter().any(|&triangle| blocks(points, triangle, eye, apex));
    points.pop();
    !is_blocked
}

/// Whether the line from `eye` to `target`, which is behind `triangle`, touches that triangle.
fn blocks(points: &Points, triangle: [Vertex; 3], eye: Vertex, target: Vertex) -> bool {
    let passes_outside = |[from, to]: [Vertex; 2]| points.orient3d([from, to, target], eye).is_negative();
    points.orient3d(triangle, eye).is_positive() && !edges_of(triangle).into_iter().any(passes_outside)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::SurfaceMesh;
    use crate::recover::tests::{inward_boundary, l_shape, total_volume};
    use crate::testing::complexes::{surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::{DVec3, dvec3};

    fn wrapped(surface: &mut SurfaceMesh) -> Option<Vec<[Vertex; 4]>> {
        let boundary = inward_boundary(surface);
        let vertices: Vec<_> = Vertex::range(surface.points.len()).collect();
        gift_wrap(&mut surface.points, &boundary, &vertices)
    }

    #[test]
    fn an_l_is_wrapped_without_its_notch_and_leaves_no_point_behind() {
        let mut surface = surface_of(&l_shape());
        let count = surface.points.len();
        let tets = wrapped(&mut surface).unwrap();
        assert!((total_volume(&surface.points, &tets) - l_shape().volume()).abs() < 1e-15);
        assert_eq!(surface.points.len(), count);
    }

    #[test]
    fn schoenhardts_polyhedron_cannot_be_wrapped() {
        assert_eq!(wrapped(&mut surface_of(&shapes::twisted_prism(3, 0.5))), None);
    }

    #[test]
    fn the_end_of_an_l_sees_along_its_own_leg_but_not_around_the_corner() {
        let mut surface = surface_of(&l_shape());
        let boundary = inward_boundary(&surface);
        let is_at_end = |face: &&[Vertex; 3]| face.iter().all(|&corner| surface.points.at(corner).x == 1.0);
        let face = *boundary.iter().find(is_at_end).unwrap();
        let [along, around] = [[0.0, 0.0, 0.0], [0.5, 1.0, 0.0]].map(|at| vertex_at(&surface, at));
        assert!(is_visible(&mut surface.points, face, along, &boundary));
        assert!(!is_visible(&mut surface.points, face, around, &boundary));
    }

    #[test]
    fn a_triangle_blocks_a_line_through_its_inside_or_its_edge() {
        let is_blocked = |x: f64| {
            let line = [dvec3(x, 0.25, 1.0), dvec3(x, 0.25, -1.0)];
            let points = Points::explicit([DVec3::ZERO, DVec3::X, DVec3::Y].into_iter().chain(line));
            blocks(&points, [0, 1, 2].map(Vertex), Vertex(3), Vertex(4))
        };
        assert_eq!([-0.25, 0.0, 0.25, 0.75, 1.0].map(is_blocked), [false, true, true, true, false]);
    }

    #[test]
    fn the_apex_is_the_first_vertex_of_the_sphere_that_is_not_hidden() {
        let face = [DVec3::ZERO, 3.0 * DVec3::X, 3.0 * DVec3::Y];
        let near_and_far = [dvec3(1.0, 1.0, 1.0), dvec3(-9.0, 1.0, 1.0), dvec3(-19.0, 1.0, 1.0)];
        // A small triangle that faces down, just under the nearest vertex.
        let screen = [dvec3(0.5, 0.5, 0.9), dvec3(0.5, 2.0, 0.9), dvec3(2.0, 0.5, 0.9)];
        let mut points = Points::explicit([face, near_and_far, screen].concat());
        let mut apex = |boundary: &[[Vertex; 3]]| {
            choose_apex(&mut points, [0, 1, 2].map(Vertex), &mut [5, 4, 3].map(Vertex).to_vec(), boundary)
        };
        assert_eq!(apex(&[]), Some(Vertex(3)));
        assert_eq!(apex(&[[6, 7, 8].map(Vertex)]), Some(Vertex(4)));
    }
}
