//! TetGen takes a comma for a space. But a program with a European locale writes decimal commas, so the file must tell.

use crate::io::text::Scanner;
use std::borrow::Cow;

/// The text with spaces for its commas, if they separate numbers.
pub(crate) fn without_separators(text: &str) -> Cow<'_, str> {
    if text.contains(',') && has_separator(Scanner::new(text)) { text.replace(',', " ").into() } else { text.into() }
}

fn has_separator(mut scanner: Scanner) -> bool {
    while let Some(first) = scanner.any_word() {
        // Every line starts with a whole number.
        if first.contains(',') || std::iter::from_fn(|| scanner.numeral()).any(separates) {
            return true;
        }
        scanner.end_line();
    }
    false
}

/// Whether a word has a comma that marks neither decimals nor thousands.
fn separates(word: &str) -> bool {
    let Some((before, after)) = word.split_once(',') else { return false };
    let is_decimal = !after.is_empty() && !after.contains([',', '.']);
    let are_thousands = after.split(',').all(|group| group.split('.').next().is_some_and(|digits| digits.len() == 3));
    before.contains('.') || !(is_decimal || are_thousands)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_separate_unless_they_may_all_be_within_numbers() {
        for text in ["8,3", "1 0, 0", "1 0,0,0", "1 0.5,1 2", "1 1,0.5 2"] {
            assert_eq!(without_separators(text), text.replace(',', " "));
        }
        for text in ["1 0,5 -1,5e3 2", "1 1,234,567.5 0 0", "# a, b\n0 holes, or none"] {
            assert_eq!(without_separators(text), text);
        }
    }
}
