//! Small drawings for the tests of single edits, and properties of all the edits together.

use super::*;
use crate::kernel::plane::{in_circle, orient};
use crate::kernel::{Sign, Triangle, Vertex};
use crate::testing::{grid_points_2d, seeded};
use glam::{DVec2, IVec2};
use proptest::prelude::*;

/// Looks through all triangles, and so has no state that could be wrong.
pub(super) struct Scan;

impl Lookup for Scan {
    fn find<Label: Copy>(mesh: &Triangulation<Label, Self>, ends: [Vertex; 2]) -> Option<HalfEdge> {
        mesh.slots().flat_map(Triangle::edges).find(|&edge| mesh.ends(edge) == ends)
    }

    fn record(&mut self, _: Triangle, _: [Vertex; 3], _: [Vertex; 3]) {}
}

/// Triangles on points with whole coordinates. Each is labelled with its place in the list.
pub(super) struct Drawing {
    pub points: Vec<DVec2>,
    pub mesh: Triangulation<usize, Scan>,
}

impl Drawing {
    pub fn of(points: &[[i32; 2]], triangles: &[[u32; 3]]) -> Self {
        let mut mesh = Triangulation::new(Scan, 0);
        for (label, corners) in triangles.iter().enumerate() {
            for edge in mesh.add(corners.map(Vertex), label).edges() {
                if let Some(twin) = mesh.find_edge([mesh.tip(edge), mesh.origin(edge)]) {
                    mesh.join(edge, twin, false);
                }
            }
        }
        Self { points: points.iter().map(|&point| IVec2::from(point).as_dvec2()).collect(), mesh }
    }

    #[track_caller]
    pub fn edge(&self, from: u32, to: u32) -> HalfEdge {
        self.mesh.find_edge([from, to].map(Vertex)).unwrap()
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.mesh.slots().map(|triangle| self.mesh.corners(triangle).map(|corner| corner.0)).collect()
    }

    pub fn side_of(&self, point: [i32; 2]) -> impl Fn(HalfEdge) -> Sign {
        move |edge| {
            let [a, b] = self.mesh.ends(edge);
            orient(self.points[a], self.points[b], IVec2::from(point).as_dvec2())
        }
    }

    #[track_caller]
    pub fn assert_delaunay(&self) {
        assert_delaunay(&self.mesh, &self.points, self.mesh.slots());
    }
}

#[track_caller]
fn assert_delaunay<Label: Copy>(
    mesh: &Triangulation<Label, impl Lookup>,
    points: &Vec<DVec2>,
    triangles: impl Iterator<Item = Triangle>,
) {
    mesh.validate_connectivity().unwrap();
    for triangle in triangles {
        let corners = mesh.corners(triangle);
        assert!(points.orient((), corners).is_positive(), "{corners:?} is not counter-clockwise");
        assert!(!triangle.edges().iter().any(|&edge| mesh.is_illegal(points, edge)), "{corners:?} is not Delaunay");
    }
}

/// A frame with points in it. The label says whether a slot has a triangle of the front.
struct Framed {
    points: Vec<DVec2>,
    mesh: Triangulation<bool, Spokes>,
}

impl Framed {
    fn around(points: &[DVec2]) -> Self {
        let frame = [[-64.0, -32.0], [64.0, -32.0], [0.0, 64.0]].map(DVec2::from);
        let mut framed = Self { points: frame.to_vec(), mesh: Triangulation::framed(false) };
        framed.mesh.set_label(Triangle(0), true);
        points.iter().for_each(|&point| framed.insert(point));
        framed
    }

    fn insert(&mut self, point: DVec2) {
        let Self { points, mesh } = self;
        let side = |edge| orient(points[mesh.origin(edge)], points[mesh.tip(edge)], point);
        let start = mesh.slots().find(|&triangle| mesh.label(triangle)).unwrap();
        let mut cavity = Cavity::default();
        match mesh.walk(start.edge(0), Constraints::Pass, side) {
            Stop::Inside(edge) => cavity.start_in(edge),
            Stop::At(edge) => cavity.start_on(edge, mesh),
        }
        let corners_behind = |edge| mesh.corners(mesh.twin(edge).triangle()).map(|corner| points[corner]);
        cavity.grow(mesh, |edge| in_circle(corners_behind(edge), point));
        points.push(point);
        let vertex = mesh.lookup.add_vertex();
        cavity.fill(mesh, vertex);
    }

