//! The one spelling of a name, and names that differ.
//!
//! Unicode has two for an accented letter: one character, or the letter and then the accent. macOS gives the second for
//! the names of files, and keyboards the first. They look the same, so they must be the same region.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

/// With each accent composed with its letter, where Unicode has a character for the two.
pub(crate) fn composed(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}

/// Adds `_2`, `_3` and so on to names that repeat, and skips any number that would give a name that is there already.
pub(crate) fn make_unique(names: &mut [String]) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_names_get_the_first_free_numbers() {
        let mut names = ["a", "a", "a_2", "b", "a"].map(String::from);
        make_unique(&mut names);
        assert_eq!(names, ["a", "a_3", "a_2", "b", "a_4"]);
    }
}
