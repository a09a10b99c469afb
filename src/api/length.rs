//! Lengths that can be given without knowing the size of the model.

use super::error::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A length in model units, or relative to the model. It parses from `"0.5"` or `"2%"`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// In model units.
    Absolute(f64),
    /// In percent of the diagonal of the bounding box.
    Percent(f64),
}

impl Length {
    /// In model units, for a model whose bounding box has this diagonal.
    pub(crate) fn resolve(self, diagonal: f64) -> f64 {
        match self {
            Self::Absolute(length) => length,
            Self::Percent(percent) => percent / 100.0 * diagonal,
        }
    }
}

impl From<f64> for Length {
    fn from(length: f64) -> Self {
        Self::Absolute(length)
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let percent = text.trim().strip_suffix('%');
        match percent.unwrap_or(text).trim().parse::<f64>() {
            Ok(value) if value.is_finite() && value >= 0.0 => {
                Ok(if percent.is_some() { Self::Percent(value) } else { Self::Absolute(value) })
            }
            _ => Err(Error::usage(format!("{text:?} is not a length, such as 0.5 or 2%"))),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Absolute(length) => write!(formatter, "{length}"),
            Self::Percent(percent) => write!(formatter, "{percent}%"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_parse_print_and_resolve() {
        for (text, printed, resolved) in [("0.5", "0.5", 0.5), (" 25 % ", "25%", 10.0), ("0", "0", 0.0)] {
            let length: Length = text.parse().unwrap();
            assert_eq!((length.to_string().as_str(), length.resolve(40.0)), (printed, resolved));
        }
        for text in ["", "%", "-1", "inf", "nan%", "2mm"] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }
}
