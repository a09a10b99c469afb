//! Approximate constructions and distances in f64. They steer quality, and never decide validity.
//!
//! The functions for centres take vectors from one corner, and give a vector from it. That keeps them accurate for a
//! small simplex far from the origin. For a flat simplex the centre is infinite or NaN, which callers must expect.

use super::powers::Powers;
use glam::DVec3;

/// The same for equal points, and only for those. Adding zero turns −0 into +0.
#[inline]
pub(crate) fn position_key(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}

/// Where the point of the line through `a` and `b` nearest to `point` is: 0 at `a`, 1 at `b`. If the two are
/// the same point, it is 0.
#[inline]
pub(crate) fn parameter_on_line(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    (point - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE)
}

#[inline]
pub(crate) fn segment_distance_squared(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    let nearest = parameter_on_line(point, a, b).clamp(0.0, 1.0);
    (point - a - (b - a) * nearest).length_squared()
}

/// The nearest point is straight below `point` if that is inside the triangle, and else on an edge. A triangle without
/// area has no inside.
pub(crate) fn triangle_distance_squared(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let normal = normal([a, b, c]);
    let edges = [(a, b), (b, c), (c, a)];
    let is_above_inside = edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0);
    if is_above_inside {
        return (point - a).dot(normal).squared() / normal.length_squared();
    }
    edges.iter().map(|&(from, to)| segment_distance_squared(point, from, to)).fold(f64::INFINITY, f64::min)
}

/// The point of a triangle that is nearest to `point`. It is a mean of the corners with weights from 0 to 1, so it is
/// on the triangle up to rounding even for a needle, of which it may not be quite the nearest.
#[inline]
pub(crate) fn nearest_on_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
    let normal = normal([a, b, c]);
    let edges = [(b, c), (c, a), (a, b)];
    let weight = |(from, to): (DVec3, DVec3)| (to - from).cross(point - from).dot(normal);
    let weights = DVec3::new(weight(edges[0]), weight(edges[1]), weight(edges[2]));
    if weights.min_element() > 0.0 {
        return a + ((b - a) * weights.y + (c - a) * weights.z) / weights.element_sum();
    }
    let (mut nearest, mut least) = (a, f64::INFINITY);
    for (opposite, (from, to)) in edges.into_iter().enumerate() {
        if weights[opposite] <= 0.0 {
            let foot = nearest_on_segment(point, from, to);
            let distance = foot.distance_squared(point);
            if distance < least {
                (nearest, least) = (foot, distance);
            }
        }
    }
    nearest
}

#[inline]
pub(crate) fn nearest_on_segment(point: DVec3, a: DVec3, b: DVec3) -> DVec3 {
    a + (b - a) * parameter_on_line(point, a, b).clamp(0.0, 1.0)
}

/// The normal whose length is twice the area.
#[inline]
pub(crate) fn normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

#[inline]
pub(crate) fn area(triangle: [DVec3; 3]) -> f64 {
    normal(triangle).length() / 2.0
}

/// The centre of the circle through the origin, `u` and `v`.
#[inline]
pub(crate) fn circle_centre(u: DVec3, v: DVec3) -> DVec3 {
    let normal = u.cross(v);
    (v * u.length_squared() - u * v.length_squared()).cross(normal) / (2.0 * normal.length_squared())
}

/// The centre of the sphere through the origin, `u`, `v` and `w`.
#[inline]
pub(crate) fn sphere_centre(u: DVec3, v: DVec3, w: DVec3) -> DVec3 {
    let across = v.cross(w);
    let sum = across * u.length_squared() + w.cross(u) * v.length_squared() + u.cross(v) * w.length_squared();
    sum / (2.0 * u.dot(across))
}

/// Whether a corner of the triangle is within `width` of the line of the others.
#[inline]
pub(crate) fn is_narrow(corners @ [a, b, c]: [DVec3; 3], width: f64) -> bool {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    normal(corners).length_squared() <= width * width * longest
}

/// From differences, so that it is inside even a tetrahedron that is only a few roundings thick.
#[inline]
pub(crate) fn centroid([a, b, c, d]: [DVec3; 4]) -> DVec3 {
    a + (b - a + (c - a) + (d - a)) / 4.0
}

/// Whether a corner of the tetrahedron is within `height` of the plane of the others.
#[inline]
pub(crate) fn is_flat([a, b, c, d]: [DVec3; 4], height: f64) -> bool {
    let (u, v, w) = (b - a, c - a, d - a);
    // The least height is over the largest face: the determinant, divided by the length of that face's normal.
    let squared = DVec3::length_squared;
    let across = u.cross(v);
    let largest = squared(across).max(squared(v.cross(w))).max(squared(w.cross(u))).max(squared((v - u).cross(w - u)));
    across.dot(w).squared() <= height * height * largest
}

/// The squared lengths of a tetrahedron's edges: ab, ac, ad, bc, bd and cd.
#[inline(always)]
pub(crate) fn squared_lengths([a, b, c, d]: [DVec3; 4]) -> [f64; 6] {
    let squared = DVec3::distance_squared;
    [squared(a, b), squared(a, c), squared(a, d), squared(b, c), squared(b, d), squared(c, d)]
}

/// Of the edges of a tetrahedron.
#[inline]
pub(crate) fn shortest_length(shape: [DVec3; 4]) -> f64 {
    squared_lengths(shape).into_iter().fold(f64::INFINITY, f64::min).sqrt()
}

