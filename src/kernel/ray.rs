//! Whether a ray along x crosses a triangle, exactly.
//!
//! The ray is thought of as moved by ε in y and by ε² in z, so that it meets no edge.

use super::box_tree::Bounds;
use super::explicit::{orient2d, orient3d};
use super::sign::Sign;
use glam::DVec3;

/// The box of the ray from `start`.
#[inline]
pub(crate) fn bounds(start: DVec3) -> Bounds {
    Bounds { low: start, high: start.with_x(f64::INFINITY) }
}

#[inline]
pub(crate) fn hits(start: DVec3, triangle: [DVec3; 3]) -> bool {
    !clearly_misses(start, triangle) && crosses(start, triangle)
}

/// Whether the ray surely passes one edge on the left and another on the right. This dismisses most triangles, and has
/// no branches.
#[inline]
fn clearly_misses(start: DVec3, [a, b, c]: [DVec3; 3]) -> bool {
    /// Over twice what rounding can do: half an epsilon three times to each product, and once to their difference.
    const RELATIVE_ERROR: f64 = 1e-15;
    const ON_BOTH_HANDS: u8 = 0b11;
    // One bit for each hand, and none in doubt.
    let hand = |from: DVec3, to: DVec3| {
        let left = (from.y - start.y) * (to.z - start.z);
        let right = (from.z - start.z) * (to.y - start.y);
        let error = RELATIVE_ERROR * (left.abs() + right.abs()) + f64::MIN_POSITIVE;
        u8::from(left - right > error) | u8::from(right - left > error) << 1
    };
    hand(a, b) | hand(b, c) | hand(c, a) == ON_BOTH_HANDS
}

/// Whether the moved ray passes all three edges on the same hand, and the triangle is ahead of its start.
#[inline]
fn crosses(start: DVec3, [a, b, c]: [DVec3; 3]) -> bool {
    let hand = |from: DVec3, to: DVec3| match orient2d(from, to, start, 0) {
        Sign::Zero if from.z != to.z => Sign::of(from.z - to.z),
        Sign::Zero => Sign::of(to.y - from.y),
        sign => sign,
    };
    let facing = hand(a, b);
    hand(b, c) == facing && hand(c, a) == facing && (orient3d(a, b, c, start) * facing).is_negative()
}