    /// Whether the way was clear.
    fn constrain(&mut self, ends: [Vertex; 2]) -> bool {
        let Self { points, mesh } = self;
        let Trace::Clear(crossed) = mesh.trace(points, ends, mesh.ring(ends[0]), |_| false) else { return false };
        let mut suspects = Vec::new();
        let edge = mesh.flip_away(points, ends, crossed, &mut suspects).unwrap();
        mesh.set_constrained(edge, true);
        mesh.legalize(points, suspects);
        true
    }

    /// By Euler's formula, each vertex inside the frame brings two triangles.
    #[track_caller]
    fn assert_delaunay_with(&self, vertices: usize) {
        let front = self.mesh.slots().filter(|&triangle| self.mesh.label(triangle));
        assert_eq!(front.clone().count(), 1 + 2 * vertices);
        assert_delaunay(&self.mesh, &self.points, front);
    }
}

/// Whether the open segments `a b` and `c d` cross in one point.
fn cross([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    (orient(a, b, c) * orient(a, b, d)).is_negative() && (orient(c, d, a) * orient(c, d, b)).is_negative()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_circle_holds_a_vertex(points in grid_points_2d(6, 1..30)) {
        let framed = Framed::around(&points);
        framed.assert_delaunay_with(points.len());
        for triangle in framed.mesh.slots().filter(|&triangle| framed.mesh.label(triangle)) {
            let corners = framed.mesh.corners(triangle).map(|corner| framed.points[corner]);
            prop_assert!(!points.iter().any(|&point| in_circle(corners, point)));
        }
    }

    #[test]
    fn a_line_is_constrained_exactly_if_nothing_is_in_its_way(points in grid_points_2d(7, 4..30)) {
        let mut framed = Framed::around(&points);
        let mut kept: Vec<[Vertex; 2]> = Vec::new();
        for first in 3..points.len() + 2 {
            let ends = [first, first + 1].map(Vertex::new);
            let line @ [a, b] = ends.map(|end| framed.points[end]);
            let meets_vertex = points.iter().any(|&point| orient(a, b, point).is_zero() && (a - point).dot(b - point) < 0.0);
            let meets_constraint = kept.iter().any(|other| cross(line, other.map(|end| framed.points[end])));
            prop_assert_eq!(framed.constrain(ends), !meets_vertex && !meets_constraint);
            kept.extend((!meets_vertex && !meets_constraint).then_some(ends));
            framed.assert_delaunay_with(points.len());
        }
        prop_assert!(kept.iter().all(|&ends| framed.mesh.is_constrained(framed.mesh.find_edge(ends).unwrap())));
    }

    #[test]
    fn points_go_in_beside_and_on_constraints(points in grid_points_2d(5, 6..25)) {
        let mut framed = Framed::around(&points[..5]);
        for first in 3..7 {
            framed.constrain([first, first + 1].map(Vertex));
        }
        points[5..].iter().for_each(|&point| framed.insert(point));
        framed.assert_delaunay_with(points.len());
    }

    #[test]
    fn vertices_can_be_removed_in_any_order_and_their_slots_are_used_again(points in grid_points_2d(5, 1..25)) {
        let mut framed = Framed::around(&points);
        let slots = framed.mesh.slot_count();
        for removed in 0..points.len() {
            let before: Vec<_> = framed.mesh.slots().map(|triangle| framed.mesh.corners(triangle)).collect();
            let changed = framed.mesh.remove(&framed.points, Vertex::new(3 + removed), false).unwrap();
            framed.assert_delaunay_with(points.len() - removed - 1);
            for triangle in framed.mesh.slots().filter(|&triangle| framed.mesh.label(triangle)) {
                prop_assert!(framed.mesh.corners(triangle) == before[triangle] || changed.contains(&triangle));
            }
        }
        points.iter().for_each(|&point| framed.insert(point));
        framed.assert_delaunay_with(points.len());
        prop_assert_eq!(framed.mesh.slot_count(), slots);
    }
}

#[test]
fn a_flood_stops_at_constraints() {
    let points = [[0, 0], [4, 0], [8, 0], [0, 4], [4, 4], [8, 4]];
    let mut domino = Drawing::of(&points, &[[0, 4, 3], [0, 1, 4], [1, 5, 4], [1, 2, 5]]);
    domino.mesh.set_constrained(domino.edge(1, 4), true);
    domino.mesh.flood(Triangle(0), |_| 9);
    assert_eq!(Vec::from_iter(domino.mesh.slots().map(|triangle| domino.mesh.label(triangle))), [9, 9, 2, 3]);
}