/// The angle between two vectors in radians, accurate near 0 and π too.
#[inline]
pub(crate) fn angle(u: DVec3, v: DVec3) -> f64 {
    libm::atan2(u.cross(v).length(), u.dot(v))
}

/// [`normal`], right to a few ulps even for a needle, where the plain cross product cancels.
pub(crate) fn accurate_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    /// If the angle at `a` has a squared sine above this, cancellation costs the plain product under two bits.
    const WELL_SHAPED: f64 = 0.1;

    let plain = normal([a, b, c]);
    if plain.length_squared() > WELL_SHAPED * (b - a).length_squared() * (c - a).length_squared() {
        return plain;
    }
    let (u, u_low) = exact_difference(b, a);
    let (v, v_low) = exact_difference(c, a);
    // A fused multiply-add rounds only once. The second one gives exactly what rounding took from `product`.
    let minor = |i: usize, j: usize| {
        let product = u[j] * v[i];
        u[i].mul_add(v[j], -product) - u[j].mul_add(v[i], -product)
    };
    DVec3::new(minor(1, 2), minor(2, 0), minor(0, 1)) + (u.cross(v_low) + u_low.cross(v))
}

/// `to − from`, as a rounded part and all that rounding took from it (Knuth's two-sum).
#[inline]
fn exact_difference(to: DVec3, from: DVec3) -> (DVec3, DVec3) {
    let rounded = to - from;
    let step = rounded - to;
    (rounded, (to - (rounded - step)) - (from + step))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{exact, sub};
    use crate::testing::{grid_point, seeded};
    use glam::dvec3;
    use num_traits::ToPrimitive;
    use proptest::prelude::*;
    use std::f64::consts::PI;

    const TRIANGLE: [DVec3; 3] = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];

    #[test]
    fn distance_is_to_the_inside_an_edge_or_a_corner() {
        assert_eq!(triangle_distance_squared(dvec3(1.0, 1.0, -3.0), TRIANGLE), 9.0);
        assert_eq!(triangle_distance_squared(dvec3(3.0, 3.0, 1.0), TRIANGLE), 3.0);
        assert_eq!(triangle_distance_squared(dvec3(7.0, -4.0, 0.0), TRIANGLE), 25.0);
    }

    #[test]
    fn distance_to_a_degenerate_triangle_is_a_number() {
        assert_eq!(triangle_distance_squared(DVec3::Y, [DVec3::NEG_X, DVec3::X, DVec3::X * 2.0]), 1.0);
        assert_eq!(triangle_distance_squared(DVec3::Y, [DVec3::X; 3]), 2.0);
    }

    #[test]
    fn a_right_triangle_has_its_measures() {
        let [a, b, c] = TRIANGLE;
        assert_eq!((normal(TRIANGLE), area(TRIANGLE)), (16.0 * DVec3::Z, 8.0));
        assert_eq!(parameter_on_line(dvec3(-2.0, 7.0, 1.0), a, b), -0.5);
        assert_eq!(squared_lengths([a, b, c, DVec3::Z]), [16.0, 16.0, 1.0, 32.0, 17.0, 17.0]);
    }

    #[test]
    fn flatness_is_the_least_height_whichever_corner_has_it() {
        let [a, b, c] = TRIANGLE;
        let mut corners = [a, b, c, dvec3(1.0, 1.0, 0.125)];
        for _ in 0..4 {
            assert!(is_flat(corners, 0.125) && !is_flat(corners, 0.124));
            corners.rotate_left(1);
        }
    }

    #[test]
    fn angles_near_0_and_pi_keep_their_digits() {
        assert_eq!(angle(DVec3::X, dvec3(1.0, 1e-20, 0.0)), 1e-20);
        assert!((PI - angle(DVec3::X, dvec3(-1.0, 1e-10, 0.0)) - 1e-10).abs() < 1e-15);
    }

    #[test]
    fn a_needle_has_an_accurate_normal() {
        let (a, b) = (dvec3(0.1, -0.02, 0.003), dvec3(1.7, 2.3, -3.1));
        let c = a.lerp(b, 0.6) + 1e-13;
        let [u, v] = [b, c].map(|corner| sub(&exact(corner), &exact(a)));
        let minor = |(i, j): (usize, usize)| (&u[i] * &v[j] - &u[j] * &v[i]).to_f64().unwrap();
        let truth = DVec3::from([(1, 2), (2, 0), (0, 1)].map(minor));
        assert!(normal([a, b, c]).distance(truth) > 1e-6 * truth.length());
        assert!(accurate_normal([a, b, c]).distance(truth) < 1e-15 * truth.length());
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn centres_are_equally_far_from_all_corners([u, v, w] in prop::array::uniform3(grid_point(5))) {
            prop_assume!(u.cross(v).dot(w) != 0.0);
            let is_on = |centre: DVec3, tip: DVec3| (centre.distance(tip) - centre.length()).abs() < 1e-12;
            let circle = circle_centre(u, v);
            prop_assert!(is_on(circle, u) && is_on(circle, v) && circle.dot(u.cross(v)).abs() < 1e-12);
            prop_assert!([u, v, w].into_iter().all(|tip| is_on(sphere_centre(u, v, w), tip)));
        }
    }
}
