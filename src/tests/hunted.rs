//! Small models that `scripts/hunt.py` made, each with a needle as fine as rounding that is a trap for one stage.

use super::shapes::Shape;
use super::{mesh_exactly, options};
use crate::Surface;

/// Meshes a file of `tests/data/hunted/`, with and without a size bound.
#[track_caller]
fn mesh_file(name: &str) {
    let surface = Surface::read(format!("{}/tests/data/hunted/{name}.off", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let positions = |corners: &[u32; 3]| corners.map(|corner| surface.vertices()[corner as usize].into());
    let shape = Shape { name: name.into(), triangles: surface.triangles().iter().map(positions).collect() };
    mesh_exactly(&shape, &options(|_| {}));
    mesh_exactly(&shape, &options(|options| options.max_edge = "20%".parse().ok()));
}

#[test]
fn a_needle_that_stands_up_in_its_facet_leaves_no_pleat() {
    mesh_file("pleat_turned");
    mesh_file("pleat_jittered");
}

#[test]
fn a_facet_that_comes_to_touch_another_is_a_limit_and_ends_in_time() {
    mesh_file("fine_contact");
}

#[test]
fn two_facets_may_want_the_same_edge() {
    mesh_file("fine_double_edge");
}
