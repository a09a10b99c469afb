//! Parsers for the values of options. Their errors name no option, since clap puts its name before them.

use super::errors::usage;
use tetcham::{Boundary, Length, Result};

/// What `--help` says under the options of a command that takes lengths.
pub const ABOUT_LENGTHS: &str =
    "A length L is in model units, or a share of the bounding-box diagonal when it ends in %.";

/// The words that `--boundary` takes.
pub const BOUNDARIES: [&str; 2] = ["exact", "chamfered"];

/// The meaning of one of [`BOUNDARIES`].
pub fn boundary(word: &str) -> Boundary {
    if word == "chamfered" { Boundary::Chamfered } else { Boundary::Exact }
}

/// A parser that keeps the text if `parse` takes it.
pub fn checked<T>(parse: fn(&str) -> Result<T>) -> impl Fn(&str) -> Result<String> + Clone {
    move |text| parse(text).map(|_| text.to_owned())
}

/// A finite number. Rust's own parser also takes `inf` and `nan`.
fn number(text: &str) -> Result<f64> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(usage(format!("{text:?} is not a number"))),
    }
}

pub fn positive(text: &str) -> Result<f64> {
    let value = number(text)?;
    if value > 0.0 { Ok(value) } else { Err(usage(format!("{text} is not greater than 0"))) }
}

/// A whole number from 1, which may be written as `2e6`.
pub fn count(text: &str) -> Result<usize> {
    let value = positive(text)?;
    if value.fract() == 0.0 { Ok(value as usize) } else { Err(usage(format!("{text} is not a whole number"))) }
}

/// Degrees, from 0 to `LIMIT`.
pub fn angle<const LIMIT: u8>(text: &str) -> Result<f64> {
    let degrees = number(text)?;
    if (0.0..=f64::from(LIMIT)).contains(&degrees) {
        Ok(degrees)
    } else {
        Err(usage(format!("it must be from 0 to {LIMIT} degrees")))
    }
}

/// A length that is not zero.
pub fn size(text: &str) -> Result<Length> {
    let length = text.parse()?;
    positive(text.trim().trim_end_matches('%'))?;
    Ok(length)
}

/// `N` numbers and a length, with commas between them.
pub fn numbers_and_size<const N: usize>(text: &str) -> Result<([f64; N], Length)> {
    let wrong_count = || usage(format!("it needs {} values with commas between them", N + 1));
    let (numbers, length) = text.rsplit_once(',').ok_or_else(wrong_count)?;
    let numbers: Vec<f64> = numbers.split(',').map(number).collect::<Result<_>>()?;
    let numbers = numbers.try_into().map_err(|_| wrong_count())?;
    Ok((numbers, size(length)?))
}

/// A name, `=`, and what `parse` takes. The name may have a `=` in it.
pub fn named<T>(text: &str, parse: fn(&str) -> Result<T>) -> Result<(String, T)> {
    let (name, value) = text.rsplit_once('=').ok_or_else(|| usage("it needs a name, = and a value"))?;
    Ok((name.to_owned(), parse(value)?))
}

/// Of an option that was kept as text.
pub fn length(text: &Option<String>) -> Result<Option<Length>> {
    text.as_deref().map(str::parse).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_finite_and_within_their_range() {
        assert_eq!((positive(" 1e-3 ").unwrap(), count("2e6").unwrap()), (0.001, 2_000_000));
        for text in ["0", "-1", "inf", "nan", "1,5", ""] {
            assert!(positive(text).is_err() && count(text).is_err(), "{text}");
        }
        assert!(count("1.5").is_err());
        assert_eq!(["-0.1", "0", "60", "60.1"].map(|text| angle::<60>(text).ok()), [None, Some(0.0), Some(60.0), None]);
    }

    #[test]
    fn a_size_is_a_length_above_zero() {
        let sizes = ["2", " 2 % ", "0", "0%", "-1", "%"].map(|text| size(text).ok());
        assert_eq!(sizes, [Some(Length::Absolute(2.0)), Some(Length::Percent(2.0)), None, None, None, None]);
        assert_eq!(checked(size)("2.50%").unwrap(), "2.50%");
        assert!(checked(size)("0").is_err());
    }

    #[test]
    fn the_last_part_of_a_compound_value_is_its_size() {
        assert_eq!(numbers_and_size("-1, 2,3%").unwrap(), ([-1.0, 2.0], Length::Percent(3.0)));
        for text in ["1", "1,2", "1,2,3,4"] {
            assert!(numbers_and_size::<2>(text).unwrap_err().to_string().contains("3 values"), "{text}");
        }
        assert!(numbers_and_size::<2>("1%,2,3").is_err());
        assert_eq!(named("x=0=2", positive).unwrap(), ("x=0".to_owned(), 2.0));
        assert!(named("2", positive).is_err());
    }
}
