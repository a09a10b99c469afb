//! The guarantee of `--boundary chamfered`.

use super::shapes::{self, Shape};
use super::{corners, options, other_warnings, volume};
use crate::kernel::geometry::{angle, normal};
use crate::{Boundary, ErrorKind, Mesh, Surface, tetrahedralize};
use glam::DVec3;
use std::path::{Path, PathBuf};

fn least_face_angle(mesh: &Mesh) -> f64 {
    let faces = mesh
        .tetrahedra
        .iter()
        .flat_map(|tet| crate::tets::FACES.map(|face| corners(mesh, face.map(|corner| tet[corner]))));
    faces
        .flat_map(|[a, b, c]| [angle(b - a, c - a), angle(c - b, a - b), angle(a - c, b - c)])
        .fold(f64::MAX, f64::min)
        .to_degrees()
}

/// Whether a triangle reaches into a tetrahedron by more than rounding: what its four planes clip away leaves
/// something.
fn cuts(triangle: [DVec3; 3], tet: [DVec3; 4]) -> bool {
    let clip = |polygon: Vec<DVec3>, face: [usize; 3]| {
        let (origin, outward) = (tet[face[0]], normal(face.map(|corner| tet[corner])).normalize());
        let height = |point: DVec3| (point - origin).dot(outward) + 1e-9 * tet[0].distance(tet[1]);
        let edges = (0..polygon.len()).map(|i| (polygon[i], polygon[(i + 1) % polygon.len()]));
        let kept = |(p, q): (DVec3, DVec3)| {
            [
                (height(p) < 0.0).then_some(p),
                ((height(p) < 0.0) != (height(q) < 0.0)).then(|| p.lerp(q, height(p) / (height(p) - height(q)))),
            ]
        };
        edges.flat_map(kept).flatten().collect()
    };
    !crate::tets::FACES.into_iter().fold(triangle.to_vec(), clip).is_empty()
}

fn winding_number(shape: &Shape, point: DVec3) -> f64 {
    let solid_angle = |triangle: &[DVec3; 3]| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    shape.triangles.iter().map(solid_angle).sum::<f64>() / (4.0 * std::f64::consts::PI)
}

/// With no warning, nothing was left out to meet the bound.
fn check_bound(shape: &Shape) -> Mesh {
    let options = options(|options| options.boundary = Boundary::Chamfered);
    let (mesh, report) =
        tetrahedralize(&shape.surface(), &options).unwrap_or_else(|error| panic!("{}: {error}", shape.name));
    assert_eq!(other_warnings(&report), [""; 0], "{}", shape.name);
    assert_eq!((report.coverage.uncut_vertices, report.coverage.uncut_edges), (0, 0), "{}", shape.name);
    assert!(least_face_angle(&mesh) >= 14.47, "{}", shape.name);
    mesh
}

fn check_guarantee(shape: &Shape) {
    let mesh = check_bound(shape);
    let boxes: Vec<_> = shape.triangles.iter().map(|&triangle| crate::kernel::box_tree::Bounds::of(triangle)).collect();
    let mut filled = 0.0;
    for tet in mesh.tetrahedra.iter().map(|&tet| corners(&mesh, tet)) {
        let bounds = crate::kernel::box_tree::Bounds::of(tet);
        let mut near = shape.triangles.iter().zip(&boxes).filter(|(_, other)| other.overlaps(&bounds));
        assert!(!near.any(|(&triangle, _)| cuts(triangle, tet)), "{}: {tet:?} is partly outside", shape.name);
        assert!(winding_number(shape, tet.iter().sum::<DVec3>() / 4.0) > 0.5, "{}: {tet:?} is outside", shape.name);
        filled += volume(tet);
    }
    assert!(filled > 0.3 * shape.volume(), "{}: only {filled} of {} is filled", shape.name, shape.volume());
}

fn read(path: &Path) -> Shape {
    let surface = Surface::read(path).unwrap();
    let triangles =
        surface.triangles().iter().map(|corners| corners.map(|corner| surface.vertices()[corner as usize].into()));
    Shape { name: path.display().to_string(), triangles: triangles.collect() }
}

#[test]
fn generated_solids_meet_the_angle_bound_and_stay_inside() {
    let mut rng = fastrand::Rng::with_seed(1);
    for shape in shapes::assortment() {
        check_guarantee(&shape);
        check_guarantee(&shape.rotated(&mut rng));
    }
}

#[test]
fn spikes_wedges_and_saddles_meet_the_angle_bound_by_construction() {
    let mut rng = fastrand::Rng::with_seed(crate::testing::seed());
    for _ in 0..6 {
        for shape in shapes::acute_families(&mut rng, 0.05) {
            check_bound(&shape);
            check_bound(&shape.rotated(&mut rng));
        }
    }
}

/// The files in `TETCHAM_MODELS`, which lists them as `PATH` does.
fn other_models() -> Vec<PathBuf> {
    std::env::var_os("TETCHAM_MODELS").iter().flat_map(std::env::split_paths).collect()
}

#[test]
#[ignore = "needs TETCHAM_MODELS"]
fn other_models_have_no_acute_angle_after_chamfering() {
    let mut rng = fastrand::Rng::with_seed(crate::testing::seed());
    assert!(!other_models().is_empty());
    for shape in other_models().iter().map(|path| read(path)) {
        crate::chamfer::tests::check_no_acute_angle(&shape);
        crate::chamfer::tests::check_no_acute_angle(&shape.rotated(&mut rng));
    }
}

#[test]
fn the_example_models_meet_the_angle_bound_and_stay_inside() {
    let examples =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("datasets").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        examples.filter(|path| path.extension().is_some_and(|extension| extension == "stl")).collect();
    assert!(paths.len() >= 5);
    paths.extend(other_models());
    for shape in paths.iter().map(|path| read(path)) {
        crate::chamfer::tests::check_no_acute_angle(&shape);
        check_guarantee(&shape);
    }
}

#[test]
fn a_smaller_chamfer_radius_loses_less() {
    let shape = shapes::cone(3, 1.0);
    let lost = |radius: f64| {
        let options =
            options(|options| (options.boundary, options.chamfer_radius) = (Boundary::Chamfered, Some(radius.into())));
        let (mesh, _) = tetrahedralize(&shape.surface(), &options).unwrap();
        shape.volume() - mesh.tetrahedra.iter().map(|&tet| volume(corners(&mesh, tet))).sum::<f64>()
    };
    assert!(lost(0.02) < lost(0.2) / 10.0);
}

#[test]
fn a_budget_that_would_break_the_bound_is_an_error() {
    let options = options(|options| (options.boundary, options.max_tets) = (Boundary::Chamfered, Some(200)));
    assert_eq!(tetrahedralize(&shapes::wedge(1.0).surface(), &options).unwrap_err().kind(), ErrorKind::Limit);
}
