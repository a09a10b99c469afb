//! Brings the files of one model up to date: keeps them if this run would make the same, and else makes them again.

use super::folder::{Folder, move_into_place, remove, save};
use super::limits::Limits;
use super::models::Model;
use super::outcome::{Outcome, Status};
use super::process::supervise;
use super::record::{Job, Record, SCHEMA_VERSION};
use super::{digest, worker};
use crate::cli::errors::unwritable;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;
use tetcham::Result;

/// What is the same for all the models of a run.
pub struct Task<'a> {
    pub folder: &'a Folder,
    pub job: &'a Job,
    pub limits: Limits,
    pub threads: usize,
    /// Whether a model that was not ok is done again even if nothing has changed.
    pub retry: bool,
}

/// Which run a record is from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Kept,
    New,
}

impl Task<'_> {
    /// No two calls at one time may have the same `slot`, since it names the worker's scratch folder.
    pub fn bring_up_to_date(&self, model: &Model, slot: usize) -> Result<(Record, Origin)> {
        let input_sha256 = digest::of_model(&model.path);
        match self.folder.record(&model.name) {
            Some(older) if self.is_up_to_date(&older, input_sha256.as_deref()) => Ok((older, Origin::Kept)),
            older => {
                self.remove_files(model, older.as_ref())?;
                Ok((self.make(model, input_sha256, slot)?, Origin::New))
            }
        }
    }

    /// Whether this run would make the same record from an input with this digest.
    fn is_up_to_date(&self, record: &Record, input_sha256: Option<&str>) -> bool {
        let is_same_input = input_sha256.is_some() && record.input_sha256.as_deref() == input_sha256;
        if !is_same_input || record.job != *self.job {
            return false;
        }
        match record.outcome.status {
            Status::Ok => self.has_its_meshes(record),
            _ if self.retry || record.outcome.transient => false,
            Status::Limit => record.limits == self.limits,
            Status::Invalid | Status::Failed => true,
        }
    }

    /// Sizes show a mesh that is missing or cut short, without the cost of reading it.
    fn has_its_meshes(&self, record: &Record) -> bool {
        record.files.iter().all(|(extension, &size)| {
            fs::metadata(self.folder.mesh(&record.model, extension)).is_ok_and(|file| file.len() == size)
        })
    }

    /// Removes the model's meshes and record, so that none outlives the input or options that it was made from.
    fn remove_files(&self, model: &Model, older: Option<&Record>) -> Result<()> {
        let older_extensions = older.map(|older| older.job.extensions()).unwrap_or_default();
        for extension in older_extensions.into_iter().chain(self.job.extensions()) {
            remove(&self.folder.mesh(&model.name, &extension))?;
        }
        remove(&self.folder.record_path(&model.name))
    }

    /// Runs a worker, moves its meshes to their places, and writes the record.
    fn make(&self, model: &Model, input_sha256: Option<String>, slot: usize) -> Result<Record> {
        let scratch = self.empty_scratch(slot)?;
        let start = Instant::now();
        let mut outcome = supervise(worker::command(self.job, self.threads, &model.path, &scratch)?, self.limits)?;
        let seconds = start.elapsed().as_secs_f64();
        let draft = scratch.join(worker::STEM);
        replace_paths_by_name(&mut outcome, model, &draft);

        let files = if outcome.status == Status::Ok { self.move_meshes(model, &draft)? } else { BTreeMap::new() };
        // What is left is partial, and on a full disk its room is needed for the record.
        if let Ok(left_over) = fs::read_dir(&scratch) {
            for partial in left_over.flatten() {
                remove(&partial.path())?;
            }
        }
        let record = Record {
            schema_version: SCHEMA_VERSION,
            model: model.name.clone(),
            input_bytes: model.size,
            input_sha256,
            job: self.job.clone(),
            limits: self.limits,
            files,
            seconds,
            outcome,
        };
        save(&record, &scratch, &self.folder.record_path(&model.name))?;
        Ok(record)
    }

    fn empty_scratch(&self, slot: usize) -> Result<PathBuf> {
        // The process id keeps apart a worker of a killed run that has not yet noticed.
        let scratch = self.folder.scratch().join(format!("{}-{slot}", std::process::id()));
        let _ = fs::remove_dir_all(&scratch);
        fs::create_dir(&scratch).map_err(|error| unwritable(&scratch, error))?;
        Ok(scratch)
    }

    /// Moves the worker's meshes, which are `draft` plus their extensions, to their places. Returns their sizes.
    fn move_meshes(&self, model: &Model, draft: &Path) -> Result<BTreeMap<String, u64>> {
        let mut sizes = BTreeMap::new();
        // The worker has written all that its mesh needs, and only a mesh with sets needs them all.
        for extension in self.job.extensions().into_iter().filter(|extension| draft.with_extension(extension).exists())
        {
            let from = draft.with_extension(&extension);
            let to = self.folder.mesh(&model.name, &extension);
            let size = fs::metadata(&from).map_err(|error| unwritable(&to, error))?.len();
            move_into_place(&from, &to)?;
            sizes.insert(extension, size);
        }
        Ok(sizes)
    }
}

