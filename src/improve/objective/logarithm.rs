//! The natural logarithm to within 0.01, rising and continuous. Unlike `ln`, it is the same on every machine.
//!
//! A positive float is 2^exponent × (1 + fraction), with both parts in its bits. Its binary logarithm is the exponent
//! plus log₂(1 + fraction), and a parabola through (0, 0) and (1, 1) stands in for the second term.

use super::lanes::{Lanes, WIDTH, each_lane, splat};

/// The parabola is x × (`SLOPE` − `BEND` × x). The two differ by 1, so that it ends at 1.
const SLOPE: f64 = 1.3466;
const BEND: f64 = 0.3466;

#[inline]
pub(in crate::improve) fn logarithm(value: f64) -> f64 {
    const FRACTION_BITS: u32 = 52;
    const BIAS: i32 = 1023;
    let bits = value.to_bits();
    let exponent = f64::from((bits >> FRACTION_BITS) as i32 - BIAS);
    let fraction = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1_f64.to_bits()) - 1.0;
    (exponent + fraction * (SLOPE - BEND * fraction)) * std::f64::consts::LN_2
}

/// [`logarithm`] in each lane.
#[inline(always)]
pub(super) fn logarithms(values: Lanes) -> Lanes {
    const FRACTION_BITS: u32 = 23;
    const BIAS: i32 = 127;
    let bits = each_lane!(i => values.0[i].to_bits());
    let exponent = Lanes(each_lane!(i => ((bits[i] >> FRACTION_BITS) as i32 - BIAS) as f32));
    let mantissa = Lanes(each_lane!(i => f32::from_bits(bits[i] & ((1 << FRACTION_BITS) - 1) | 1_f32.to_bits())));
    let fraction = mantissa - splat(1.0);
    (exponent + fraction * (splat(SLOPE as f32) - splat(BEND as f32) * fraction)) * splat(std::f32::consts::LN_2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_versions_rise_and_stay_near_the_true_logarithm() {
        let mut previous = f64::NEG_INFINITY;
        for value in (-2000..2000).map(|step| 1.01_f64.powi(step)) {
            assert!((logarithm(value) - value.ln()).abs() < 0.01, "{value}");
            assert!(logarithm(value) > previous, "{value}");
            assert!((f64::from(logarithms(splat(value as f32)).0[0]) - logarithm(value)).abs() < 1e-5, "{value}");
            previous = logarithm(value);
        }
        assert_eq!(logarithm(1.0), 0.0);
    }
}
