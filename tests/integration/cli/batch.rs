//! `tetcham batch` and `tetcham report`.

use crate::common::in_checkout;
use crate::common::place::Place;
use std::collections::BTreeMap;
use std::fs;

type Row = BTreeMap<String, String>;

/// The rows of a table, without what depends on the machine.
fn rows(place: &Place, table: &str) -> Vec<Row> {
    let mut rows: Vec<Row> = csv::Reader::from_path(place.path(table)).unwrap().deserialize().flatten().collect();
    rows.iter_mut().for_each(|row| row.retain(|column, _| !column.ends_with("seconds") && column != "peak_mb"));
    rows
}

fn statuses(place: &Place) -> Vec<String> {
    rows(place, "out/results.csv").iter().map(|row| format!("{} {}", row["model"], row["status"])).collect()
}

fn models() -> Place {
    let place =
        Place::with(&[("in/a.stl", "beam.stl"), ("in/deep/a.stl", "schoenhardt.stl"), ("in/b.STL", "hollow_cube.stl")]);
    place.write("in/a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 2 3 4\nf 1 4 3\nf 1 2 4\nf 1 3 2\n");
    place.write("in/broken.off", "OFF\n3 1 0\n0 0");
    place.write("in/notes.txt", "no model");
    place
}

#[test]
fn each_model_gets_one_row_and_files_of_its_own() {
    let place = models();
    place.write("=1+1.stl", "");
    place.write("more/in/a.obj", place.read("in/a.obj"));
    place.run("batch in ./in in/a.stl =1+1.stl -o out", 1);
    let expected = ["in/a.obj ok", "in/b.STL ok", "in/broken.off invalid", "in/deep/a.stl ok"];
    assert_eq!(statuses(&place), [&["'=1+1.stl invalid", expected[0], "in/a.stl ok"], &expected[1..]].concat());
    assert_eq!(place.files("out/meshes"), ["in/a.obj.msh", "in/a.stl.msh", "in/b.STL.msh", "in/deep/a.stl.msh"]);
    let (record, row) = (place.json("out/reports/in/a.stl.json"), &rows(&place, "out/results.csv")[2]);
    assert_eq!(record["schema_version"], 1);
    assert_eq!(record["report"]["quality"]["tetrahedra"].to_string(), row["tets"]);
    assert_eq!((row["input_triangles"].as_str(), row["cdt_tets"].is_empty()), ("12", false));
    place.run("stats out/meshes/in/a.stl.msh --surface in/a.stl --check", 0);

    place.run("batch in/a.obj more/in/a.obj -o twins --no-meshes", 0);
    assert_eq!(place.files("twins/reports").len(), 2);
    assert!(!place.path("twins/meshes").exists());
}

#[test]
fn a_batch_of_another_version_is_meshed_again_with_a_note_and_keeps_the_users_files() {
    let place = Place::copy_of(&in_checkout("tests/data/released/0.1.0"));
    place.write("batch/meshes/models/solution.vtu", "mine");
    let command = "batch models -o batch --max-edge 1 --max-tets 1e5 --format msh --format vtu";
    let resumed = place.run(command, 1);
    assert!(resumed.err.contains("made by tetcham 0.1.0") && resumed.out.contains("(0 kept"), "{}", resumed.err);
    for record in place.files("batch/reports") {
        assert_eq!(place.json(&format!("batch/reports/{record}"))["job"]["version"], env!("CARGO_PKG_VERSION"));
    }
    assert_eq!(place.read("batch/meshes/models/solution.vtu"), "mine");
    let again = place.run(command, 1);
    assert!(!again.err.contains("made by") && again.out.contains("(7 kept"), "{}", again.out);
    assert!(place.run("report batch stopped -o both.csv", 0).err.contains("different options or versions"));
}

