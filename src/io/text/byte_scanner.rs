//! Takes words and numbers from text, and says where it is when one is wrong.
//!
//! Unlike the scanner of surfaces it works on bytes, since these formats put binary arrays between lines of text.

use super::decode::{self, Parsed};
use std::str::FromStr;

/// A word that starts with `#` starts a comment, to the end of its line.
pub(crate) struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// Runs `read`, and puts the number of the line that it stopped in before its error.
    pub fn run(bytes: &'a [u8], read: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let mut scanner = Self::new(bytes);
        read(&mut scanner).map_err(|reason| {
            let passed = &bytes[..scanner.at.saturating_sub(1)];
            format!("line {}: {reason}", 1 + passed.iter().filter(|&&byte| byte == b'\n').count())
        })
    }

    fn take_while(&mut self, keeps: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| !keeps(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub fn word(&mut self) -> Option<&'a [u8]> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            match self.take_while(|byte| !byte.is_ascii_whitespace()) {
                [] => return None,
                [b'#', ..] => self.rest_of_line(),
                word => return Some(word),
            };
        }
    }

    /// Passes the line end too.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = self.take_while(|byte| byte != b'\n');
        self.at = self.bytes.len().min(self.at + 1);
        rest.trim_ascii()
    }

    /// The next line that is neither empty nor a comment.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        let first = self.word()?;
        self.at -= first.len();
        Some(self.rest_of_line())
    }

    pub fn number<T: FromStr>(&mut self) -> Parsed<T> {
        number(self.word().ok_or("a number is missing")?)
    }

    pub fn point(&mut self) -> Parsed<[f64; 3]> {
        Ok([self.number()?, self.number()?, self.number()?])
    }

    /// The count comes from the file, so nothing is allocated ahead of the numbers themselves.
    pub fn numbers<T: FromStr>(&mut self, count: usize) -> Parsed<Vec<T>> {
        (0..count).map(|_| self.number()).collect()
    }

    /// The next `N` bytes as they are.
    pub fn raw<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let bytes = self.bytes[self.at..].first_chunk().ok_or("the file ends too early")?;
        self.at += N;
        Ok(*bytes)
    }

    /// Moves past the next occurrence of `mark`.
    pub fn skip_past(&mut self, mark: &[u8]) -> Parsed<()> {
        let distance = find(&self.bytes[self.at..], mark).ok_or_else(|| format!("{} is missing", quoted(mark)))?;
        self.at += distance + mark.len();
        Ok(())
    }
}

pub(crate) fn find(bytes: &[u8], mark: &[u8]) -> Option<usize> {
    bytes.windows(mark.len()).position(|window| window[0] == mark[0] && window == mark)
}

pub(crate) fn number<T: FromStr>(word: &[u8]) -> Parsed<T> {
    let parsed = str::from_utf8(word).ok().and_then(|text| text.parse().ok());
    parsed.ok_or_else(|| format!("{} is not the kind of number that belongs here", quoted(word)))
}

pub(crate) fn quoted(word: &[u8]) -> String {
    decode::quoted(&String::from_utf8_lossy(word))
}
