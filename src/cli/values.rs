//! Parsers for the values of options.

use tetcham::{Error, ErrorKind, Length, Result};

pub fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

/// A parser that keeps the text if `parse` takes it.
pub fn checked<T>(parse: fn(&str) -> Result<T>) -> impl Fn(&str) -> Result<String> + Clone {
    move |text| parse(text).map(|_| text.to_owned())
}

fn number(text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| usage(format!("{text:?} is not a number")))
}

pub fn positive(text: &str) -> Result<f64> {
    Some(number(text)?).filter(|&value| value > 0.0).ok_or_else(|| usage(format!("{text} is not greater than 0")))
}

/// A whole number from 1, which may be written as `2e6`.
pub fn count(text: &str) -> Result<usize> {
    let value = Some(positive(text)?).filter(|value| value.fract() == 0.0);
    value.map(|value| value as usize).ok_or_else(|| usage(format!("{text} is not a whole number")))
}

pub fn thread_count(text: &str) -> Result<usize> {
    Some(count(text)?).filter(|&count| count <= 1024).ok_or_else(|| usage("the most is 1024"))
}

pub fn angle<const LIMIT: u8>(text: &str) -> Result<f64> {
    let value = Some(number(text)?).filter(|value| (0.0..=f64::from(LIMIT)).contains(value));
    value.ok_or_else(|| usage(format!("it must be from 0 to {LIMIT} degrees")))
}

/// A length that is not zero.
pub fn size(text: &str) -> Result<Length> {
    let length = text.parse()?;
    positive(text.trim().trim_end_matches('%')).map(|_| length)
}

/// `N` numbers and a length, with commas between them.
pub fn numbers_and_size<const N: usize>(text: &str) -> Result<([f64; N], Length)> {
    let wrong_count = || usage(format!("it needs {} values with commas between them", N + 1));
    let (numbers, length) = text.rsplit_once(',').ok_or_else(wrong_count)?;
    let numbers: Vec<f64> = numbers.split(',').map(number).collect::<Result<_>>()?;
    Ok((numbers.try_into().map_err(|_| wrong_count())?, size(length)?))
}

/// A name, `=`, and what `parse` takes.
pub fn named<T>(text: &str, parse: fn(&str) -> Result<T>) -> Result<(String, T)> {
    let (name, value) = text.rsplit_once('=').ok_or_else(|| usage("it needs a name, = and a value"))?;
    Ok((name.to_owned(), parse(value)?))
}
