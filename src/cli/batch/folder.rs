//! The output folder of a batch: where each file goes, and who may write there.

use super::models::{Model, Shard, digest};
use super::record::{Job, Record, SCHEMA_VERSION};
use crate::cli::console;
use crate::cli::values::usage;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tetcham::{Error, ErrorKind, OutputFiles, Result};

/// What the last run in a folder set out to do.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub schema_version: u32,
    pub job: Job,
    pub shard: Shard,
    /// The SHA-256 of the names of all models in all shards.
    pub names_sha256: String,
    /// The names of the models in this shard.
    pub models: Vec<String>,
}

impl Manifest {
    pub fn new(job: Job, shard: Shard, all: &[Model], own: &[&Model]) -> Self {
        let names: Vec<&str> = all.iter().map(|model| model.name.as_str()).collect();
        let models = own.iter().map(|model| model.name.clone()).collect();
        Self { schema_version: SCHEMA_VERSION, job, shard, names_sha256: digest(names.join("\0").as_bytes()), models }
    }
}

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

pub fn unwritable(path: &Path, error: io::Error) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write {}: {error}", path.display()))
}

/// Removes a file that need not exist.
pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(unwritable(path, error)),
        _ => Ok(()),
    }
}

/// Moves a finished file to its place, and makes the folders above it.
pub fn put(from: &Path, to: &Path) -> Result<()> {
    let moved = to.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::rename(from, to));
    moved.map_err(|error| unwritable(to, error))
}

fn load<T: DeserializeOwned>(path: &Path) -> io::Result<T> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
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

    /// A record that cannot be read counts as missing.
    pub fn record(&self, model: &str) -> Option<Record> {
        load(&self.record_path(model)).ok().filter(|record: &Record| record.model == model)
    }

    /// Refuses a folder that has files where a batch would write, unless a batch put them there.
    pub fn check_ownership(&self) -> Result<()> {
        let is_used =
            |path: &PathBuf| path.is_file() || fs::read_dir(path).is_ok_and(|mut files| files.next().is_some());
        let places = [self.results(), self.page(), self.meshes(), self.records()];
        match places.into_iter().find(is_used) {
            Some(place) if !self.manifest_path().exists() => {
                Err(usage(format!("{} is not from a batch: choose another output folder", place.display())))
            }
            _ => Ok(()),
        }
    }

    /// Takes the folder for a run, and removes the table and page of the one before.
    pub fn claim(&self, manifest: &Manifest) -> Result<Claim<'_>> {
        let lock = fs::create_dir_all(&self.0).and_then(|()| File::create(self.0.join(".lock")));
        let lock = lock.map_err(|error| unwritable(&self.0, error))?;
        match try_lock(&lock) {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                let reason = "another batch is running there, and each shard needs a folder of its own";
                return Err(unwritable(&self.0, io::Error::other(reason)));
            }
            Err(error) => {
                console::warn(format!("cannot lock {}, so run no other batch there: {error}", self.0.display()))
            }
        }
        let claim = Claim { folder: self, _lock: lock };
        let _ = fs::remove_dir_all(self.scratch());
        remove(&self.results())?;
        remove(&self.page())?;
        fs::create_dir_all(self.scratch()).map_err(|error| unwritable(&self.scratch(), error))?;
        save(manifest, &self.scratch(), &self.manifest_path())?;
        Ok(claim)
    }
}

/// Writes `value` as JSON in the folder `scratch`, and then moves it to `path`.
pub fn save(value: &impl Serialize, scratch: &Path, path: &Path) -> Result<()> {
    let (draft, mut files) = (scratch.join("draft.json"), OutputFiles::new());
    files.add(&draft, |out| {
        serde_json::to_writer(&mut *out, value).map_err(io::Error::from).and_then(|()| writeln!(out))
    })?;
    files.commit()?;
    put(&draft, path)
}

#[cfg(unix)]
fn try_lock(file: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    // SAFETY: the call takes no pointers, and the descriptor stays open while `file` is borrowed.
    let result = unsafe { libc::flock(file.as_raw_fd(), libc::LOCK_EX | libc::LOCK_NB) };
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(unix))]
fn try_lock(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
