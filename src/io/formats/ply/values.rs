//! The values after the header of a PLY file, one at a time, so that one reader serves text and binary.

use super::header::Meaning;
use crate::api::{Error, Result};
use crate::io::shared::{ByteOrder, NumberType};
use crate::io::text::{Scanner, Seek};

pub(super) trait Values {
    /// A coordinate is finite. A value that means nothing to us may come back as anything.
    fn next(&mut self, number_type: NumberType, meaning: Meaning) -> Result<f64>;

    fn end_row(&mut self);

    /// An error at the place that has been reached.
    fn fail(&self, message: &str) -> Error;
}

impl Values for Scanner<'_> {
    /// Text keeps all its digits, whatever type the header gives.
    fn next(&mut self, _: NumberType, meaning: Meaning) -> Result<f64> {
        match meaning {
            Meaning::Coordinate(_) => self.coordinate(Seek::AnyLine),
            Meaning::Other => self.expect("a value", Seek::AnyLine).map(|_| 0.0),
            Meaning::Polygon | Meaning::Strips => {
                let word = self.expect("a number", Seek::AnyLine)?;
                word.parse().map_err(|_| self.unexpected(word, "a number"))
            }
        }
    }

    /// Some programs write more values than the header has.
    fn end_row(&mut self) {
        self.end_line();
    }

    fn fail(&self, message: &str) -> Error {
        self.error(message)
    }
}

pub(super) struct Binary<'a> {
    /// The whole file, so that offsets in errors are the file's.
    pub bytes: &'a [u8],
    pub offset: usize,
    pub order: ByteOrder,
}

impl Binary<'_> {
    /// Whether no more than padding is left.
    pub fn is_finished(&self) -> bool {
        self.bytes.iter().skip(self.offset).all(|&byte| byte == 0 || byte.is_ascii_whitespace())
    }
}

impl Values for Binary<'_> {
    fn next(&mut self, number_type: NumberType, meaning: Meaning) -> Result<f64> {
        let end = self.offset + number_type.size();
        let Some(bytes) = self.bytes.get(self.offset..end) else {
            return Err(self.fail("the file ends before its last element: it is cut short"));
        };
        let value = number_type.decode(bytes, self.order);
        if matches!(meaning, Meaning::Coordinate(_)) && !value.is_finite() {
            return Err(self.fail("a coordinate is not a finite number"));
        }
        self.offset = end;
        Ok(value)
    }

    fn end_row(&mut self) {}

    fn fail(&self, message: &str) -> Error {
        Error::input(format!("offset {}: {message}", self.offset))
    }
}
