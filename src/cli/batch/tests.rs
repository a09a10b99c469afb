//! What the tests of this folder share, and the stored formats against the files of a release.

use super::folder::Folder;
use super::limits::Limits;
use super::manifest::Manifest;
use super::outcome::{Outcome, Status};
use super::record::{Job, Record, SCHEMA_VERSION};
use crate::cli::settings::Settings;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

pub fn job(options: &str) -> Job {
    Job::new(&["msh".to_owned()], Settings::parse(options)).unwrap()
}

pub fn limits(seconds: f64) -> Limits {
    Limits::new(seconds, None).unwrap()
}

/// A record with no meshes and no report, of a run with default options and a minute for each model.
pub fn record(model: &str, status: Status) -> Record {
    Record {
        schema_version: SCHEMA_VERSION,
        model: model.to_owned(),
        input_bytes: 0,
        input_sha256: None,
        job: job(""),
        limits: limits(60.0),
        files: Default::default(),
        seconds: 0.0,
        outcome: Outcome::new(status, ""),
    }
}

/// Writes a file, and the folders above it.
pub fn write(path: impl AsRef<Path>, content: &str) {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

/// A batch folder that release 0.1.0 wrote.
pub fn released(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/released/0.1.0").join(folder)
}

/// Whether `new` has every value of `old`. It may have more fields.
fn includes(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| includes(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| includes(new, old))
        }
        _ => new == old,
    }
}

/// Frozen, like `tests/integration/released/`, which cannot reach these types: add to this test, never change it.
#[test]
fn every_field_of_a_released_batch_survives_reading() {
    let stored = |path: PathBuf| serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap();
    for (path, finished) in [(released("batch"), 7), (released("stopped"), 1)] {
        let folder = Folder::new(&path);
        let manifest: Manifest = folder.manifest().unwrap();
        assert!(includes(&serde_json::to_value(&manifest).unwrap(), &stored(path.join("batch.json"))));
        for model in &manifest.models[..finished] {
            let record = serde_json::to_value(folder.record(model).expect(model)).unwrap();
            assert!(includes(&record, &stored(folder.record_path(model))), "{model}");
        }
    }
}
