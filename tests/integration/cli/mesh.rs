//! `tetcham mesh` and `tetcham stats`.

use crate::common::place::{Place, finish};
use serde_json::Value;

#[test]
fn the_default_output_is_the_stem_in_the_current_folder() {
    let place = Place::with(&[("in/part.v2.stl", "schoenhardt.stl")]);
    let printed = place.run("mesh in/part.v2.stl", 0);
    assert_eq!(place.files(""), ["in/part.v2.stl", "part.v2.msh"]);
    assert!(printed.out.contains("tetrahedra") && printed.out.contains("part.v2.msh"), "{}", printed.out);
    assert!(place.read("part.v2.msh").starts_with("$MeshFormat\n2.2 0 8\n"));
    assert_eq!(place.run("mesh in/part.v2.stl --quiet", 0).out, "");
}

#[test]
fn a_poor_mesh_gets_one_warning_even_when_quiet_and_a_good_one_none() {
    let place = Place::with(&[("good.stl", "schoenhardt.stl")]);
    assert_eq!(place.run("mesh good.stl --quiet", 0).err, "");
    place.write("flat.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0.3 0.3 1e-5\nf 2 3 4\nf 1 4 3\nf 1 2 4\nf 1 3 2\n");
    let warning = place.run("mesh flat.obj --no-refine --quiet", 0).err;
    assert!(warning.starts_with("warning: poor tetrahedra: 1 of 1;") && warning.lines().count() == 1, "{warning}");
    for part in ["to 179.997°", "at (0.325, 0.325, 2.5e-6)", "in an input angle", "dropping --no-refine"] {
        assert!(warning.contains(part), "{warning}");
    }
    let with_report = place.run("mesh flat.obj --no-refine --report r.json", 0);
    assert!(with_report.err == warning && with_report.out.contains("to 179.997°"), "{}", with_report.out);
    assert!(warning.contains(place.json("r.json")["warnings"][0].as_str().unwrap()));
}

#[test]
fn a_mesh_within_a_tolerance_says_how_far_it_is_and_stats_checks_that() {
    let place = Place::with(&[("a.stl", "bracket.stl")]);
    let printed = place.run("mesh a.stl --tolerance 0.1 --order 2 --report r.json", 0);
    assert!(printed.err.is_empty() && printed.out.contains("where 0.1 is allowed"), "{}", printed.out);
    let distance = place.json("r.json")["remeshing"]["distance"].as_f64().unwrap();
    assert!(distance > 0.01 && distance <= 0.1);
    place.run(&format!("stats a.msh --surface a.stl --remeshed {distance} --check"), 0);
    place.run("stats a.msh --surface a.stl --remeshed 0.01 --check", 3);
    // Its own tolerance still asks for the input's vertices.
    place.run("stats a.msh --surface a.stl --tolerance 0.1 --check", 3);

    let refusal = place.run("mesh a.stl --tolerance 0.1 --boundary chamfered", 2).err;
    assert!(refusal.contains("--tolerance") && refusal.contains("--boundary chamfered"), "{refusal}");
    place.run("mesh a.stl --tolerance 0", 2);
}

#[test]
fn stats_finds_every_format_valid_and_conforming() {
    let place = Place::with(&[("a.stl", "bracket.stl"), ("other.stl", "beam.stl")]);
    let outputs = ["a.msh", "a.vtu", "a.mesh", "a.inp", "a.node"];
    place
        .run(&format!("mesh a.stl --scale 0.001 --no-refine --order 2 --report r.json -o {}", outputs.join(" -o ")), 0);
    let quality = &place.json("r.json")["quality"];
    assert!((quality["volume"].as_f64().unwrap() / 15_673.42e-9 - 1.0).abs() < 1e-6);
    for output in outputs {
        let printed = place.run(&format!("stats {output} --surface a.stl --scale 0.001 --json --check"), 0);
        let found: Value = serde_json::from_str(&printed.out).unwrap();
        assert_eq!((&found["valid"], &found["conforming"]), (&Value::Bool(true), &Value::Bool(true)));
        for count in ["tetrahedra", "vertices", "boundary_triangles"] {
            assert_eq!(found["quality"][count], quality[count], "{count} of {output}");
        }
    }
    assert!(place.run("stats a.vtu --surface other.stl", 0).out.contains("conforming      no"));
    place.run("stats a.vtu --surface other.stl --check", 3);
    assert!(place.run("stats a.stl", 3).err.contains("surface"));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let place = Place::with(&[("a.stl", "hollow_cube.stl")]);
    for threads in [1, 3] {
        place.run(&format!("mesh a.stl --max-edge 8% --threads {threads} -o {threads}.vtu -o {threads}.msh"), 0);
    }
    assert!(place.read("1.vtu") == place.read("3.vtu") && place.read("1.msh") == place.read("3.msh"));
}

