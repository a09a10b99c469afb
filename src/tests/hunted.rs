//! Small models that `scripts/hunt.py` made, each with a needle as fine as rounding that is a trap for one stage.

use super::shapes::Shape;
use super::{mesh_exactly, options};
use crate::{ErrorKind, Surface, tetrahedralize};

/// A file of `tests/data/hunted/`.
fn hunted(name: &str) -> Shape {
    let surface = Surface::read(format!("{}/tests/data/hunted/{name}.off", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let positions = |corners: &[u32; 3]| corners.map(|corner| surface.vertices()[corner as usize].into());
    Shape { name: name.into(), triangles: surface.triangles().iter().map(positions).collect() }
}

#[test]
fn a_needle_that_stands_up_in_its_facet_leaves_no_pleat() {
    mesh_exactly(&hunted("pleat_turned"), &options(|_| {}));
    mesh_exactly(&hunted("pleat_jittered"), &options(|_| {}));
}

#[test]
fn recovery_closes_in_on_edges_that_all_but_cross() {
    mesh_exactly(&hunted("fine_near_crossing"), &options(|options| options.refine = false));
}

#[test]
fn edges_that_are_closer_still_are_no_bug_and_are_not_split_for_ever() {
    let error = tetrahedralize(&hunted("fine_contact").surface(), &options(|_| {})).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.to_string().starts_with("the surface is within rounding of itself"), "{error}");
}

#[test]
fn two_facets_may_want_the_same_edge() {
    mesh_exactly(&hunted("fine_double_edge"), &options(|options| options.max_edge = "20%".parse().ok()));
}
