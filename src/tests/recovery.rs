//! The layers under the pipeline, each checked by its `validate`.

use super::shapes::{self, Shape};
use crate::Options;
use crate::complex::{Carrier, Complex, Merge, SurfaceMesh, VolumeMesh};
use crate::recover::{self, Method};
use fastrand::Rng;
use glam::DVec3;

fn recovered(shape: &Shape, merge: Merge, method: Method) -> (Complex, VolumeMesh) {
    let surface = SurfaceMesh::new(&shape.plc(), merge);
    surface.validate().unwrap();
    let mut complex = Complex::new(surface);
    recover::recover(&mut complex, method, 100_000, &Options::default()).unwrap();
    recover::validate(&complex).unwrap_or_else(|fault| panic!("{}: {fault}", shape.name));
    let volume = recover::label_regions(&mut complex).unwrap();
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
                let mut all: Vec<_> = tets.iter().map(|tet| tets.corners(tet)).collect();
                all.iter_mut().for_each(|corners| corners.sort_unstable());
                all.sort_unstable();
                all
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
        let bounds = crate::kernel::box_tree::Bounds::of(plc.vertices.iter().copied());
        let mut complex = Complex::new(SurfaceMesh::new(&plc, Merge::Exactly));
        let places = [[0.0, 0.0, 1.0], [0.0, 0.0, 6.0], [4.0, 0.0, -1.0], [-2.0, 3.0, -1.0], [-2.0, -3.0, -1.0]];
        let points = places.map(|place| {
            let position =
                bounds.low + (bounds.high - bounds.low) * (DVec3::new(0.4, 0.45, 0.0) + DVec3::from(place) / 256.0);
            complex.surface.add_point(crate::kernel::Point::Explicit(position), Carrier::Space)
        });
        complex.delaunay.insert_all(&complex.surface.points, points.to_vec()).unwrap();
        recover::recover(&mut complex, method, 1000, &Options::default()).unwrap();
        recover::validate(&complex).unwrap();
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
