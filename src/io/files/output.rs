//! Files that appear whole and together, or not at all.
//!
//! A solver must never find half a mesh, or a new `.node` beside an old `.ele`. So each file is written under a hidden
//! name in its own folder, from where a rename is atomic, and all are renamed at the end:
//!
//! ```text
//!   add       a.node (old)   a.ele (old)   .tetcham-1.part   .tetcham-2.part
//!   commit    a.node (new)   a.ele (new)
//! ```
//!
//! Several renames are not atomic together. Until the last is done, the older files are kept under hidden names too.

use crate::api::{Callback, Error, ErrorKind, Result};
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

/// Large enough that asking the progress hook before each write costs nothing.
const BUFFER_BYTES: usize = 1 << 16;

/// A set of files that are written under temporary names, and get their own in [`commit`](Self::commit).
///
/// Dropping the set before that removes them, and leaves any older files of the same names as they were.
///
/// ```
/// # let surface = tetcham::Surface::read("datasets/schoenhardt.stl")?;
/// # let (mesh, report) = tetcham::tetrahedralize(&surface, &tetcham::Options::default())?;
/// # let temporary = tempfile::tempdir().unwrap();
/// # let folder = temporary.path();
/// let mut files = tetcham::OutputFiles::new();
/// files.add_mesh(&mesh, folder.join("part.msh"), &tetcham::WriteOptions::default())?;
/// files.add(folder.join("volume.txt"), |out| writeln!(out, "{}", report.quality.volume))?;
/// assert!(!folder.join("part.msh").exists());
/// files.commit()?;
/// assert!(folder.join("part.msh").exists());
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct OutputFiles {
    staged: Vec<Staged>,
    progress_hook: Option<Callback<u64, bool>>,
}

impl OutputFiles {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `hook` as each file grows, with its bytes so far. If it returns `false`, adding that file fails with
    /// [`ErrorKind::Cancelled`].
    pub fn set_progress_hook(&mut self, hook: impl Fn(u64) -> bool + Send + Sync + 'static) {
        self.progress_hook = Some(Callback::new(hook));
    }

    /// Checks, before long work, that each of `outputs` can be written and is neither an input nor another output.
    pub fn check(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<()> {
        let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| fs::canonicalize(input).ok()).collect();
        let mut targets = Vec::new();
        for output in outputs.iter().map(AsRef::as_ref) {
            let target = resolve(output).map_err(|error| unwritable(output, error))?;
            if inputs.contains(&target) {
                return Err(Error::usage(format!("{} is an input: give the output another name", output.display())));
            }
            if targets.contains(&target) {
                return Err(Error::usage(format!("{} is named twice as an output", output.display())));
            }
            temporary_beside(&target).map_err(|error| unwritable(output, error))?;
            targets.push(target);
        }
        Ok(())
    }

    /// Adds the file `path`, with what `write` puts into it. The writer is buffered.
    pub fn add(&mut self, path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let path = path.as_ref();
        // A cancellation travels through the writer inside an `io::Error`.
        let blame = |error: io::Error| error.downcast().unwrap_or_else(|error| unwritable(path, error));
        let staged = self.stage(path, write).map_err(blame)?;
        self.staged.push(staged);
        Ok(())
    }

    fn stage(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Staged> {
        let target = resolve(path)?;
        let (file, temporary) = temporary_beside(&target)?.into_parts();
        if let Ok(older) = fs::metadata(&target) {
            file.set_permissions(older.permissions())?;
        }
        let watched = Watched { file, bytes: 0, hook: self.progress_hook.as_ref() };
        let mut writer = BufWriter::with_capacity(BUFFER_BYTES, watched);
        write(&mut writer)?;
        writer.flush()?;
        Ok(Staged { temporary, target })
    }

    /// Gives every file its name. If one cannot have it, the files before it are put back as they were.
    pub fn commit(self) -> Result<()> {
        let count = self.staged.len();
        let mut placed = Vec::new();
        for (index, Staged { temporary, target }) in self.staged.into_iter().enumerate() {
            // Nothing can fail after the last file, so it needs no backup.
            let needs_backup = index + 1 < count && target.exists();
            let place = || {
                let older = if needs_backup { Some(backup(&target)?) } else { None };
                temporary.persist(&target)?;
                io::Result::Ok(older)
            };
            match place() {
                Ok(older) => placed.push(Placed { target, older }),
                Err(error) => {
                    placed.into_iter().rev().for_each(Placed::undo);
                    return Err(unwritable(&target, error));
                }
            }
        }
        Ok(())
    }
}

/// A whole file that waits for its name. Dropping it removes the file.
#[derive(Debug)]
struct Staged {
    temporary: TempPath,
    target: PathBuf,
}

/// A file that has its name, and the one that had it before. Dropping it removes the older.
struct Placed {
    target: PathBuf,
    older: Option<TempPath>,
}

impl Placed {
    /// Does what it can: the caller already has an error to report.
    fn undo(self) {
        let _ = match self.older {
            Some(older) => older.persist(&self.target).map_err(io::Error::from),
            None => fs::remove_file(&self.target),
        };
    }
}

/// A file that asks the hook before each write.
struct Watched<'a> {
    file: File,
    bytes: u64,
    hook: Option<&'a Callback<u64, bool>>,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.hook.is_some_and(|hook| !hook.call(self.bytes)) {
            return Err(io::Error::other(Error::cancelled("writing was cancelled")));
        }
        let count = self.file.write(bytes)?;
        self.bytes += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn unwritable(path: &Path, reason: impl Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write {}: {reason}", path.display()))
}

/// The real path of a file to be, so that a link is written through rather than replaced.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    if let Ok(target) = fs::canonicalize(path) {
        return match fs::metadata(&target)? {
            older if !older.is_file() => Err(io::Error::other("it is not a regular file")),
            older if older.permissions().readonly() => Err(io::Error::other("it is read-only")),
            _ => Ok(target),
        };
    }
    let name = path.file_name().ok_or_else(|| io::Error::other("it is not the name of a file"))?;
    Ok(fs::canonicalize(folder_of(path))?.join(name))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file under a fresh hidden name in the folder of `target`, from where renaming is atomic.
fn make_beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".tetcham-").suffix(".part").make_in(folder_of(target), make)
}

/// Unlike `tempfile`'s own, this file has the user's normal mode.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    make_beside(target, |path| File::create_new(path))
}

/// A second, hidden name for a file.
fn backup(target: &Path) -> io::Result<TempPath> {
    let link = make_beside(target, |path| match fs::hard_link(target, path) {
        // Some file systems have no links.
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => fs::copy(target, path).map(drop),
        result => result,
    });
    Ok(link?.into_temp_path())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_rename_puts_back_what_was_there_and_leaves_nothing_hidden() {
        let folder = tempfile::tempdir().unwrap();
        let [replaced, fresh, blocked] = ["replaced", "fresh", "blocked"].map(|name| folder.path().join(name));
        fs::write(&replaced, "old").unwrap();
        let mut files = OutputFiles::new();
        for path in [&replaced, &fresh, &blocked] {
            files.add(path, |out| write!(out, "new")).unwrap();
        }
        fs::create_dir(&blocked).unwrap();

        assert_eq!(files.commit().unwrap_err().kind(), ErrorKind::Output);
        assert_eq!(fs::read_to_string(&replaced).unwrap(), "old");
        let mut names: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        assert_eq!(names, ["blocked", "replaced"]);
    }
}
