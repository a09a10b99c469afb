//! The distance to a triangle, good to the rounding of its coordinates however thin it is.

use crate::kernel::geometry::segment_distance_squared;
use glam::DVec3;

/// A frame is built on the longest edge. Its errors amount to moving the corners by rounding, whereas those of a
/// normal from a cross product grow with the aspect ratio.
pub(super) fn distance_squared(point: DVec3, corners: [DVec3; 3]) -> f64 {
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
