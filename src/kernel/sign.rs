//! What a predicate answers.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// Signs compare, negate and multiply like the numbers −1, 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    Negative = -1,
    Zero = 0,
    Positive = 1,
}

impl Sign {
    /// The sign of a number. Both zeros, and NaN, give `Zero`.
    #[inline]
    pub fn of(value: f64) -> Self {
        value.partial_cmp(&0.0).unwrap_or(Ordering::Equal).into()
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self == Self::Positive
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self == Self::Negative
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self == Self::Zero
    }
}

impl From<Ordering> for Sign {
    #[inline]
    fn from(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl Neg for Sign {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        0.cmp(&(self as i8)).into()
    }
}

impl Mul for Sign {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        (self as i8 * other as i8).cmp(&0).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_behave_like_their_numbers() {
        let numbers = [-2.5, -0.0, 0.0, 5e-324];
        assert_eq!(numbers.map(Sign::of), [Sign::Negative, Sign::Zero, Sign::Zero, Sign::Positive]);
        for a in numbers {
            assert_eq!(-Sign::of(a), Sign::of(-a));
            for b in [-1.0, 0.0, 3.0] {
                assert_eq!(Sign::of(a) * Sign::of(b), Sign::of(a * b));
            }
        }
    }
}
