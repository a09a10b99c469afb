//! Two questions about vertices and edges of the surface: which vertex is in the way of a missing edge, and which
//! edges a new vertex would be in the way of.
//!
//! A vertex *encroaches* on an edge if it is in the closed diametral ball, the smallest ball through both ends. It
//! then sees the edge under 90° or more. Both answers rely on the tetrahedralization being Delaunay.

use crate::complex::{Carrier, Complex};
use crate::kernel::{Points, Vertex};
use crate::tets::{EDGES, Face, Tet, Tets};

/// The search spreads no further once it knows this many vertices, the edge's ends among them. The ball of a long edge
/// can hold much of the model, and a deeper encroacher would only save a split.
const ENOUGH_VERTICES: usize = 12;

/// The quick test for the ball is in doubt within this share of the edge's length squared. It covers the rounding of
/// the dot product, with much to spare, since a doubt costs only an exact test.
const RELATIVE_ERROR: f64 = 1e-9;
/// It also allows for this distance between an implicit point and its rounded position, which is at most 1 in size.
const POSITION_ERROR: f64 = 1e-15;

/// Scratch space, which lasts from one search to the next.
#[derive(Default)]
pub(super) struct Search {
    star: Vec<Tet>,
    /// The ends of the edge, and then vertices that encroach on it.
    found: Vec<Vertex>,
    /// For each vertex, the number of the last search that looked at it.
    seen_in: Vec<u32>,
    number: u32,
}

/// A vertex that encroaches on an edge and that `is_eligible`: of those near its ends, the one that sees it under the
/// widest angle.
pub(super) fn deepest_encroacher(
    complex: &mut Complex,
    ends @ [a, b]: [Vertex; 2],
    search: &mut Search,
    is_eligible: impl Fn(&Points, Vertex) -> bool,
) -> Option<Vertex> {
    let points = &complex.surface.points;
    search_diametral_ball(points, &mut complex.delaunay.tets, ends, search);
    // The cotangent falls as the angle widens.
    let cotangent = |vertex: Vertex| {
        let [u, v] = [points.offset(vertex, a), points.offset(vertex, b)];
        u.dot(v) / u.cross(v).length().max(f64::MIN_POSITIVE)
    };
    let encroachers = search.found[ends.len()..].iter().copied().filter(|&vertex| is_eligible(points, vertex));
    let deepest = encroachers.map(|vertex| (cotangent(vertex), vertex)).min_by(|p, q| p.0.total_cmp(&q.0));
    deepest.map(|(_, vertex)| vertex)
}

/// Delaunay edges connect the vertices in any ball with each other, so a search from star to star need not leave it.
fn search_diametral_ball(points: &Points, tets: &mut Tets, [a, b]: [Vertex; 2], search: &mut Search) {
    let Search { star, found, seen_in, number } = search;
    let [from, to] = [points.at(a), points.at(b)];
    let tolerance = from.distance_squared(to) * RELATIVE_ERROR + POSITION_ERROR * from.distance(to);
    *number += 1;
    seen_in.resize(points.len(), 0);
    found.clear();
    for end in [a, b] {
        found.push(end);
        seen_in[end] = *number;
    }
    let mut next = 0;
    // The stars of both ends are always searched.
    while next < found.len() && (next < 2 || found.len() < ENOUGH_VERTICES) {
        tets.star(found[next], star);
        next += 1;
        for vertex in star.iter().flat_map(|&tet| tets.corners(tet)) {
            if std::mem::replace(&mut seen_in[vertex], *number) == *number {
                continue;
            }
            let position = points.at(vertex);
            let excess = (from - position).dot(to - position);
            if excess < -tolerance || excess <= tolerance && !points.dot_sign(vertex, a, b).is_positive() {
                found.push(vertex);
            }
        }
    }
}

