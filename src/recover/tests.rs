//! What the tests of the steps share, and tests of recovery as a whole.

use super::{Method, Settings, label_regions, recover, validate};
use crate::Options;
use crate::complex::{Carrier, Complex, Merge, SurfaceMesh, VolumeMesh};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Point, Points, Triangle, Vertex};
use crate::testing::complexes::{complex_of, signed_volume, surface_of, vertex_at, volume_of};
use crate::testing::shapes::{self, Shape};
use crate::testing::{grid_points, seeded};
use fastrand::Rng;
use glam::{DVec2, DVec3, dvec3};
use proptest::prelude::{prop_assert, prop_assert_eq, proptest};

/// The unit cube and some vertices in space, with nothing recovered.
pub(super) fn cube_with(in_space: &[DVec3]) -> Complex {
    complex_of(surface_of(&shapes::cube()), in_space)
}

/// The unit cube with a Delaunay edge through the middle of its bottom. No segment is missing.
pub(super) fn pierced_cube() -> Complex {
    cube_with(&[dvec3(0.5, 0.5, 0.125), dvec3(0.5, 0.5, -0.125)])
}

/// The cube's edge from the origin along x.
pub(super) fn x_edge(complex: &Complex) -> [Vertex; 2] {
    [DVec3::ZERO, DVec3::X].map(|position| vertex_at(&complex.surface, position))
}

/// The cube's two subfacets at z = 0.
pub(super) fn bottom_of(complex: &Complex) -> [Triangle; 2] {
    let is_at_bottom = |&triangle: &Triangle| complex.surface.positions(triangle).iter().all(|corner| corner.z == 0.0);
    let bottom: Vec<_> = Triangle::range(complex.surface.triangle_count()).filter(is_at_bottom).collect();
    bottom.try_into().unwrap()
}

/// The unit square without its far quarter, half a unit high.
pub(super) fn l_shape() -> Shape {
    let outline = [[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 1.0], [0.0, 1.0]];
    shapes::prism("L".to_owned(), &outline.map(DVec2::from), 0.5)
}

pub(super) fn subsegments(complex: &Complex) -> Vec<[Vertex; 2]> {
    complex.surface.edges().map(|(ends, _)| ends).filter(|&ends| complex.surface.is_constrained(ends)).collect()
}

pub(super) fn inward_boundary(surface: &SurfaceMesh) -> Vec<[Vertex; 3]> {
    surface.triangles().map(|triangle| triangle.corners).map(|[a, b, c]| [a, c, b]).collect()
}

/// Also checks that each tetrahedron is positive.
pub(super) fn total_volume(points: &Points, tets: &[[Vertex; 4]]) -> f64 {
    let volumes = tets.iter().map(|&tet| signed_volume(points.shape(tet)));
    volumes.inspect(|&volume| assert!(volume > 0.0)).sum()
}

/// The tetrahedra in a form that does not depend on their order or on that of their corners.
pub(super) fn canonical(mut tets: Vec<[Vertex; 4]>) -> Vec<[Vertex; 4]> {
    tets.iter_mut().for_each(|corners| corners.sort_unstable());
    tets.sort_unstable();
    tets
}

/// The checked CDT of a shape that was not refined.
pub(crate) fn recovered(shape: &Shape, merge: Merge, method: Method) -> (Complex, VolumeMesh) {
    let surface = SurfaceMesh::new(&shape.plc(), merge);
    surface.validate().unwrap();
    let mut complex = Complex::new(surface);
    recover(&mut complex, Settings::plain(method, 100_000), &Options::default()).unwrap();
    validate(&complex).unwrap_or_else(|fault| panic!("{}: {fault}", shape.name));
    let volume = label_regions(&mut complex).unwrap();
    volume.validate().unwrap();
    (complex, volume)
}

#[test]
fn gift_wrapping_and_carving_give_the_same_cdt() {
    let mut rng = Rng::with_seed(1);
    let slab = shapes::twisted_prism(40, 0.05).mapped(|point| point * DVec3::new(1.0, 0.8, 0.01));
    for shape in shapes::assortment().into_iter().chain([slab, shapes::chazelle(5, 1e-3)]) {
        for (shape, merge) in [
            (&shape, Merge::Exactly),
            (&shape.rotated(&mut rng), Merge::Exactly),
            (&shape.rotated(&mut rng), Merge::UpToRounding),
        ] {
            let [carved, wrapped] = [Method::DelaunayFirst, Method::GiftWrap].map(|method| {
                let tets = recovered(shape, merge, method).1.tets;
                canonical(tets.iter().map(|tet| tets.corners(tet)).collect())
            });
            assert_eq!(carved, wrapped, "{}", shape.name);
        }
    }
}

/// The point's only neighbour in front of the facet is far above it, so each of its faces crosses the facet.
#[test]
fn a_point_that_hovers_over_a_facet_survives_its_recovery() {
    for method in [Method::DelaunayFirst, Method::GiftWrap] {
        let plc = shapes::cube().plc();
        let bounds = Bounds::of(plc.vertices.iter().copied());
        let mut complex = Complex::new(SurfaceMesh::new(&plc, Merge::Exactly));
        let places = [[0.0, 0.0, 1.0], [0.0, 0.0, 6.0], [4.0, 0.0, -1.0], [-2.0, 3.0, -1.0], [-2.0, -3.0, -1.0]];
        let points = places.map(|place| {
            let position =
                bounds.low + (bounds.high - bounds.low) * (DVec3::new(0.4, 0.45, 0.0) + DVec3::from(place) / 256.0);
            complex.surface.add_point(Point::Explicit(position), Carrier::Space)
        });
        complex.delaunay.insert_all(&complex.surface.points, points.to_vec()).unwrap();
        recover(&mut complex, Settings::plain(method, 1000), &Options::default()).unwrap();
        validate(&complex).unwrap();
        let tets = &complex.delaunay.tets;
        assert!(tets.iter().any(|tet| tets.corners(tet).contains(&points[0])));
    }
}

#[test]
fn a_cube_needs_no_points_and_schoenhardts_polyhedron_does() {
    let added = |shape| {
        recovered(&shape, Merge::Exactly, Method::DelaunayFirst)
            .1
            .carriers
            .iter()
            .filter(|carrier| matches!(carrier, Carrier::Segment(_)))
            .count()
    };
    assert_eq!(added(shapes::cube()), 0);
    assert!(added(shapes::twisted_prism(3, 0.5)) > 0);
}

proptest! {
    #![proptest_config(seeded(32))]

    /// The grid straddles a corner of the cube, so it is in the way of segments and of facets.
    #[test]
    fn a_cube_in_a_crowd_of_vertices_is_recovered_and_keeps_those_inside(grid in grid_points(4, 4..20)) {
        let crowd: Vec<_> = grid.iter().map(|&point| (2.0 * point - 1.0) / 16.0).collect();
        let mut complex = cube_with(&crowd);
        recover(&mut complex, Settings::plain(Method::DelaunayFirst, 1000), &Options::default()).unwrap();
        prop_assert_eq!(validate(&complex), Ok(()));

        let mesh = label_regions(&mut complex).unwrap();
        prop_assert!((volume_of(&mesh, |_| true) - 1.0).abs() < 1e-12);
        for position in crowd {
            let is_used = mesh.tets.incident_tet(vertex_at(&complex.surface, position)).is_some();
            prop_assert_eq!(is_used, position.min_element() > 0.0);
        }
    }
}
