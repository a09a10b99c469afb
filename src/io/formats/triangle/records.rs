//! The lines of Triangle's files, each split into its words.
//!
//! Commas separate numbers here, so a decimal comma would give other numbers without any sign. That is why a line is
//! taken whole, and may not have more numbers than its header allows.

use crate::api::{Error, Result};
use crate::io::text::{finite_number, quoted};
use std::ops::RangeInclusive;

/// The lines that have something on them besides a comment. Errors have no place until [`Self::locate`] adds it.
pub(super) struct Records<'a> {
    lines: std::str::Lines<'a>,
    line_number: usize,
    /// Those of the current line.
    words: Vec<&'a str>,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), line_number: 0, words: Vec::new() }
    }

    pub fn locate(&self, error: Error) -> Error {
        error.within(format!("line {}", self.line_number.max(1)))
    }

    /// Moves to the next line with words. At the end of the file there are none.
    fn advance(&mut self) {
        self.words.clear();
        while self.words.is_empty()
            && let Some(line) = self.lines.next()
        {
            let data = line.split('#').next().unwrap_or_default();
            self.words.extend(data.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()));
            self.line_number += 1;
        }
    }

    /// Moves to the next line, which must be `what` with this many numbers. Other words may follow them.
    pub fn expect(&mut self, what: &str, numbers: RangeInclusive<usize>) -> Result<()> {
        self.advance();
        let (least, most) = numbers.into_inner();
        let found = self.words.len();
        let problem = if found == 0 {
            format!("the file ends where {what} should be")
        } else if found < least {
            format!("{what} needs {least} numbers, and there are {found}")
        } else if self.has_number(most) {
            format!("by its header, {what} has at most {most} numbers, and there are {found}")
        } else {
            return Ok(());
        };
        Err(Error::input(problem))
    }

    /// Moves to the count of a list that a file may end without.
    pub fn optional_count(&mut self, what: &str) -> Result<usize> {
        self.advance();
        if self.has_number(1) {
            return Err(Error::input(format!(
                "the number of {what} should stand alone here; is a count above too low?"
            )));
        }
        self.count(0)
    }

    pub fn expect_end(&mut self) -> Result<()> {
        self.advance();
        if !self.words.is_empty() {
            return Err(Error::input("there is more than the counts in the file announce"));
        }
        Ok(())
    }

    fn has_number(&self, index: usize) -> bool {
        self.words.get(index).is_some_and(|word| finite_number(word).is_ok())
    }

    /// Zero if the line is too short to have it, as in Triangle.
    pub fn real(&self, index: usize) -> Result<f64> {
        self.words.get(index).map_or(Ok(0.0), |word| finite_number(word))
    }

    /// The same for a whole number. It may be spelled as a real.
    pub fn integer(&self, index: usize) -> Result<i32> {
        match self.real(index) {
            Ok(value) if f64::from(value as i32) == value => Ok(value as i32),
            _ => Err(Error::input(format!("{} is not a whole number of 32 bits", quoted(self.words[index])))),
        }
    }

    pub fn count(&self, index: usize) -> Result<usize> {
        self.integer(index)?.try_into().map_err(|_| Error::input("a count is negative"))
    }

    /// The two numbers after that of the row.
    pub fn point(&self) -> Result<[f64; 2]> {
        Ok([self.real(1)?, self.real(2)?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_may_end_in_words_but_not_in_more_numbers() {
        let mut records = Records::new("# note\n\n1, 2D0 .5 corner\n2 1,5 3\n");
        records.expect("a vertex", 3..=3).unwrap();
        assert_eq!((records.point().unwrap(), records.integer(1).unwrap()), ([2.0, 0.5], 2));
        assert_eq!(records.integer(9).unwrap(), 0);
        assert!(records.integer(2).is_err());
        let error = records.expect("a vertex", 3..=3).unwrap_err();
        let message = "line 4: by its header, a vertex has at most 3 numbers, and there are 4";
        assert_eq!(records.locate(error).to_string(), message);
        assert_eq!(records.optional_count("holes").unwrap(), 0);
    }
}
