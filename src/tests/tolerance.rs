//! What a tolerance promises.

use super::shapes::{self, Shape};
use super::{corners, options, other_warnings};
use crate::kernel::{Vertex, edges_of, ordered};
use crate::{ErrorKind, Length, Mesh, Options, Report, Stage, Surface, Zone, tetrahedralize};
use fastrand::Rng;
use glam::{DVec3, IVec3, dvec3};
use std::collections::HashSet;

fn within(percent: f64) -> Options {
    options(|options| options.tolerance = Some(Length::Percent(percent)))
}

fn euler_characteristic(mesh: &Mesh) -> isize {
    let vertices: HashSet<_> = mesh.boundary.as_flattened().iter().collect();
    let edges: HashSet<_> = mesh.boundary.iter().flat_map(|face| edges_of(face.map(Vertex))).map(ordered).collect();
    (vertices.len() + mesh.boundary.len()) as isize - edges.len() as isize
}

/// Meshes a surface, and checks the distance by samples, and the topology against that of the exact mesh.
#[track_caller]
fn mesh_within(name: &str, surface: &Surface, options: &Options) -> (Mesh, Report) {
    let (mesh, report) = tetrahedralize(surface, options).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(other_warnings(&report), [""; 0], "{name}");
    let remeshing = report.remeshing.as_ref().unwrap();
    let sampled = mesh.conformance(surface, options, None).unwrap();
    assert!(sampled.faults.is_empty() && mesh.faults().unwrap().is_empty(), "{name}: {sampled:?}");
    assert!(sampled.distance <= remeshing.distance && remeshing.distance <= remeshing.tolerance, "{name}: {sampled:?}");

    let plain = Options { enclosure: options.enclosure, refine: false, ..Options::default() };
    let (exact, _) = tetrahedralize(surface, &plain).unwrap();
    assert_eq!(euler_characteristic(&mesh), euler_characteristic(&exact), "{name}");
    assert_eq!(mesh.region_names, exact.region_names, "{name}");
    assert_eq!(mesh.patches.iter().collect::<HashSet<_>>().len(), mesh.patch_names.len(), "{name}");
    (mesh, report)
}

fn mesh_shape(shape: &Shape, options: &Options) -> (Mesh, Report) {
    mesh_within(&shape.name, &shape.surface(), options)
}

/// As a CAD program exports it: needles, turned, in single precision.
fn exported_cylinder(sides: usize, seed: u64) -> Shape {
    let cylinder = shapes::twisted_prism(sides, 0.0).mapped(|point| point.with_z(4.0 * point.z));
    cylinder.rotated(&mut Rng::with_seed(seed)).mapped(|point| point.as_vec3().as_dvec3())
}

/// A bar of small cubes, so that its flat faces are dense.
fn dense_bar() -> Shape {
    let rings: Vec<_> = (0..=60)
        .map(|z| {
            [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)]
                .map(|(x, y)| dvec3(x.into(), y.into(), f64::from(z) / 10.0))
                .to_vec()
        })
        .collect();
    Shape::loft("dense bar".into(), &rings)
}

#[test]
fn every_family_keeps_its_distance_and_its_topology() {
    let mut rng = Rng::with_seed(crate::testing::seed());
    for shape in shapes::assortment() {
        mesh_shape(&shape, &within(0.3));
        mesh_shape(&shape.rotated(&mut rng), &within(3.0));
    }
}

#[test]
fn an_exported_cylinder_has_few_elements_good_angles_and_three_patches() {
    for seed in 1..3 {
        let (mesh, report) = mesh_shape(&exported_cylinder(256, seed), &within(0.1));
        let quality = report.quality;
        assert!(quality.dihedral_angles.min >= 18.0 && quality.face_angles.min >= 14.47, "{quality:?}");
        assert!(mesh.tetrahedra.len() < 7000 && mesh.patch_names.len() == 3, "{}", mesh.tetrahedra.len());
    }
}

#[test]
fn dense_flat_faces_go_and_corners_stay_bit_for_bit() {
    let (mesh, report) = mesh_shape(&dense_bar(), &within(0.1));
    assert!(mesh.tetrahedra.len() < 100 && (report.quality.volume - 24.0).abs() < 1e-12, "{:?}", report.quality);
    for corner in 0..8 {
        assert!(
            mesh.vertices
                .contains(&[(1, 2.0), (2, 2.0), (4, 6.0)].map(|(bit, side)| f64::from(corner & bit != 0) * side))
        );
    }
    let remeshing = report.remeshing.unwrap();
    assert!(remeshing.distance < 0.02 * remeshing.tolerance);
}

#[test]
fn sharp_edges_stay_sharp() {
    let (mesh, _) = mesh_shape(&shapes::twisted_prism(64, 0.0), &within(1.0));
    for (&face, &patch) in mesh.boundary.iter().zip(&mesh.patches) {
        let heights = corners(&mesh, face).map(|corner| corner.z);
        let first = mesh.patches.iter().position(|&other| other == patch).unwrap();
        let is_cap = |[a, b, c]: [f64; 3]| a == b && b == c && (a == 0.0 || a == 1.0);
        assert_eq!(is_cap(heights), is_cap(corners(&mesh, mesh.boundary[first]).map(|corner| corner.z)));
    }
}

