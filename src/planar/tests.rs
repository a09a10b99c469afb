//! The domains and checks that the tests of the 2D mesher share, and properties of the whole pipeline.

use super::api::{Domain, Mesh, Options};
use super::complex::{Carrier, Cavity, Cdt, FRAME_VERTICES, Graph};
use super::shape::{Shape, segment_distance};
use super::{Method, build, triangulate};
use crate::api::Boundary;
use crate::kernel::plane::{in_circle, orient};
use crate::kernel::{Triangle, Vertex, ordered};
use crate::testing::{grid_points_2d, seeded};
use crate::triangles::HalfEdge;
use glam::DVec2;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// The default options, with a change.
pub(super) fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// A closed chain of segments without markers.
pub(super) fn ring(points: &[[f64; 2]]) -> Domain {
    let count = points.len() as u32;
    Domain::new(points.to_vec(), (0..count).map(|index| [index, (index + 1) % count]).collect())
}

pub(super) fn rectangle(width: f64, height: f64) -> Domain {
    ring(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]])
}

/// The corners of a square along the axes.
pub(super) fn square(low: f64, high: f64) -> [[f64; 2]; 4] {
    [[low, low], [high, low], [high, high], [low, high]]
}

/// A triangle whose one acute corner, of 14.25°, is at the origin. Its long sides are √585 long.
pub(super) fn spike() -> Domain {
    ring(&[[0.0, 0.0], [24.0, -3.0], [24.0, 3.0]])
}

/// The unit square in two triangles.
pub(super) fn square_mesh() -> Mesh {
    Mesh {
        vertices: square(0.0, 1.0).to_vec(),
        vertex_markers: vec![0; 4],
        triangles: vec![[0, 1, 2], [0, 2, 3]],
        regions: vec![0; 2],
        boundary: vec![[0, 1], [1, 2], [2, 3], [3, 0]],
        patches: vec![0; 4],
        region_names: vec!["0".into()],
        patch_names: vec!["1".into()],
    }
}

/// The area of [`tangle`].
pub(super) const TANGLE_AREA: f64 = 16.0;

/// A square with more points and segments on its grid. They repeat, overlap and cross.
pub(super) fn tangle() -> impl Strategy<Value = Domain> {
    let segments = proptest::collection::vec([0..10u32, 0..10u32], 0..6);
    (grid_points_2d(5, 6..7), segments).prop_map(|(points, segments)| {
        let mut domain = rectangle(4.0, 4.0);
        domain.vertices.extend(points.iter().map(DVec2::to_array));
        domain.segments.extend(segments);
        domain
    })
}

/// A domain after the first stage.
pub(super) fn graph_of(domain: &Domain) -> Graph {
    build::build(domain, &Options::default(), &mut Vec::new()).unwrap()
}

/// The vertex at a point, up to rounding.
pub(super) fn vertex_at(cdt: &Cdt, point: [f64; 2]) -> Vertex {
    let found = cdt.vertices().find(|&vertex| cdt.point(vertex).distance(point.into()) < 1e-9);
    found.unwrap_or_else(|| panic!("there is no vertex at {point:?}"))
}

/// The half-edge from one point to another.
pub(super) fn edge_at(cdt: &Cdt, from: [f64; 2], to: [f64; 2]) -> HalfEdge {
    cdt.find_edge([from, to].map(|point| vertex_at(cdt, point))).expect("there is such an edge")
}

/// Splits the subsegment between two vertices, `share` of the way from the first.
pub(super) fn split_at(graph: &mut Graph, ends: [Vertex; 2], share: f64) -> Vertex {
    let edge = graph.cdt.find_constrained(ends).expect("there is such a subsegment");
    let mut cavity = Cavity::default();
    cavity.open_on(&graph.cdt, graph.point_along(edge, share, 0.0), edge);
    assert!(cavity.has_room(&graph.cdt, graph.scale.tolerance));
    graph.split(edge, &mut cavity)
}

/// The area inside the domain.
pub(super) fn area_of(cdt: &Cdt) -> f64 {
    cdt.inside().map(|triangle| Shape::of(cdt.points_of(triangle)).area).sum()
}

#[track_caller]
pub(super) fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{value} is not {expected}");
}

/// Checks that the triangulation is constrained Delaunay, and returns its constrained edges less those of the frame.
pub(super) fn assert_delaunay(cdt: &Cdt) -> BTreeSet<[Vertex; 2]> {
    cdt.validate_connectivity().unwrap();
    let is_inner = |vertex: &Vertex| vertex.is_some() && vertex.index() >= FRAME_VERTICES;
    let mut constrained = BTreeSet::new();
    // This leaves out vacant slots, and the frame's mirror image.
    let triangles = cdt.slots().filter(|&triangle| cdt.corners(triangle).iter().any(is_inner));
    for edge in triangles.flat_map(Triangle::edges) {
        let [a, b, c] = cdt.points_of(edge.triangle());
        assert!(orient(a, b, c).is_positive(), "{a} {b} {c} is not counter-clockwise");
        if !cdt.is_constrained(edge) {
            assert!(!in_circle([a, b, c], cdt.point(cdt.apex(cdt.twin(edge)))), "{a} {b} {c} is not Delaunay");
        } else if cdt.ends(edge).iter().all(is_inner) {
            constrained.insert(ordered(cdt.ends(edge)));
        }
    }
    constrained
}

/// Checks the invariants of a [`Graph`].
pub(super) fn assert_valid(graph: &Graph) {
    let cdt = &graph.cdt;
    assert_eq!(assert_delaunay(cdt), graph.subsegments.keys().copied().collect());
    assert_eq!(graph.carriers.len(), cdt.vertex_count());
    for (ends, &segment) in &graph.subsegments {
        for &end in ends {
            assert!(segment_distance(cdt.point(end), graph.segment_points(segment)) <= graph.scale.tolerance);
            assert!([Carrier::Input, Carrier::Segment(segment)].contains(&graph.carriers[end]));
        }
    }
    for edge in cdt.inside().flat_map(Triangle::edges).filter(|&edge| !cdt.is_constrained(edge)) {
        assert_eq!(cdt.part(edge.triangle()), cdt.part(cdt.twin(edge).triangle()));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn an_exact_mesh_fills_the_domain_and_is_poor_only_in_acute_corners(domain in tangle(), is_ruppert: bool) {
        let options = options(|o| o.method = if is_ruppert { Method::Ruppert } else { Method::Chew });
        let (_, report) = triangulate(&domain, &options).unwrap();
        assert_near(report.quality.area, TANGLE_AREA);
        prop_assert!(report.acute_corners > 0 || report.quality.poor_triangles == 0);
        prop_assert!(!report.warnings.iter().any(|warning| warning.contains("remain outside acute corners")));
    }

    #[test]
    fn a_chamfered_mesh_has_no_poor_triangle(domain in tangle()) {
        let (_, report) = triangulate(&domain, &options(|o| o.boundary = Boundary::Chamfered)).unwrap();
        prop_assert_eq!(report.quality.poor_triangles, 0);
        prop_assert_eq!(report.quality.area < TANGLE_AREA - 1e-9, report.acute_corners > 0);
    }
}
