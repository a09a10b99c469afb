//! Runs the `tetcham` program in a temporary folder.

use super::dataset;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_tetcham");

/// A temporary folder in which commands run.
pub struct Place(TempDir);

/// What a command printed.
pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Place {
    /// Each pair is the name to give a file here, and the model of `datasets/` to copy into it.
    pub fn with(models: &[(&str, &str)]) -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        for (name, model) in models {
            place.write(name, fs::read(dataset(model)).unwrap());
        }
        place
    }

    /// A place with all the files under `folder`.
    pub fn copy_of(folder: &Path) -> Self {
        let place = Self::with(&[]);
        for name in files_under(folder) {
            place.write(&name, fs::read(folder.join(&name)).unwrap());
        }
        place
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// All the files under a folder, hidden ones too, in order.
    pub fn files(&self, folder: &str) -> Vec<String> {
        files_under(&self.path(folder))
    }

    /// The program with its arguments, which spaces divide.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments.split_whitespace()).current_dir(&self.0).env("TETCHAM_FAIL_ON_BUG", "1");
        command
    }

    /// Runs the program, which must exit with `code`.
    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> Printed {
        finish(self.command(arguments), code)
    }

    /// Runs with no file allowed to grow past 50 kB, which fails a write as a full disk does.
    #[cfg(unix)]
    #[track_caller]
    pub fn run_short_of_space(&self, arguments: &str, code: i32) -> Printed {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {arguments}"), PROGRAM]);
        command.current_dir(&self.0);
        finish(command, code)
    }
}

fn files_under(folder: &Path) -> Vec<String> {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
    let name = |path: &Path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
    let mut names: Vec<_> = entries.filter(|it| !it.file_type().is_dir()).map(|it| name(it.path())).collect();
    names.sort();
    names
}

/// Runs a command, which must exit with `code`.
#[track_caller]
pub fn finish(mut command: Command, code: i32) -> Printed {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{command:?}\n{out}{err}");
    Printed { out, err }
}
