//! The distance to a triangle, good to the rounding of its coordinates however thin it is.

use crate::api::Mesh;
use crate::kernel::geometry::segment_distance_squared;
use glam::DVec3;
use std::array::from_fn;

/// A frame is built on the longest edge. Its errors amount to moving the corners by rounding, whereas those of a
/// normal from a cross product grow with the aspect ratio.
pub(crate) fn distance_squared(point: DVec3, corners: [DVec3; 3]) -> f64 {
    let edges = [0, 1, 2].map(|i| (corners[i], corners[(i + 1) % 3]));
    let to_edges = DVec3::from(edges.map(|(a, b)| segment_distance_squared(point, a, b))).min_element();
    let longest = DVec3::from(edges.map(|(a, b)| a.distance_squared(b))).max_position();
    let [a, b, c] = [0, 1, 2].map(|i| corners[(longest + i) % 3]);
    let along = (b - a).normalize_or_zero();
    let reject = |vector: DVec3| (vector - along * along.dot(vector)).normalize_or_zero();
    let across = reject(reject(c - a));
    let [base, apex, foot] = [b, c, point].map(|p| glam::DVec2::new(along.dot(p - a), across.dot(p - a)));
    if foot.y > 0.0 && (apex - base).perp_dot(foot - base) > 0.0 && foot.perp_dot(apex) > 0.0 {
        to_edges.min((point - a - along * foot.x - across * foot.y).length_squared())
    } else {
        to_edges
    }
}

#[inline]
pub(crate) fn corners_of<const N: usize>(mesh: &Mesh, indices: &[u32; N]) -> [DVec3; N] {
    from_fn(|corner| DVec3::from(mesh.vertices[indices[corner] as usize]))
}

pub(crate) fn centroid<const N: usize>(corners: [DVec3; N]) -> DVec3 {
    corners.iter().map(|corner| *corner / N as f64).sum()
}

/// A power of two near `size`, and its inverse. Scaling by it is exact and keeps products in range.
#[inline]
pub(crate) fn unit_near(size: f64) -> (f64, f64) {
    let exponent = (size.to_bits() >> 52 & 0x7ff).clamp(1, 2045);
    (f64::from_bits(exponent << 52), f64::from_bits((2046 - exponent) << 52))
}
