//! The output folder of a batch: where each file goes, and who may write there.
//!
//! ```text
//! batch.json            the manifest, which also marks the folder as a batch's
//! meshes/MODEL.EXT
//! reports/MODEL.json    the model's record
//! results.csv           these two are written when a run ends
//! report.html
//! .lock                 locked while a batch runs
//! .unfinished/          files are written here, and moved to their places when they are whole
//! ```

use super::manifest::Manifest;
use super::record::Record;
use crate::cli::console;
use crate::cli::errors::{unwritable, usage};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use tetcham::{OutputFiles, Result};

pub struct Folder(PathBuf);

/// The sole right to write in a folder, until it is dropped or the process dies.
pub struct Claim<'a> {
    folder: &'a Folder,
    _lock: File,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.folder.scratch());
    }
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub fn results(&self) -> PathBuf {
        self.0.join("results.csv")
    }

    pub fn page(&self) -> PathBuf {
        self.0.join("report.html")
    }

    pub fn meshes(&self) -> PathBuf {
        self.0.join("meshes")
    }

    pub fn mesh(&self, model: &str, extension: &str) -> PathBuf {
        self.meshes().join(format!("{model}.{extension}"))
    }

    fn records(&self) -> PathBuf {
        self.0.join("reports")
    }

    pub fn record_path(&self, model: &str) -> PathBuf {
        self.records().join(format!("{model}.json"))
    }

    /// Where unfinished files are. Whatever a killed run left there, the next one removes.
    pub fn scratch(&self) -> PathBuf {
        self.0.join(".unfinished")
    }

    fn manifest_path(&self) -> PathBuf {
        self.0.join("batch.json")
    }

    pub fn manifest(&self) -> io::Result<Manifest> {
        load(&self.manifest_path())
    }

    /// A record that cannot be read, or that is about another model, counts as missing.
    pub fn record(&self, model: &str) -> Option<Record> {
        let record: Record = load(&self.record_path(model)).ok()?;
        (record.model == model).then_some(record)
    }

    /// Refuses a folder that has files where a batch would write, unless a batch put them there.
    pub fn check_ownership(&self) -> Result<()> {
        let has_files = |path: &Path| fs::read_dir(path).is_ok_and(|mut files| files.next().is_some());
        let places = [self.results(), self.page(), self.meshes(), self.records()];
        // The manifest is looked for last, since a batch that is just starting writes it first.
        match places.iter().find(|place| place.is_file() || has_files(place)) {
            Some(place) if !self.manifest_path().exists() => {
                Err(usage(format!("{} is not from a batch: choose another output folder", place.display())))
            }
            _ => Ok(()),
        }
    }

    /// Refuses an input that is where a batch writes, or removes what it wrote before.
    pub fn check_spares(&self, inputs: &[PathBuf]) -> Result<()> {
        let places = [self.results(), self.page(), self.manifest_path(), self.meshes(), self.records(), self.scratch()];
        let places: Vec<_> = places.iter().filter_map(|place| fs::canonicalize(place).ok()).collect();
        let is_at_risk = |real: PathBuf| places.iter().any(|place| real.starts_with(place));
        match inputs.iter().find(|input| fs::canonicalize(input).is_ok_and(is_at_risk)) {
            Some(input) => Err(usage(format!("{} is an input, and the batch could overwrite it", input.display()))),
            None => Ok(()),
        }
    }

    /// Takes the folder for a run, and removes the table and page of the one before, which would be out of date.
    pub fn claim(&self, manifest: &Manifest) -> Result<Claim<'_>> {
        let claim = Claim { folder: self, _lock: self.lock()? };
        let scratch = self.scratch();
        let _ = fs::remove_dir_all(&scratch);
        remove(&self.results())?;
        remove(&self.page())?;
        fs::create_dir_all(&scratch).map_err(|error| unwritable(&scratch, error))?;
        save(manifest, &scratch, &self.manifest_path())?;
        Ok(claim)
    }

    /// The system lets go of the lock when the process ends, so a killed batch leaves no stale one.
    fn lock(&self) -> Result<File> {
        let cannot_write = |error| unwritable(&self.0, error);
        fs::create_dir_all(&self.0).map_err(cannot_write)?;
        // It is not truncated, since on Windows another batch's lock can forbid that.
        let file = File::options().write(true).create(true).truncate(false).open(self.0.join(".lock"));
        let file = file.map_err(cannot_write)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                let reason = "another batch is running there, and each shard needs a folder of its own";
                return Err(cannot_write(io::Error::other(reason)));
            }
            // Some network file systems have no locks, which is no reason not to work there.
            Err(TryLockError::Error(error)) => {
                console::warn(format!("cannot lock {}, so run no other batch there: {error}", self.0.display()));
            }
        }
        Ok(file)
    }
}

/// Removes a file that need not exist.
pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(unwritable(path, error)),
        _ => Ok(()),
    }
}

/// Moves a finished file to its place, and makes the folders above it.
pub fn move_into_place(from: &Path, to: &Path) -> Result<()> {
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder).map_err(|error| unwritable(to, error))?;
    }
    fs::rename(from, to).map_err(|error| unwritable(to, error))
}

/// Writes `value` as JSON in the folder `scratch`, and then moves it to `path`.
pub fn save(value: &impl Serialize, scratch: &Path, path: &Path) -> Result<()> {
    let draft = scratch.join("draft.json");
    let mut files = OutputFiles::new();
    files.add(&draft, |out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })?;
    files.commit()?;
    move_into_place(&draft, path)
}

fn load<T: DeserializeOwned>(path: &Path) -> io::Result<T> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::manifest::Shard;
    use crate::cli::batch::outcome::Status;
    use crate::cli::batch::tests::{job, record, write};

    fn manifest() -> Manifest {
        Manifest::new(job(""), Shard { index: 0, count: 1 }, &[])
    }

    #[test]
    fn files_where_a_batch_writes_need_a_manifest_beside_them() {
        for file in ["results.csv", "report.html", "meshes/a.stl", "reports/deep/a.txt", "meshes"] {
            let path = tempfile::tempdir().unwrap();
            let folder = Folder::new(path.path());
            write(path.path().join("notes.txt"), "");
            assert!(folder.check_ownership().is_ok());
            write(path.path().join(file), "");
            assert!(folder.check_ownership().is_err(), "{file}");
            write(folder.manifest_path(), "");
            assert!(folder.check_ownership().is_ok());
        }
    }

    #[test]
    fn a_claim_clears_what_the_last_run_left_and_keeps_others_out() {
        let path = tempfile::tempdir().unwrap();
        let folder = Folder::new(path.path());
        let left_over = [folder.results(), folder.page(), folder.scratch().join("draft")];
        for file in &left_over {
            write(file, "");
        }
        let claim = folder.claim(&manifest()).unwrap();
        assert!(folder.manifest().is_ok() && left_over.iter().all(|file| !file.exists()));
        #[cfg(unix)]
        assert!(folder.claim(&manifest()).is_err() && folder.scratch().exists());
        drop(claim);
        assert!(!folder.scratch().exists());
    }

    #[test]
    fn a_damaged_or_misplaced_record_counts_as_missing() {
        let path = tempfile::tempdir().unwrap();
        let folder = Folder::new(path.path());
        for place in ["in/a.stl", "in/b.stl"] {
            save(&record("in/a.stl", Status::Ok), path.path(), &folder.record_path(place)).unwrap();
        }
        write(folder.record_path("in/c.stl"), "{");
        assert_eq!(
            ["in/a.stl", "in/b.stl", "in/c.stl"].map(|model| folder.record(model).is_some()),
            [true, false, false]
        );
    }
}
