//! Numbers from words, from the strictest spelling to the most lenient.

use super::messages::quoted;
use crate::api::{Error, Result};
use std::str::FromStr;

/// An integer or a real, as Rust and C spell them.
pub(crate) fn number<T: FromStr>(word: &[u8]) -> Result<T> {
    let parsed = str::from_utf8(word).ok().and_then(|text| text.parse().ok());
    parsed.ok_or_else(|| Error::input(format!("{} is not the kind of number that belongs here", quoted(word))))
}

/// A real that may have Fortran's `D` for its exponent, as in `1.5D+02`.
pub(crate) fn fortran_number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).ok()
}

/// A [`fortran_number`] that is finite.
pub(crate) fn finite_number(word: &str) -> Result<f64> {
    let value = fortran_number(word).filter(|value| value.is_finite());
    value.ok_or_else(|| Error::input(format!("{} is not a finite number", quoted(word))))
}

/// An integer that may be spelled as a real, as in `1.0`.
pub(crate) fn whole_number(word: &str) -> Option<i64> {
    let as_real = || fortran_number(word).filter(|&value| value == value as i64 as f64).map(|value| value as i64);
    word.parse().ok().or_else(as_real)
}

/// A real that may also have a decimal comma, an exponent without its letter, or Microsoft's spelling of a NaN.
pub(super) fn lenient_number(word: &str) -> Option<f64> {
    if word.contains("1.#") {
        return Some(f64::NAN);
    }
    // Such a comma separates two numbers.
    if word.ends_with(',') {
        return None;
    }
    let mut plain = word.replace(['d', 'D'], "e").replace(',', ".");
    // In Fortran an exponent of three digits has no room for its letter, as in `0.1-100`.
    if let Some(sign) = plain.rfind(['+', '-'])
        && sign + "-100".len() == plain.len()
        && plain[..sign].contains('.')
        && !plain.contains(['e', 'E'])
    {
        plain.insert(sign, 'e');
    }
    plain.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reader_of_numbers_takes_more_than_the_one_before() {
        let read = |word: &str| [number(word.as_bytes()).ok(), finite_number(word).ok(), lenient_number(word)];
        assert_eq!(read("+.15E1"), [Some(1.5); 3]);
        assert_eq!(read("1.5D+02"), [None, Some(150.0), Some(150.0)]);
        assert_eq!(read("0.1-100"), [None, None, Some(0.1e-100)]);
        assert_eq!(read("-1,5"), [None, None, Some(-1.5)]);
        for word in ["", "1,", "1,000,5", "1-100", "0.1-10", "x"] {
            assert_eq!(read(word), [None; 3], "{word}");
        }
    }

    #[test]
    fn what_is_not_finite_is_told_from_what_is_no_number() {
        assert_eq!(finite_number("1e999").unwrap_err().to_string(), "\"1e999\" is not a finite number");
        assert!(lenient_number("-1.#IND").unwrap().is_nan());
    }
}
