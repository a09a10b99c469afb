//! What the report says of the paper's stages, and what those reach without improvement.

use super::shapes;
use super::{mesh_exactly, options};
use crate::Length;
use glam::dvec3;

#[test]
fn a_plain_solid_is_all_refined_and_has_nothing_to_cut() {
    let coverage = mesh_exactly(&shapes::cube(), &options(|_| {})).1.coverage;
    assert_eq!([coverage.refined_percent, coverage.refined_volume_percent.unwrap()].map(f64::round), [100.0; 2]);
    assert_eq!(coverage.cut_percent, None);
}

#[test]
fn wide_faces_over_tetrahedra_that_miss_the_bound_are_not_refined() {
    // Its two large faces are active, but refinement stops at twenty times its thickness.
    let coverage = mesh_exactly(&shapes::block(dvec3(1.0, 1.0, 0.001)), &options(|_| {})).1.coverage;
    assert!(coverage.filtered_percent + coverage.chamfered_percent < 1.0, "{coverage:?}");
    assert_eq!((coverage.refined_percent, coverage.refined_volume_percent), (0.0, Some(0.0)));
}

#[test]
fn a_finer_handover_cuts_the_acute_features_that_the_default_filters() {
    let coverage = |handover: Option<Length>| {
        mesh_exactly(&shapes::cone(5, 0.02), &options(|options| options.handover = handover)).1.coverage
    };
    let (default, fine) = (coverage(None), coverage(Some(Length::Percent(0.01))));
    assert_eq!((default.cut_percent, default.uncut_vertices, default.uncut_edges), (Some(0.0), 6, 5));
    assert_eq!((fine.cut_percent, fine.chamfered_vertices, fine.chamfered_edges), (Some(100.0), 6, 5));
    assert!(default.refined_volume_percent < Some(1.0) && fine.refined_volume_percent > Some(50.0), "{fine:?}");
}

#[test]
fn without_improvement_a_drum_of_needles_has_no_flat_tetrahedron() {
    let drum = shapes::twisted_prism(60, 1e-6).mapped(|point| point * dvec3(0.3, 0.3, 1.0));
    for shape in [&drum, &drum.rotated(&mut fastrand::Rng::with_seed(1))] {
        let (_, report) = mesh_exactly(shape, &options(|options| options.improve = false));
        assert_eq!((report.coverage.filtered_percent, report.coverage.cut_percent), (0.0, Some(100.0)));
        assert!(report.quality.dihedral_angles.min > 0.01, "{}", report.quality.dihedral_angles.min);
    }
}
