//! `tetcham inspect`.

use crate::common::place::Place;
use crate::common::shapes::{cube, stl};
use tetcham::Inspection;

#[test]
fn inspect_lists_defects_and_writes_them_and_the_repair() {
    let place = Place::with(&[]);
    place.write("open.stl", stl("part", &cube(0.0, 2.0)[1..]));
    let text = place.run("inspect open.stl --defects defects.obj --repaired whole.stl", 0).out;
    assert!(text.contains("3 open edges, the first at (") && text.contains("filled 1 hole"), "{text}");
    assert!(place.read("defects.obj").contains("g open_edge\n"));
    let json = place.run("inspect whole.stl --strict --json", 0).out;
    assert_eq!(serde_json::from_str::<Inspection>(&json).unwrap().volume, 8.0);

    place.run("inspect open.stl --strict --repaired none.stl", 3);
    place.run("inspect open.stl --defects none.obj --repaired none.vtu", 2);
    place.run("inspect open.stl --repaired open.stl", 2);
    place.run("inspect missing.stl", 3);
    assert_eq!(place.files(""), ["defects.obj", "open.stl", "whole.stl"]);
    place.run("inspect open.stl --strict --defects why.obj", 3);
    assert!(place.path("why.obj").exists());
}
