//! Numbers of the form integer × 2^e, of any size.
//!
//! Every f64 is one, and so are their sums and products. Nothing is ever rounded, until [`Dyadic::round`].

use super::float::{decompose, times_power_of_two};
use super::ring::Ring;
use crate::kernel::sign::Sign;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

/// `mantissa` × 2^`exponent`. The mantissa need not be odd, and zero can have any exponent.
#[derive(Clone, Debug)]
pub(crate) struct Dyadic {
    mantissa: IBig,
    exponent: i32,
}

impl From<f64> for Dyadic {
    fn from(value: f64) -> Self {
        if value == 0.0 {
            return Self { mantissa: IBig::ZERO, exponent: 0 };
        }
        let (magnitude, exponent) = decompose(value);
        Self { mantissa: IBig::from(if value < 0.0 { -(magnitude as i64) } else { magnitude as i64 }), exponent }
    }
}

impl Dyadic {
    /// How long the mantissa is.
    pub fn bits(&self) -> usize {
        self.mantissa.bit_len()
    }

    pub fn sign(&self) -> Sign {
        self.mantissa.cmp(&IBig::ZERO).into()
    }

    /// The nearest f64, or one of the two nearest among subnormals.
    pub fn round(&self) -> f64 {
        let magnitude = (&self.mantissa).unsigned_abs();
        let Some(zeros) = magnitude.trailing_zeros() else { return 0.0 };
        let dropped = magnitude.bit_len().saturating_sub(64);
        let top = u64::try_from(magnitude >> dropped).expect("at most 64 bits are left");
        // The cast to f64 rounds. If a one was dropped, a one in the last place keeps the cast from seeing a tie.
        let sticky = u64::from(zeros < dropped);
        let value = times_power_of_two((top | sticky) as f64, self.exponent + dropped as i32);
        if self.sign().is_negative() { -value } else { value }
    }

    /// Brings both numbers to the lesser exponent and combines their mantissas. A zero takes the other's exponent, so
    /// that it makes no mantissa longer.
    fn aligned(&self, other: &Self, combine: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let gap = self.exponent - other.exponent;
        if gap == 0 || other.mantissa.is_zero() {
            Self { mantissa: combine(&self.mantissa, &other.mantissa), exponent: self.exponent }
        } else if gap > 0 || self.mantissa.is_zero() {
            let shifted = &self.mantissa << gap.max(0) as usize;
            Self { mantissa: combine(&shifted, &other.mantissa), exponent: other.exponent }
        } else {
            let shifted = &other.mantissa << -gap as usize;
            Self { mantissa: combine(&self.mantissa, &shifted), exponent: self.exponent }
        }
    }
}

impl Ring for Dyadic {
    fn plus(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a - b)
    }

    fn times(&self, other: &Self) -> Self {
        Self { mantissa: &self.mantissa * &other.mantissa, exponent: self.exponent + other.exponent }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::numbers::ROUNDOFF;
    use proptest::prelude::*;

    fn number() -> impl Strategy<Value = f64> {
        (-9..=9, -70..70).prop_map(|(thirds, exponent)| f64::from(thirds) / 3.0 * 2f64.powi(exponent))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        /// The processor, too, finds each of these exactly and rounds once.
        #[test]
        fn results_round_as_the_processor_does(x in number(), y in number(), z in number()) {
            let [a, b, c] = [x, y, z].map(Dyadic::from);
            prop_assert_eq!(a.plus(&b).round(), x + y);
            prop_assert_eq!(a.minus(&b).round(), x - y);
            prop_assert_eq!(a.times(&b).plus(&c).round(), x.mul_add(y, z));
        }
    }

    #[test]
    fn a_bit_far_below_breaks_a_tie() {
        let tie = Dyadic::from(1.0).plus(&ROUNDOFF.into());
        assert_eq!(tie.round(), 1.0);
        assert_eq!(tie.plus(&1e-300.into()).round(), 1f64.next_up());
    }

    #[test]
    fn numbers_beyond_f64_keep_their_sign() {
        let tiny = Dyadic::from(-1e-300).times(&1e-300.into());
        assert_eq!((tiny.sign(), tiny.round()), (Sign::Negative, 0.0));
        assert_eq!(Dyadic::from(1e300).times(&1e300.into()).round(), f64::INFINITY);
    }
}
