//! Words, numbers and raw bytes from the file of a mesh.
//!
//! A word that starts with `#` starts a comment, to the end of its line. Errors have no place of their own:
//! [`ByteScanner::run`] adds the line that the reader stopped in.

use super::messages::quoted;
use super::numbers::number;
use crate::api::{Error, Result};
use std::str::FromStr;

pub(crate) struct ByteScanner<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> ByteScanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// Runs `read`, and puts the number of the line that it stopped in before its error.
    pub fn run(bytes: &'a [u8], read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut scanner = Self::new(bytes);
        read(&mut scanner).map_err(|error| {
            // A line end that was the last byte taken belongs to the line that it ends.
            let passed = &bytes[..scanner.position.saturating_sub(1)];
            let line = 1 + passed.iter().filter(|&&byte| byte == b'\n').count();
            error.within(format!("line {line}"))
        })
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// Goes back or on to a [`position`](Self::position) that it has had.
    pub fn seek(&mut self, position: usize) {
        self.position = position;
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// The next word, on any line.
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

    /// Passes the line end too, so binary data may come next.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = self.take_while(|byte| byte != b'\n');
        self.position = self.bytes.len().min(self.position + 1);
        rest.trim_ascii()
    }

    /// The next line that is neither empty nor a comment.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        let first = self.word()?;
        self.position -= first.len();
        Some(self.rest_of_line())
    }

    pub fn number<T: FromStr>(&mut self) -> Result<T> {
        number(self.word().ok_or_else(|| Error::input("a number is missing"))?)
    }

    pub fn point(&mut self) -> Result<[f64; 3]> {
        Ok([self.number()?, self.number()?, self.number()?])
    }

    /// The count comes from the file, so nothing is allocated ahead of the numbers themselves.
    pub fn numbers<T: FromStr>(&mut self, count: usize) -> Result<Vec<T>> {
        (0..count).map(|_| self.number()).collect()
    }

    /// The next `N` bytes as they are.
    pub fn raw<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = self.bytes[self.position..].first_chunk().ok_or_else(|| Error::input("the file ends too early"))?;
        self.position += N;
        Ok(*bytes)
    }

    /// Moves past the next occurrence of `mark`.
    pub fn skip_past(&mut self, mark: &[u8]) -> Result<()> {
        let missing = || Error::input(format!("{} is missing", quoted(mark)));
        self.position += find(&self.bytes[self.position..], mark).ok_or_else(missing)? + mark.len();
        Ok(())
    }
}

/// Where `mark` first occurs. Testing its first byte alone saves a call at nearly every position.
pub(crate) fn find(bytes: &[u8], mark: &[u8]) -> Option<usize> {
    bytes.windows(mark.len()).position(|window| window[0] == mark[0] && window == mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_and_binary_take_turns() {
        let mut scanner = ByteScanner::new(b"# note\n 7 \r\n\n#\x00$End\n\n a b \n");
        assert_eq!(scanner.number::<u8>().unwrap(), 7);
        scanner.rest_of_line();
        assert_eq!(&scanner.raw().unwrap(), b"\n#\x00");
        scanner.skip_past(b"$End").unwrap();
        assert_eq!(scanner.line().unwrap(), b"a b");
        assert_eq!(scanner.line(), None);
    }

    #[test]
    fn a_huge_count_fails_at_the_first_bad_number_with_its_line() {
        let error = ByteScanner::run(b"1\n2\nx\n", |scanner| scanner.numbers::<i64>(usize::MAX).map(drop)).unwrap_err();
        assert_eq!(error.to_string(), "line 3: \"x\" is not the kind of number that belongs here");
    }
}
