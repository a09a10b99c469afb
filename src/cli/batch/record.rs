//! What a batch keeps about each model: what it was made from, and how that went.
//!
//! Every later release must read these files, so a new field of any type in them needs `#[serde(default)]`.

use super::digest;
use super::limits::Limits;
use super::outcome::Outcome;
use crate::cli::errors::usage;
use crate::cli::settings::Settings;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use tetcham::{Mesh, Result};

/// The version of the records and of the manifest. Added fields do not change it.
pub const SCHEMA_VERSION: u32 = 1;

/// The JSON file of one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub schema_version: u32,
    pub model: String,
    pub input_bytes: u64,
    /// `None` if the model is not a readable regular file.
    pub input_sha256: Option<String>,
    pub job: Job,
    pub limits: Limits,
    /// The size of each mesh file, by its extension.
    pub files: BTreeMap<String, u64>,
    /// The wall time of the worker.
    pub seconds: f64,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// All that decides a model's outputs, apart from the model. The number of threads does not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    /// That of tetcham.
    pub version: String,
    /// Extensions in lower case, sorted and each once, so that the same request always gives an equal job.
    pub formats: Vec<String>,
    pub settings: Settings,
    /// The digest of each embedded file, and then of each file of the size field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub embed_sha256: Vec<String>,
}

impl Job {
    /// Refuses a format that cannot be written, and a file to embed that the workers could not read.
    pub fn new(formats: &[String], settings: Settings) -> Result<Self> {
        let plain = |format: &String| format.trim_start_matches('.').to_ascii_lowercase();
        let formats: BTreeSet<String> = formats.iter().map(plain).collect();
        for format in &formats {
            if !format.chars().all(|c| c.is_ascii_alphanumeric()) {
                return Err(usage(format!("--format takes an extension such as msh or vtu, not {format:?}")));
            }
            Mesh::files_for(format!("MODEL.{format}"))?;
        }
        let files = [settings.assembly.embed.clone(), settings.goals.size_field_files()].concat();
        let embed_sha256 = files.iter().map(|path| embed_digest(path)).collect::<Result<_>>()?;
        let version = env!("CARGO_PKG_VERSION").to_owned();
        Ok(Self { version, formats: formats.into_iter().collect(), settings, embed_sha256 })
    }

    /// The extensions of all the files that may be written for a model. One format may have several.
    pub fn extensions(&self) -> BTreeSet<String> {
        // The job of an older record may have a format that this version does not know.
        let files_for = |format| Mesh::files_with_sets_for(format!("MODEL.{format}")).unwrap_or_default();
        let files = self.formats.iter().flat_map(files_for);
        files.filter_map(|file| Some(file.extension()?.to_str()?.to_owned())).collect()
    }
}

/// Each worker gets the path in JSON, and reads the file again. So it must be Unicode, and no pipe.
fn embed_digest(path: &Path) -> Result<String> {
    let digest = path.to_str().and_then(|_| digest::of_model(path));
    digest.ok_or_else(|| {
        usage(format!("{}: the workers of a batch can read only a regular file with a Unicode name", path.display()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job<const N: usize>(formats: [&str; N]) -> Result<Job> {
        Job::new(&formats.map(String::from), Settings::parse(""))
    }

    #[test]
    fn formats_are_a_set_of_plain_extensions() {
        assert_eq!(job([".VTU", "msh", "vtu"]).unwrap(), job(["msh", "vtu"]).unwrap());
        for format in ["xyz", "", "a.msh", "/../a.msh"] {
            assert!(job([format]).is_err(), "{format}");
        }
    }

    #[test]
    fn a_format_may_have_several_files() {
        let mut job = job(["ele", "node", "msh"]).unwrap();
        job.formats.push("unknown".into());
        assert_eq!(Vec::from_iter(job.extensions()), ["edge", "ele", "face", "msh", "neigh", "node"]);
    }
}
