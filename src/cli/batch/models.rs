//! Finds the models of a batch, and gives each a name of its own.

use super::folder::Folder;
use crate::cli::console;
use crate::cli::paths::has_any_extension;
use crate::cli::values::usage;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;
use tetcham::{Error, ErrorKind, Result};
use walkdir::WalkDir;

const EXTENSIONS: [&str; 7] = ["stl", "obj", "off", "ply", "3mf", "poly", "smesh"];
/// File systems allow 255 bytes, and a name gets a mark and an extension.
const LONGEST_PART: usize = 230;

pub struct Model {
    /// A relative path with `/`, which starts at the name of the folder or file on the command line.
    pub name: String,
    pub path: PathBuf,
    pub size: u64,
}

impl Model {
    /// The SHA-256 of the model's bytes, or nothing if it is not a readable regular file.
    pub fn digest(&self) -> Option<String> {
        let mut hasher = Sha256::new();
        let mut add = |path: &Path| {
            let (mut file, mut block) = (fs::File::open(path)?, vec![0; 1 << 16]);
            while let count @ 1.. = file.read(&mut block)? {
                hasher.update(&block[..count]);
            }
            io::Result::Ok(())
        };
        self.path.is_file().then(|| add(&self.path))?.ok()?;
        // A PLC may keep its points in a second file.
        let points = self.path.with_extension("node");
        if has_any_extension(&self.path, &["poly", "smesh"]) && points.is_file() {
            add(&points).ok()?;
        }
        Some(hex(&hasher.finalize()))
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn digest(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers.filter(|(index, count)| index < count).map(|(index, count)| Self { index, count });
        shard.ok_or_else(|| usage("it needs the form I/N, with I from 0 to N - 1"))
    }
}

/// The models among `inputs` and under them, each once, in the order of their names.
pub fn find(inputs: &[PathBuf], output: &Folder) -> Result<Vec<Model>> {
    let mut roots: Vec<(PathBuf, &PathBuf)> = inputs.iter().map(|input| (place_of(input), input)).collect();
    roots.sort();
    roots.dedup_by(|a, b| a.0 == b.0);
    let labels = shortest_distinct_ends(&roots.iter().map(|(place, _)| place.as_path()).collect::<Vec<_>>());
    let own_meshes = fs::canonicalize(output.meshes()).ok();

    let (mut places, mut found) = (HashSet::new(), Vec::new());
    for ((place, root), label) in roots.iter().zip(labels) {
        for within in files_under(root, own_meshes.as_deref()) {
            let join = |start: &Path| start.components().chain(within.components()).collect::<PathBuf>();
            if places.insert(join(place)) {
                found.push((join(root), join(&label)));
            }
        }
    }
    // The files of a model `a.stl` could not be written beside a folder `a.stl.json`.
    let folders: HashSet<&Path> = found.iter().flat_map(|(_, name)| name.ancestors().skip(1)).collect();
    let in_the_way = folders.into_iter().filter(|folder| folder.extension().is_some());
    let mut names = in_the_way.map(|folder| as_text(&folder.with_extension("")).to_lowercase()).collect();
    let model = |(path, name): (PathBuf, PathBuf)| Model {
        name: fresh_name(&name, &mut names),
        size: fs::metadata(&path).map_or(0, |about| about.len()),
        path,
    };
    let mut models: Vec<Model> = found.into_iter().map(model).collect();
    if models.is_empty() {
        return Err(Error::new(ErrorKind::Input, format!("no models were found (.{})", EXTENSIONS.join(", ."))));
    }
    models.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(models)
}

/// The same for every way of spelling a path. A link to a file keeps its own name.
fn place_of(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(fs::canonicalize(absolute.parent()?).ok()?.join(absolute.file_name()?));
    in_real_folder().or_else(|| fs::canonicalize(path).ok()).unwrap_or(absolute)
}

/// For each path, as few of its last parts as tell it from the others.
fn shortest_distinct_ends(paths: &[&Path]) -> Vec<PathBuf> {
    let mut ends = vec![PathBuf::new(); paths.len()];
    let mut alike: Vec<usize> = (0..paths.len()).collect();
    let deepest = paths.iter().map(|path| path.components().count()).max().unwrap_or(0);
    for count in 1..=deepest {
        let mut groups: BTreeMap<PathBuf, Vec<usize>> = BTreeMap::new();
        for index in alike {
            let parts: Vec<_> = paths[index].components().filter(|part| matches!(part, Component::Normal(_))).collect();
            ends[index] = parts[parts.len().saturating_sub(count)..].iter().collect();
            groups.entry(ends[index].clone()).or_default().push(index);
        }
        alike = groups.into_values().filter(|group| group.len() > 1).flatten().collect();
    }
    ends
}

/// Paths relative to `root`. What is not a folder is a model whatever its name, and gets a row even if it is missing.
fn files_under(root: &Path, skipped: Option<&Path>) -> Vec<PathBuf> {
    if !root.is_dir() {
        return vec![PathBuf::new()];
    }
    let is_wanted = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_skipped = || skipped.is_some_and(|skipped| fs::canonicalize(entry.path()).is_ok_and(|at| at == skipped));
        entry.depth() == 0 || !(is_hidden || (entry.file_type().is_dir() && is_skipped()))
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(root).follow_links(true).into_iter().filter_entry(is_wanted) {
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) => match error.path().filter(|path| has_any_extension(path, &EXTENSIONS)) {
                Some(broken_link) => broken_link.to_owned(),
                None => {
                    console::warn(format!("skipped: {error}"));
                    continue;
                }
            },
        };
        files
            .extend(path.strip_prefix(root).ok().filter(|_| has_any_extension(&path, &EXTENSIONS)).map(Path::to_owned));
    }
    files.sort();
    files
}

fn as_text(path: &Path) -> String {
    let shorten = |part: &std::ffi::OsStr| {
        let mut text = part.to_string_lossy().into_owned();
        while text.len() > LONGEST_PART {
            text.pop();
        }
        text
    };
    path.iter().map(shorten).collect::<Vec<_>>().join("/")
}

/// `path` as text, marked if a file system that ignores case could not tell it from one of `taken`.
fn fresh_name(path: &Path, taken: &mut HashSet<String>) -> String {
    let plain = as_text(path);
    let marked = (2..).map(|copy| format!("{plain}~{copy}"));
    std::iter::once(plain.clone()).chain(marked).find(|name| taken.insert(name.to_lowercase())).unwrap_or(plain)
}
