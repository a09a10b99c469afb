//! A running error bound: each operation works out how far off its result can be.
//!
//! The invariant is |value − true value| ≤ error. A result inherits an error from its operands, and its own rounding
//! adds ε |result|. After an overflow the error is infinite or NaN, and no sign is given.

use super::float::ROUNDOFF;
use super::ring::Ring;
use crate::kernel::sign::Sign;

/// Covers what a product can lose to underflow, which is under 1e-323. It is far larger than that so that the product
/// of two errors is still a normal number, since arithmetic on subnormal ones is slow.
pub(crate) const UNDERFLOW: f64 = 1e-140;

/// The bound is itself rounded, and each operation can leave it short by a few ε of itself. This makes up for a
/// billion operations, and no formula has a hundred.
const MARGIN: f64 = 1.000_001;

/// An f64 with a bound on its distance from the true value.
#[derive(Clone, Copy)]
pub(crate) struct Bounded {
    pub value: f64,
    pub error: f64,
}

impl Bounded {
    #[inline(always)]
    fn rounded(value: f64, inherited: f64) -> Self {
        Self { value, error: inherited + value.abs() * ROUNDOFF }
    }

    /// The sign, if the error cannot change it. It is never zero.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        (self.value.abs() > self.error * MARGIN).then(|| Sign::of(self.value))
    }
}

impl Ring for Bounded {
    /// A sum loses nothing to underflow: if it is subnormal, it is exact.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self::rounded(self.value - other.value, self.error + other.error)
    }

    /// If x and y are off by d and e, their product is off by (x + d)(y + e) − x y = (x + d) e + y d.
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let inherited = (self.value.abs() + self.error) * other.error + other.value.abs() * self.error;
        Self::rounded(self.value * other.value, inherited + UNDERFLOW)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{Q, q};
    use num_traits::Signed;

    fn exact(value: f64) -> Bounded {
        Bounded { value, error: 0.0 }
    }

    /// Checks the invariant, and that it would not hold with an error that is 1 % less.
    fn assert_just_holds(result: Bounded, truth: Q) {
        let distance = (q(result.value) - truth).abs();
        assert!(distance <= q(result.error * MARGIN), "{} is too small", result.error);
        assert!(distance > q(result.error * 0.99), "the case is not at the margin");
    }

    #[test]
    fn the_bound_just_covers_the_worst_rounding() {
        // Each result is halfway between two numbers just above 1, where rounding does the most.
        assert_just_holds(exact(1.0).plus(&exact(ROUNDOFF)), q(1.0) + q(ROUNDOFF));
        assert_just_holds(exact(-1.0).minus(&exact(ROUNDOFF)), q(-1.0) - q(ROUNDOFF));
        let [x, y] = [26, 27].map(|bit| 1.0 + 0.5f64.powi(bit));
        assert_just_holds(exact(x).times(&exact(y)), q(x) * q(y));
    }

    #[test]
    fn the_bound_just_covers_the_worst_operands() {
        let x = Bounded { value: -3.0, error: 1.0 };
        let y = Bounded { value: -5.0, error: 2.0 };
        assert_just_holds(x.plus(&y), q(-4.0 + -7.0));
        assert_just_holds(x.minus(&y), q(-2.0 - -7.0));
        assert_just_holds(x.times(&y), q(-4.0 * -7.0));
    }

    #[test]
    fn the_margin_covers_errors_that_rounding_drops_from_the_bound() {
        let mut sum = Bounded { value: 0.0, error: 1.0 };
        for _ in 0..8 {
            sum = sum.plus(&Bounded { value: 0.0, error: ROUNDOFF });
        }
        // The true value can be as low as zero, though the value is above the error.
        let sum = sum.plus(&exact(1.0 + 8.0 * ROUNDOFF));
        assert!(sum.value > sum.error);
        assert_eq!(sum.sign(), None);
        assert_eq!(Bounded { value: -1.001, error: 1.0 }.sign(), Some(Sign::Negative));
    }

    #[test]
    fn underflow_and_overflow_give_no_sign() {
        // The first product underflows to zero, so 1e-100 − 1e-120 comes out negative.
        let lost = exact(1e-200).times(&exact(1e-200)).times(&exact(1e300)).minus(&exact(1e-120));
        assert!(lost.value < 0.0);
        assert_eq!(lost.sign(), None);
        let huge = exact(1e200).times(&exact(1e200));
        assert_eq!(huge.sign(), None);
        assert_eq!(huge.minus(&huge).sign(), None);
    }
}
