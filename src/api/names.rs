//! The one spelling of a name.
//!
//! Unicode has two for an accented letter: one character, or the letter and then the accent. macOS gives the second for
//! the names of files, and keyboards the first. They look the same, so they must be the same region.

use unicode_normalization::UnicodeNormalization;

/// With each accent composed with its letter, where Unicode has a character for the two.
pub(crate) fn composed(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}
