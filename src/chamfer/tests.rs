//! What the tests of the steps share, and tests of chamfering as a whole.

use super::corners::Corner;
use super::{Settings, chamfer, share};
use crate::complex::{Merge, State, SurfaceMesh};
use crate::kernel::geometry::angle;
use crate::kernel::{FacetId, Triangle, Vertex};
use crate::testing::complexes::surface_of;
use crate::testing::shapes::{self, Shape};
use crate::testing::{grid_point, seeded};
use glam::{DVec3, dvec3};
use proptest::prelude::proptest;
use std::collections::HashMap;

pub(super) fn settings(min_feature: f64, max_radius: f64) -> Settings {
    Settings { min_feature, max_radius, most_points: usize::MAX }
}

/// A corner at vertex 0 that turns from the x axis about z. Its arms lead to the vertices 1 and 2.
pub(super) fn flat_corner(degrees: f64) -> Corner {
    Corner {
        vertex: Vertex(0),
        facet: FacetId(0),
        arms: Some([Vertex(1), Vertex(2)]),
        triangle: Triangle(0),
        axes: [DVec3::X, DVec3::Y],
        angle: degrees.to_radians(),
    }
}

/// The unit cube with one more vertex, at (0.5, 0.25, 0).
pub(super) fn cube_with_vertex_in_bottom() -> (SurfaceMesh, Vertex) {
    let mut surface = surface_of(&shapes::cube());
    let is_at_bottom = |&triangle: &Triangle| surface.facet_of(triangle).normal.z < -0.5;
    let start = Triangle::range(surface.triangle_count()).find(is_at_bottom).unwrap();
    let vertex = surface.add_facet_point(surface.triangle(start).facet, dvec3(0.5, 0.25, 0.0), 0.0);
    let place = surface.locate(start, vertex).unwrap();
    surface.insert(place, vertex);
    (surface, vertex)
}

fn chamfered(shape: &Shape, min_feature: f64, max_radius: f64) -> SurfaceMesh {
    let mut surface = SurfaceMesh::new(&shape.plc(), Merge::UpToRounding);
    chamfer(&mut surface, &settings(min_feature, max_radius)).unwrap();
    surface.validate().unwrap();
    surface
}

/// Chamfers a shape, and measures the three kinds of angle of the projection condition on the triangles that are left.
pub(crate) fn check_no_acute_angle(shape: &Shape) {
    let surface = chamfered(shape, 1e-11, 10.0);
    assert_eq!(share(&surface, State::Filtered), 0.0, "{}", shape.name);

    let mut edges_at: HashMap<Vertex, Vec<DVec3>> = HashMap::new();
    for ([a, b], _) in surface.edges().filter(|&(ends, _)| surface.is_active_border(ends)) {
        edges_at.entry(a).or_default().push(surface.points.offset(a, b));
        edges_at.entry(b).or_default().push(surface.points.offset(b, a));

        let triangles = surface.triangles_on([a, b]).iter().map(|&index| surface.triangle(index));
        let apexes = triangles.filter(|triangle| triangle.state == State::Active).map(|triangle| triangle.apex([a, b]));
        let normal = |apex| surface.points.offset(a, b).cross(surface.points.offset(a, apex));
        assert_wide_apart(&apexes.map(normal).collect::<Vec<_>>(), shape, "two facets");
    }
    for edges in edges_at.values() {
        assert_wide_apart(edges, shape, "two edges");
    }
    for triangle in surface.triangles().filter(|triangle| triangle.state == State::Active) {
        for vertex in triangle.corners {
            let [_, u, v] = triangle.starting_at(vertex).map(|corner| surface.points.offset(vertex, corner));
            let mut edges = edges_at.get(&vertex).into_iter().flatten();
            assert!(!edges.any(|&edge| leans_over(edge, [u, v])), "{}: an edge leans over a facet", shape.name);
        }
    }
}

fn assert_wide_apart(directions: &[DVec3], shape: &Shape, kind: &str) {
    for (i, &one) in directions.iter().enumerate() {
        for &other in &directions[..i] {
            let degrees = angle(one, other).to_degrees();
            assert!(degrees > 89.85, "{}: {kind} make {degrees}°", shape.name);
        }
    }
}

