//! Brings the files of one model up to date.

use super::folder::{Folder, put, remove, save, unwritable};
use super::models::Model;
use super::process::{Limits, supervise};
use super::record::{Job, Record, SCHEMA_VERSION, Status};
use super::worker;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Instant;
use tetcham::Result;

/// What is the same for all the models of a run.
pub struct Task<'a> {
    pub folder: &'a Folder,
    pub job: &'a Job,
    pub limits: Limits,
    pub threads: usize,
    pub retry: bool,
}

impl Task<'_> {
    /// The model's record, and whether it is new. No two calls at one time may have the same `slot`.
    pub fn finish(&self, model: &Model, slot: usize) -> Result<(Record, bool)> {
        let input_sha256 = model.digest();
        match self.folder.record(&model.name) {
            Some(older) if input_sha256.is_some() && older.input_sha256 == input_sha256 && self.stands(&older) => {
                return Ok((older, false));
            }
            older => self.forget(model, older.as_ref().map(|older| &older.job))?,
        }

        // The process id keeps apart a worker of a killed run that has not yet noticed.
        let scratch = self.folder.scratch().join(format!("{}-{slot}", std::process::id()));
        let _ = fs::remove_dir_all(&scratch);
        fs::create_dir(&scratch).map_err(|error| unwritable(&scratch, error))?;
        let start = Instant::now();
        let mut outcome = supervise(worker::command(self.job, self.threads, &model.path, &scratch)?, self.limits)?;
        let seconds = start.elapsed().as_secs_f64();
        // The row is to be the same wherever the files are.
        let draft = scratch.join(worker::STEM);
        outcome.message = (outcome.message.replace(&draft.display().to_string(), &model.name))
            .replace(&model.path.display().to_string(), &model.name);

        let files = if outcome.status == Status::Ok { self.publish(model, &draft)? } else { BTreeMap::new() };
        // What is left is partial, and on a full disk its room is needed for the record.
        for partial in fs::read_dir(&scratch).into_iter().flatten().flatten() {
            remove(&partial.path())?;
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
        Ok((record, true))
    }

    /// Whether this run would make the same record from the same input.
    fn stands(&self, record: &Record) -> bool {
        let is_whole = |(extension, &size): (&String, &u64)| {
            fs::metadata(self.folder.mesh(&record.model, extension)).is_ok_and(|about| about.len() == size)
        };
        record.job == *self.job
            && match record.outcome.status {
                Status::Ok => record.files.iter().all(is_whole),
                _ if self.retry || record.outcome.transient => false,
                Status::Limit => record.limits == self.limits,
                _ => true,
            }
    }

    /// Removes the model's meshes and record, so that none outlives the input or options that it was made from.
    fn forget(&self, model: &Model, older_job: Option<&Job>) -> Result<()> {
        for extension in older_job.into_iter().chain([self.job]).flat_map(extensions) {
            remove(&self.folder.mesh(&model.name, &extension))?;
        }
        remove(&self.folder.record_path(&model.name))
    }

    /// Moves the worker's meshes to their places, and returns their sizes.
    fn publish(&self, model: &Model, draft: &Path) -> Result<BTreeMap<String, u64>> {
        let publish = |extension: String| {
            let (from, to) = (draft.with_extension(&extension), self.folder.mesh(&model.name, &extension));
            let size = fs::metadata(&from).map_err(|error| unwritable(&to, error))?.len();
            put(&from, &to).map(|()| (extension, size))
        };
        extensions(self.job).into_iter().map(publish).collect()
    }
}

/// The extensions of all the files that a job writes for a model.
fn extensions(job: &Job) -> std::collections::BTreeSet<String> {
    let files_for = |format| tetcham::Mesh::files_for(format!("{}.{format}", worker::STEM));
    let files = job.formats.iter().flat_map(files_for).flatten();
    files.filter_map(|file| Some(file.extension()?.to_str()?.to_owned())).collect()
}
