//! The parts of an f64.
//!
//! ```text
//!   63    62 … 52    51 … 0
//!   sign  field      fraction       |value| = (2⁵² + fraction) × 2^(field − 1023 − 52)    if field > 0: normal
//!                                   |value| =        fraction  × 2^(1     − 1023 − 52)    if field = 0: subnormal
//! ```

/// ε = 2⁻⁵³, the unit roundoff. Rounding changes a number by at most this share of it, unless it underflows.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

const FRACTION_BITS: i32 = 52;
const BIAS: i32 = 1023;

#[inline(always)]
fn exponent_field(value: f64) -> i32 {
    (value.to_bits() >> FRACTION_BITS) as i32 & 0x7ff
}

/// The `e` with 2^e ≤ |value| < 2^(e + 1), for a normal number.
#[inline]
pub(crate) fn binary_exponent(value: f64) -> i32 {
    exponent_field(value) - BIAS
}

/// The odd `m` and the `e` with |value| = m × 2^e, for a finite value that is not zero.
#[inline]
pub(crate) fn decompose(value: f64) -> (u64, i32) {
    debug_assert!(value != 0.0);
    let fraction = value.to_bits() & ((1 << FRACTION_BITS) - 1);
    let (mantissa, exponent) = match exponent_field(value) {
        0 => (fraction, 1 - BIAS - FRACTION_BITS),
        field => (fraction | 1 << FRACTION_BITS, field - BIAS - FRACTION_BITS),
    };
    let zeros = mantissa.trailing_zeros();
    (mantissa >> zeros, exponent + zeros as i32)
}

/// 2^exponent, for the exponents of normal numbers.
#[inline]
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    debug_assert!((1 - BIAS..=BIAS).contains(&exponent));
    f64::from_bits(((exponent + BIAS) as u64) << FRACTION_BITS)
}

/// `value` × 2^exponent, for a value from 1 to 2⁶⁴ and any exponent. It is exact if the result is normal.
#[inline]
pub(crate) fn times_power_of_two(value: f64, exponent: i32) -> f64 {
    // Beyond this the result is zero or infinite anyway, and within it each half is the exponent of a normal number.
    let exponent = exponent.clamp(-2000, 2000);
    let half = exponent / 2;
    value * power_of_two(half) * power_of_two(exponent - half)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_apart_from_the_least_to_the_greatest() {
        assert_eq!(decompose(5e-324), (1, -1074));
        assert_eq!(decompose(f64::MIN_POSITIVE.next_down()), ((1 << 52) - 1, -1074));
        assert_eq!(decompose(f64::MIN_POSITIVE), (1, -1022));
        assert_eq!(decompose(-0.75), (3, -2));
        assert_eq!(decompose(f64::MAX), ((1 << 53) - 1, 971));
        assert_eq!([-0.75, 1.0, 2f64.next_down(), 2.0].map(binary_exponent), [-1, 0, 0, 1]);
    }

    #[test]
    fn scaling_reaches_both_ends_of_the_range() {
        assert_eq!(times_power_of_two(power_of_two(63), -1137), 5e-324);
        assert_eq!(times_power_of_two(2f64.next_down(), 1023), f64::MAX);
        assert_eq!(times_power_of_two(power_of_two(64), -9999), 0.0);
        assert_eq!(times_power_of_two(1.0, 9999), f64::INFINITY);
    }
}
