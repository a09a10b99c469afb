use super::shape::{Shape, min_dihedral};
use super::*;
use crate::api::{Cause, Mesh};
use crate::kernel::{RegionId, Vertex};
use crate::surface::Plc;
use crate::verify::{check_sound, distance_squared, least_first};
use glam::DVec3;

fn one_tetrahedron(corners: [[f64; 3]; 4]) -> Mesh {
    Mesh { vertices: corners.to_vec(), tetrahedra: vec![[0, 1, 2, 3]], ..Mesh::default() }
}

/// The input that a mesh fills exactly.
fn boundary_of(mesh: &Mesh) -> Plc {
    let triangles = check_sound(mesh).unwrap();
    Plc {
        vertices: mesh.vertices.iter().map(|&vertex| vertex.into()).collect(),
        sides: vec![[RegionId(0), RegionId::OUTSIDE]; triangles.len()],
        patches: vec![0; triangles.len()],
        triangles: triangles.into_iter().map(|corners| corners.map(Vertex)).collect(),
        ..Plc::default()
    }
}

fn cause(mesh: &Mesh, plc: &Plc) -> Option<Cause> {
    let mut quality = measure(mesh);
    explain(&mut quality, mesh, plc);
    quality.worst[0].cause
}

#[test]
fn fast_angles_agree_with_precise_ones() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        let squash = DVec3::new(1.0, 10f64.powi(-(round % 5)), 10f64.powi(-(round % 11)));
        let corners = [(); 4].map(|()| DVec3::new(rng.f64(), rng.f64(), rng.f64()) * squash);
        let (fast, precise) = (Shape::of(&corners), Shape::precisely(&corners));
        let angles = |shape: &Shape| [&shape.face_angles[..], &shape.dihedral_angles].concat();
        let sorted_faces = |mut angles: Vec<f64>| {
            angles[..12].chunks_mut(3).for_each(|face| face.sort_by(f64::total_cmp));
            angles
        };
        for (a, b) in sorted_faces(angles(&fast)).into_iter().zip(sorted_faces(angles(&precise))) {
            assert!((a - b).abs() < 1e-5, "{a} and {b} in {corners:?}");
        }
        let least = precise.dihedral_angles.into_iter().fold(180.0, f64::min);
        assert!((min_dihedral(&corners) - least).abs() < 1e-5);
    }
}

#[test]
fn outer_faces_point_outward() {
    let mesh = one_tetrahedron([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    let mut faces: Vec<_> = check_sound(&mesh).unwrap().into_iter().map(least_first).collect();
    faces.sort_unstable();
    assert_eq!(faces, [[0, 1, 3], [0, 2, 1], [0, 3, 2], [1, 2, 3]]);
}

#[test]
fn an_unsound_mesh_is_our_fault_and_has_a_place() {
    let mut mesh = one_tetrahedron([[0.0; 3], [0.0, 4.0, 0.0], [4.0, 0.0, 0.0], [0.0, 0.0, 4.0]]);
    let error = check_sound(&mesh).unwrap_err();
    assert_eq!((error.kind(), error.location()), (crate::ErrorKind::Internal, Some([1.0; 3])));
    mesh.vertices[1][0] = f64::NAN;
    assert!(check_sound(&mesh).unwrap_err().to_string().contains("not finite"));
}

#[test]
fn a_sharp_wedge_explains_the_element_in_it() {
    let rise = 2f64.to_radians().tan();
    let mesh = one_tetrahedron([[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, rise]]);
    let Some(Cause::InputAngle { degrees }) = cause(&mesh, &boundary_of(&mesh)) else { panic!("no input angle") };
    assert!((degrees - 2.0).abs() < 1e-9, "{degrees}");
}

#[test]
fn a_thin_plate_explains_a_sliver_and_a_thick_one_does_not() {
    let sliver = one_tetrahedron([[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.01], [0.0, -1.0, 0.01]]);
    let plate = |top: f64| Plc {
        vertices: [0.0, top]
            .iter()
            .flat_map(|&z| [[-9.0, -9.0, z], [9.0, -9.0, z], [0.0, 9.0, z]])
            .map(Into::into)
            .collect(),
        triangles: vec![[0, 2, 1].map(Vertex), [3, 4, 5].map(Vertex)],
        sides: vec![[RegionId(0), RegionId::OUTSIDE]; 2],
        patches: vec![0; 2],
        ..Plc::default()
    };
    let Some(Cause::TinyFeature { size }) = cause(&sliver, &plate(0.01)) else { panic!("no tiny feature") };
    assert!((size - 0.01).abs() < 1e-12);
    assert_eq!(cause(&sliver, &plate(5.0)), Some(Cause::Unforced));
}

#[test]
fn a_good_element_needs_no_cause() {
    let mesh = one_tetrahedron([[1.0, 1.0, 1.0], [-1.0, 1.0, -1.0], [1.0, -1.0, -1.0], [-1.0, -1.0, 1.0]]);
    assert_eq!(cause(&mesh, &boundary_of(&mesh)), None);
    assert!((measure(&mesh).min_radius_ratio - 1.0).abs() < 1e-12);
}

#[test]
fn the_distance_to_a_cap_is_good_to_rounding() {
    let (a, b) = (DVec3::new(0.1, 0.2, 0.3), DVec3::new(0.9, 0.7, 0.4));
    let c = a.lerp(b, 0.4) + DVec3::new(1e-9, -2e-9, 1e-9);
    assert!(distance_squared((a + b + c) / 3.0, [a, b, c]).sqrt() < 1e-15);
    assert_eq!(distance_squared(DVec3::new(0.25, 0.25, 2.0), [DVec3::ZERO, DVec3::X, DVec3::Y]), 4.0);
}
