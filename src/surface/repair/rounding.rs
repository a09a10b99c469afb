//! Finds how coarsely the coordinates of a text file were rounded.
//!
//! Exporters write a fixed number of digits, or of decimals. Numbers that a designer chose are short too, but they do
//! not all end at the same place.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// So many coordinates are enough to look at.
const SAMPLES: usize = 3000;
/// Numbers with fewer digits may well be meant, and those with more are finer than repair's resolution.
const DIGITS: std::ops::RangeInclusive<i32> = 5..=8;
/// Rounding shows in at least so many different numbers.
const FEWEST: usize = 6;

/// The value of the last digit that the largest coordinates were rounded to, or zero if they show no rounding.
pub(super) fn decimal_step(coordinates: &[f64]) -> f64 {
    let sampled = coordinates.iter().step_by(coordinates.len().div_ceil(SAMPLES).max(1) | 1);
    let distinct: FxHashSet<_> = sampled.filter(|&&value| value != 0.0).map(|value| value.abs().to_bits()).collect();
    // For each place of the first digit, how many digits the numbers have.
    let mut lengths = BTreeMap::<i32, Vec<i32>>::new();
    for (first_place, digits) in distinct.into_iter().filter_map(|bits| digits(f64::from_bits(bits))) {
        lengths.entry(first_place).or_default().push(digits);
    }
    let step = |(first_place, lengths): (&i32, &Vec<i32>)| {
        let longest = *lengths.iter().max()?;
        let full_count = lengths.iter().filter(|&&digits| digits == longest).count();
        (DIGITS.contains(&longest) && full_count >= FEWEST).then(|| libm::exp10(f64::from(first_place + 1 - longest)))
    };
    lengths.iter().filter_map(step).fold(0.0, f64::max)
}

/// The power of ten of the first digit, and the number of digits, of the shortest text that reads as `value`.
fn digits(value: f64) -> Option<(i32, i32)> {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e')?;
    Some((exponent.parse().ok()?, mantissa.bytes().filter(u8::is_ascii_digit).count() as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_numbers_show_their_step_and_chosen_ones_none() {
        let step = |write: fn(f64) -> String| {
            decimal_step(&Vec::from_iter((1..99).map(|i| write(30.0 * libm::sin(f64::from(i))).parse().unwrap())))
        };
        assert_eq!(step(|value| format!("{value:.3}")), libm::exp10(-3.0));
        assert_eq!(step(|value| format!("{value:.5e}")), libm::exp10(-4.0));
        assert_eq!(step(|value| format!("{value}")), 0.0);
        assert_eq!(decimal_step(&[0.0, 250.0, 250.02, 500.0, 12.5]), 0.0);
    }
}
