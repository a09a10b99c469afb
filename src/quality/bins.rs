//! The bins of the histograms: which one a value falls in, and where each starts.

use crate::api::Histogram;

/// Steps of 5°.
pub(crate) const ANGLE_BINS: usize = 36;
/// Steps of 0.05.
pub(super) const RATIO_BINS: usize = 20;
/// Steps of a factor √2, down from twice the size of the mesh. Whatever is shorter still falls in the first.
pub(super) const LENGTH_BINS: usize = 256;

/// More than the error of an angle, so that those of exactly 45°, 60° or 90° all fall in the bin that they start.
const ANGLE_ERROR: f64 = 1e-5;

#[inline(always)]
pub(super) fn angle_bin(degrees: f64) -> usize {
    let bin = ((degrees + ANGLE_ERROR) * (ANGLE_BINS as f64 / 180.0)) as u8;
    usize::from(bin).min(ANGLE_BINS - 1)
}

#[inline(always)]
pub(super) fn ratio_bin(ratio: f64) -> usize {
    usize::from((ratio * RATIO_BINS as f64) as u8).min(RATIO_BINS - 1)
}

/// The bin of a length under 1. The exponent of its square is its logarithm to the base √2, at no cost.
#[inline(always)]
pub(super) fn length_bin(length: f64) -> usize {
    const FRACTION_BITS: u32 = 52;
    const EXPONENT_OF_ONE: usize = 1023;
    let exponent = ((length * length).to_bits() >> FRACTION_BITS) as usize;
    (exponent + LENGTH_BINS).saturating_sub(EXPONENT_OF_ONE).min(LENGTH_BINS - 1)
}

/// Bins of equal width from 0 to `top`.
pub(crate) fn even_histogram(counts: &[u64], top: f64) -> Histogram {
    let bounds = (0..=counts.len()).map(|bin| top * bin as f64 / counts.len() as f64).collect();
    Histogram { bounds, counts: counts.to_vec() }
}

/// The bins of [`length_bin`] without the empty ones at either end, for lengths that were divided by `unit`.
pub(super) fn length_histogram(counts: &[u64], unit: f64) -> Histogram {
    let first = counts.iter().position(|&count| count > 0).unwrap_or(0);
    let end = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    let bound =
        |bin: usize| if bin == 0 { 0.0 } else { unit * libm::ldexp(1.0, bin as i32 - LENGTH_BINS as i32).sqrt() };
    Histogram { bounds: (first..=end).map(bound).collect(), counts: counts[first..end].to_vec() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_values_start_a_bin_and_the_top_is_in_the_last() {
        assert_eq!([0.0, 44.99, 45.0 - 2e-6, 180.0].map(angle_bin), [0, 8, 9, 35]);
        assert_eq!([0.0, 0.5, 1.0].map(ratio_bin), [0, 10, 19]);
    }

    #[test]
    fn a_length_lies_between_the_bounds_of_its_bin() {
        const UNIT: f64 = 8.0;
        for length in [0.0, 1e-200, 1e-9, 0.3, 2.0, 7.9] {
            let mut counts = [0; LENGTH_BINS];
            counts[length_bin(length / UNIT)] = 1;
            let Histogram { bounds, counts } = length_histogram(&counts, UNIT);
            assert_eq!(counts, [1]);
            assert!((bounds[0]..bounds[1]).contains(&length), "{length} in {bounds:?}");
        }
    }
}
