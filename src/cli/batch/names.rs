//! Gives each model a name of its own.
//!
//! A name is also the path of the model's files within `meshes/` and `reports/`. So two names must differ even on a file
//! system that ignores case, and a name plus an extension must not be the folder of another model.

use std::collections::{BTreeMap, HashSet};
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

/// In bytes. File systems allow 255, and a name gets a mark and an extension.
const LONGEST_PART: usize = 230;

/// For each path, as few of its last parts as tell it from the others.
pub fn shortest_distinct_ends(paths: &[&Path]) -> Vec<PathBuf> {
    let mut ends = vec![PathBuf::new(); paths.len()];
    let mut still_alike: Vec<usize> = (0..paths.len()).collect();
    let most_parts = paths.iter().map(|path| path.components().count()).max().unwrap_or(0);
    for count in 1..=most_parts {
        let mut by_end: BTreeMap<PathBuf, Vec<usize>> = BTreeMap::new();
        for index in still_alike {
            ends[index] = last_parts(paths[index], count);
            by_end.entry(ends[index].clone()).or_default().push(index);
        }
        still_alike = by_end.into_values().filter(|group| group.len() > 1).flatten().collect();
    }
    ends
}

/// Only plain names count as parts. A `/` or `..` in a model's name would lead out of the batch's folder.
fn last_parts(path: &Path, count: usize) -> PathBuf {
    let parts: Vec<_> = path.components().filter(|part| matches!(part, Component::Normal(_))).collect();
    parts[parts.len().saturating_sub(count)..].iter().collect()
}

/// Each path as text. One that would clash with an earlier one, or with a folder, gets the mark `~2`, `~3` and so on.
pub fn distinct_names(paths: &[PathBuf]) -> Vec<String> {
    // The files of a model `a.stl` could not be written beside a folder `a.stl.json`.
    let folders: HashSet<&Path> = paths.iter().flat_map(|path| path.ancestors().skip(1)).collect();
    let like_outputs = folders.into_iter().filter(|folder| folder.extension().is_some());
    let mut taken = like_outputs.map(|folder| as_text(&folder.with_extension("")).to_lowercase()).collect();
    paths.iter().map(|path| take_name(&as_text(path), &mut taken)).collect()
}

/// `taken` holds names in lower case.
fn take_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut copy = 1;
    while !taken.insert(name.to_lowercase()) {
        copy += 1;
        name = format!("{wanted}~{copy}");
    }
    name
}

/// With `/` between the parts on every system.
fn as_text(path: &Path) -> String {
    path.iter().map(shortened).collect::<Vec<_>>().join("/")
}

fn shortened(part: &OsStr) -> String {
    let mut text = part.to_string_lossy().into_owned();
    while text.len() > LONGEST_PART {
        text.pop();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names<const N: usize>(paths: [&str; N]) -> Vec<String> {
        distinct_names(&paths.map(PathBuf::from))
    }

    #[test]
    fn a_path_keeps_only_the_parts_that_tell_it_apart() {
        let paths = ["/x/in/a.stl", "/y/in/a.stl", "/y/out/a.stl", "/y/b.stl", "/a.stl"].map(Path::new);
        let ends = ["x/in/a.stl", "y/in/a.stl", "out/a.stl", "b.stl", "a.stl"].map(Path::new);
        assert_eq!(shortest_distinct_ends(&paths), ends);
        assert_eq!(last_parts(Path::new("/../a/../b"), 9), Path::new("a/b"));
    }

    #[test]
    fn names_differ_in_more_than_case_and_from_folders() {
        assert_eq!(names(["a.stl", "A.stl", "a.STL", "b.stl"]), ["a.stl", "A.stl~2", "a.STL~3", "b.stl"]);
        assert_eq!(names(["a.stl", "a.stl~2", "A.stl"]), ["a.stl", "a.stl~2", "A.stl~3"]);
        assert_eq!(names(["a.stl", "A.stl.json/b.stl"]), ["a.stl~2", "A.stl.json/b.stl"]);
    }

    #[test]
    fn long_names_are_cut_between_characters_and_stay_apart() {
        let long = "€".repeat(80);
        let cut = "€".repeat(76);
        assert_eq!(names([&format!("{long}a"), &format!("{long}b")]), [cut.clone(), cut + "~2"]);
    }
}
