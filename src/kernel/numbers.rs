//! The number types that a formula can be evaluated in.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// The unit roundoff of f64.
pub(super) const ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// Covers what a product can lose to underflow, and is large enough to keep error terms out of the slow subnormals.
pub(super) const UNDERFLOW: f64 = 1e-140;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    Negative = -1,
    Zero = 0,
    Positive = 1,
}

impl Sign {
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

/// All that a formula may do with numbers. There is no division.
pub(crate) trait Ring {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

impl Ring for f64 {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// An f64 with a running bound on its distance from the true value.
#[derive(Clone, Copy)]
pub(super) struct Bounded {
    pub value: f64,
    pub error: f64,
}

impl Bounded {
    #[inline(always)]
    fn rounded(value: f64, inherited: f64) -> Self {
        Self { value, error: inherited + value.abs() * ROUNDOFF }
    }

    /// The sign, if the error cannot change it. The margin covers the rounding of the bound itself.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        (self.value.abs() > self.error * 1.000_001).then(|| Sign::of(self.value))
    }
}

impl Ring for Bounded {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self::rounded(self.value - other.value, self.error + other.error)
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let inherited = (self.value.abs() + self.error) * other.error + other.value.abs() * self.error;
        Self::rounded(self.value * other.value, inherited + UNDERFLOW)
    }
}

/// An integer modulo 2^(64 N), low limb first.
///
/// Intermediate values may wrap: a result known to fit is still exact, and a failed filter proves that it is small.
#[derive(Clone, Copy)]
pub(super) struct Wrapping<const N: usize>([u64; N]);

impl<const N: usize> Wrapping<N> {
    /// `value / 2^unit`, which must be whole.
    #[inline]
    pub fn scaled(value: f64, unit: i32) -> Self {
        let mut limbs = [0; N];
        if value == 0.0 {
            return Self(limbs);
        }
        let (mantissa, exponent) = decompose(value);
        let shift = (exponent - unit) as usize;
        let shifted = u128::from(mantissa) << (shift % 64);
        for (index, limb) in limbs.iter_mut().enumerate() {
            if index == shift / 64 {
                *limb = shifted as u64;
            } else if index == shift / 64 + 1 {
                *limb = (shifted >> 64) as u64;
            }
        }
        if value < 0.0 { Self([0; N]).minus(&Self(limbs)) } else { Self(limbs) }
    }

    pub fn sign(self) -> Sign {
        match self.0 {
            limbs if limbs[N - 1] >> 63 == 1 => Sign::Negative,
            limbs if limbs == [0; N] => Sign::Zero,
            _ => Sign::Positive,
        }
    }

    #[inline(always)]
    fn add_with_carry(&self, other: [u64; N], mut carry: u128) -> Self {
        Self(std::array::from_fn(|i| {
            let sum = u128::from(self.0[i]) + u128::from(other[i]) + carry;
            carry = sum >> 64;
            sum as u64
        }))
    }
}

impl<const N: usize> Ring for Wrapping<N> {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.add_with_carry(other.0, 0)
    }
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.add_with_carry(other.0.map(|limb| !limb), 1)
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        let mut limbs = [0; N];
        for i in 0..N {
            let mut carry = 0;
            for j in 0..N - i {
                let sum = u128::from(self.0[i]) * u128::from(other.0[j]) + u128::from(limbs[i + j]) + carry;
                limbs[i + j] = sum as u64;
                carry = sum >> 64;
            }
        }
        Self(limbs)
    }
}

/// The odd `m` and the `e` with |value| = m × 2^e, for a finite value that is not zero.
#[inline]
pub(super) fn decompose(value: f64) -> (u64, i32) {
    let bits = value.to_bits();
    let (field, fraction) = ((bits >> 52) as i32 & 0x7ff, bits & ((1 << 52) - 1));
    let (mantissa, exponent) = if field == 0 { (fraction, -1074) } else { (fraction | 1 << 52, field - 1075) };
    let zeros = mantissa.trailing_zeros();
    (mantissa >> zeros, exponent + zeros as i32)
}

/// 2^exponent, for the exponents of normal numbers.
#[inline]
pub(super) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}
