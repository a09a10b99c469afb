//! Integers modulo 2¹²⁸, 2²⁵⁶ or 2⁵¹², which need no allocation.
//!
//! Dropping the high bits of the operands changes no low bit of a sum, a difference or a product. So a polynomial comes
//! out right modulo 2ⁿ, however often its inputs and its intermediate values overflow. If its true value is known to be
//! less than 2ⁿ⁻¹ in size, then those n bits, read in two's complement, are the true value. The caller must know that.

use super::float::decompose;
use super::ring::Ring;
use crate::kernel::sign::Sign;

/// An integer modulo 2^(64 LIMBS), low limb first.
#[derive(Clone, Copy)]
pub(crate) struct Wrapping<const LIMBS: usize>([u64; LIMBS]);

impl<const LIMBS: usize> Wrapping<LIMBS> {
    const ZERO: Self = Self([0; LIMBS]);

    /// `value / 2^unit`, which must be whole. It need not fit.
    #[inline]
    pub fn scaled(value: f64, unit: i32) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let (mantissa, exponent) = decompose(value);
        debug_assert!(exponent >= unit, "{value} is no whole multiple of 2^{unit}");
        let shift = (exponent - unit) as usize;
        let two_limbs = u128::from(mantissa) << (shift % 64);
        // The loop passes over places beyond the last limb, and lets the limbs stay in registers.
        let mut limbs = [0; LIMBS];
        for (index, limb) in limbs.iter_mut().enumerate() {
            if index == shift / 64 {
                *limb = two_limbs as u64;
            } else if index == shift / 64 + 1 {
                *limb = (two_limbs >> 64) as u64;
            }
        }
        if value < 0.0 { Self::ZERO.minus(&Self(limbs)) } else { Self(limbs) }
    }

    /// The sign in two's complement.
    pub fn sign(self) -> Sign {
        match self.0 {
            limbs if limbs[LIMBS - 1] >> 63 == 1 => Sign::Negative,
            limbs if limbs == [0; LIMBS] => Sign::Zero,
            _ => Sign::Positive,
        }
    }

    #[inline(always)]
    fn add_with_carry(&self, other: [u64; LIMBS], mut carry: u128) -> Self {
        Self(std::array::from_fn(|i| {
            let sum = u128::from(self.0[i]) + u128::from(other[i]) + carry;
            carry = sum >> 64;
            sum as u64
        }))
    }
}

impl<const LIMBS: usize> Ring for Wrapping<LIMBS> {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.add_with_carry(other.0, 0)
    }

    /// In two's complement, −x is x with every bit flipped, plus 1.
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.add_with_carry(other.0.map(|limb| !limb), 1)
    }

    /// Long multiplication, without the half that falls beyond the last limb.
    #[inline]
    fn times(&self, other: &Self) -> Self {
        let mut limbs = [0; LIMBS];
        for i in 0..LIMBS {
            let mut carry = 0;
            for j in 0..LIMBS - i {
                let sum = u128::from(self.0[i]) * u128::from(other.0[j]) + u128::from(limbs[i + j]) + carry;
                limbs[i + j] = sum as u64;
                carry = sum >> 64;
            }
        }
        Self(limbs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{Q, q};
    use proptest::prelude::*;

    /// Whether the limbs are congruent to `whole`.
    fn agrees<const LIMBS: usize>(number: Wrapping<LIMBS>, whole: Q) -> bool {
        let modulus = q(2.0).pow(64 * LIMBS as i32).to_integer();
        let value = number.0.iter().rev().fold(q(0.0).to_integer(), |high, &limb| (high << 64) + limb);
        (whole.to_integer() - value) % modulus == q(0.0).to_integer()
    }

    fn is_congruent_after_wrapping<const LIMBS: usize>(values: [f64; 4]) -> bool {
        let [a, b, c, d] = values.map(|value| Wrapping::<LIMBS>::scaled(value / 8.0, -3));
        let [qa, qb, qc, qd] = values.map(q);
        agrees(a.minus(&b).times(&c.plus(&d)), (qa - qb) * (qc + qd))
    }

    /// Long runs of ones, for carries, at any place in and beyond the limbs.
    fn whole_number() -> impl Strategy<Value = f64> {
        let mantissa = prop_oneof![-2..=2i64, Just((1 << 53) - 1), -(1i64 << 53)..1 << 53];
        (mantissa, prop_oneof![0..130, 0..600]).prop_map(|(mantissa, shift)| mantissa as f64 * 2f64.powi(shift))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn results_are_right_modulo_the_width(values in proptest::array::uniform4(whole_number())) {
            prop_assert!(is_congruent_after_wrapping::<2>(values));
            prop_assert!(is_congruent_after_wrapping::<4>(values));
            prop_assert!(is_congruent_after_wrapping::<8>(values));
        }
    }

    #[test]
    fn a_small_result_survives_the_overflow_of_its_terms() {
        let [big, one] = [2f64.powi(100), 1.0].map(|value| Wrapping::<2>::scaled(value, 0));
        let minus_one = big.plus(&one).times(&big.minus(&one)).minus(&big.times(&big));
        assert_eq!(minus_one.sign(), Sign::Negative);
        assert_eq!(minus_one.plus(&one).sign(), Sign::Zero);
        assert_eq!(minus_one.plus(&big).sign(), Sign::Positive);
    }
}