#[test]
fn a_wedge_is_opened_and_a_spike_is_blunted() {
    for shape in [shapes::wedge(3.0), shapes::wedge(7.0), shapes::cone(4, 0.06)] {
        let exact = tetrahedralize(&shape.surface(), &Options::default()).unwrap().1.quality;
        let blunt = mesh_shape(&shape, &within(0.5)).1.quality;
        let least = |quality: &crate::Quality| quality.dihedral_angles.min.min(quality.face_angles.min);
        assert!(least(&exact) < 7.1 && least(&blunt) > 10.0, "{}: {}", shape.name, least(&blunt));
    }
}

#[test]
fn sheets_nearer_than_the_tolerance_stay_apart() {
    let ball = shapes::globe(24);
    let shell = ball.mapped(|point| point * 1.3).with(ball.mapped(|point| point * 1.002).inside_out());
    let (mesh, _) = mesh_shape(&shell.with(ball), &within(1.0));
    assert_eq!(mesh.region_names.len(), 2);
}

#[test]
fn interfaces_touching_parts_and_an_enclosure_stay() {
    let materials = Surface::read("datasets/two_materials.stl").unwrap();
    let (mesh, _) = mesh_within("two materials", &materials, &within(1.0));
    assert_eq!(mesh.patch_names, tetrahedralize(&materials, &Options::default()).unwrap().0.patch_names);

    let enclosed = Options { enclosure: Some(Length::Percent(20.0)), ..within(0.5) };
    mesh_shape(&exported_cylinder(64, 1), &enclosed);
    mesh_shape(&shapes::voxels(&[IVec3::ZERO, IVec3::new(1, 1, 0), IVec3::new(2, 2, 1)]), &enclosed);
}

#[test]
fn a_named_patch_stays_even_if_it_is_narrower_than_the_tolerance() {
    let bar = dense_bar();
    let mut surface = bar.surface();
    let is_in_band = |triangle: &[DVec3; 3]| triangle.iter().all(|corner| (2.95..3.15).contains(&corner.z));
    surface.tags = bar.triangles.iter().map(|triangle| is_in_band(triangle).into()).collect();
    surface.labels.push(crate::api::Label { group: "band".into(), is_patch: true, ..surface.labels[0].clone() });
    let (mesh, report) = mesh_within("banded bar", &surface, &within(3.0));

    let band = mesh.patch_names.iter().position(|name| name == "band").unwrap() as u32;
    let faces = mesh.boundary.iter().zip(&mesh.patches).filter(|&(_, &patch)| patch == band);
    let heights: Vec<_> = faces.flat_map(|(&face, _)| corners(&mesh, face)).map(|corner| corner.z).collect();
    let tolerance = report.remeshing.unwrap().tolerance;
    assert!(tolerance > 0.1 && heights.iter().all(|height| (height - 3.05).abs() <= 0.05 + tolerance));
}

#[test]
fn sizes_hold_and_change_no_patch_and_threads_change_no_byte() {
    let shape = exported_cylinder(64, 2);
    let (plain, _) = mesh_shape(&shape, &within(0.5));
    let sized = |threads| {
        let local_sizes = vec![(Zone::Patch(plain.patch_names[0].clone()), 0.3.into())];
        mesh_shape(&shape, &Options { max_edge: Some(0.5.into()), local_sizes, threads: Some(threads), ..within(0.5) })
    };
    let [(one, report), (three, _)] = [1, 3].map(sized);
    assert!(report.quality.max_edge <= 0.5 && one.patch_names == plain.patch_names);
    assert!(one.vertices == three.vertices && one.tetrahedra == three.tetrahedra);
}

#[test]
fn what_meshes_exactly_never_fails_with_a_tolerance() {
    let tiny = Options { tolerance: Some(1e-300.into()), ..Options::default() };
    let (_, report) = tetrahedralize(&shapes::cube().surface(), &tiny).unwrap();
    assert!(report.warnings[0].ends_with("the boundary stays exact") && report.remeshing.unwrap().distance == 0.0);
    mesh_shape(&shapes::globe(12), &Options { tolerance: Some(1e300.into()), ..Options::default() });

    let needle = shapes::block(dvec3(1.0, 1.0, 100.0)).surface();
    for budget in [6, 12, 40] {
        let exact = Options { max_tets: Some(budget), ..Options::default() };
        assert!(tetrahedralize(&needle, &exact).is_ok());
        let (mesh, report) = tetrahedralize(&needle, &Options { max_tets: Some(budget), ..within(0.1) }).unwrap();
        assert!(mesh.tetrahedra.len() <= budget && !other_warnings(&report).is_empty());
    }
}

#[test]
fn remeshing_reports_progress_and_can_be_cancelled() {
    let mut options = within(0.1);
    options.set_progress_hook(|progress| progress.stage != Stage::Remesh);
    assert_eq!(tetrahedralize(&shapes::cube().surface(), &options).unwrap_err().kind(), ErrorKind::Cancelled);
}

/// Some slivers in it have two corners on each side, and no point of their own removes them.
#[test]
fn a_thin_turned_plate_has_no_sliver_across_its_wall() {
    let plate = Surface::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/turned_plate.stl")).unwrap();
    let (_, report) = tetrahedralize(&plate, &within(0.1)).unwrap();
    assert!(report.quality.dihedral_angles.min > 17.0, "{}", report.quality.dihedral_angles.min);
}
