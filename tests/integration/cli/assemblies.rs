//! The options for assemblies, and what the summary says of them.

use crate::common::assert_near;
use crate::common::place::Place;
use crate::common::shapes::{cube, cuboid, stl};
use serde_json::Value;

const SENSORS: &str = "v 3 7 9\nv 5 4 2\np 1 2\no cable\nv 1 1 1\nv 4 5 1\nv 4 5 6\nl 3 4 5\n";

/// A block with sides of 10, and points and a line of length 10 within it.
fn block() -> Place {
    let place = Place::with(&[]);
    place.write("block.stl", stl("block", &cube(0.0, 10.0)));
    place.write("sensors.obj", SENSORS);
    place
}

/// Meshes, and gives the name and the volume of each region.
fn volumes(place: &Place, arguments: &str) -> Vec<String> {
    place.run(&format!("mesh {arguments} -o a.msh --report a.json"), 0);
    let describe =
        |region: &Value| format!("{} {:.0}", region["name"].as_str().unwrap(), region["volume"].as_f64().unwrap());
    place.json("a.json")["quality"]["regions"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn the_summary_says_which_regions_touch() {
    let place = Place::with(&[("a.stl", "two_materials.stl")]);
    let line = "interface       copper and steel: area 1\n";
    assert!(place.run("mesh a.stl --report a.json", 0).out.contains(line));
    assert!(place.run("stats a.msh", 0).out.contains(line));
    assert_eq!(place.json("a.json")["quality"]["interfaces"][0]["regions"], serde_json::json!(["copper", "steel"]));
}

#[test]
fn wrong_values_and_contradictions_are_usage_errors() {
    let place = block();
    for command in ["mesh block.stl", "inspect block.stl", "batch block.stl -o out"] {
        let err = place.run(&format!("{command} --glue 0.1 --strict"), 2).err;
        assert!(err.contains("--glue") && err.contains("--strict"), "{err}");
        for option in ["--glue 0", "--glue inf", "--overlap larger", "--name-by colour"] {
            place.run(&format!("{command} {option}"), 2);
        }
        assert!(place.run(&format!("{command} --embed missing.obj"), 3).err.contains("missing.obj"));
    }
    assert_eq!(place.files(""), ["block.stl", "sensors.obj"]);
}

#[test]
fn no_output_takes_the_place_of_an_embedded_file() {
    let place = block();
    place.run("mesh block.stl --embed sensors.obj -o sensors.obj", 2);
    place.run("inspect block.stl --embed sensors.obj --repaired sensors.obj", 2);
    place.run("batch block.stl -o out", 0);
    place.write("out/meshes/block.stl.obj", SENSORS);
    place.run("batch block.stl -o out --format obj --embed out/meshes/block.stl.obj", 2);
    assert_eq!([place.read("sensors.obj"), place.read("out/meshes/block.stl.obj")], [SENSORS; 2]);
}

#[test]
fn a_batch_meshes_again_when_an_embedded_file_changes_and_takes_it_for_no_model() {
    let place = block();
    let run = || place.run("batch . -o out --embed sensors.obj", 0).out;
    assert!(run().contains("(0 kept") && run().contains("(1 kept"));
    place.write("sensors.obj", SENSORS.replace("3 7 9", "3 7 8"));
    assert!(run().contains("(0 kept"));
    assert_eq!(place.files("out/reports").len(), 1);
}

#[test]
fn embedded_sets_are_scaled_listed_written_and_read_back() {
    let place = block();
    let out = place.run("mesh block.stl --embed sensors.obj --scale 2 -o a.msh -o a.node --report a.json", 0).out;
    assert!(out.contains("points 9        sensors: 2 vertices\n") && out.contains("a.edge"), "{out}");
    let quality = &place.json("a.json")["quality"];
    assert_near(quality["line_sets"][0]["length"].as_f64().unwrap(), 20.0, 1e-12);
    assert!(place.read("a.node").contains(" 6.0 14.0 18.0 9\n"));
    let stats = place.run("stats a.msh --surface block.stl --scale 2 --embed sensors.obj --check", 0).out;
    assert!(stats.contains("lines           cable: ") && stats.contains("sensors: 2 vertices\n"), "{stats}");

    place.run("batch block.stl -o out --format node --embed sensors.obj", 0);
    assert!(place.path("out/meshes/block.stl.edge").exists());
    place.run("batch block.stl -o out --format node", 0);
    assert!(!place.path("out/meshes/block.stl.edge").exists());
}

#[test]
fn a_point_outside_is_an_error_that_says_where() {
    let place = block();
    place.write("probes.csv", "x,y,z\n5,5,5\n5,12.5,5\n");
    let err = place.run("mesh block.stl --embed probes.csv", 3).err;
    assert!(err.contains("probes") && err.contains("12.5"), "{err}");
    assert!(!place.path("block.msh").exists());
}

#[test]
fn an_embedded_sheet_is_a_patch_and_no_interface() {
    let place = block();
    place.write("crack.off", "OFF\n4 1 0\n2 2 5\n6 2 5\n6 5 5\n2 5 5\n4 0 1 2 3\n");
    place.run("mesh block.stl --embed crack.off -o a.inp -o a.vtu", 0);
    for file in ["a.inp", "a.vtu"] {
        let out = place.run(&format!("stats {file} --check"), 0).out;
        assert!(out.contains("crack: area 12, centroid (4, 3.5, 5), normal (0, 0, 1)"), "{out}");
        assert!(!out.contains("interface"), "{out}");
    }
}

#[test]
fn the_overlap_goes_where_the_rule_says_and_files_can_give_the_names() {
    let place = block();
    place.write("peg.stl", stl("exported", &cuboid([4.0, 4.0, 8.0], [6.0, 6.0, 13.0])));
    assert_eq!(volumes(&place, "block.stl peg.stl"), ["block 992", "exported 20"]);
    assert_eq!(volumes(&place, "block.stl peg.stl --overlap first --name-by file"), ["block 1000", "peg 12"]);
    assert_eq!(volumes(&place, "block.stl peg.stl --overlap last --name-by content"), ["block 992", "exported 20"]);
    assert!(matches!(&volumes(&place, "block.stl peg.stl --overlap merge")[..], [only] if only.ends_with(" 1012")));
}

#[test]
fn glue_closes_a_gap() {
    let place = block();
    place.write("lid.stl", stl("lid", &cuboid([2.0, 2.0, 10.01], [8.0, 8.0, 12.0])));
    assert!(place.run("inspect block.stl lid.stl", 0).err.contains("--glue"));
    assert!(place.run("mesh block.stl lid.stl --glue 0.05", 0).out.contains("block and lid: area 36"));
}
