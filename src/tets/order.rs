//! An insertion order that keeps walks short and cavities small.
//!
//! A random order keeps the expected cavities small, whatever the points. An order along a space-filling curve keeps
//! each point near the last, so that the walk to it is short and stays in the cache. The *biased randomised insertion
//! order* of Amenta, Choi and Rote 2003 has both: random rounds of growing size, each along a curve.

use crate::kernel::Vertex;
use crate::kernel::box_tree::Bounds;
use glam::DVec3;

/// Three coordinates of this many bits fill a `u64`.
const BITS: u32 = 21;

/// Spreads 21 bits over every third place. Each step halves the groups of bits, and moves the upper halves up.
fn spread(value: u64) -> u64 {
    let steps = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    steps.into_iter().fold(value, |bits, (shift, mask)| (bits | bits << shift) & mask)
}

/// The place of a point of `bounds` along a Z curve, in 63 bits.
///
/// The bits of its three coordinates are interleaved, so the curve finishes each octant, at every scale, before it goes
/// on to the next.
#[inline]
pub(crate) fn z_order(point: DVec3, bounds: &Bounds) -> u64 {
    let cells_in_a_unit = f64::from((1 << BITS) - 1) / (bounds.high - bounds.low).max_element();
    let cell = ((point - bounds.low) * cells_in_a_unit).as_uvec3();
    spread(cell.x.into()) | spread(cell.y.into()) << 1 | spread(cell.z.into()) << 2
}

/// The round of a vertex: 64 for three in four, 63 for three in four of the rest, and so on.
///
/// It comes from a hash, so the order is the same on every run.
fn round_of(vertex: Vertex) -> u32 {
    let hash = (u64::from(vertex.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let hash = (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    64 - hash.leading_zeros() / 2
}

/// Sorts into rounds that grow fourfold, each along a Z curve.
pub(super) fn spatial_order(vertices: &mut [Vertex], positions: &[DVec3]) {
    let bounds = Bounds::of(vertices.iter().map(|&vertex| positions[vertex]));
    vertices.sort_by_cached_key(|&vertex| (round_of(vertex), z_order(positions[vertex], &bounds)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tets::tests::grid;

    #[test]
    fn each_bit_goes_to_three_times_its_place() {
        assert!((0..BITS).all(|bit| spread(1 << bit) == 1 << (3 * bit)));
    }

    #[test]
    fn the_curve_takes_the_octants_in_turn_and_fills_its_63_bits() {
        let bounds = Bounds::of([DVec3::ZERO, DVec3::ONE]);
        assert!(grid(2).map(|corner| z_order(0.3 + 0.5 * corner, &bounds) >> 60).eq(0..8));
        assert_eq!([z_order(bounds.low, &bounds), z_order(bounds.high, &bounds)], [0, u64::MAX >> 1]);
    }

    #[test]
    fn rounds_grow_fourfold_and_steps_are_short() {
        let positions: Vec<_> = grid(16).collect();
        let mut order: Vec<_> = Vertex::range(positions.len()).collect();
        spatial_order(&mut order, &positions);

        let sizes: Vec<_> = order.chunk_by(|&a, &b| round_of(a) == round_of(b)).map(<[_]>::len).collect();
        let [.., third_last, second_last, last] = sizes[..] else { panic!("the rounds are {sizes:?}") };
        assert!((3..5).contains(&(last / second_last)) && (3..5).contains(&(second_last / third_last)), "{sizes:?}");
        // Two points at random are over 10 apart on average.
        let way: f64 = order.windows(2).map(|pair| positions[pair[0]].distance(positions[pair[1]])).sum();
        assert!(way < 2.5 * order.len() as f64, "{way}");
    }
}
