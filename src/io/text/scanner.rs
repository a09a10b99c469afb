//! Words and numbers from the text of a surface, with the line number for errors.
//!
//! Lines end in LF, CR or both. `#` starts a comment, and a backslash at the end of a line continues it. The scanner
//! is a position in the text and little more, so a reader looks ahead by cloning it.

use super::messages::{in_line, quoted};
use super::numbers::lenient_number;
use crate::api::{Error, Result};
use std::fmt::Display;

/// How far to look for a word.
#[derive(Clone, Copy)]
pub(crate) enum Seek {
    ThisLine,
    AnyLine,
}

#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    position: usize,
    /// Where [`Self::raw_text`] last found the end of a line. A file may have all its names in one.
    line_end: usize,
    /// The first coordinate with a decimal comma, and where it is.
    comma: Option<(&'a str, usize)>,
    /// Whether any coordinate had a decimal point. A comma could then mark thousands.
    has_point: bool,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// A space, a tab, a vertical tab or a form feed.
fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t' || byte == 0x0b || byte == 0x0c
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0, line_end: 0, comma: None, has_point: false }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// The next word on this line.
    #[inline]
    pub fn word(&mut self) -> Option<&'a str> {
        self.skip_while(is_blank);
        while let Some(length) = self.continuation() {
            self.position += length;
            self.skip_while(is_blank);
        }
        let start = self.position;
        loop {
            // Two comparisons pass over every digit and letter. The few bytes that are left get a closer look.
            self.skip_while(|byte| byte > b'#' && byte != b'\\');
            if self.is_at_end_of_word(start) {
                return (self.position > start).then(|| &self.text[start..self.position]);
            }
            self.position += 1;
        }
    }

    #[inline]
    fn is_at_end_of_word(&self, start: usize) -> bool {
        match self.text.as_bytes().get(self.position) {
            None => true,
            // Microsoft's C library prints infinity and NaN as `1.#INF`, `-1.#IND`, `1.#J` and so on: no comment.
            Some(b'#') => self.text[start..self.position].trim_start_matches(['-', '+']) != "1.",
            Some(&byte) => is_blank(byte) || is_line_end(byte) || self.continuation().is_some(),
        }
    }

    #[inline]
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
    }

    /// The length of a backslash, blanks and a line end, if that is what comes next.
    fn continuation(&self) -> Option<usize> {
        let rest = self.text[self.position..].strip_prefix('\\')?.trim_start_matches([' ', '\t']);
        let after = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\r', '\n']))?;
        Some(self.text.len() - self.position - after.len())
    }

    /// The next word on this line or a later one.
    #[inline]
    pub fn any_word(&mut self) -> Option<&'a str> {
        loop {
            let word = self.word();
            if word.is_some() || self.position == self.text.len() {
                return word;
            }
            self.skip_while(|byte| !is_line_end(byte));
            self.skip_while(is_line_end);
        }
    }

    /// The next word on this line, if it starts as a number does. Any other is left, as a remark.
    pub fn numeral(&mut self) -> Option<&'a str> {
        let starts_number =
            |word: &&str| word.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
        self.clone().word().filter(starts_number).and_then(|_| self.word())
    }

    /// Whether no word is left in the file.
    pub fn is_finished(&self) -> bool {
        self.clone().any_word().is_none()
    }

    /// Passes over the words that are left on this line.
    pub fn end_line(&mut self) {
        while self.word().is_some() {}
    }

    /// Takes what is left of this line as it stands, up to the length that `keep` picks. Names are read this way,
    /// since they may have blanks, `#` and backslashes in them.
    pub fn raw_text(&mut self, keep: impl Fn(&str) -> usize) -> &'a str {
        let start = self.position;
        if self.line_end <= start {
            self.skip_while(|byte| !is_line_end(byte));
            self.line_end = self.position;
        }
        self.position = start + keep(&self.text[start..self.line_end]);
        self.text[start..self.position].trim_matches(|c: char| c.is_whitespace() || c == '\0')
    }

    /// The next word, or an error that says `what` is missing.
    #[inline]
    pub fn expect(&mut self, what: &str, seek: Seek) -> Result<&'a str> {
        let word = match seek {
            Seek::ThisLine => self.word(),
            Seek::AnyLine => self.any_word(),
        };
        word.ok_or_else(|| match self.is_finished() {
            true => self.error(format!("the file ends before {what}: it is cut short")),
            false => self.error(format!("{what} is missing")),
        })
    }

    /// A whole number that is not negative.
    pub fn count(&mut self, what: &str, seek: Seek) -> Result<usize> {
        let word = self.expect(what, seek)?;
        word.parse().map_err(|_| self.unexpected(word, what))
    }

    /// Three coordinates on one line. `seek` is for the first.
    pub fn point(&mut self, seek: Seek) -> Result<[f64; 3]> {
        Ok([self.coordinate(seek)?, self.coordinate(Seek::ThisLine)?, self.coordinate(Seek::ThisLine)?])
    }

    /// A finite number. A file may have decimal points or decimal commas, but not both.
    #[inline]
    pub fn coordinate(&mut self, seek: Seek) -> Result<f64> {
        let word = self.expect("a coordinate", seek)?;
        self.has_point = self.has_point || word.contains('.');
        let value: f64 = word.parse().or_else(|_| self.unusual_coordinate(word))?;
        match self.comma {
            Some((word, position)) if self.has_point => Err(self.error_at(
                position,
                format!("the comma in {} is ambiguous, since other numbers have a decimal point", quoted(word)),
            )),
            _ if value.is_finite() => Ok(value),
            _ => Err(self.error(format!("the coordinate {} is not a finite number", quoted(word)))),
        }
    }

    #[cold]
    fn unusual_coordinate(&mut self, word: &'a str) -> Result<f64> {
        let value = lenient_number(word);
        if !word.contains(',') || value.is_some_and(f64::is_nan) {
            return value.ok_or_else(|| self.unexpected(word, "a coordinate"));
        }
        self.comma.get_or_insert((word, self.position));
        let advice = "commas cannot separate numbers or thousands";
        value.ok_or_else(|| self.error(format!("{} is not a coordinate: {advice}", quoted(word))))
    }

    /// What the scanner has assumed, which the user should know.
    pub fn warning(&self) -> Option<String> {
        self.comma.map(|(word, _)| format!("commas are read as decimal marks, as in {}", quoted(word)))
    }

    /// The error of having just read `word` in place of `what`.
    pub fn unexpected(&self, word: &str, what: &str) -> Error {
        let hint = if self.position == self.text.len() { ": the file may be cut short" } else { "" };
        self.error(format!("expected {what}, but found {}{hint}", quoted(word)))
    }

    /// An error in this line.
    pub fn error(&self, message: impl Display) -> Error {
        self.error_at(self.position, message)
    }

    /// An error in the line of an earlier [`position`](Self::position).
    pub fn error_at(&self, position: usize, message: impl Display) -> Error {
        in_line(self.text, position, Error::input(message.to_string()))
    }

    /// Puts this line before an error of any kind.
    pub fn locate(&self, error: Error) -> Error {
        in_line(self.text, self.position, error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_goes_past_a_backslash_and_stops_at_a_comment() {
        let mut scanner = Scanner::new("f a\\b 2\\ \r\n\t-1.#IND 3# c\r\rg");
        let line: Vec<_> = std::iter::from_fn(|| scanner.word()).collect();
        assert_eq!(line, ["f", "a\\b", "2", "-1.#IND", "3"]);
        assert!(!scanner.is_finished());
        assert_eq!(scanner.any_word(), Some("g"));
        assert_eq!(scanner.error("x").to_string(), "line 4: x");
    }

    #[test]
    fn a_short_line_is_told_from_a_short_file() {
        let error = |text| Scanner::new(text).point(Seek::AnyLine).unwrap_err().to_string();
        assert_eq!(error("\n1 2\n3"), "line 2: a coordinate is missing");
        assert_eq!(error("1 2\n# end"), "line 1: the file ends before a coordinate: it is cut short");
    }

    #[test]
    fn decimal_commas_are_read_unless_there_are_points_too() {
        let mut scanner = Scanner::new("1,5 2 3\n4.5");
        assert_eq!(scanner.point(Seek::ThisLine).unwrap(), [1.5, 2.0, 3.0]);
        assert!(scanner.warning().unwrap().contains("\"1,5\""));
        let error = scanner.coordinate(Seek::AnyLine).unwrap_err().to_string();
        assert!(error.starts_with("line 1: the comma in \"1,5\" is ambiguous"), "{error}");
    }
}