/// Whether `edge` projects to well between `u` and `v`.
fn leans_over(edge: DVec3, [u, v]: [DVec3; 2]) -> bool {
    let normal = u.cross(v).normalize();
    let is_left_of = |from: DVec3, to: DVec3| from.normalize().cross(to.normalize()).dot(normal) > 2e-3;
    is_left_of(u, edge) && is_left_of(edge, v)
}

#[test]
fn no_acute_angle_is_left() {
    let mut rng = fastrand::Rng::with_seed(1);
    let sharp = [0.001, 0.1]
        .into_iter()
        .flat_map(|size| [shapes::wedge(size), shapes::slit(size), shapes::tent(size), shapes::cone(5, size)]);
    let jagged: Vec<_> = (0..30).map(|_| shapes::urchin(&mut rng)).collect();
    let families: Vec<_> = (0..20).flat_map(|_| shapes::acute_families(&mut rng, 1e-4)).collect();
    for shape in shapes::assortment().into_iter().chain(sharp).chain(jagged).chain(families) {
        check_no_acute_angle(&shape);
        check_no_acute_angle(&shape.rotated(&mut rng));
    }
}

#[test]
fn right_angles_are_not_cut_even_when_rounding_has_bent_them() {
    let cube = shapes::cube().rotated(&mut fastrand::Rng::with_seed(2));
    assert_eq!(share(&chamfered(&cube, 1e-4, 10.0), State::Active), 100.0);
}

#[test]
fn cuts_stay_near_the_acute_vertex() {
    let surface = chamfered(&shapes::cone(6, 0.5), 1e-4, 0.01);
    let tip = surface.points.rounded().iter().copied().max_by(|a, b| a.z.total_cmp(&b.z)).unwrap();
    let cut =
        surface.triangles().filter(|triangle| triangle.state == State::Chamfered).flat_map(|triangle| triangle.corners);
    let reach = cut
        .map(|corner| surface.points.at(corner).distance(tip))
        .filter(|&distance| distance < 0.25)
        .fold(0.0, f64::max);
    assert!((0.0099..0.0133).contains(&reach), "{reach}");
}

#[test]
fn simplification_leaves_one_edge_of_a_narrow_bridge() {
    let surface = chamfered(&shapes::cone(12, 0.1), 1e-6, 10.0);
    let near_tip = surface.points.rounded().iter().filter(|point| point.z > 0.25).count();
    assert_eq!(near_tip, 1 + 12);
}

#[test]
fn the_filter_drops_narrow_facets_only() {
    let surface = chamfered(&shapes::block(dvec3(1.0, 1.0, 1e-5)), 1e-4, 10.0);
    let filtered = surface.triangles().filter(|triangle| triangle.state == State::Filtered);
    assert!(
        filtered.clone().count() == 8
            && filtered.clone().all(|triangle| surface.facets[triangle.facet].normal.z == 0.0)
    );
}

#[test]
fn facets_without_room_for_a_rectangle_are_filtered() {
    let mut surface = surface_of(&shapes::wedge(60.0));
    // No facet is this narrow, but the rectangles on the three upright edges would be far narrower.
    let cuts = chamfer(&mut surface, &settings(0.1, 0.01)).unwrap();
    assert_eq!(cuts.made.edges, 0);
    for (index, triangle) in surface.numbered_triangles() {
        assert_eq!(triangle.state == State::Filtered, surface.facet_of(index).normal.z == 0.0);
    }
}

#[test]
fn cuts_that_need_too_many_points_are_not_made() {
    let mut surface = surface_of(&shapes::cone(12, 0.1));
    assert!(chamfer(&mut surface, &Settings { most_points: 10, ..settings(0.0, 1.0) }).is_none());
    assert_eq!((surface.points.len(), share(&surface, State::Chamfered)), (13, 0.0));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn no_acute_angle_is_left_on_a_leaning_pyramid(sides in 3..7_usize, tip in grid_point(5)) {
        let shift = tip - dvec3(2.0, 2.0, 0.0);
        check_no_acute_angle(&shapes::cone(sides, 1.0).mapped(|point| point + point.z * shift));
    }
}
