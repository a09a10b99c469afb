//! What improvement achieves.

use super::{mesh_exactly, options, shapes};
use glam::{DVec3, IVec3};

#[test]
fn simple_solids_come_out_as_a_handful_of_elements() {
    assert_eq!(mesh_exactly(&shapes::cone(3, 0.7), &options(|_| {})).0.tetrahedra.len(), 1);
    assert!(mesh_exactly(&shapes::cube(), &options(|_| {})).0.tetrahedra.len() <= 12);
}

#[test]
fn no_sliver_is_left_where_the_input_forces_none() {
    let mut rng = fastrand::Rng::with_seed(1);
    for shape in [
        shapes::globe(16),
        shapes::twisted_prism(48, 0.0),
        shapes::thin_wall(0.03),
        shapes::slit(2.0),
        shapes::random_voxels(&mut rng),
    ] {
        for shape in [&shape, &shape.rotated(&mut rng)] {
            let quality = mesh_exactly(shape, &options(|_| {})).1.quality;
            assert_eq!(quality.poor_tetrahedra, 0, "{}", shape.name);
        }
    }
}

#[test]
fn higher_targets_end_and_buy_better_angles() {
    let shape = shapes::twisted_prism(24, 0.0).mapped(|point| point.with_z(3.0 * point.z));
    let plain = mesh_exactly(&shape, &options(|_| {})).1.quality;
    let (_, report) = mesh_exactly(&shape, &options(|options| options.min_angle = Some(25.0)));
    assert!(report.quality.face_angles.min > plain.face_angles.min + 3.0 && report.warnings[0].contains("best effort"));
    let quality = mesh_exactly(&shape, &options(|options| options.min_dihedral = Some(30.0))).1.quality;
    assert!(quality.dihedral_angles.min > plain.dihedral_angles.min + 3.0);
    for improve in [true, false] {
        mesh_exactly(
            &shapes::wedge(10.0),
            &options(|options| {
                (options.min_angle, options.min_dihedral, options.improve) = (Some(59.0), Some(69.0), improve)
            }),
        );
    }
}

#[test]
fn a_solid_without_acute_angles_or_fine_features_keeps_the_proved_face_angle() {
    let mut rng = fastrand::Rng::with_seed(crate::testing::seed());
    for _ in 0..12 {
        let size = DVec3::new(1.0, 1.0 + 3.0 * rng.f64(), 1.0 + 15.0 * rng.f64());
        let prism = shapes::twisted_prism(rng.usize(4..12), 0.0).mapped(|point| point.with_z(point.z * size.y));
        // Any longer, and its smallest faces would be filtered.
        let steps = shapes::voxels(&[IVec3::ZERO, IVec3::X, IVec3::new(1, 1, 0), IVec3::ONE])
            .mapped(|point| point * size.min(DVec3::splat(6.0)));
        for shape in [shapes::block(size), prism, steps] {
            for shape in [&shape, &shape.rotated(&mut rng)] {
                let (_, report) = mesh_exactly(shape, &options(|_| {}));
                assert_eq!(
                    report.coverage.filtered_percent + report.coverage.chamfered_percent,
                    0.0,
                    "{} {size}",
                    shape.name
                );
                assert!(
                    report.quality.face_angles.min >= 14.47,
                    "{} {size}: {}",
                    shape.name,
                    report.quality.face_angles.min
                );
            }
        }
    }
}

/// Rounding to f32 crumples each flat face, and leaves creases that meet at small angles.
fn crumpled_cylinder(seed: u64) -> shapes::Shape {
    let cylinder = shapes::twisted_prism(16, 0.0).mapped(|point| point.with_z(4.0 * point.z));
    cylinder.rotated(&mut fastrand::Rng::with_seed(seed)).mapped(|point| point.as_vec3().as_dvec3())
}

#[test]
fn a_crumpled_cylinder_has_no_sliver_and_a_higher_target_never_lowers_its_least_angle() {
    for seed in 1..4 {
        let least = |target| {
            let options = options(|options| options.min_dihedral = target);
            mesh_exactly(&crumpled_cylinder(seed), &options).1.quality.dihedral_angles.min
        };
        let by_default = least(None);
        assert!(by_default > 5.0, "{by_default}");
        for target in [3.0, 15.0, 40.0] {
            assert!(least(Some(target)) >= by_default - 1e-9, "{target}");
        }
    }
}
