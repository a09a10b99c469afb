//! A kept surface has just the input's triangles, whatever recovery needed.

use super::{corners, mesh_exactly, options, other_warnings, shapes, volume};
use crate::kernel::geometry::position_key;
use crate::testing::shapes::Shape;
use crate::{ErrorKind, Mesh, Options, Surface, tetrahedralize};
use glam::{DVec3, ivec3};
use std::collections::BTreeSet;

fn keeping(change: impl FnOnce(&mut Options)) -> Options {
    Options { keep_surface: true, ..options(change) }
}

fn as_set(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> BTreeSet<BTreeSet<[u64; 3]>> {
    triangles.into_iter().map(|corners| corners.map(position_key).into()).collect()
}

fn listed_triangles(mesh: &Mesh) -> BTreeSet<BTreeSet<[u64; 3]>> {
    as_set(mesh.boundary.iter().map(|&triangle| corners(mesh, triangle)))
}

#[track_caller]
fn mesh_keeping(shape: &Shape, options: &Options) -> Mesh {
    let (mesh, report) = mesh_exactly(shape, options);
    assert_eq!(other_warnings(&report), [""; 0], "{}", shape.name);
    assert!(listed_triangles(&mesh) == as_set(shape.triangles.iter().copied()), "{}", shape.name);
    mesh
}

#[test]
fn solids_that_need_steiner_points_get_them_inside() {
    let mut rng = fastrand::Rng::with_seed(1);
    for shape in [shapes::twisted_prism(3, 0.5), shapes::twisted_prism(7, 0.4), shapes::chazelle(4, 0.01)] {
        for (shape, refine) in [(&shape, true), (&shape, false), (&shape.rotated(&mut rng), true)] {
            let mesh = mesh_keeping(shape, &keeping(|options| options.refine = refine));
            assert!(mesh.vertices.len() > shape.welded().len(), "{}", shape.name);
        }
    }
}

#[test]
fn every_kind_of_solid_keeps_its_triangles() {
    let pinched = shapes::voxels(&[ivec3(0, 0, 0), ivec3(1, 1, 0)]);
    for shape in shapes::assortment().into_iter().chain([pinched]) {
        mesh_keeping(&shape, &keeping(|_| {}));
        mesh_keeping(&shape, &keeping(|options| options.improve = false));
    }
}

#[test]
fn interfaces_are_kept_and_the_box_of_an_enclosure_is_not() {
    for (path, enclosure) in [("datasets/two_materials.stl", None), ("datasets/schoenhardt.stl", "50%".parse().ok())] {
        let surface = Surface::read(path).unwrap();
        let (mesh, _) = tetrahedralize(&surface, &keeping(|options| options.enclosure = enclosure)).unwrap();
        let given = as_set((0..surface.triangles().len()).map(|triangle| surface.positions(triangle)));
        let listed = listed_triangles(&mesh);
        assert_eq!(mesh.region_names.len(), 2, "{path}");
        // Each of the two materials has its own two triangles on the interface, and those of one stay.
        let (lost, added) = (given.difference(&listed).count(), listed.difference(&given).count());
        assert!(if enclosure.is_some() { lost == 0 && added > 12 } else { (lost, added) == (2, 0) }, "{lost} {added}");
    }
}

#[test]
fn the_inside_is_refined_to_a_volume_though_no_edge_can_be_split() {
    for shape in [shapes::cone(3, 0.6), shapes::cube(), shapes::globe(8)] {
        let bound = shape.volume() / 200.0;
        let mesh = mesh_keeping(&shape, &keeping(|options| options.max_volume = Some(bound)));
        assert!(mesh.tetrahedra.iter().all(|&tet| volume(corners(&mesh, tet)) <= bound), "{}", shape.name);
    }
}

#[test]
fn a_size_that_the_surface_breaks_is_a_usage_error_that_names_the_edge() {
    let block = shapes::block(DVec3::new(3.0, 4.0, 1.0));
    let error = tetrahedralize(&block.surface(), &keeping(|options| options.max_edge = Some(4.5.into()))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
    assert!(error.to_string().contains("which is 5 long and must be under the size of 4.5"), "{error}");
    assert_eq!(error.location().unwrap()[..2], [1.5, 2.0]);
    mesh_keeping(&block, &keeping(|options| options.max_edge = Some(5.01.into())));
}

#[test]
fn a_surface_that_repair_must_cut_is_refused() {
    let crossing = shapes::cube().with(shapes::cube().mapped(|point| point + 0.5));
    let error = tetrahedralize(&crossing.surface(), &keeping(|options| options.strict = false)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.to_string().contains("--keep-surface needs a surface that is valid as it is"), "{error}");
}

#[test]
fn the_nearest_input_triangle_holds_each_triangle_of_a_refined_boundary() {
    let surface = shapes::globe(6).surface();
    let (mesh, _) = tetrahedralize(&surface, &options(|options| options.max_edge = Some(0.2.into()))).unwrap();
    assert!(mesh.boundary.len() > 4 * surface.triangles().len());
    for (&triangle, nearest) in mesh.boundary.iter().zip(surface.nearest_triangles(&mesh).unwrap()) {
        let centroid = corners(&mesh, triangle).into_iter().sum::<DVec3>() / 3.0;
        assert!(
            crate::kernel::geometry::triangle_distance_squared(centroid, surface.positions(nearest as usize)) < 1e-24
        );
    }
}
