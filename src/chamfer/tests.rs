use super::{Settings, chamfer, share};
use crate::complex::{Merge, State, SurfaceMesh};
use crate::kernel::Vertex;
use crate::kernel::geometry::angle;
use crate::testing::shapes::{self, Shape};
use std::collections::HashMap;

fn chamfered(shape: &Shape, min_feature: f64, max_radius: f64) -> SurfaceMesh {
    let mut surface = SurfaceMesh::new(&shape.plc(), Merge::UpToRounding);
    chamfer(&mut surface, &Settings { min_feature, max_radius, most_points: usize::MAX }).unwrap();
    surface.validate().unwrap();
    surface
}

/// Measures the three kinds of angle of the projection condition on the triangles that are left.
pub(crate) fn check_no_acute_angle(shape: &Shape) {
    let surface = chamfered(shape, 1e-11, 10.0);
    assert_eq!(share(&surface, State::Filtered), 0.0, "{}", shape.name);
    let assert_wide = |u, v, kind| {
        assert!(angle(u, v).to_degrees() > 89.85, "{}: {kind} make {}°", shape.name, angle(u, v).to_degrees())
    };
    let active = || surface.triangles().filter(|triangle| triangle.state == State::Active);
    let mut arms: HashMap<Vertex, Vec<Vertex>> = HashMap::new();
    for ([a, b], edge) in surface.edges().filter(|&(ends, _)| surface.is_active_border(ends)) {
        arms.entry(a).or_default().push(b);
        arms.entry(b).or_default().push(a);
        let triangles = edge
            .triangles
            .iter()
            .map(|&index| surface.triangle(index))
            .filter(|triangle| triangle.state == State::Active);
        let normals: Vec<_> = triangles
            .map(|triangle| surface.points.offset(a, b).cross(surface.points.offset(a, triangle.apex([a, b]))))
            .collect();
        (0..normals.len())
            .for_each(|i| normals[..i].iter().for_each(|&other| assert_wide(normals[i], other, "two facets")));
    }
    for (&vertex, ends) in &arms {
        (0..ends.len()).for_each(|i| {
            ends[..i].iter().for_each(|&other| {
                assert_wide(surface.points.offset(vertex, ends[i]), surface.points.offset(vertex, other), "two edges")
            })
        });
    }
    for (triangle, vertex) in active().flat_map(|triangle| triangle.corners.map(|corner| (triangle, corner))) {
        let [_, u, v] = triangle.starting_at(vertex).map(|corner| surface.points.offset(vertex, corner));
        let normal = u.cross(v).normalize();
        for arm in arms.get(&vertex).into_iter().flatten().map(|&end| surface.points.offset(vertex, end).normalize()) {
            let is_over = u.normalize().cross(arm).dot(normal) > 2e-3 && arm.cross(v.normalize()).dot(normal) > 2e-3;
            assert!(!is_over, "{}: an edge leans over a facet", shape.name);
        }
    }
}

#[test]
fn no_acute_angle_is_left() {
    let mut rng = fastrand::Rng::with_seed(1);
    let sharp = [0.001, 0.1]
        .into_iter()
        .flat_map(|size| [shapes::wedge(size), shapes::slit(size), shapes::tent(size), shapes::cone(5, size)]);
    let jagged: Vec<_> = (0..30).map(|_| shapes::urchin(&mut rng)).collect();
    for shape in shapes::assortment().into_iter().chain(sharp).chain(jagged) {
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
    let surface = chamfered(&shapes::block(glam::DVec3::new(1.0, 1.0, 1e-5)), 1e-4, 10.0);
    let filtered = surface.triangles().filter(|triangle| triangle.state == State::Filtered);
    assert!(
        filtered.clone().count() == 8
            && filtered.clone().all(|triangle| surface.facets[triangle.facet].normal.z == 0.0)
    );
}
