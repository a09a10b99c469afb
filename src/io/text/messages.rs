//! How an error points into a file.

use crate::api::Error;

/// A word can be a whole file, if that has no blanks.
const LONGEST_QUOTE: usize = 40;

/// A word of the file, short enough for a message, and with its control characters escaped.
pub(crate) fn quoted(word: impl AsRef<[u8]>) -> String {
    let word = String::from_utf8_lossy(word.as_ref());
    let start: String = word.chars().take(LONGEST_QUOTE).collect();
    format!("{start:?}{}", if start.len() < word.len() { "..." } else { "" })
}

/// Puts the line of a byte of `text` before an error. Past the last word, it is that word's line.
///
/// Lines are counted only here, so that reading a good file does not pay for it.
pub(crate) fn in_line(text: &str, position: usize, error: Error) -> Error {
    let before = &text.as_bytes()[..position.min(text.trim_end().len())];
    let breaks = before.iter().filter(|&&byte| byte == b'\n' || byte == b'\r').count();
    let counted_twice = before.windows(2).filter(|pair| pair == b"\r\n").count();
    error.within(format!("line {}", 1 + breaks - counted_twice))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_are_short_and_printable() {
        assert_eq!(quoted(b"a\x1b\xff"), "\"a\\u{1b}\u{fffd}\"");
        assert_eq!(quoted("é".repeat(41)), format!("\"{}\"...", "é".repeat(40)));
    }

    #[test]
    fn each_kind_of_line_end_counts_once() {
        let text = "a\nb\r\nc\rd\n\n";
        let lines = [0, 2, 5, 7, text.len()].map(|position| in_line(text, position, Error::input("x")).to_string());
        assert_eq!(lines, ["line 1: x", "line 2: x", "line 3: x", "line 4: x", "line 4: x"]);
    }
}
