//! Finds the models of a batch.
//!
//! The result depends neither on the order of the inputs nor on how their paths are spelled, so every shard and every
//! later run finds the same models under the same names.

use super::names::{distinct_names, shortest_distinct_ends};
use crate::cli::console;
use crate::cli::errors::bad_input;
use crate::cli::paths::has_any_extension;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use tetcham::{Result, Surface};
use walkdir::{DirEntry, WalkDir};

const EXTENSIONS: [&str; 7] = ["stl", "obj", "off", "ply", "3mf", "poly", "smesh"];
const CAD_EXTENSIONS: [&str; 5] = ["step", "stp", "iges", "igs", "brep"];

pub struct Model {
    /// A relative path with `/`, which starts at the name of the folder or file on the command line.
    pub name: String,
    pub path: PathBuf,
    /// In bytes, or 0 if the file is missing.
    pub size: u64,
}

/// A file or folder on the command line.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Root<'a> {
    real_path: PathBuf,
    given_path: &'a Path,
}

/// A model that has no name of its own yet.
struct Found {
    path: PathBuf,
    wanted_name: PathBuf,
    is_cad_in_folder: bool,
}

/// The models among `inputs` and under them, each once, in the order of their names.
///
/// The folder `own_meshes` is passed over, since the batch may have written `.stl` and `.obj` files there. So are
/// the `embedded` files, which may well lie beside the models.
pub fn find(inputs: &[PathBuf], own_meshes: &Path, embedded: &[PathBuf]) -> Result<Vec<Model>> {
    let mut roots: Vec<_> =
        inputs.iter().map(|input| Root { real_path: real_path(input), given_path: input }).collect();
    roots.sort();
    roots.dedup_by(|a, b| a.real_path == b.real_path);
    let root_names = shortest_distinct_ends(&roots.iter().map(|root| root.real_path.as_path()).collect::<Vec<_>>());
    let skipped = embedded.iter().map(PathBuf::as_path).chain([own_meshes]);
    let skipped: Vec<_> = skipped.filter_map(|path| fs::canonicalize(path).ok()).collect();

    // A root may lie within another. The outer one sorts first, and so names the models that both have.
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    for (root, root_name) in roots.iter().zip(root_names) {
        for within in models_under(root.given_path, &skipped) {
            if seen.insert(join(&root.real_path, &within)) {
                let (path, wanted_name) = (join(root.given_path, &within), join(&root_name, &within));
                found.push(Found { path, wanted_name, is_cad_in_folder: has_any_extension(&within, &CAD_EXTENSIONS) });
            }
        }
    }
    if found.is_empty() {
        let extensions = [&EXTENSIONS[..], &CAD_EXTENSIONS].concat();
        return Err(bad_input(format!("no models were found (.{})", extensions.join(", ."))));
    }
    pass_over_cad_without_converter(&mut found);

    let (paths, wanted_names): (Vec<_>, Vec<_>) = found.into_iter().map(|own| (own.path, own.wanted_name)).unzip();
    let model = |(path, name)| Model { name, size: fs::metadata(&path).map_or(0, |file| file.len()), path };
    let mut models: Vec<Model> = paths.into_iter().zip(distinct_names(&wanted_names)).map(model).collect();
    models.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(models)
}

/// Exports often lie beside their CAD files, which must not fail the batch of a user who has no converter.
fn pass_over_cad_without_converter(found: &mut Vec<Found>) {
    let count = found.iter().filter(|own| own.is_cad_in_folder).count();
    if (1..found.len()).contains(&count)
        && let Err(error) = Surface::check_cad_converter()
    {
        console::warn(format!("skipped {count} of the files, since {error}"));
        found.retain(|own| !own.is_cad_in_folder);
    }
}

/// Unlike `Path::join`, this adds no `/` when `rest` is empty.
fn join(start: &Path, rest: &Path) -> PathBuf {
    start.components().chain(rest.components()).collect()
}

