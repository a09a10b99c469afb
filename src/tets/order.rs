//! An insertion order that keeps walks short and cavities small.

use crate::kernel::Vertex;
use crate::kernel::box_tree::Bounds;
use glam::DVec3;

/// Spreads 21 bits over every third place.
fn spread(value: u64) -> u64 {
    let steps = [
        (32, 0x1f00000000ffff),
        (16, 0x1f0000ff0000ff),
        (8, 0x100f00f00f00f00f),
        (4, 0x10c30c30c30c30c3),
        (2, 0x1249249249249249),
    ];
    steps.into_iter().fold(value, |bits, (shift, mask)| (bits | bits << shift) & mask)
}

/// The place of a point of `bounds` along a Z curve, in 63 bits.
#[inline]
pub(crate) fn z_order(point: DVec3, bounds: &Bounds) -> u64 {
    let cell =
        ((point - bounds.low) * (f64::from((1 << 21) - 1) / (bounds.high - bounds.low).max_element())).as_uvec3();
    spread(cell.x.into()) | spread(cell.y.into()) << 1 | spread(cell.z.into()) << 2
}

/// A biased randomised insertion order (Amenta, Choi and Rote 2003): rounds that grow fourfold, each along a Z curve.
/// The round comes from a hash of the index, so the order is the same on every run.
pub(crate) fn spatial_order(vertices: &mut [Vertex], positions: &[DVec3]) {
    let bounds = Bounds::of(vertices.iter().map(|&vertex| positions[vertex]));
    vertices.sort_by_cached_key(|&vertex| {
        let hash = (u64::from(vertex.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (64 - hash.leading_zeros() / 2, z_order(positions[vertex], &bounds))
    });
}