#[test]
fn size_options_reach_the_mesher() {
    let place = Place::with(&[("a.stl", "hollow_cube.stl")]);
    let quality = |options: &str| {
        place.run(&format!("mesh a.stl --report r.json {options}"), 0);
        place.json("r.json")["quality"].take()
    };
    assert!(quality("--max-edge 1")["max_edge"].as_f64().unwrap() <= 1.0);
    assert!(quality("--max-volume 0.05")["max_volume"].as_f64().unwrap() <= 0.05);
    let plain = quality("--gradation 1");
    let patch = format!("--size-patch {}=0.4", plain["patches"][0]["name"].as_str().unwrap());
    for zone in ["--size-sphere -0.1,0,0,1,0.3", "--size-box 1,1,1,-1,-1,-1,0.3", &patch] {
        assert!(quality(zone)["tetrahedra"].as_u64() > plain["tetrahedra"].as_u64(), "{zone}");
    }
}

#[test]
fn several_files_and_an_enclosure_become_regions() {
    let place = Place::with(&[("shell.stl", "hollow_cube.stl"), ("corners.stl", "two_materials.stl")]);
    let faces = "f 2 3 4\nf 1 4 3\nf 1 2 4\nf 1 3 2\n";
    place.write("core.obj", format!("v 1.2 1.2 1.2\nv 1.8 1.2 1.2\nv 1.2 1.8 1.2\nv 1.2 1.2 1.8\n{faces}"));
    let volumes = |arguments: &str| -> Vec<f64> {
        place.run(&format!("mesh {arguments} -o a.msh --report r.json"), 0);
        let regions = place.json("r.json")["quality"]["regions"].take();
        regions.as_array().unwrap().iter().map(|it| (it["volume"].as_f64().unwrap() * 1e6).round() / 1e6).collect()
    };
    assert_eq!(volumes("shell.stl core.obj"), [26.0, 0.036]);
    place.run("stats a.msh --surface shell.stl --surface core.obj --check", 0);
    assert_eq!(volumes("corners.stl --enclosure 1"), [1.0, 2.0, 42.0]);
    place.run("stats a.msh --surface corners.stl --enclosure 1 --check", 0);
}

#[test]
fn the_chamfered_surface_lacks_the_sharp_edge() {
    let place = Place::with(&[("a.stl", "wedge.stl")]);
    place.run("mesh a.stl --no-improve --min-feature 1% --chamfered-surface cut.obj", 0);
    let cut = tetcham::Surface::read(place.path("cut.obj")).unwrap();
    assert!(!cut.triangles().is_empty());
    assert!(cut.triangles().as_flattened().iter().all(|&corner| cut.vertices()[corner as usize][0] > 0.0));
}

#[test]
fn a_failure_has_its_code_and_changes_no_file() {
    let place = Place::with(&[("a.stl", "beam.stl")]);
    place.write("old.msh", "older");
    place.write("empty.stl", "");
    let before = (place.files(""), place.read("a.stl"));
    for (arguments, code, clue) in [
        ("a.stl -o a.xyz", 2, ".vtu"),
        ("a.stl --report r.txt", 2, ".json"),
        ("a.stl -o ./a.stl", 2, "is an input"),
        ("a.stl -o ./old.msh", 2, "twice"),
        ("a.stl --max-edge 0", 2, "--max-edge"),
        ("a.stl --max-volume nan", 2, "not a number"),
        ("a.stl --size-sphere 1,2,3", 2, "5 values"),
        ("a.stl --order 3", 2, "--order"),
        ("a.stl -o nowhere/a.vtu", 1, "nowhere"),
        ("missing.stl", 3, "missing.stl"),
        ("empty.stl", 3, "error"),
        ("a.stl --max-edge 1 --max-tets 100", 4, "error"),
    ] {
        let printed = place.run(&format!("mesh {arguments} -o old.msh -o new.vtu"), code);
        assert!(printed.err.contains(clue) && printed.out.is_empty(), "{arguments}: {}", printed.err);
    }
    #[cfg(unix)]
    place.run_short_of_space("mesh a.stl --max-edge 4 --order 2 -o new.obj -o old.msh", 1);
    assert_eq!((place.files(""), place.read("a.stl")), before);
    assert_eq!(place.read("old.msh"), "older");
}

#[test]
fn a_plc_keeps_its_markers_and_its_point_file() {
    let place = Place::with(&[]);
    let points = "4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n";
    let facets = "4 1\n3 2 3 4 7\n3 1 4 3 0\n3 1 2 4 -2\n3 1 3 2 7\n0\n1\n1 0.1 0.1 0.1 7 -1\n";
    place.write("split.node", points);
    place.write("split.smesh", format!("0 3 0 0\n{facets}"));
    assert!(place.run("mesh split.smesh -o split.ele", 2).err.contains("split.node is an input"));
    assert_eq!(place.read("split.node"), points);

    place.write("whole.smesh", format!("{points}{facets}"));
    for _ in 0..2 {
        place.run("mesh whole.smesh --no-refine -o whole.node", 0);
    }
    let last_column = |name: &str| {
        let mut values: Vec<i32> =
            place.read(name).lines().skip(1).map(|line| line.rsplit(' ').next().unwrap().parse().unwrap()).collect();
        values.sort_unstable();
        values
    };
    assert_eq!((last_column("whole.face"), last_column("whole.ele")), (vec![-2, 0, 7, 7], vec![7]));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let place = Place::with(&[("a.stl", "beam.stl")]);
    for arguments in ["mesh a.stl", "stats a.msh --json"] {
        let mut command = place.command(arguments);
        command.stdout(std::io::pipe().unwrap().1);
        assert!(!finish(command, 0).err.contains("error"));
    }
}
