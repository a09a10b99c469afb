//! Makes the names of regions and patches safe for a file.

use crate::api::Mesh;
use crate::io::text::lines::members;
use rustc_hash::FxHashSet;

/// Leaves room for a prefix and a suffix within the 80 characters of Abaqus, the strictest format.
const LONGEST: usize = 64;

/// Names that no reader takes for anything else, no two alike.
pub(crate) struct Names {
    pub patches: Vec<String>,
    pub regions: Vec<String>,
}

impl Names {
    /// These differ even to a reader that ignores case. `clean` gets each name, and `patch` or `region`.
    pub fn new(mesh: &Mesh, clean: impl Fn(&str, &str) -> String) -> Self {
        let mut taken = FxHashSet::default();
        let mut convert = |names: &[String], kind: &str| {
            let fitting = names.iter().zip(1..).map(|(name, position): (_, usize)| {
                let mut name = clean(name, kind);
                name.truncate((0..=LONGEST.min(name.len())).rfind(|&end| name.is_char_boundary(end)).unwrap_or(0));
                if name.is_empty() { format!("{kind}_{position}") } else { name }
            });
            distinct(fitting, |name| taken.insert(name.to_uppercase()))
        };
        Self { regions: convert(&mesh.region_names, "region"), patches: convert(&mesh.patch_names, "patch") }
    }

    /// Single words of plain characters and `_`.
    pub fn words(mesh: &Mesh) -> Self {
        Self::new(mesh, |name, _| replace_unless(name, is_plain))
    }
}

/// Each name, with its position added until `claim` finds it free.
pub(crate) fn distinct(names: impl Iterator<Item = String>, mut claim: impl FnMut(&str) -> bool) -> Vec<String> {
    let free = |(mut name, position): (String, usize)| {
        while !claim(&name) {
            name = format!("{name}_{position}");
        }
        name
    };
    names.zip(1..).map(free).collect()
}

/// Letters and digits in any script, `-` and `.`.
pub(crate) fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || "-.".contains(character)
}

/// `name` with `_` for each character that is not allowed.
pub(crate) fn replace_unless(name: &str, is_allowed: impl Fn(char) -> bool) -> String {
    name.trim().chars().map(|c| if is_allowed(c) { c } else { '_' }).collect()
}

const LONGEST_PLANAR: usize = 30;

/// Single words. Most names are markers here, and get a prefix so that no reader takes them for numbers.
pub(crate) fn planar_names(mesh: &crate::planar::Mesh) -> Names {
    let mut taken = FxHashSet::default();
    let mut convert = |names: &[String], kind: &str| {
        let words = names.iter().map(|name| {
            let word: String = replace_unless(name, is_plain).chars().take(LONGEST_PLANAR).collect();
            if word.is_empty() || word.parse::<f64>().is_ok() { format!("{kind}_{word}") } else { word }
        });
        distinct(words, |word| taken.insert(word.to_owned()))
    };
    Names { patches: convert(&mesh.patch_names, "patch"), regions: convert(&mesh.region_names, "region") }
}

/// The name of each patch, and the indices of its triangles.
pub(crate) fn patches(mesh: &Mesh) -> impl Iterator<Item = (String, Vec<u32>)> {
    Names::words(mesh).patches.into_iter().zip(members(&mesh.patches, mesh.patch_names.len()))
}

/// The first of `names` that is given, as one word that no reader takes for anything else.
pub(crate) fn word(names: &[&str]) -> String {
    let name = names.iter().find(|name| !name.is_empty()).unwrap_or(&"surface");
    name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect()
}
