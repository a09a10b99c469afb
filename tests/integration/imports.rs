//! Imports run one way: a module uses only those that come before it in the table of `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The names in the first column, from top to bottom and left to right.
fn documented_order() -> Vec<String> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Under `src/`")).take_while(|line| !line.is_empty());
    let names = table.skip(2).flat_map(|row| row.split('|').nth(1).unwrap().split(','));
    names.map(|name| name.trim_matches([' ', '`', '/']).to_owned()).collect()
}

/// Unit tests may use anything, and are left out.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_stem().is_some_and(|stem| stem == "tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then_some(path)),
    }
}

/// The first name of each path from the crate's root, in a module that is `depth` levels below it.
fn imports(source: &str, depth: usize) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<_> = code.lines().map(|line| line.split("//").next().unwrap()).collect();
    let code = code.join("\n").replace(&"super::".repeat(depth), "crate::");
    code.split("crate::").skip(1).flat_map(first_names).collect()
}

/// The first name of the path that `text` starts with, or of each path in its list.
fn first_names(text: &str) -> Vec<String> {
    let name = |path: &str| path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let Some(list) = text.strip_prefix('{') else { return vec![name(text)] };
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    list.split(';').next().unwrap().split(is_separator).map(name).filter(|name| !name.is_empty()).collect()
}

#[test]
fn imports_are_found_in_code_and_not_in_comments() {
    let source =
        "use crate::a::A; // crate::b\nuse super::c;\nfn f() { super::super::d::g() }\nuse crate::{e::{x, y}, f,};";
    assert_eq!(imports(source, 2), ["a", "d", "e", "f"]);
}

#[test]
fn modules_use_only_those_before_them() {
    let (order, src) = (documented_order(), Path::new(ROOT).join("src"));
    let rank = |name: &str| order.iter().position(|other| other == name);
    let (mut faults, mut unseen) = (Vec::new(), order.clone());
    for file in sources(src.clone()) {
        let path = file.strip_prefix(&src).unwrap().with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod").collect();
        if matches!(parts[..], ["lib" | "main"]) {
            continue;
        }
        let own = rank(parts[0]).unwrap_or_else(|| panic!("`{}` is not in docs/architecture.md", parts[0]));
        unseen.retain(|name| name != parts[0]);
        // A re-export has no rank, since it would hide which module is used.
        let used = imports(&fs::read_to_string(&file).unwrap(), parts.len());
        let against = used.iter().filter(|name| rank(name).is_none_or(|other| other > own));
        faults.extend(against.map(|name| format!("{} uses crate::{name}", file.display())));
    }
    assert!(faults.is_empty(), "against the order in docs/architecture.md: {faults:#?}");
    assert!(unseen.is_empty(), "in docs/architecture.md, but not in src/: {unseen:?}");
}
