//! Every command, flag, value and exit code of release 0.1.0. Frozen: add to this file, never change it.

use super::{stored, stored_json};
use crate::common::json::lost_fields;
use crate::common::place::Place;
use crate::common::{assert_near, dataset};
use serde_json::Value;
use std::fs;
use std::io::{Cursor, Write};
use tetcham::{Mesh, Surface};

/// A folder with the stored data, and with these domains:
/// `dart.wkt` of area 6, whose convex hull has area 8; and `square.poly` of area 16, with markers and an area bound.
fn place() -> Place {
    let place = Place::copy_of(&stored(""));
    place.write("dart.wkt", "POLYGON ((0 0, 4 2, 0 4, 1 2, 0 0))");
    let vertices = "4 2 0 0\n1 0 0\n2 4 0\n3 4 4\n4 0 4\n";
    place.write("square.poly", format!("{vertices}4 1\n1 1 2 -5\n2 2 3 6\n3 3 4 6\n4 4 1 6\n0\n1\n1 2 2 9 2\n"));
    place
}

/// The quality in the report of a command.
#[track_caller]
fn quality(place: &Place, command: &str) -> Value {
    place.run(&format!("{command} --report r.json"), 0);
    place.json("r.json")["quality"].take()
}

#[track_caller]
fn printed_json(place: &Place, command: &str) -> Value {
    serde_json::from_str(&place.run(command, 0).out).unwrap()
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_exist(place: &Place, files: &str) {
    for file in files.split_whitespace() {
        assert!(fs::metadata(place.path(file)).is_ok_and(|about| about.len() > 0), "{file} was not written");
    }
}

#[test]
fn help_version_completions_and_man_pages_print() {
    let place = Place::with(&[]);
    for flag in ["-V", "--version"] {
        assert_eq!(place.run(flag, 0).out, concat!("tetcham ", env!("CARGO_PKG_VERSION"), "\n"));
    }
    for command in ["", "mesh", "inspect", "stats", "batch", "report", "mesh2d", "completions", "man"] {
        for request in [format!("{command} -h"), format!("{command} --help"), format!("help {command}")] {
            assert!(place.run(&request, 0).out.contains(&format!("tetcham {command}")), "{request}");
        }
        assert!(place.run(&format!("man {command}"), 0).out.contains(".TH "));
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(place.run(&format!("completions {shell}"), 0).out.contains("mesh2d"));
    }
}

#[test]
fn mesh_reads_every_format() {
    let place = place();
    let (points, faces) = ("0 0 0\n1 0 0\n0 1 0\n0 0 1\n", "3 1 2 3\n3 0 3 2\n3 0 1 3\n3 0 2 1\n");
    let header = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
                  element face 4\nproperty list uchar int vertex_indices\nend_header\n";
    place.write("a.ply", format!("{header}{points}{faces}"));
    let nodes = "4 3 0 0\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 1\n4 0\n";
    place.write("a.smesh", format!("{nodes}{faces}0\n0\n"));
    place.write("a.poly", format!("{nodes}{}0\n0\n", String::from_iter(faces.lines().map(|it| format!("1\n{it}\n")))));
    place.write("a.3mf", corner_as_3mf());
    for model in ["models/corner.obj", "meshes/repaired.off", "a.ply", "a.smesh", "a.poly", "a.3mf"] {
        assert_near(number(&quality(&place, &format!("mesh {model} --no-refine"))["volume"]), 1.0 / 6.0, 1e-12);
    }
    place.write("far.obj", "v 5 0 0\nv 6 0 0\nv 5 1 0\nv 5 0 1\nf 2 3 4\nf 1 4 3\nf 1 2 4\nf 1 3 2\n");
    assert_eq!(quality(&place, "mesh models/two_materials.stl far.obj")["regions"].as_array().unwrap().len(), 3);
}

fn corner_as_3mf() -> Vec<u8> {
    let model = r#"<model unit="millimeter"><resources><object id="1"><mesh>
        <vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/>
        <vertex x="0" y="0" z="1"/></vertices>
        <triangles><triangle v1="1" v2="2" v3="3"/><triangle v1="0" v2="3" v3="2"/><triangle v1="0" v2="1" v3="3"/>
        <triangle v1="0" v2="2" v3="1"/></triangles>
        </mesh></object></resources><build><item objectid="1"/></build></model>"#;
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(model.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn mesh_writes_every_format() {
    let place = place();
    let mesh = |options: &str| place.run(&format!("mesh models/corner.obj {options}"), 0).out;
    assert!(mesh("--patches --threads 2").contains("patch_4"));
    assert!(place.read("corner.msh").starts_with("$MeshFormat\n2.2 "));
    assert_eq!(mesh("-q -o a.vtu -o a.mesh -o a.inp --output a.node -o a.stl -o a.obj"), "");
    assert_eq!(mesh("--quiet --report r.json --report r.html"), "");
    assert_exist(&place, "a.vtu a.mesh a.inp a.node a.ele a.face a.neigh a.stl a.obj r.json r.html");
    for file in ["cut.stl", "cut.obj", "cut.off"] {
        mesh(&format!("--chamfered-surface {file}"));
        assert!(Surface::read(place.path(file)).unwrap().triangles().len() > 4);
    }
    for version in ["2.2", "4.1"] {
        mesh(&format!("--msh-version {version}"));
        assert!(place.read("corner.msh").starts_with(&format!("$MeshFormat\n{version} ")));
    }
    for (order, nodes) in [(1, 4), (2, 10)] {
        mesh(&format!("--no-refine --order {order} -o b.ele"));
        assert!(place.read("b.ele").starts_with(&format!("1 {nodes} ")));
    }
}

#[test]
fn the_options_of_mesh_have_their_effects() {
    let place = place();
    let with = |options: &str| quality(&place, &format!("mesh models/corner.obj {options}"));
    assert_eq!(with("--no-refine --strict")["tetrahedra"], 1);
    assert_near(number(&with("--boundary exact --no-improve")["volume"]), 1.0 / 6.0, 1e-9);
    assert_near(number(&with("--scale 6")["volume"]), 36.0, 1e-9);
    assert_near(number(&with("--enclosure 1")["volume"]), 27.0, 1e-9);
    assert_eq!(with("--feature-angle 180")["patches"].as_array().unwrap().len(), 1);
    assert!(number(&with("--min-dihedral 20")["dihedral_angles"]["min"]) >= 20.0);

    let chamfered = with("--boundary chamfered --min-angle 14 --chamfer-radius 5% --min-feature 0");
    assert!(number(&chamfered["volume"]) < 1.0 / 6.0 && number(&chamfered["face_angles"]["min"]) >= 14.0);

    assert!(number(&with("--max-edge 0.5 --max-tets 1e5")["max_edge"]) <= 0.5);
    assert!(number(&with("--max-edge 30%")["max_edge"]) <= 0.3 * 3f64.sqrt());
    assert!(number(&with("--max-volume 0.01")["max_volume"]) <= 0.01);
    let plain = number(&with("")["tetrahedra"]);
    for zone in ["--size-sphere -0.1,0,0,0.5,0.2", "--size-box -1,-1,-1,0.5,0.5,0.5,10%", "--size-patch patch_1=0.2"] {
        assert!(number(&with(&format!("{zone} {zone} --gradation 1"))["tetrahedra"]) > plain, "{zone}");
    }
}

#[test]
fn the_json_of_each_command_has_the_released_fields() {
    let place = place();
    for example in ["wedge.stl", "planar/plate.poly"] {
        place.write(example, fs::read(dataset(example)).unwrap());
    }
    let reported = |command: &str| {
        place.run(&format!("{command} --report r.json"), 0);
        place.json("r.json")
    };
    for (name, found) in [
        ("mesh-wedge", reported("mesh wedge.stl")),
        ("mesh-repaired", reported("mesh models/open.obj --no-refine")),
        ("mesh2d-plate", reported("mesh2d planar/plate.poly")),
        ("inspect-open", printed_json(&place, "inspect models/open.obj --json")),
        ("inspect-sheet", printed_json(&place, "inspect models/sheet.obj --json")),
        ("stats-faults", printed_json(&place, "stats meshes/order1.msh --surface models/open.obj --json")),
    ] {
        let released = stored_json(&format!("reports/{name}.json"));
        assert_eq!(lost_fields(&released, &found), [""; 0], "{name}");
        assert_eq!(found["schema_version"], released["schema_version"], "{name}");
    }
}

#[test]
fn the_options_of_inspect_have_their_effects() {
    let place = place();
    let found = printed_json(&place, "inspect models/corner.obj --json --strict --scale 6 --feature-angle 180");
    assert_near(number(&found["volume"]), 36.0, 1e-12);
    assert_eq!(found["patches"].as_array().unwrap().len(), 1);
    assert_eq!(printed_json(&place, "inspect models/corner.obj models/two_materials.stl --json")["triangles"], 28);
    for format in ["obj", "stl", "off"] {
        place.run(&format!("inspect models/open.obj --defects bad.{format} --repaired good.{format}"), 0);
        assert_exist(&place, &format!("bad.{format}"));
        place.run(&format!("inspect good.{format} --strict"), 0);
    }
}

#[test]
fn the_options_of_stats_have_their_effects() {
    let place = place();
    let surface = "--surface models/two_materials.stl";
    for format in ["msh", "vtu", "mesh", "inp", "node"] {
        let found = printed_json(&place, &format!("stats meshes/order2.{format} {surface} --scale 0.1 --json --check"));
        assert!(found["valid"] == true && found["conforming"] == true && found["quality"]["tetrahedra"] == 12);
    }
    let found =
        printed_json(&place, &format!("stats meshes/order1.msh {surface} --scale 0.1 --tolerance 0.001 --json"));
    assert_eq!(found["conformance"]["tolerance"], 0.001);
    place.run(&format!("stats meshes/order1.msh {surface} --surface models/huge.obj --tolerance 1%"), 0);
    assert!(place.run("stats meshes/order1.msh --patches", 0).out.contains("copper_steel"));
    place.run("stats stopped/meshes/corner.obj.node --surface models/corner.obj --scale 2 --enclosure 1 --check", 0);
}

#[test]
fn the_options_of_batch_and_report_have_their_effects() {
    let place = place();
    let batch = |options: &str| place.run(&format!("batch models/corner.obj models/open.obj {options}"), 0);
    batch("-o plain -j 2");
    assert_exist(&place, "plain/batch.json plain/results.csv plain/report.html plain/reports/open.obj.json");
    assert_eq!(place.files("plain/meshes"), ["corner.obj.msh", "open.obj.msh"]);

    let formats = "--format .VTU --format mesh --format inp --format node --format stl --format obj --format msh";
    batch(&format!("--output zero --shard 0/2 --jobs 1 --threads 2 --timeout 600.5 {formats} --order 2 --scale 6"));
    assert_eq!(place.files("zero/meshes").len(), 10);
    let mesh = Mesh::read(place.path("zero/meshes/corner.obj.vtu")).unwrap();
    assert_near(mesh.quality().unwrap().volume, 36.0, 1e-9);
    batch("-o one --shard 1/2 --no-meshes --boundary chamfered");
    assert_eq!((place.files("one/reports"), place.files("one/meshes")), (vec!["open.obj.json".into()], vec![]));
    place.run("report zero one -o all.csv --output all.html", 0);
    assert_eq!(place.read("all.csv").lines().count(), 3);
    assert_exist(&place, "all.html");

    let record_after = |options: &str| {
        place.run(&format!("batch models/sheet.obj -o again {options}"), 1);
        place.read("again/reports/sheet.obj.json")
    };
    let first = record_after("");
    assert!(record_after("") == first && record_after("--retry") != first);

    #[cfg(target_os = "linux")]
    for size in ["1073741824", "1048576K", "1024M", "1G", "1gb", "1GiB", "0.0009765625T"] {
        place.run(&format!("batch models/sheet.obj -o limited --retry --memory {size}"), 1);
        assert_eq!(place.json("limited/reports/sheet.obj.json")["limits"]["megabytes"], 1024.0, "{size}");
    }
}

#[test]
fn mesh2d_reads_and_writes_every_format() {
    let place = place();
    place.write("a.geojson", r#"{"type": "Polygon", "coordinates": [[[0, 0], [2, 0], [2, 1], [0, 1], [0, 0]]]}"#);
    place.write("a.node", "3 2 0 0\n1 0 0\n2 2 0\n3 0 1\n");
    for (domain, area) in [("square.poly", 16.0), ("dart.wkt", 6.0), ("a.geojson", 2.0), ("a.node", 1.0)] {
        assert_near(number(&quality(&place, &format!("mesh2d {domain}"))["area"]), area, 1e-9);
    }
    assert_eq!(place.run("mesh2d dart.wkt -q -o b.msh -o b.vtu -o b.node --output b.svg", 0).out, "");
    assert_eq!(place.run("mesh2d dart.wkt --quiet --voronoi dual.vtu --voronoi dual.svg", 0).out, "");
    assert_exist(&place, "square.msh b.msh b.vtu b.node b.ele b.edge b.svg dual.vtu dual.svg");
}

#[test]
fn the_options_of_mesh2d_have_their_effects() {
    let place = place();
    let dart = |options: &str| quality(&place, &format!("mesh2d dart.wkt {options}"));
    assert_eq!(dart("--no-refine --strict --boundary exact")["triangles"], 2);
    assert_near(number(&dart("--convex-hull")["area"]), 8.0, 1e-9);
    assert!(number(&dart("--boundary chamfered --chamfer-radius 5%")["area"]) < 6.0);
    assert_near(number(&dart("--min-feature 0.1%")["area"]), 6.0, 1e-9);
    let target = |options: &str| number(&dart(options)["target_angle"]);
    assert_eq!(target("--min-angle 15"), 15.0);
    assert!(target("--method chew") >= 28.6 && target("--method ruppert") >= 20.7 && target("--delaunay") >= 20.7);

    let square = |options: &str| quality(&place, &format!("mesh2d square.poly {options}"));
    assert!(number(&square("")["max_area"]) <= 2.0 && number(&square("--ignore-file-areas")["max_area"]) > 2.0);
    assert!(number(&square("--max-area 0.5 --max-triangles 1e4")["max_area"]) <= 0.5);
    assert!(number(&square("--region-area 9=0.25")["max_area"]) <= 0.25);
    assert!(number(&square("--max-edge 1")["max_edge"]) <= 1.0);
    let plain = number(&square("")["triangles"]);
    for zone in ["--size-circle -1,0,2,0.2", "--size-box -1,-1,1,1,4%", "--size-patch -5=0.2"] {
        assert!(number(&square(&format!("{zone} {zone} --gradation 1"))["triangles"]) > plain, "{zone}");
    }
}

#[test]
fn each_outcome_has_its_exit_code() {
    let place = place();
    place.write("crossed.wkt", "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))");
    for (code, command) in [
        (0, "inspect models/sheet.obj"),
        (0, "stats meshes/order1.msh --surface models/corner.obj"),
        (1, "mesh models/corner.obj -o missing/a.msh"),
        (1, "mesh2d dart.wkt -o missing/a.msh"),
        (1, "inspect models/open.obj --repaired missing/a.obj"),
        (1, "report batch -o missing/a.csv"),
        (1, "batch models/broken.off -o out"),
        (2, ""),
        (2, "no-such-command"),
        (2, "man no-such-command"),
        (2, "completions no-such-shell"),
        (2, "mesh"),
        (2, "mesh models/corner.obj --no-such-flag"),
        (2, "mesh models/corner.obj -o a.no-such-format"),
        (2, "mesh models/corner.obj -o models/corner.obj"),
        (2, "mesh models/corner.obj --max-edge 0"),
        (2, "mesh models/corner.obj --threads 0"),
        (2, "mesh models/corner.obj --size-patch no-such-patch=1"),
        (2, "mesh2d dart.wkt --min-angle 75"),
        (2, "inspect models/corner.obj --scale 0"),
        (2, "stats meshes/order1.msh --tolerance 1"),
        (2, "batch models/corner.obj"),
        (2, "batch models/corner.obj -o out --shard 2/2"),
        (2, "batch models/corner.obj -o out --no-meshes --format msh"),
        (2, "batch models/corner.obj -o ."),
        (2, "report batch -o a.no-such-format"),
        (3, "mesh missing.stl"),
        (3, "mesh models/broken.off"),
        (3, "mesh models/sheet.obj"),
        (3, "mesh models/open.obj --strict"),
        (3, "mesh2d missing.poly"),
        (3, "mesh2d crossed.wkt --strict"),
        (3, "inspect models/open.obj --strict"),
        (3, "inspect models/sheet.obj --repaired a.obj"),
        (3, "stats missing.msh"),
        (3, "stats meshes/order1.msh --surface models/corner.obj --check"),
        (3, "batch groups -o out"),
        (3, "report models -o a.csv"),
        (4, "mesh models/huge.obj --max-edge 1 --max-tets 100"),
        (4, "mesh2d square.poly --max-area 0.001 --max-triangles 100"),
    ] {
        place.run(command, code);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_exit_code_130() {
    use std::process::{Command, Stdio};
    let place = Place::with(&[]);
    // Nothing is ever written to this pipe, so the batch waits.
    assert!(Command::new("mkfifo").arg(place.path("stuck.stl")).status().unwrap().success());
    let mut batch = place.command("batch stuck.stl -o out --timeout 60").stderr(Stdio::null()).spawn().unwrap();
    while !place.path("out/batch.json").exists() && batch.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", batch.id())]).status().unwrap();
    assert_eq!(batch.wait().unwrap().code(), Some(130));
}
