//! Finds the exact sign of a formula: by a running error bound, then fixed-width integers, then unbounded ones.
//!
//! # Why a fixed width is exact
//!
//! Let every coordinate be a whole multiple of 2^unit. A formula is homogeneous, so its value is a whole number V times
//! 2^(degree × unit), and V is the same formula on the coordinates divided by 2^unit. Its terms can have many hundreds
//! of bits. But:
//!
//! - Sums and products modulo 2ⁿ give V modulo 2ⁿ, whatever overflows on the way.
//! - The running bound has just told us that the value is at most |estimate| + error in size. That is little, since the
//!   filter fails only when the terms cancel.
//! - If that makes |V| < 2ⁿ⁻¹, then V is the only such number with those n bits, and the top one is its sign.
//!
//! So the width follows from the result, and not from the terms.

use super::counters::{Stage, count};
use super::formulas::Formula;
use super::numbers::{Bounded, Dyadic, Ring, binary_exponent};
use super::operand::Operand;
use super::sign::Sign;
use std::array::from_fn;

/// The sign of `formula` on the vectors from `base` to each of `others`. Coordinates must be finite.
pub(crate) fn sign<const N: usize, F: Formula<N>>(formula: &F, base: Operand, others: [Operand; N]) -> Sign {
    let estimate = estimate(formula, &base, &others);
    if let Some(sign) = estimate.sign() {
        count(Stage::Running);
        return sign;
    }
    let greatest = estimate.value.abs() + estimate.error;
    let has_overflowed = !greatest.is_finite();
    if has_overflowed || base.long.is_some() || others.iter().any(|point| point.long.is_some()) {
        return unbounded(formula, &base, &others);
    }
    let unit = others.iter().fold(base.unit(), |unit, point| unit.min(point.unit()));
    match bits_needed(greatest, F::DEGREE * unit) {
        ..=128 => fixed_width::<2, N, F>(formula, &base, &others, unit),
        129..=256 => fixed_width::<4, N, F>(formula, &base, &others, unit),
        257..=512 => fixed_width::<8, N, F>(formula, &base, &others, unit),
        _ => unbounded(formula, &base, &others),
    }
}

#[inline(always)]
fn estimate<const N: usize, F: Formula<N>>(formula: &F, base: &Operand, others: &[Operand; N]) -> Bounded {
    formula.evaluate(&from_fn(|i| others[i].bounded_from(base)))
}

