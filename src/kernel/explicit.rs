//! Exact predicates on plain coordinates of any finite size.

use super::formulas::{Area, Volume};
use super::sign::Sign;
use super::{filters, stages};
use glam::DVec3;
use std::ops::Range;

/// The sizes of coordinates for which the `robust` crate is exact. It has no guard of its own against underflow or
/// overflow. Coordinates in this range are multiples of 2⁻¹⁹², so each product of two differences, and each error of
/// one, is zero or between 2⁻³⁸⁴ and 1e121: far from both.
const ROBUST_RANGE: Range<f64> = 1e-42..1e60;

/// Positive if `d` sees `a b c` counter-clockwise.
#[inline(always)]
pub(crate) fn orient3d(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> Sign {
    filters::volume(b - a, c - a, d - a, 0.0).unwrap_or_else(|| orient3d_exactly(a, b, c, d))
}

#[inline(never)]
fn orient3d_exactly(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> Sign {
    // Faces square to an axis are by far the commonest degenerate case.
    let share_a_coordinate = (a.cmpeq(b) & a.cmpeq(c) & a.cmpeq(d)).any();
    if share_a_coordinate {
        return Sign::Zero;
    }
    stages::sign(&Volume, a.into(), [b.into(), c.into(), d.into()])
}

/// Positive if `a b c` is counter-clockwise when seen from the tip of `axis`.
#[inline]
pub(crate) fn orient2d(a: DVec3, b: DVec3, c: DVec3, axis: usize) -> Sign {
    let flat = [a, b, c].map(|point| robust::Coord { x: point[(axis + 1) % 3], y: point[(axis + 2) % 3] });
    let in_range = |value: f64| value == 0.0 || ROBUST_RANGE.contains(&value.abs());
    if flat.iter().all(|point| in_range(point.x) && in_range(point.y)) {
        Sign::of(robust::orient2d(flat[0], flat[1], flat[2]))
    } else {
        stages::sign(&Area { axis }, a.into(), [b.into(), c.into()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{self, exact};
    use glam::{Vec3Swizzles, dvec3};
    use proptest::prelude::*;

    #[test]
    fn orient2d_is_exact_on_both_sides_of_each_end_of_its_range() {
        // The doubled area is (1 + h)² − (1 + 2h) = h², the last bit of a product: the first thing to underflow.
        let h = f64::EPSILON;
        let needle = [DVec3::ZERO, dvec3(1.0 + h, 1.0, 0.0), dvec3(1.0 + 2.0 * h, 1.0 + h, 0.0)];
        for exponent in -1022..=1023 {
            let [a, b, c] = needle.map(|corner| corner * 2f64.powi(exponent));
            assert_eq!(orient2d(a, b, c, 2), Sign::Positive, "at 2^{exponent}");
            assert_eq!(orient2d(b.zxy(), c.zxy(), a.zxy(), 0), Sign::Positive, "at 2^{exponent}");
            assert_eq!(orient2d(a.yzx(), c.yzx(), b.yzx(), 1), Sign::Negative, "at 2^{exponent}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        /// Each axis has a step of its own, so that some terms can underflow while others overflow.
        #[test]
        fn orientations_match_rationals(
            points in prop::array::uniform4(crate::testing::grid_point(3)),
            steps in prop::array::uniform3(prop::sample::select(vec![1.0, 1.0, 0.1, 0.1, 1e-170, 1e170])),
        ) {
            let corners @ [a, b, c, d] = points.map(|point| (point + 1.0) * DVec3::from(steps));
            let [p, q, r, s] = corners.map(exact);
            prop_assert_eq!(orient3d(a, b, c, d), reference::sign(&reference::volume([&p, &q, &r, &s])));
            prop_assert_eq!(orient2d(a, b, c, 2), reference::sign(&reference::area([&p, &q, &r])));
        }
    }
}