#[test]
fn files_of_the_users_own_are_never_taken_for_a_batchs() {
    let place = Place::with(&[("project/meshes/a.stl", "beam.stl"), ("project/b.stl", "beam.stl")]);
    place.write("notes/results.csv", "mine");
    for folder in ["project", "notes"] {
        assert!(place.run(&format!("batch project -o {folder}"), 2).err.contains("is not from a batch"));
    }
    assert_eq!((place.read("notes/results.csv"), place.files("project").len()), ("mine".into(), 2));
}

#[test]
fn a_folder_named_like_an_output_stops_nothing() {
    let place = Place::with(&[("in/a.stl", "beam.stl"), ("in/a.stl.json/b.stl", "beam.stl")]);
    place.run("batch in -o out", 0);
    assert_eq!(statuses(&place), ["in/a.stl.json/b.stl ok", "in/a.stl~2 ok"]);
}

#[test]
fn running_again_does_only_what_is_missing_or_changed() {
    let place = models();
    let kept = |options: &str, count: usize| {
        let printed = place.run(&format!("batch in -o out --no-refine{options}"), 1).out;
        assert!(printed.contains(&format!("({count} kept")), "{options}: {printed}");
    };
    kept("", 0);
    kept(" --jobs 1 --timeout 1000", 5);
    kept(" --retry", 4);
    fs::remove_file(place.path("out/meshes/in/a.stl.msh")).unwrap();
    place.write("out/meshes/in/b.STL.msh", "cut short");
    place.write("out/reports/in/deep/a.stl.json", "{");
    kept("", 2);
    place.write("in/a.obj", place.read("in/a.obj").replace("v 0 0 1", "v 0 0 x"));
    kept("", 4);
    assert_eq!(place.files("out/meshes"), ["in/a.stl.msh", "in/b.STL.msh", "in/deep/a.stl.msh"]);
    kept(" --scale 2", 0);
    kept(" --scale 2 --format vtu", 0);
    assert_eq!(place.files("out/meshes"), ["in/a.stl.vtu", "in/b.STL.vtu", "in/deep/a.stl.vtu"]);
}

#[test]
fn shards_merge_into_the_whole_table_and_a_missing_one_is_named() {
    let place = models();
    place.run("batch in -o out --no-meshes", 1);
    for (shard, code) in [(0, 1), (1, 0), (2, 0)] {
        place.run(&format!("batch in -o s{shard} --no-meshes --shard {shard}/3"), code);
    }
    assert_eq!(place.run("report s2 s0 s1 -o all.csv -o all.html", 0).err, "");
    assert_eq!(rows(&place, "all.csv"), rows(&place, "out/results.csv"));

    fs::remove_file(place.path("s0/reports/in/a.obj.json")).unwrap();
    let warnings = place.run("report s0 s2 -o some.html", 0).err;
    for missing in ["missing shards: 1/3", "not yet done in s0: in/a.obj"] {
        assert!(warnings.contains(missing) && place.read("some.html").contains(missing), "{warnings}");
    }
    place.run("report in -o none.html", 3);
    place.run("batch in -o out --shard 3/3", 2);
}

/// These use the process table of Linux to see that no worker is left.
#[cfg(target_os = "linux")]
mod mishaps {
    use super::*;
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    /// Work that lasts far longer than any of these tests lets it run.
    const ENDLESS: &str = "--max-edge 0.2% --max-tets 1e9 --threads 1";

    fn wait_until<T>(what: &str, find: impl Fn() -> Option<T>) -> T {
        let found = (0..6000).find_map(|_| find().or_else(|| (std::thread::sleep(Duration::from_millis(10)), None).1));
        found.unwrap_or_else(|| panic!("gave up waiting until {what}"))
    }

    /// The ids of the workers that run in this place on a model whose path has `name` in it.
    fn workers(place: &Place, name: &str) -> Vec<String> {
        let here = fs::canonicalize(place.path("")).unwrap();
        let is_worker = |process: &fs::DirEntry| {
            fs::read_link(process.path().join("cwd")).is_ok_and(|folder| folder == here)
                && fs::read_to_string(process.path().join("cmdline"))
                    .is_ok_and(|line| line.contains("batch-worker") && line.contains(name))
        };
        fs::read_dir("/proc")
            .unwrap()
            .flatten()
            .filter(is_worker)
            .map(|it| it.file_name().display().to_string())
            .collect()
    }

