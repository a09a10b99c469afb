//! Approximate constructions and distances in f64. They steer quality, and never decide validity.

use glam::DVec3;

/// Where the point of the line through `a` and `b` nearest to `point` is: 0 at `a`, 1 at `b`.
#[inline]
pub(crate) fn parameter_on_line(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    (point - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE)
}

#[inline]
pub(crate) fn segment_distance_squared(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    (point - a - (b - a) * parameter_on_line(point, a, b).clamp(0.0, 1.0)).length_squared()
}

pub(crate) fn triangle_distance_squared(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let normal = normal([a, b, c]);
    let edges = [(a, b), (b, c), (c, a)];
    if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).powi(2) / normal.length_squared();
    }
    edges.iter().map(|&(from, to)| segment_distance_squared(point, from, to)).fold(f64::INFINITY, f64::min)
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

/// Whether a corner of the tetrahedron is within `height` of the plane of the others.
#[inline]
pub(crate) fn is_flat([a, b, c, d]: [DVec3; 4], height: f64) -> bool {
    let (u, v, w) = (b - a, c - a, d - a);
    let (across, squared) = (u.cross(v), DVec3::length_squared);
    let widest = squared(across).max(squared(v.cross(w))).max(squared(w.cross(u))).max(squared((v - u).cross(w - u)));
    across.dot(w).powi(2) <= height * height * widest
}

/// The squared lengths of a tetrahedron's edges.
#[inline(always)]
pub(crate) fn squared_lengths([a, b, c, d]: [DVec3; 4]) -> [f64; 6] {
    let squared = DVec3::distance_squared;
    [squared(a, b), squared(a, c), squared(a, d), squared(b, c), squared(b, d), squared(c, d)]
}

/// The angle between two vectors in radians, accurate near 0 and π too.
#[inline]
pub(crate) fn angle(u: DVec3, v: DVec3) -> f64 {
    u.cross(v).length().atan2(u.dot(v))
}

/// [`normal`], right to a few ulps even for a needle, where the plain cross product cancels.
pub(crate) fn accurate_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    let plain = normal([a, b, c]);
    if plain.length_squared() > 0.1 * (b - a).length_squared() * (c - a).length_squared() {
        return plain;
    }
    // Each difference as a rounded part and its error (Knuth's two-sum), and each product likewise, by FMA.
    let split = |to: DVec3| {
        let high = to - a;
        let from_a = high - to;
        (high, (to - (high - from_a)) - (a + from_a))
    };
    let ((u, u_low), (v, v_low)) = (split(b), split(c));
    let minor = |i: usize, j: usize| {
        let product = u[j] * v[i];
        u[i].mul_add(v[j], -product) - u[j].mul_add(v[i], -product)
    };
    DVec3::new(minor(1, 2), minor(2, 0), minor(0, 1)) + (u.cross(v_low) + u_low.cross(v))
}
