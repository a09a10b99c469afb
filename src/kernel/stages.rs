//! Finds the exact sign of a formula: by a running error bound, then fixed-width integers, then unbounded ones.

use super::counters::{Stage, count};
use super::dyadic::Dyadic;
use super::formulas::Formula;
use super::numbers::{Bounded, ROUNDOFF, Ring, Sign, UNDERFLOW, Wrapping, decompose};
use glam::DVec3;
use std::array::from_fn;

/// A point as the stages see it: exactly `rounded + low`, unless it needs the `long` form.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    pub(super) rounded: DVec3,
    pub(super) low: DVec3,
    pub(super) long: Option<&'a [Dyadic; 3]>,
}

impl From<DVec3> for Operand<'_> {
    #[inline]
    fn from(rounded: DVec3) -> Self {
        Self { rounded, low: DVec3::ZERO, long: None }
    }
}

impl Operand<'_> {
    pub(super) fn exact(&self, axis: usize) -> Dyadic {
        match self.long {
            Some(long) => long[axis].clone(),
            None if self.low[axis] == 0.0 => self.rounded[axis].into(),
            None => Dyadic::from(self.rounded[axis]).plus(&self.low[axis].into()),
        }
    }

    #[inline(always)]
    fn bounded_from(&self, base: &Self) -> [Bounded; 3] {
        let high = self.rounded - base.rounded;
        let value = high + (self.low - base.low);
        let error = (high.abs() + value.abs() + 4.0 * (self.low.abs() + base.low.abs())) * ROUNDOFF + UNDERFLOW;
        from_fn(|axis| Bounded { value: value[axis], error: error[axis] })
    }

    /// The exponent of the lowest bit that is set in any coordinate.
    #[inline]
    fn unit(&self) -> i32 {
        let words = self.rounded.to_array().into_iter().chain(self.low.to_array());
        words.filter(|&word| word != 0.0).map(|word| decompose(word).1).min().unwrap_or(1024)
    }

    #[inline]
    fn wrapping<const LIMBS: usize>(&self, unit: i32) -> [Wrapping<LIMBS>; 3] {
        let high = self.rounded.to_array().map(|word| Wrapping::scaled(word, unit));
        if self.low == DVec3::ZERO { high } else { from_fn(|k| high[k].plus(&Wrapping::scaled(self.low[k], unit))) }
    }
}

/// The sign of `formula` on the vectors from `base` to each of `others`. Coordinates must be finite.
pub(crate) fn sign<const N: usize, F: Formula<N>>(formula: &F, base: Operand, others: [Operand; N]) -> Sign {
    let estimate = formula.evaluate(&from_fn(|i| others[i].bounded_from(&base)));
    if let Some(sign) = estimate.sign() {
        count(Stage::Running);
        return sign;
    }
    let magnitude = estimate.value.abs() + estimate.error;
    if magnitude.is_finite() && base.long.is_none() && others.iter().all(|point| point.long.is_none()) {
        // The value is a whole multiple of 2^(degree × unit), and the estimate says how many bits that takes.
        let unit = others.iter().fold(base.unit(), |unit, point| unit.min(point.unit()));
        let bits = (magnitude.to_bits() >> 52) as i32 - 1020 - F::DEGREE * unit;
        match bits {
            ..=128 => return fixed_width::<2, N, F>(formula, &base, &others, unit),
            129..=256 => return fixed_width::<4, N, F>(formula, &base, &others, unit),
            257..=512 => return fixed_width::<8, N, F>(formula, &base, &others, unit),
            _ => {}
        }
    }
    unbounded(formula, &base, &others)
}

#[inline(never)]
fn fixed_width<const LIMBS: usize, const N: usize, F: Formula<N>>(
    formula: &F,
    base: &Operand,
    others: &[Operand; N],
    unit: i32,
) -> Sign {
    count(Stage::FixedWidth);
    let origin = base.wrapping::<LIMBS>(unit);
    let vectors = from_fn(|i| {
        let tip = others[i].wrapping::<LIMBS>(unit);
        from_fn(|axis| tip[axis].minus(&origin[axis]))
    });
    formula.evaluate(&vectors).sign()
}

#[cold]
pub(super) fn unbounded<const N: usize, F: Formula<N>>(formula: &F, base: &Operand, others: &[Operand; N]) -> Sign {
    count(Stage::Unbounded);
    let origin: [Dyadic; 3] = from_fn(|axis| base.exact(axis));
    formula.evaluate(&from_fn(|i| from_fn(|axis| others[i].exact(axis).minus(&origin[axis])))).sign()
}