/// A width in bits that holds any multiple of 2^unit up to `greatest` in size, counted in those units.
#[inline(always)]
fn bits_needed(greatest: f64, unit: i32) -> i32 {
    let digits = binary_exponent(greatest) + 1 - unit;
    // One more for the sign, and one because `greatest` was rounded, and can be a little too low.
    digits + 2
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
    let vectors = from_fn(|i| from_fn(|axis| others[i].exact(axis).minus(&origin[axis])));
    formula.evaluate(&vectors).sign()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::formulas::{Area, Sphere, Volume};
    use crate::kernel::reference::{self, exact};
    use glam::DVec3;
    use proptest::prelude::*;

    const FROM_ABOVE: Area = Area { axis: 2 };

    /// A triangle whose area the running bound cannot decide, and for which [`bits_needed`] is as tight as it gets.
    struct Needle {
        corners: [DVec3; 3],
        unit: i32,
    }

    impl Needle {
        /// The differences lose the base's 3/8 to rounding. So the doubled area is over 2⁵⁵, though its estimate is
        /// less and the error bound is too: their sum, under 2⁵⁶, asks for 58 bits above the units' place.
        ///
        /// The area does not depend on z, but the unit does, which sets how many bits are asked for below that place.
        fn asking_for(bits: i32) -> Self {
            let far = 5.0 * 2f64.powi(50);
            let unit = -(bits - 58) / 2;
            let stretch = DVec3::new(if bits % 2 == 0 { 1.0 } else { 2.0 }, 1.0, 1.0);
            let corners = [[-0.375, 0.375, 2f64.powi(unit)], [-far, -far, 0.0], [far + 5.0, far, 0.0]];
            let needle = Self { corners: corners.map(|corner| DVec3::from(corner) * stretch), unit };

            let [base, others @ ..] = needle.corners.map(Operand::from);
            let estimate = estimate(&FROM_ABOVE, &base, &others);
            assert_eq!(estimate.sign(), None);
            assert_eq!(bits_needed(estimate.value.abs() + estimate.error, 2 * unit), bits);
            needle
        }

        fn sign_in<const LIMBS: usize>(&self) -> Sign {
            let [base, others @ ..] = self.corners.map(Operand::from);
            fixed_width::<LIMBS, 2, Area>(&FROM_ABOVE, &base, &others, self.unit)
        }

        fn true_sign(&self) -> Sign {
            reference::sign(&reference::area(self.corners.map(exact).each_ref()))
        }
    }

    fn check_hand_over<const LIMBS: usize>() {
        let limit = 64 * LIMBS as i32;
        for bits in limit - 2..=limit + 12 {
            let needle = Needle::asking_for(bits);
            let [a, b, c] = needle.corners.map(Operand::from);
            assert_eq!(sign(&FROM_ABOVE, a, [b, c]), needle.true_sign(), "{bits} bits");
            assert_eq!(sign(&FROM_ABOVE, a, [c, b]), -needle.true_sign(), "{bits} bits, mirrored");
        }
        // One bit over the limit only uses up the bit that is kept for rounding. Two bits over, the ring is wrong.
        let [just_fits, too_wide] = [limit + 1, limit + 2].map(Needle::asking_for);
        assert_eq!(just_fits.sign_in::<LIMBS>(), just_fits.true_sign());
        assert_eq!(too_wide.sign_in::<LIMBS>(), -too_wide.true_sign());
    }

    #[test]
    fn from_128_bits_to_256() {
        check_hand_over::<2>();
    }

    #[test]
    fn from_256_bits_to_512() {
        check_hand_over::<4>();
    }

    #[test]
    fn from_512_bits_to_unbounded() {
        check_hand_over::<8>();
    }

    #[test]
    fn an_estimate_that_overflows_says_nothing_of_the_width() {
        // Read as a number, the infinite estimate would ask for no bits at all in units as large as these.
        let corners = Needle::asking_for(130).corners.map(|corner| corner * 2f64.powi(900));
        let [a, b, c] = corners.map(Operand::from);
        assert_eq!(sign(&FROM_ABOVE, a, [b, c]), reference::sign(&reference::area(corners.map(exact).each_ref())));
    }

    #[test]
    fn a_long_point_is_not_cut_down_to_its_two_parts() {
        let short = Operand { low: DVec3::X * 0.5f64.powi(60), ..Operand::from(DVec3::ONE) };
        let digits = [short.exact(0).plus(&1e-100.into()), 1.0.into(), 1.0.into()];
        let long = Operand { long: Some(&digits), ..short };
        assert_eq!(sign(&FROM_ABOVE, DVec3::ZERO.into(), [long, short]), Sign::Positive);
        assert_eq!(sign(&FROM_ABOVE, long, [DVec3::ZERO.into(), short]), Sign::Negative);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(96))]

        /// The corners of a cube are all cospherical, and often coplanar. Where the nudge is too small for the running
        /// bound, it alone decides the sign, and the smaller it is, the more bits that takes.
        #[test]
        fn a_nudge_of_any_size_is_seen(
            mut points in crate::testing::grid_points(2, 5..6),
            nudged in 0..5usize,
            axis in 0..3usize,
            exponent in -220..-20,
        ) {
            let origin = points[nudged];
            points.iter_mut().for_each(|point| *point -= origin);
            points[nudged][axis] = 2f64.powi(exponent);
            let truth: [_; 5] = from_fn(|i| exact(points[i]));
            let [a, b, c, d, e] = from_fn(|i| Operand::from(points[i]));
            let volume = reference::volume(from_fn(|i| &truth[i]));
            prop_assert_eq!(sign(&Volume, a, [b, c, d]), reference::sign(&volume));
            let depth = reference::sphere_depth(truth.each_ref());
            prop_assert_eq!(sign(&Sphere, e, [a, b, c, d]), reference::sign(&depth));
        }
    }
}
