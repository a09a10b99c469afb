//! Works out whether the input's names are those of bodies or of patches.

use crate::api::Label;
use crate::surface::soup::{Edges, Soup, Wing};
use rustc_hash::{FxHashMap, FxHashSet};

/// What one label stands for.
pub(in crate::surface) struct Role {
    /// The name of a region that it encloses.
    pub body: String,
    /// The name of its patch, or what the names of its patches start with.
    pub patch: String,
    /// Whether it is one patch. If not, it is a whole body, and is split at the feature angle.
    pub is_patch: bool,
}

/// A name is that of a piece of a surface, and not of a body, if the surface goes on under another name.
pub(in crate::surface) fn roles(labels: &[Label], soup: &Soup, edges: &Edges) -> Vec<Role> {
    let levels = |label: &'_ Label| [label.file.clone(), label.object.clone(), label.group.clone()];
    let mut neighbours = FxHashSet::default();
    if labels.len() > 1 {
        let tag = |wing: Wing| soup.faces[wing.face as usize].tag(usize::from(wing.forward));
        // The two labels on the same side of the surface.
        let tags = edges.manifold().map(|[a, b]| [tag(a), tag(Wing { forward: !b.forward, ..b })]);
        neighbours.extend(tags.filter(|[a, b]| a != b));
    }
    let (mut pieces, mut files_in_pieces) = (FxHashSet::default(), FxHashSet::default());
    for pair in neighbours.into_iter().map(|tags| tags.map(|tag| levels(&labels[tag as usize]))) {
        for level in (0..3).filter(|&level| pair[0][level] != pair[1][level]) {
            pieces.extend(pair.iter().map(|names| (level, names[0].clone(), names[level].clone())));
            files_in_pieces.extend(pair.iter().map(|names| names[0].clone()));
        }
    }
    let mut files_of_object = FxHashMap::<&str, FxHashSet<&str>>::default();
    labels.iter().for_each(|label| _ = files_of_object.entry(&label.object).or_default().insert(&label.file));

    let role = |label: &Label| {
        let mut names = levels(label);
        // Many programs give every file's one solid the same name.
        if files_of_object[label.object.as_str()].len() > 1 {
            names[1].clear();
        }
        let is_whole = |&level: &usize| !pieces.contains(&(level, label.file.clone(), names[level].clone()));
        let can_name_body = |&level: &usize| level != 2 || (labels.len() > 1 && !label.is_patch);
        let mut bodies = [1, 2, 0].into_iter().filter(can_name_body).filter(is_whole).map(|level| &names[level]);
        let body = bodies.find(|name| !name.is_empty()).map_or("body", String::as_str);
        let is_patch = label.is_patch || files_in_pieces.contains(&label.file);
        let patch = match names.iter().rev().find(|name| !name.is_empty()) {
            Some(name) if is_patch => name,
            _ if labels.len() > 1 => body,
            _ => PLAIN_PATCH,
        };
        Role { body: body.into(), patch: patch.into(), is_patch }
    };
    labels.iter().map(role).collect()
}

/// What the patches of a single body are called, before their numbers.
pub(in crate::surface) const PLAIN_PATCH: &str = "patch";

/// Adds `_2`, `_3` and so on to names that repeat.
pub(in crate::surface) fn make_unique(names: &mut [String]) {
    let mut taken: FxHashSet<String> = names.iter().cloned().collect();
    let mut counts = FxHashMap::<String, usize>::default();
    for name in names {
        let count = counts.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            while !taken.insert(format!("{name}_{count}")) {
                *count += 1;
            }
            *name = format!("{name}_{count}");
        }
    }
}