/// The same for every way of spelling a path. A link to a file keeps its own name.
fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    if let (Some(folder), Some(name)) = (absolute.parent(), absolute.file_name())
        && let Ok(real_folder) = fs::canonicalize(folder)
    {
        return real_folder.join(name);
    }
    fs::canonicalize(path).unwrap_or(absolute)
}

/// Sorted paths, relative to `root`.
///
/// A root that is not a folder is a model whatever its name, and gets a row even if it is missing.
fn models_under(root: &Path, skipped: &[PathBuf]) -> Vec<PathBuf> {
    if !root.is_dir() {
        return vec![PathBuf::new()];
    }
    let entries = WalkDir::new(root).follow_links(true).into_iter();
    let entries = entries.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry, skipped));
    let within_root = |path: PathBuf| Some(path.strip_prefix(root).ok()?.to_owned());
    let mut models: Vec<_> = entries.filter_map(model_path).filter_map(within_root).collect();
    models.sort();
    models
}

fn is_passed_over(entry: &DirEntry, skipped: &[PathBuf]) -> bool {
    let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
    is_hidden || (!skipped.is_empty() && fs::canonicalize(entry.path()).is_ok_and(|real| skipped.contains(&real)))
}

/// The path of an entry that is a model. A broken link with a model's name is one, so that its row tells of it.
fn model_path(entry: std::result::Result<DirEntry, walkdir::Error>) -> Option<PathBuf> {
    let is_model = |path: &Path| has_any_extension(path, &EXTENSIONS) || has_any_extension(path, &CAD_EXTENSIONS);
    match entry {
        Ok(entry) => (!entry.file_type().is_dir() && is_model(entry.path())).then(|| entry.into_path()),
        Err(error) if error.path().is_some_and(is_model) => error.path().map(Path::to_owned),
        Err(error) => {
            console::warn(format!("skipped: {error}"));
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::tests::write;

    /// The names of the models among `inputs`, in a folder with these files and with its meshes in `in/out/meshes`.
    fn names(files: &[&str], inputs: &[&str]) -> Result<Vec<String>> {
        let folder = tempfile::tempdir().unwrap();
        for file in files {
            write(folder.path().join(file), "");
        }
        let inputs: Vec<_> = inputs.iter().map(|input| folder.path().join(input)).collect();
        let models = find(&inputs, &folder.path().join("in/out/meshes"), &[])?;
        Ok(models.into_iter().map(|model| model.name).collect())
    }

    #[test]
    fn a_folder_gives_its_models_but_no_hidden_files_and_no_meshes_of_the_batch() {
        let files = ["in/b.STL", "in/a.stl/c.obj", "in/a.txt", "in/.d.stl", "in/.git/e.stl", "in/out/meshes/f.stl"];
        assert_eq!(names(&files, &["in"]).unwrap(), ["in/a.stl/c.obj", "in/b.STL"]);
        assert!(names(&["in/a.txt"], &["in"]).is_err());
    }

    #[test]
    fn what_is_named_on_the_command_line_always_counts() {
        let found = names(&[".hidden/a.stl", "b.txt"], &[".hidden", "b.txt", "missing.stl"]);
        assert_eq!(found.unwrap(), [".hidden/a.stl", "b.txt", "missing.stl"]);
    }

    #[test]
    fn the_order_and_spelling_of_the_inputs_do_not_matter() {
        let files = ["in/a.stl", "in/deep/b.stl"];
        for inputs in [&["in"][..], &["in/deep/..", "./in/"], &["in/deep/b.stl", "in/deep", "in"]] {
            assert_eq!(names(&files, inputs).unwrap(), files, "{inputs:?}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_broken_link_gets_a_row() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("a.stl");
        std::os::unix::fs::symlink("nowhere", &link).unwrap();
        let models = find(&[folder.path().to_owned()], &folder.path().join("meshes"), &[]).unwrap();
        assert_eq!((models.len(), &models[0].path, models[0].size), (1, &link, 0));
    }
}
