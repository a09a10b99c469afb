//! The names of regions and patches in a file.

use crate::io::write::names::{Names, distinct, is_plain, replace_unless};
use crate::planar::mesh::Mesh;
use rustc_hash::FxHashSet;

const LONGEST: usize = 30;

/// Single words. Most names are markers here, and get a prefix so that no reader takes them for numbers.
pub(super) fn names(mesh: &Mesh) -> Names {
    let mut taken = FxHashSet::default();
    let mut convert = |names: &[String], kind: &str| {
        let words = names.iter().map(|name| {
            let word: String = replace_unless(name, is_plain).chars().take(LONGEST).collect();
            if word.is_empty() || word.parse::<f64>().is_ok() { format!("{kind}_{word}") } else { word }
        });
        distinct(words, |word| taken.insert(word.to_owned()))
    };
    Names { patches: convert(&mesh.patch_names, "patch"), regions: convert(&mesh.region_names, "region") }
}
