//! The batch folders of release 0.1.0 can be reported on and resumed. Frozen: add to this file, never change it.

use super::{stored, stored_json, stored_text};
use crate::common::json::{lost_fields, lost_values};
use crate::common::place::Place;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;

/// The commands that `make.sh` ran.
const FINISHED: &str = "batch models -o batch --max-edge 1 --max-tets 1e5 --format msh --format vtu";
const STOPPED: &str = "batch models/corner.obj last.obj -o stopped --jobs 1 --timeout 600 --format node \
    --boundary exact --min-angle 10 --min-dihedral 5 --chamfer-radius 5% --min-feature 1% --no-improve --max-edge 200% \
    --max-volume 100 --size-sphere 0,0,0,1,20 --size-box 0,0,0,1,1,1,20 --size-patch patch_1=20 --gradation 0.75 \
    --max-tets 1e5 --strict --scale 2 --feature-angle 45 --enclosure 1 --order 1 --msh-version 4.1 --no-refine";

/// The rows of a table by their models, each with its cells by their columns.
fn table(text: &str) -> Value {
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize::<BTreeMap<String, String>>();
    rows.map(Result::unwrap).map(|row| (row["model"].clone(), Value::from_iter(row))).collect()
}

fn statuses(place: &Place, folder: &str) -> Vec<String> {
    let table = table(&place.read(&format!("{folder}/results.csv")));
    table.as_object().unwrap().values().map(|row| row["status"].as_str().unwrap().to_owned()).collect()
}

/// A batch does its models again after an update. With this version's number on them, the records must be kept.
fn mark_with_this_version(place: &Place, folder: &str) {
    for file in place.files(folder).iter().filter(|file| file.ends_with(".json")) {
        let path = format!("{folder}/{file}");
        let marked = concat!("\"version\":\"", env!("CARGO_PKG_VERSION"), "\"");
        place.write(&path, place.read(&path).replace("\"version\":\"0.1.0\"", marked));
    }
}

fn contents(place: &Place, files: &[String]) -> Vec<Vec<u8>> {
    files.iter().map(|file| fs::read(place.path(file)).unwrap()).collect()
}

#[test]
fn report_gives_every_cell_of_the_stored_table() {
    let place = Place::copy_of(&stored(""));
    assert_eq!(place.run("report batch -o table.csv -o page.html", 0).err, "");
    let (old, new) = (table(&stored_text("batch/results.csv")), table(&place.read("table.csv")));
    assert_eq!((old.as_object().unwrap().len(), new.as_object().unwrap().len()), (7, 7));
    assert_eq!(lost_values(&old, &new), [""; 0]);
    assert!(place.read("page.html").contains("models/two_materials.stl"));
}

#[test]
fn report_shows_what_a_stopped_batch_has_and_lacks() {
    let place = Place::copy_of(&stored(""));
    assert!(place.run("report stopped -o table.csv", 0).err.contains("last.obj"));
    let tetrahedra = &stored_json("stopped/reports/corner.obj.json")["report"]["quality"]["tetrahedra"];
    assert_eq!(table(&place.read("table.csv"))["corner.obj"]["tets"], tetrahedra.to_string());
}

#[test]
fn a_finished_batch_does_again_only_the_model_that_did_not_fit_the_disk() {
    let place = Place::copy_of(&stored(""));
    mark_with_this_version(&place, "batch");
    let is_final = |file: &String| file.contains("/models/") && !file.contains("large.obj");
    let kept: Vec<_> = place.files("").into_iter().filter(is_final).collect();
    let before = contents(&place, &kept);
    place.run(FINISHED, 1);
    assert_eq!(statuses(&place, "batch"), ["invalid", "ok", "limit", "ok", "ok", "invalid", "ok"]);
    // A record has its times, so one that was made again has other bytes.
    assert!(kept.len() == 12 && contents(&place, &kept) == before);
}

#[test]
fn a_stopped_batch_resumes_where_it_was() {
    let place = Place::copy_of(&stored(""));
    mark_with_this_version(&place, "stopped");
    place.write("last.obj", place.read("models/corner.obj"));
    place.write("stopped/.unfinished/1-0/mesh.node", "what the killed worker left");
    let record = place.read("stopped/reports/corner.obj.json");
    place.run(STOPPED, 0);
    assert_eq!(statuses(&place, "stopped"), ["ok", "ok"]);
    assert_eq!(place.read("stopped/reports/corner.obj.json"), record);
    assert!(!place.path("stopped/.unfinished").exists());
}

/// Scripts read these files, so those of a new run have all the fields and columns of the stored ones.
#[test]
fn a_batch_of_another_version_is_brought_up_to_date_in_the_same_layout() {
    let place = Place::copy_of(&stored(""));
    let files: Vec<_> = place.files("batch").iter().map(|file| format!("batch/{file}")).collect();
    let records: Vec<_> = files.iter().filter(|file| file.ends_with(".json")).collect();
    for record in &records {
        place.write(record, place.read(record).replace("\"version\":\"0.1.0\"", "\"version\":\"0.0.0\""));
    }
    place.run(FINISHED, 1);
    assert_eq!(statuses(&place, "batch"), ["invalid", "ok", "limit", "ok", "ok", "invalid", "ok"]);
    assert!(files.iter().all(|file| place.path(file).exists()));
    for record in records {
        assert_eq!(place.json(record)["job"]["version"], env!("CARGO_PKG_VERSION"));
        assert_eq!(lost_fields(&stored_json(record), &place.json(record)), [""; 0], "{record}");
    }
    let (old, new) = (table(&stored_text("batch/results.csv")), table(&place.read("batch/results.csv")));
    assert_eq!(lost_fields(&old, &new), [""; 0]);
}