    fn signal(name: &str, process: &str) {
        assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
    }

    /// Starts a batch that does the other models and then waits for one that is a named pipe.
    fn start_until_stuck(place: &Place) -> (Child, String) {
        assert!(Command::new("mkfifo").arg(place.path("in/stuck.stl")).status().unwrap().success());
        let batch = place.command("batch in -o out --jobs 1").stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        (batch.unwrap(), wait_until("the pipe is opened", || workers(place, "stuck").pop()))
    }

    fn resume_and_compare(place: &Place) {
        fs::remove_file(place.path("in/stuck.stl")).unwrap();
        fs::copy(place.path("in/a.stl"), place.path("in/stuck.stl")).unwrap();
        assert!(place.run("batch in -o out", 1).out.contains("(5 kept"));
        place.run("batch in -o fresh", 1);
        assert_eq!(rows(place, "out/results.csv"), rows(place, "fresh/results.csv"));
        assert_eq!(place.files("out"), place.files("fresh"));
    }

    #[test]
    fn a_batch_that_is_stopped_leaves_no_worker_and_resumes() {
        for (name, code) in [("INT", Some(130)), ("TERM", Some(130)), ("KILL", None)] {
            let place = models();
            let (mut batch, _) = start_until_stuck(&place);
            assert!(place.run("batch in -o out", 1).err.contains("another batch is running"));
            signal(name, &batch.id().to_string());
            assert_eq!(batch.wait().unwrap().code(), code);
            wait_until("the worker is gone", || workers(&place, "").is_empty().then_some(()));
            assert_eq!(place.files("out/meshes").len(), 4);
            assert_eq!(place.path("out/results.csv").exists(), name != "KILL");
            resume_and_compare(&place);
        }
    }

    #[test]
    fn a_signal_to_every_process_of_a_job_is_no_failure_of_a_model() {
        let place = models();
        let (mut batch, worker) = start_until_stuck(&place);
        signal("TERM", &format!("{worker} {}", batch.id()));
        assert_eq!(batch.wait().unwrap().code(), Some(130));
        assert_eq!(statuses(&place)[4..], ["in/deep/a.stl ok"]);
    }

    #[test]
    fn a_worker_that_dies_costs_one_row() {
        let place = models();
        let (mut batch, worker) = start_until_stuck(&place);
        signal("KILL", &worker);
        assert_eq!(batch.wait().unwrap().code(), Some(1));
        assert_eq!(statuses(&place)[4..], ["in/deep/a.stl ok", "in/stuck.stl failed"]);
        resume_and_compare(&place);
    }

    #[test]
    fn time_and_memory_are_limited() {
        let place = Place::with(&[("a.stl", "hollow_cube.stl")]);
        for (limit, clue) in [("--timeout 0.2", "--timeout"), ("--memory 20M", "--memory")] {
            assert!(place.run(&format!("batch a.stl -o out {ENDLESS} {limit}"), 1).err.contains(clue));
            assert_eq!(statuses(&place), ["a.stl limit"]);
            assert!(workers(&place, "").is_empty() && place.files("out/meshes").is_empty());
        }
    }

    #[test]
    fn a_mesh_that_does_not_fit_the_disk_leaves_nothing_and_is_tried_again() {
        let place = Place::with(&[("a.stl", "hollow_cube.stl")]);
        let arguments = "batch a.stl -o out --max-edge 0.5 --order 2";
        assert!(place.run_short_of_space(arguments, 1).err.contains("cannot write a.stl.msh"));
        assert_eq!(statuses(&place), ["a.stl failed"]);
        assert_eq!(place.files("out"), [".lock", "batch.json", "report.html", "reports/a.stl.json", "results.csv"]);
        place.run(arguments, 0);
        assert_eq!(place.files("out/meshes"), ["a.stl.msh"]);
    }
}