/// Makes the model's row the same wherever its files are.
fn replace_paths_by_name(outcome: &mut Outcome, model: &Model, draft: &Path) {
    for path in [draft, &model.path] {
        outcome.message = outcome.message.replace(&path.display().to_string(), &model.name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::tests::{job, limits, record, write};

    const DIGEST: Option<&str> = Some("digest");

    fn older(status: Status) -> Record {
        Record { input_sha256: DIGEST.map(String::from), ..record("a.stl", status) }
    }

    /// Gives `test` the task of the run that made [`older`], in an empty folder.
    fn with_task(test: impl FnOnce(Task)) {
        let path = tempfile::tempdir().unwrap();
        test(Task { folder: &Folder::new(path.path()), job: &job(""), limits: limits(60.0), threads: 1, retry: false });
    }

    #[test]
    fn each_change_makes_its_own_statuses_out_of_date() {
        use Status::{Failed, Invalid, Limit, Ok};
        let kept = |task: &Task, digest, transient| {
            let is_kept = |&status: &Status| {
                let mut record = older(status);
                record.outcome.transient = transient && status != Ok;
                task.is_up_to_date(&record, digest)
            };
            Vec::from_iter(Status::ALL.into_iter().filter(is_kept))
        };
        with_task(|task| {
            assert_eq!(kept(&Task { threads: 2, ..task }, DIGEST, false), [Ok, Invalid, Limit, Failed]);
            assert_eq!(kept(&Task { limits: limits(61.0), ..task }, DIGEST, false), [Ok, Invalid, Failed]);
            assert_eq!(kept(&Task { retry: true, ..task }, DIGEST, false), [Ok]);
            assert_eq!(kept(&task, DIGEST, true), [Ok]);
            assert_eq!(kept(&Task { job: &job("--strict"), ..task }, DIGEST, false), []);
            assert_eq!(kept(&task, Some("other"), false), []);
            assert!(!task.is_up_to_date(&record("pipe.stl", Ok), None));
        });
    }

    #[test]
    fn a_mesh_must_be_there_with_its_size() {
        with_task(|task| {
            let record = Record { files: [("msh".to_owned(), 4)].into(), ..older(Status::Ok) };
            assert!(!task.is_up_to_date(&record, DIGEST));
            for (content, is_whole) in [("mes", false), ("mesh", true)] {
                write(task.folder.mesh("a.stl", "msh"), content);
                assert_eq!(task.is_up_to_date(&record, DIGEST), is_whole);
            }
        });
    }

    #[test]
    fn the_meshes_of_older_formats_go_too() {
        with_task(|task| {
            let mut record = older(Status::Ok);
            record.job.formats = vec!["node".into()];
            let meshes = ["msh", "ele", "vtu"].map(|extension| task.folder.mesh("a.stl", extension));
            for mesh in &meshes {
                write(mesh, "");
            }
            task.remove_files(&Model { name: "a.stl".into(), path: "a.stl".into(), size: 0 }, Some(&record)).unwrap();
            assert_eq!(meshes.map(|mesh| mesh.exists()), [false, false, true]);
        });
    }

    #[test]
    fn a_message_names_the_model_and_no_path() {
        let model = Model { name: "in/a.stl".into(), path: "../data/in/a.stl".into(), size: 0 };
        let mut outcome = Outcome::new(Status::Failed, "../data/in/a.stl: cannot write out/7-0/mesh.vtu");
        replace_paths_by_name(&mut outcome, &model, Path::new("out/7-0/mesh"));
        assert_eq!(outcome.message, "in/a.stl: cannot write in/a.stl.vtu");
    }
}
