//! One point, as an argument of a predicate: the forms that it takes in each number type.

use super::numbers::{Bounded, Dyadic, ROUNDOFF, Ring, UNDERFLOW, Wrapping, decompose};
use glam::DVec3;
use std::array::from_fn;

/// A point that is exactly `rounded + low`, unless it needs the `long` form. Then that sum is as near as it can be.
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
    /// The vector from `base` to this point. Its error has these parts:
    ///
    /// | From | At most |
    /// |---|---|
    /// | Subtracting the rounded parts | ε `high` |
    /// | Subtracting the low parts | ε `lows` |
    /// | Adding the two differences | ε `value` |
    /// | What a long point has beyond its low part | ε `lows`, or `UNDERFLOW` if that part underflowed |
    ///
    /// The bound takes twice what `lows` needs. That costs nothing, since the term is of the order ε².
    #[inline(always)]
    pub(super) fn bounded_from(&self, base: &Self) -> [Bounded; 3] {
        let high = self.rounded - base.rounded;
        let value = high + (self.low - base.low);
        let lows = self.low.abs() + base.low.abs();
        let error = (high.abs() + value.abs() + 4.0 * lows) * ROUNDOFF + UNDERFLOW;
        from_fn(|axis| Bounded { value: value[axis], error: error[axis] })
    }

    /// The greatest `e` such that both parts of each coordinate are whole multiples of 2^e. For the origin, which is a
    /// multiple of anything, it is more than for any other point.
    #[inline]
    pub(super) fn unit(&self) -> i32 {
        let parts = self.rounded.to_array().into_iter().chain(self.low.to_array());
        let lowest_bits = parts.filter(|&part| part != 0.0).map(|part| decompose(part).1);
        lowest_bits.min().unwrap_or(f64::MAX_EXP)
    }

    /// The coordinates of a point that is not long, in multiples of 2^unit.
    #[inline]
    pub(super) fn wrapping<const LIMBS: usize>(&self, unit: i32) -> [Wrapping<LIMBS>; 3] {
        debug_assert!(self.long.is_none());
        let high = self.rounded.to_array().map(|part| Wrapping::scaled(part, unit));
        if self.low == DVec3::ZERO {
            return high;
        }
        from_fn(|axis| high[axis].plus(&Wrapping::scaled(self.low[axis], unit)))
    }

    /// One coordinate, without loss.
    pub(super) fn exact(&self, axis: usize) -> Dyadic {
        match self.long {
            Some(long) => long[axis].clone(),
            None if self.low[axis] == 0.0 => self.rounded[axis].into(),
            None => Dyadic::from(self.rounded[axis]).plus(&self.low[axis].into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{Q, q};
    use num_traits::Signed;

    fn on_x_axis(rounded: f64, low: f64) -> Operand<'static> {
        Operand { rounded: DVec3::X * rounded, low: DVec3::X * low, long: None }
    }

    /// The true error of the vector's x, as a share of its bound.
    fn share_of_bound(tip: Operand, base: Operand, truth: Q) -> Q {
        let [x, ..] = tip.bounded_from(&base);
        (q(x.value) - truth).abs() / q(x.error)
    }

    #[test]
    fn the_bound_just_covers_two_roundings_that_go_the_same_way() {
        let share = share_of_bound(on_x_axis(1.0, ROUNDOFF), on_x_axis(-ROUNDOFF, 0.0), q(1.0 + 2.0 * ROUNDOFF));
        assert!(q(0.99) < share && share <= q(1.0), "{share}");
    }

    #[test]
    fn the_bound_covers_what_long_points_have_beyond_their_low_parts() {
        // Both points have the same two parts, so the vector seems to be zero. The first rest is half an ulp of the low
        // part, and the second underflows.
        for [rounded, low, rest, times] in [[4.0, ROUNDOFF, ROUNDOFF, ROUNDOFF], [0.0, 0.0, 1e-200, 1e-200]] {
            let short = on_x_axis(rounded, low);
            let rest_exactly = Dyadic::from(rest).times(&times.into());
            let [above, below] = [short.exact(0).plus(&rest_exactly), short.exact(0).minus(&rest_exactly)]
                .map(|x| [x, 0.0.into(), 0.0.into()]);
            let [tip, base] = [&above, &below].map(|long| Operand { long: Some(long), ..short });
            assert!(share_of_bound(tip, base, q(2.0) * q(rest) * q(times)) <= q(1.0));
        }
    }

    #[test]
    fn the_unit_is_the_lowest_bit_of_any_part() {
        assert_eq!(Operand::from(DVec3::new(12.0, 0.0, -40.0)).unit(), 2);
        assert_eq!(on_x_axis(1.0, 3.0 * 0.5f64.powi(70)).unit(), -70);
        assert!(Operand::from(DVec3::ZERO).unit() > on_x_axis(2f64.powi(1023), 0.0).unit());
    }
}
