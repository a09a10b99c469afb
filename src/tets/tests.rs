use super::*;
use crate::kernel::Points;
use fastrand::Rng;
use glam::DVec3;

fn tetrahedralize(positions: Vec<DVec3>) -> (Delaunay, Points) {
    let count = positions.len();
    let mut points = Points::explicit(positions);
    let mut delaunay = Delaunay::default();
    delaunay.reset(add_enclosure(|point| points.push(point), DVec3::ZERO, 64.0));
    delaunay.insert_all(&points, Vertex::range(count).collect()).unwrap();
    delaunay.validate(&points, |_| false).unwrap();
    assert!(Vertex::range(count).all(|vertex| delaunay.tets.incident_tet(vertex).is_some()));
    (delaunay, points)
}

fn grid(side: i32) -> impl Iterator<Item = DVec3> {
    (0..side.pow(3)).map(move |i| glam::IVec3::new(i % side, i / side % side, i / side / side).as_dvec3())
}

#[test]
fn subsets_of_a_grid_are_delaunay() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..30 {
        tetrahedralize(grid(5).filter(|_| rng.bool()).collect());
    }
}

#[test]
fn cospherical_points_are_delaunay() {
    let sphere: Vec<_> = grid(19).map(|point| point - 9.0).filter(|point| point.length_squared() == 81.0).collect();
    assert_eq!(sphere.len(), 102);
    tetrahedralize(sphere);
}

#[test]
fn a_line_and_a_circle_around_it_give_quadratically_many() {
    let line = (0..30).map(|i| DVec3::Z * (f64::from(i) / 30.0 - 0.5));
    let circle = (0..30).map(|i| glam::DVec2::from_angle(f64::from(i) / 30.0 * std::f64::consts::TAU).extend(0.0));
    let (delaunay, _) = tetrahedralize(line.chain(circle).collect());
    let tets = &delaunay.tets;
    assert_eq!(tets.iter().filter(|&tet| tets.corners(tet).iter().all(|&vertex| vertex < Vertex(60))).count(), 29 * 30);
}

#[test]
fn rings_turn_the_positive_way() {
    let (delaunay, points) = tetrahedralize(grid(3).collect());
    for tet in delaunay.tets.iter() {
        let corners = delaunay.tets.corners(tet);
        for (a, b) in EDGES.into_iter().flat_map(|[i, j, ..]| [(corners[i], corners[j]), (corners[j], corners[i])]) {
            let ring = delaunay.tets.ring(tet, [a, b]);
            assert_eq!(ring.is_closed(), a.min(b) < Vertex(27));
            assert!(ring.vertices.windows(2).all(|pair| points.orient3d([a, b, pair[0]], pair[1]).is_positive()));
            assert!(ring.faces.iter().zip(&ring.vertices).all(|(&face, v)| delaunay.tets.triangle(face).contains(v)));
        }
    }
}

#[test]
fn a_repeated_point_is_refused() {
    let (mut delaunay, mut points) = tetrahedralize(grid(2).collect());
    let again = points.push(crate::kernel::Point::Explicit(DVec3::ONE));
    assert_eq!(delaunay.insert_all(&points, vec![again]), Err(again));
}
