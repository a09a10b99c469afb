//! Whole-number arithmetic for homogeneous coordinates, and the ways there from f64 and back.

use crate::kernel::numbers::{decompose, times_power_of_two};
use crate::kernel::sign::Sign;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use glam::DVec3;

/// x, y and z, times the fourth number, which is positive.
pub(super) type Homogeneous = [IBig; 4];

/// The index of that fourth number.
pub(super) const W: usize = 3;

/// The same point, with the least power of two for w that makes the others whole.
pub(super) fn homogeneous(point: DVec3) -> Homogeneous {
    let parts = [point.x, point.y, point.z, 1.0].map(|value| {
        let (magnitude, exponent) = if value == 0.0 { (0, 0) } else { decompose(value) };
        (if value < 0.0 { -(magnitude as i64) } else { magnitude as i64 }, exponent)
    });
    let least = parts.iter().fold(0, |least, &(_, exponent)| exponent.min(least));
    parts.map(|(mantissa, exponent)| IBig::from(mantissa) << (exponent - least) as usize)
}

pub(super) fn sign(value: &IBig) -> Sign {
    value.cmp(&IBig::ZERO).into()
}

pub(super) fn determinant([a, b, c]: [[&IBig; 3]; 3]) -> IBig {
    a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])
}

/// A quotient as an f64.
#[derive(Clone, Copy)]
pub(super) struct Quotient {
    /// The nearest f64, or one of the two nearest among subnormals.
    pub value: f64,
    /// Whether nothing was lost. A subnormal value is never trusted to be exact.
    pub is_exact: bool,
}

/// Divides by a positive denominator.
pub(super) fn divide(numerator: &IBig, denominator: &IBig) -> Quotient {
    if numerator.is_zero() {
        return Quotient { value: 0.0, is_exact: true };
    }
    debug_assert!(sign(denominator).is_positive());
    let (top, bottom) = (numerator.unsigned_abs(), denominator.unsigned_abs());
    let shift = 63 + bottom.bit_len() as i32 - top.bit_len() as i32;
    let (quotient, remainder) = (top << shift.max(0) as usize).div_rem(bottom << (-shift).max(0) as usize);
    // The cast to f64 rounds. If there is a remainder, a one in the last place keeps the cast from seeing a tie.
    let bits = u64::try_from(quotient).expect("the shift leaves 63 or 64 bits") | u64::from(!remainder.is_zero());
    let rounded = bits as f64;
    let magnitude = times_power_of_two(rounded, -shift);
    Quotient {
        value: if sign(numerator).is_negative() { -magnitude } else { magnitude },
        is_exact: magnitude.is_normal() && rounded as u128 == u128::from(bits),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    #[test]
    fn coordinates_become_whole() {
        assert_eq!(homogeneous(dvec3(0.75, -2.0, 0.0)), [3, -8, 0, 4].map(IBig::from));
        assert_eq!(homogeneous(dvec3(8.0, -0.0, 4.0)), [8, 0, 4, 1].map(IBig::from));
    }

    #[test]
    fn the_way_back_is_exact_from_the_least_number_to_the_greatest() {
        let point = dvec3(5e-324, -0.1, f64::MAX);
        let whole = homogeneous(point);
        assert_eq!([0, 1, 2].map(|axis| divide(&whole[axis], &whole[W]).value), point.to_array());
    }

    #[test]
    fn quotients_round_as_the_processor_does() {
        for (top, bottom) in (-30..30).flat_map(|top| (1..30).map(move |bottom| (top, bottom))) {
            let quotient = divide(&IBig::from(top), &IBig::from(bottom));
            assert_eq!(quotient.value, f64::from(top) / f64::from(bottom));
            assert_eq!(quotient.is_exact, 16 * top % bottom == 0, "{top} / {bottom}");
        }
    }

    #[test]
    fn a_remainder_breaks_a_tie() {
        let bottom = IBig::ONE << 200;
        let tie = &bottom + (&bottom >> 53);
        assert_eq!(divide(&tie, &bottom).value, 1.0);
        assert_eq!(divide(&(tie + IBig::ONE), &bottom).value, 1f64.next_up());
    }
}