/// The subsegments that the proposed vertex may destroy: all that it does, and some that it does not. There are
/// repeats. Call it between [`Complex::propose`] and the commit, while the tetrahedra of the cavity are marked. The
/// surface must have no seams but frozen folds.
pub(super) fn threatened_subsegments(complex: &Complex) -> impl Iterator<Item = [Vertex; 2]> {
    let tets = &complex.delaunay.tets;
    let is_inside_cavity = move |face: Face| tets.across(face).is_some() && tets.is_marked(tets.across(face).tet());
    // An edge goes only if all its tetrahedra are in the cavity. Then both faces that it has in each are inside.
    let inner_edges = move |&tet: &Tet| {
        let corners = tets.corners(tet);
        let is_inner = move |&[.., k, l]: &[usize; 4]| is_inside_cavity(tet.face(k)) & is_inside_cavity(tet.face(l));
        EDGES.into_iter().filter(is_inner).map(move |[i, j, ..]| [corners[i], corners[j]])
    };
    let surface = &complex.surface;
    // Among close edges a cavity has hundreds, and their carriers dismiss most for less than a look at the surface.
    let may_be_constrained = |ends: &[Vertex; 2]| {
        surface.are_folds_frozen() || Carrier::segment_between(ends.map(|end| surface.carriers[end])).is_some()
    };
    let edges = complex.delaunay.cavity.iter().flat_map(inner_edges);
    edges.filter(may_be_constrained).filter(|&ends| surface.is_constrained(ends))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Carrier;
    use crate::kernel::{Point, ordered};
    use crate::recover::tests::{cube_with, subsegments, x_edge};
    use crate::testing::{grid_points, seeded};
    use glam::{DVec3, dvec3};
    use proptest::prelude::*;

    /// The deepest encroacher on the cube's edge along x, among those above a height.
    fn deepest_above(z: f64, in_space: &[DVec3]) -> Option<DVec3> {
        let mut complex = cube_with(in_space);
        let ends = x_edge(&complex);
        let found =
            deepest_encroacher(&mut complex, ends, &mut Search::default(), |points, vertex| points.at(vertex).z > z);
        found.map(|vertex| complex.surface.points.at(vertex))
    }

    /// Inserts a vertex. Returns the subsegments that were said to be threatened, and those that it did destroy.
    fn threatened_and_destroyed(complex: &mut Complex, position: DVec3) -> [Vec<[Vertex; 2]>; 2] {
        let mut destroyed = subsegments(complex);
        destroyed.retain(|&ends| complex.find_edge(ends).is_some());
        let vertex = complex.surface.add_point(Point::Explicit(position), Carrier::Space);
        assert!(complex.propose(vertex, Vertex(0)));
        let threatened = threatened_subsegments(complex).map(ordered).collect();
        complex.delaunay.commit(vertex);
        destroyed.retain(|&ends| complex.find_edge(ends).is_none());
        [threatened, destroyed.into_iter().map(ordered).collect()]
    }

    #[test]
    fn a_vertex_on_the_sphere_encroaches_and_one_just_outside_does_not() {
        let on_sphere = dvec3(0.5, 0.0, 0.5);
        assert_eq!(deepest_above(0.0, &[on_sphere]), Some(on_sphere));
        assert_eq!(deepest_above(0.0, &[on_sphere.with_z(0.5_f64.next_up())]), None);
    }

    #[test]
    fn the_widest_angle_wins_among_the_eligible() {
        let [deep, shallow] = [dvec3(0.5, 0.1, 0.1), dvec3(0.3, 0.0, 0.3)];
        assert_eq!(deepest_above(0.0, &[shallow, deep]), Some(deep));
        assert_eq!(deepest_above(0.2, &[shallow, deep]), Some(shallow));
    }

    #[test]
    fn a_vertex_just_outside_an_edge_of_a_cube_threatens_and_destroys_it() {
        let mut complex = cube_with(&[]);
        let edge = ordered(x_edge(&complex));
        let [threatened, destroyed] = threatened_and_destroyed(&mut complex, dvec3(0.5, -0.01, -0.01));
        assert_eq!(destroyed, [edge]);
        assert!(threatened.contains(&edge));
    }

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn with_few_vertices_the_search_finds_the_deepest_of_all(grid in grid_points(4, 1..9)) {
            let crowd: Vec<_> = grid.iter().map(|&point| point / 4.0 + dvec3(0.125, -0.375, -0.375)).collect();
            let angle = |point: DVec3| point.angle_between(point - DVec3::X);
            let in_ball = crowd.iter().filter(|&&point| point.dot(point - DVec3::X) <= 0.0);
            let widest = in_ball.map(|&point| angle(point)).reduce(f64::max);
            let found = deepest_above(-1.0, &crowd).map(angle);
            prop_assert!((found.unwrap_or(0.0) - widest.unwrap_or(0.0)).abs() < 1e-6);
        }

        #[test]
        fn every_subsegment_that_an_insertion_destroys_was_threatened(grid in grid_points(4, 6..16)) {
            let mut complex = cube_with(&[]);
            for point in grid {
                let [threatened, destroyed] = threatened_and_destroyed(&mut complex, (2.0 * point - 1.0) / 16.0);
                prop_assert!(destroyed.iter().all(|ends| threatened.contains(ends)));
            }
        }
    }
}
