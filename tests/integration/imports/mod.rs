//! The layout of `src/`, and the direction of its imports. Test code may use anything.

mod circles;
mod made_up;
mod modules;
mod order;
mod resolve;
mod tokens;

use crate::common::in_checkout;
use modules::Sources;
use std::fs;

/// The folders in the table of `docs/architecture.md`, from top to bottom and left to right.
fn documented_order() -> Vec<String> {
    let page = fs::read_to_string(in_checkout("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Under `src/`")).take_while(|line| !line.is_empty());
    let names = table.skip(2).flat_map(|row| row.split('|').nth(1).unwrap().split(','));
    names.map(|name| name.trim_matches([' ', '`', '/']).to_owned()).collect()
}

/// The paths from `src/` of what is in one of its folders, in order. Those of folders end in `/`.
fn entries(folder: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(in_checkout("src").join(folder)).unwrap() {
        let entry = entry.unwrap();
        let slash = if entry.path().is_dir() { "/" } else { "" };
        paths.push(format!("{folder}{}{slash}", entry.file_name().display()));
    }
    // Hidden files belong to editors and file managers.
    paths.retain(|path| !path[folder.len()..].starts_with('.'));
    paths.sort();
    paths
}

fn sources() -> Sources {
    let mut sources = Sources::new();
    let mut unread = entries("");
    while let Some(path) = unread.pop() {
        if path.ends_with('/') {
            unread.extend(entries(&path));
        } else if path.ends_with(".rs") {
            let text = fs::read_to_string(in_checkout("src").join(&path)).unwrap();
            sources.insert(path, text);
        }
    }
    sources
}

#[test]
fn src_holds_two_files_and_the_documented_folders() {
    let (mut folders, files): (Vec<_>, Vec<_>) = entries("").into_iter().partition(|path| path.ends_with('/'));
    assert_eq!(files, ["lib.rs", "main.rs"], "everything else belongs in a folder");

    let mut documented: Vec<_> = documented_order().iter().map(|name| format!("{name}/")).collect();
    documented.sort();
    // The tests of the whole pipeline need no row.
    folders.retain(|folder| folder != "tests/" || documented.contains(folder));
    assert_eq!(folders, documented, "the folders of src/, and those in docs/architecture.md");
}

#[test]
fn folders_use_only_those_before_them() {
    let faults = order::faults(&modules::read(&sources()), &documented_order());
    assert!(faults.is_empty(), "against the order in docs/architecture.md: {faults:#?}");
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    let circles = circles::circles(&resolve::uses(&modules::read(&sources())));
    let list: Vec<_> = circles.iter().map(ToString::to_string).collect();
    assert!(
        list.is_empty(),
        "{} import circles in src/. Move what both sides need to a file of its own.\n\n{}",
        list.len(),
        list.join("\n")
    );
}

/// A checker that lost its way in the real source would find no circle in it.
#[test]
fn the_checker_sees_the_real_source() {
    let uses = resolve::uses(&modules::read(&sources()));
    for (user, used) in [("main.rs", "cli/"), ("cli/batch/", "cli/console.rs"), ("tets/", "kernel/handles.rs")] {
        assert!(uses.keys().any(|(from, to)| from.starts_with(user) && to.starts_with(used)), "{user} uses {used}");
    }
}
