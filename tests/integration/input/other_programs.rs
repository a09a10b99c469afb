//! Files as slicers and other meshers write them.

use crate::common::{assert_near, in_checkout};
use std::path::PathBuf;
use tetcham::{ErrorKind, Inspection, Mesh, Options, Surface};

fn sample(name: &str) -> PathBuf {
    in_checkout("tests/data/formats").join(name)
}

fn inspected(name: &str) -> Inspection {
    Surface::read(sample(name)).unwrap().inspect(&Options::default()).unwrap()
}

#[test]
fn a_negative_part_is_subtracted() {
    for name in ["bambu_negative.3mf", "prusa_negative.3mf"] {
        assert_near(inspected(name).volume, 1000.0 - 64.0, 1e-9);
    }
}

#[test]
fn a_modifier_is_left_out_with_a_note() {
    let inspection = inspected("bambu_modifier.3mf");
    assert_near(inspection.volume, 1000.0, 1e-9);
    assert!(inspection.warnings.iter().any(|warning| warning.contains("modifier")), "{:?}", inspection.warnings);
}

#[test]
fn in_3mf_only_a_positive_winding_number_is_solid() {
    assert_near(inspected("posfill.3mf").volume, 1000.0 - 125.0, 1e-9);
}

#[test]
fn each_part_of_a_3mf_has_its_own_unit() {
    assert_near(inspected("partunit.3mf").volume, 254.0 * 254.0 * 254.0, 1e-6);
}

#[test]
fn foreign_elements_and_relative_paths_change_nothing() {
    for name in ["slice.3mf", "dot.3mf"] {
        assert_near(inspected(name).volume, 1000.0, 1e-9);
    }
}

#[test]
fn a_required_extension_that_is_unknown_is_refused() {
    let error = Surface::read(sample("reqext.3mf")).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("extension"), "{error}");
}

#[test]
fn a_small_3mf_that_stands_for_too_much_is_over_a_limit() {
    for name in ["dbl22.3mf", "longname.3mf"] {
        assert_eq!(Surface::read(sample(name)).unwrap_err().kind(), ErrorKind::Limit, "{name}");
    }
}

#[test]
fn instances_parameters_and_repeated_elements_give_each_tetrahedron_once() {
    for (name, count) in [("cae_two_instances.inp", 4), ("gmsh22_parametric.msh", 48), ("gmsh22_two_groups.msh", 48)] {
        let mesh = Mesh::read(sample(name)).unwrap();
        assert_eq!(mesh.tetrahedra.len(), count, "{name}");
    }
}

#[test]
fn a_partitioned_mesh_keeps_its_regions() {
    assert_eq!(Mesh::read(sample("gmsh41_partitioned.msh")).unwrap().region_names, ["steel", "copper"]);
}
