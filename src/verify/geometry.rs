//! Measures that hold for any mesh: however large or small its coordinates, and however thin its elements.

use crate::kernel::geometry::segment_distance_squared;
use glam::{DVec2, DVec3};

/// How far a boundary may be from its surface by rounding alone, as a share of the largest coordinate: the mesher's
/// own 2⁻⁴⁴, and room for a file with 14 digits and for the error of measuring.
pub(crate) const ROUNDING: f64 = 1.0 / (1u64 << 42) as f64;

/// A power of two to measure in. Scaling by it is exact, and keeps products of lengths within the range of f64.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    pub size: f64,
    pub inverse: f64,
}

impl Unit {
    /// The power of two at or below `length`, as far as both it and its inverse are normal numbers.
    #[inline]
    pub fn near(length: f64) -> Self {
        const FRACTION_BITS: u32 = 52;
        const BIAS: u64 = 1023;
        let exponent = (length.to_bits() >> FRACTION_BITS & 0x7ff).clamp(1, 2 * BIAS - 1);
        Self {
            size: f64::from_bits(exponent << FRACTION_BITS),
            inverse: f64::from_bits((2 * BIAS - exponent) << FRACTION_BITS),
        }
    }
}

/// It divides before it adds, so that it cannot overflow.
pub(crate) fn centroid<const N: usize>(corners: [DVec3; N]) -> DVec3 {
    corners.iter().map(|corner| *corner / N as f64).sum()
}

/// The squared distance to a triangle, good to the rounding of its coordinates however thin it is.
///
/// The error of a normal from a cross product grows with the aspect ratio. So this builds a frame on the longest
/// edge instead, whose errors amount to moving the corners by rounding.
///
/// ```text
///   across ^       c
///          |     /   \
///          |   / foot  \
///          a ----------- b --> along
/// ```
pub(crate) fn distance_squared(point: DVec3, corners: [DVec3; 3]) -> f64 {
    let edges = [0, 1, 2].map(|i| (corners[i], corners[(i + 1) % 3]));
    let to_edges = DVec3::from(edges.map(|(a, b)| segment_distance_squared(point, a, b))).min_element();

    let longest = DVec3::from(edges.map(|(a, b)| a.distance_squared(b))).max_position();
    let [a, b, c] = [0, 1, 2].map(|i| corners[(longest + i) % 3]);
    let along = (b - a).normalize_or_zero();
    let orthogonalize = |vector: DVec3| (vector - along * along.dot(vector)).normalize_or_zero();
    // In a thin triangle the first pass cancels nearly everything, and the second removes what rounding left.
    let across = orthogonalize(orthogonalize(c - a));

    let [b, c, foot] = [b, c, point].map(|p| DVec2::new(along.dot(p - a), across.dot(p - a)));
    let is_foot_inside = foot.y > 0.0 && (c - b).perp_dot(foot - b) > 0.0 && foot.perp_dot(c) > 0.0;
    if !is_foot_inside {
        return to_edges;
    }
    to_edges.min((point - a - along * foot.x - across * foot.y).length_squared())
}

/// Whether an edge stays near `triangles` from end to end. It is true if all of the edge is within `reach` of them, and
/// false if any of it is farther than twice that.
///
/// The points near one triangle are a convex set, so a piece of the edge is near if both its ends are near the same
/// triangle. Other pieces are halved. That ends at the latest when they are as short as the reach.
pub(super) fn is_edge_near([a, b]: [DVec3; 2], triangles: &[[DVec3; 3]], reach: f64) -> bool {
    let is_within = |point, triangle, distance: f64| distance_squared(point, triangle) <= distance * distance;
    if triangles.iter().any(|&triangle| is_within(a, triangle, 2.0 * reach) && is_within(b, triangle, 2.0 * reach)) {
        return true;
    }
    let middle = a.midpoint(b);
    let radius = a.distance(middle) + 2.0 * reach;
    let nearby: Vec<_> = triangles.iter().copied().filter(|&triangle| is_within(middle, triangle, radius)).collect();
    nearby.iter().any(|&triangle| is_within(middle, triangle, reach))
        && is_edge_near([a, middle], &nearby, reach)
        && is_edge_near([middle, b], &nearby, reach)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::triangle_distance_squared;
    use crate::testing::{grid_point, grid_points, seeded};
    use proptest::prelude::*;

    #[test]
    fn a_unit_has_an_exact_inverse_at_any_size() {
        assert_eq!([1.0, 7.9, 0.3].map(|length| Unit::near(length).size), [1.0, 4.0, 0.25]);
        for length in [0.0, 5e-324, 1e-300, 1e300, f64::MAX, f64::INFINITY] {
            let unit = Unit::near(length);
            assert_eq!(unit.size * unit.inverse, 1.0, "{length}");
        }
    }

    #[test]
    fn the_distance_to_a_cap_is_good_to_rounding() {
        let (a, b) = (DVec3::new(0.1, 0.2, 0.3), DVec3::new(0.9, 0.7, 0.4));
        let c = a.lerp(b, 0.4) + DVec3::new(1e-9, -2e-9, 1e-9);
        assert!(distance_squared((a + b + c) / 3.0, [a, b, c]).sqrt() < 1e-15);
        assert_eq!(distance_squared(DVec3::new(0.25, 0.25, 2.0), [DVec3::ZERO, DVec3::X, DVec3::Y]), 4.0);
    }

    #[test]
    fn an_edge_may_pass_from_triangle_to_triangle_but_not_over_a_gap() {
        let edge = [DVec3::new(-0.3, 0.25, 0.0), DVec3::new(0.7, 0.25, 0.0)];
        let halves = |gap: f64| {
            [[DVec3::ZERO, DVec3::Y, DVec3::NEG_X], [DVec3::ZERO, DVec3::X, DVec3::Y].map(|p| p + gap * DVec3::X)]
        };
        assert!(is_edge_near(edge, &halves(1e-14), 1e-14));
        assert!(!is_edge_near(edge, &halves(1e-13), 1e-14));
        assert!(!is_edge_near(edge, &halves(0.0)[1..], 1e-14));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// On a small grid the plain formula is all but exact.
        #[test]
        fn the_distance_agrees_with_the_plain_formula(point in grid_point(4), corners in grid_points(4, 3..4)) {
            let corners = [corners[0], corners[1], corners[2]];
            prop_assert!((distance_squared(point, corners) - triangle_distance_squared(point, corners)).abs() < 1e-12);
        }
    }
}
