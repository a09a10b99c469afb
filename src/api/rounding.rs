//! Finds how coarsely the coordinates of a file were rounded.
//!
//! Exporters write f32, or a fixed number of digits, or of decimals. Numbers that a designer chose are short too, but
//! they do not all end at the same place.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// So many coordinates are enough to look at.
const SAMPLES: usize = 3000;
/// Numbers with fewer digits may well be meant, and those with more are finer than repair's resolution.
const DIGITS: std::ops::RangeInclusive<i32> = 5..=8;
/// Rounding shows in at least so many different numbers.
const FEWEST: usize = 6;

/// The value of the last digit or bit that the largest coordinates were rounded to, or zero if they show no rounding.
pub(super) fn rounding_step(coordinates: &[f64]) -> f64 {
    let sampled = coordinates.iter().step_by(coordinates.len().div_ceil(SAMPLES).max(1) | 1);
    let distinct: FxHashSet<_> = sampled.filter(|&&value| value != 0.0).map(|value| value.abs().to_bits()).collect();
    let numbers: Vec<_> = distinct.into_iter().filter_map(|bits| Written::of(f64::from_bits(bits))).collect();
    let long_count = numbers.iter().filter(|number| number.digits > *DIGITS.end()).count();
    if long_count >= FEWEST && coordinates.iter().all(|&value| f64::from(value as f32) == value) {
        let largest = coordinates.iter().fold(0.0, |largest, value| value.abs().max(largest)) as f32;
        return f64::from(largest - largest.next_down());
    }
    decimal_step(&numbers)
}

fn decimal_step(numbers: &[Written]) -> f64 {
    let mut longest_by_size = BTreeMap::<i32, Written>::new();
    for &number in numbers {
        let longest = longest_by_size.entry(number.first_place).or_insert(number);
        longest.digits = longest.digits.max(number.digits);
    }
    let is_rounded = |longest: &&Written| {
        let is_alike = |other: &&Written| other.digits == longest.digits || other.last_place() == longest.last_place();
        DIGITS.contains(&longest.digits) && numbers.iter().filter(is_alike).count() >= FEWEST
    };
    let last_places = longest_by_size.values().filter(is_rounded).map(|longest| longest.last_place());
    last_places.max().map_or(0.0, |place| libm::exp10(f64::from(place)))
}

/// The shortest text that reads as some number. A place is a power of ten.
#[derive(Clone, Copy)]
struct Written {
    first_place: i32,
    digits: i32,
}

impl Written {
    fn of(value: f64) -> Option<Self> {
        let text = format!("{value:e}");
        let (mantissa, exponent) = text.split_once('e')?;
        Some(Self {
            first_place: exponent.parse().ok()?,
            digits: mantissa.bytes().filter(u8::is_ascii_digit).count() as i32,
        })
    }

    fn last_place(self) -> i32 {
        self.first_place + 1 - self.digits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_numbers_show_their_step_and_chosen_ones_none() {
        let step = |write: fn(f64) -> String| {
            rounding_step(&Vec::from_iter((1..99).map(|i| write(30.0 * libm::sin(f64::from(i))).parse().unwrap())))
        };
        assert_eq!(step(|value| format!("{value:.3}")), libm::exp10(-3.0));
        assert_eq!(step(|value| format!("{value:.5e}")), libm::exp10(-4.0));
        assert_eq!(step(|value| format!("{value}")), 0.0);
        assert_eq!(step(|value| format!("{}", f64::from(value as f32))), 16.0 * f64::from(f32::EPSILON));
        assert_eq!(rounding_step(&[0.0, 250.0, 250.02, 500.0, 12.5]), 0.0);
    }
}
