//! Takes the names of regions, patches and sets from a file, and makes them safe for one.
//!
//! A name comes from the user's model, and may hold anything. In a file it must be one short word that no reader takes
//! for a separator, a comment or markup, and it must still differ from all the others.

use crate::api::{Error, Mesh, Result, composed};
use crate::io::text::quoted;
use crate::planar;
use rustc_hash::FxHashSet;

/// In bytes. A name is copied for each object and patch that it stands for, so a long one could fill the memory.
const LONGEST_READ: usize = 4096;
/// In bytes. It leaves room for a prefix and a suffix within the 80 characters of Abaqus, the strictest format.
const LONGEST: usize = 64;
/// In characters, of up to four bytes each. In 2D no format is as strict as Abaqus.
const LONGEST_PLANAR: usize = 30;

/// The name that stands in a file as `text`.
pub(crate) fn read_name(text: &str) -> Result<String> {
    if text.len() > LONGEST_READ {
        return Err(Error::limit(format!("the name {} is longer than {LONGEST_READ} bytes", quoted(text))));
    }
    Ok(composed(text))
}

/// The name of each patch, region and set. No two are alike.
pub(crate) struct Names {
    pub patches: Vec<String>,
    pub regions: Vec<String>,
    pub line_sets: Vec<String>,
    pub point_sets: Vec<String>,
}

impl Names {
    /// Names that differ even to a reader that ignores case. `clean` gets each name, and its kind, such as `patch`.
    pub fn new(mesh: &Mesh, clean: impl Fn(&str, &str) -> String) -> Self {
        let mut taken = FxHashSet::default();
        let mut convert = |names: &[String], kind: &str| {
            let fitting = names.iter().zip(1..).map(|(name, position): (_, usize)| {
                let name = shortened(clean(name, kind));
                if name.is_empty() { format!("{kind}_{position}") } else { name }
            });
            distinct(fitting, |name| taken.insert(name.to_uppercase()))
        };
        // Where a region and a patch have the same name, the region keeps it.
        let regions = convert(&mesh.region_names, "region");
        let patches = convert(&mesh.patch_names, "patch");
        let line_sets = convert(&Vec::from_iter(mesh.line_sets.iter().map(|set| set.name.clone())), "lines");
        let point_sets = convert(&Vec::from_iter(mesh.point_sets.iter().map(|set| set.name.clone())), "points");
        Self { patches, regions, line_sets, point_sets }
    }

    /// Single words of plain characters and `_`.
    pub fn words(mesh: &Mesh) -> Self {
        Self::new(mesh, |name, _| replace_unless(name, is_plain))
    }

    /// For a format that has names in quotes. Those that came from a file with their tags stay as they were, if they can.
    pub fn quotable(mesh: &Mesh) -> Self {
        if mesh.tags.is_none() {
            return Self::words(mesh);
        }
        let convert = |names: &mut dyn Iterator<Item = &String>| {
            let mut taken = FxHashSet::default();
            let safe = names.map(|name| replace_unless(name, |c| is_plain(c) || " ()[]{}+*/=,:;@#%!?~|".contains(c)));
            distinct(safe, |name| !name.is_empty() && taken.insert(name.to_owned()))
        };
        Self {
            patches: convert(&mut mesh.patch_names.iter()),
            regions: convert(&mut mesh.region_names.iter()),
            line_sets: convert(&mut mesh.line_sets.iter().map(|set| &set.name)),
            point_sets: convert(&mut mesh.point_sets.iter().map(|set| &set.name)),
        }
    }

    /// Single words for a 2D mesh. Most names are markers there, and get a prefix so that they are not numbers.
    pub fn planar(mesh: &planar::Mesh) -> Self {
        let mut taken = FxHashSet::default();
        let mut convert = |names: &[String], kind: &str| {
            let words = names.iter().map(|name| {
                let word: String = replace_unless(name, is_plain).chars().take(LONGEST_PLANAR).collect();
                if word.is_empty() || word.parse::<f64>().is_ok() { format!("{kind}_{word}") } else { word }
            });
            distinct(words, |word| taken.insert(word.to_owned()))
        };
        let patches = convert(&mesh.patch_names, "patch");
        let regions = convert(&mesh.region_names, "region");
        Self { patches, regions, line_sets: Vec::new(), point_sets: Vec::new() }
    }
}

/// The first of `names` that is given, as one word, for the file of a surface.
pub(crate) fn first_as_word(names: &[&str]) -> String {
    let name = names.iter().find(|name| !name.is_empty()).unwrap_or(&"surface");
    name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect()
}

/// `name` without blanks at its ends, and with `_` for each character that is not allowed.
pub(crate) fn replace_unless(name: &str, is_allowed: impl Fn(char) -> bool) -> String {
    composed(name.trim()).chars().map(|c| if is_allowed(c) { c } else { '_' }).collect()
}

/// Letters and digits in any script, `-` and `.`.
fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || "-.".contains(character)
}

fn shortened(mut name: String) -> String {
    let end = (0..=LONGEST.min(name.len())).rfind(|&end| name.is_char_boundary(end));
    name.truncate(end.unwrap_or(0));
    name
}

/// Each name, with its position added until `claim` finds it free.
fn distinct(names: impl Iterator<Item = String>, mut claim: impl FnMut(&str) -> bool) -> Vec<String> {
    let free = |(mut name, position): (String, usize)| {
        while !claim(&name) {
            name = format!("{name}_{position}");
        }
        name
    };
    names.zip(1..).map(free).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::square;

    #[test]
    fn words_are_short_plain_and_distinct_in_any_case() {
        let patch_names = ["Steel", " a \"b\" ", "", &"€é".repeat(40)].map(String::from).to_vec();
        let names = Names::words(&Mesh { patch_names, region_names: vec!["steel".into()], ..Mesh::default() });
        assert_eq!(names.regions, ["steel"]);
        assert_eq!(names.patches, ["Steel_1", "a__b_", "patch_3", &("_é".repeat(21) + "_")]);
    }

    #[test]
    fn planar_markers_stop_being_numbers() {
        let names = Names::planar(&square());
        assert_eq!(names.patches, ["patch_5"]);
        assert_eq!(names.regions, ["left", "region_7"]);
    }
}
