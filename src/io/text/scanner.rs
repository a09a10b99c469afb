//! Words and numbers from text, with the line number for errors.

use super::decode::quoted;
use crate::api::{Error, Result};
use std::fmt::Display;

/// Lines end in LF, CR or both. `#` starts a comment, and a backslash at the end of a line continues it.
#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    position: usize,
    /// The first coordinate with a decimal comma and where it is, and whether any had a decimal point.
    comma: Option<(&'a str, usize)>,
    has_point: bool,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t' || byte == 0x0b || byte == 0x0c
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0, comma: None, has_point: false }
    }

    pub fn position(&self) -> usize {
        self.position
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
            self.skip_while(|byte| byte > b'#' && byte != b'\\');
            match self.text.as_bytes().get(self.position) {
                // Microsoft's C library prints infinity and NaN as `1.#INF`, `-1.#IND`, `1.#J` and so on.
                Some(b'#') if self.text[start..self.position].trim_start_matches(['-', '+']) == "1." => {
                    self.position += 1;
                }
                Some(&byte)
                    if !(is_blank(byte) || is_line_end(byte) || byte == b'#' || self.continuation().is_some()) =>
                {
                    self.position += 1;
                }
                _ => return (self.position > start).then(|| &self.text[start..self.position]),
            }
        }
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

    /// Passes over the words that are left on this line.
    pub fn end_line(&mut self) {
        while self.word().is_some() {}
    }

    /// Takes what is left of this line as it stands, up to the length that `keep` picks.
    pub fn raw_text(&mut self, keep: impl Fn(&str) -> usize) -> &'a str {
        let start = self.position;
        self.skip_while(|byte| !is_line_end(byte));
        self.position = start + keep(&self.text[start..self.position]);
        self.text[start..self.position].trim_matches(|c: char| c.is_whitespace() || c == '\0')
    }

    /// The next word, which must be on this line unless `may_wrap`.
    #[inline]
    pub fn expect(&mut self, what: &str, may_wrap: bool) -> Result<&'a str> {
        let word = if may_wrap { self.any_word() } else { self.word() };
        word.ok_or_else(|| match self.clone().any_word() {
            Some(_) => self.error(format!("{what} is missing")),
            None => self.error(format!("the file ends before {what}: it is cut short")),
        })
    }

    pub fn count(&mut self, what: &str, may_wrap: bool) -> Result<usize> {
        let word = self.expect(what, may_wrap)?;
        word.parse().map_err(|_| self.unexpected(word, what))
    }

    /// Three coordinates. Only the first may be on a later line, and only if `may_wrap`.
    pub fn point(&mut self, may_wrap: bool) -> Result<[f64; 3]> {
        Ok([self.coordinate(may_wrap)?, self.coordinate(false)?, self.coordinate(false)?])
    }

    #[inline]
    pub fn coordinate(&mut self, may_wrap: bool) -> Result<f64> {
        let word = self.expect("a coordinate", may_wrap)?;
        self.has_point = self.has_point || word.contains('.');
        let value = word.parse().or_else(|_| self.unusual_number(word))?;
        match self.comma {
            Some((word, position)) if self.has_point => Err(self.error_at(
                position,
                format!("the comma in {} is ambiguous, since other numbers have a decimal point", quoted(word)),
            )),
            _ if f64::is_finite(value) => Ok(value),
            _ => Err(self.error(format!("the coordinate {} is not a finite number", quoted(word)))),
        }
    }

    /// Reads Fortran's exponents and decimal commas.
    #[cold]
    fn unusual_number(&mut self, word: &'a str) -> Result<f64> {
        if word.contains("1.#") {
            return Ok(f64::NAN);
        }
        let mut plain = word.replace(['d', 'D'], "e").replace(',', ".");
        // An exponent of three digits has no room for its letter, as in `0.1-100`.
        if let Some(sign) = plain.rfind(['+', '-']).filter(|&at| at + 4 == plain.len() && plain[..at].contains('.'))
            && !plain.contains(['e', 'E'])
        {
            plain.insert(sign, 'e');
        }
        let value = plain.parse().ok().filter(|_| !word.ends_with(','));
        if !word.contains(',') {
            return value.ok_or_else(|| self.unexpected(word, "a coordinate"));
        }
        self.comma.get_or_insert((word, self.position));
        let advice = "commas cannot separate numbers or thousands";
        value.ok_or_else(|| self.error(format!("{} is not a coordinate: {advice}", quoted(word))))
    }

    pub fn warning(&self) -> Option<String> {
        self.comma.map(|(word, _)| format!("commas are read as decimal marks, as in {}", quoted(word)))
    }

    pub fn unexpected(&self, word: &str, what: &str) -> Error {
        let hint = if self.position == self.text.len() { ": the file may be cut short" } else { "" };
        self.error(format!("expected {what}, but found {}{hint}", quoted(word)))
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.error_at(self.position, message)
    }

    pub fn error_at(&self, position: usize, message: impl Display) -> Error {
        let before = &self.text[..position.min(self.text.trim_end().len())];
        let line = 1 + before.bytes().filter(|&byte| is_line_end(byte)).count() - before.matches("\r\n").count();
        Error::input(format!("line {line}: {message}"))
    }
}
