//! Numbers of the form integer × 2^e, of any size: closed under everything that the kernel does.

use super::numbers::{Ring, Sign, decompose, power_of_two};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

#[derive(Clone, Debug)]
pub(super) struct Dyadic {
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
    #[cfg(test)]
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
        let sticky = u64::from(zeros < dropped);
        let exponent = (self.exponent + dropped as i32).clamp(-2000, 2000);
        let value = (top | sticky) as f64 * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2);
        if self.sign().is_negative() { -value } else { value }
    }

    fn aligned(&self, other: &Self, combine: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let gap = self.exponent - other.exponent;
        let (mantissa, exponent) = if gap == 0 || other.mantissa.is_zero() {
            (combine(&self.mantissa, &other.mantissa), self.exponent)
        } else if gap > 0 || self.mantissa.is_zero() {
            (combine(&(&self.mantissa << gap.max(0) as usize), &other.mantissa), other.exponent)
        } else {
            (combine(&self.mantissa, &(&other.mantissa << -gap as usize)), self.exponent)
        };
        Self { mantissa, exponent }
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
