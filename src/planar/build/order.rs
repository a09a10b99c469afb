//! An order of insertion that keeps walks short and cavities small.
//!
//! In a random order a new point has a small cavity, but is far from the last one, so the walk to it is long. Along a
//! space-filling curve it is the other way round. A biased randomised insertion order (Amenta, Choi and Rote 2003) has
//! both gains: the points are dealt at random into rounds that grow, and each round follows the curve.
//!
//! The curve is Hilbert's, cut at medians rather than at midpoints, so that it suits points of any density.

use glam::DVec2;

/// A round has 2³ times the points of the one before. Larger steps make fewer passes over the domain, but leave less
/// of the randomness.
const BITS_PER_ROUND: usize = 3;
/// Enough for the 2³² points that can be numbered.
const ROUNDS: usize = 11;

#[derive(Clone, Copy)]
struct Item {
    point: DVec2,
    index: u32,
}

/// The indices of `points`, in the order in which to insert them.
pub(super) fn insertion_order(points: &[DVec2]) -> Vec<u32> {
    let mut rounds = vec![Vec::new(); ROUNDS];
    for (&point, index) in points.iter().zip(0..) {
        rounds[rounds_before_last(index)].push(Item { point, index });
    }
    for round in &mut rounds {
        hilbert_sort(round, Direction::RIGHT, Direction::UP);
    }
    rounds.into_iter().rev().flatten().map(|item| item.index).collect()
}

/// It is 0 for seven indices in eight, 1 for seven in eight of the rest, and so on. A hash stands in for chance, so
/// the order is the same on every run, and no pattern in the input can pile a round up in one place.
fn rounds_before_last(index: u32) -> usize {
    let hash = (u64::from(index) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let hash = (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (hash.leading_zeros() as usize / BITS_PER_ROUND).min(ROUNDS - 1)
}

/// One of the four ways along the axes.
#[derive(Clone, Copy)]
struct Direction {
    axis: usize,
    is_ascending: bool,
}

impl Direction {
    const RIGHT: Self = Self { axis: 0, is_ascending: true };
    const UP: Self = Self { axis: 1, is_ascending: true };

    fn reversed(self) -> Self {
        Self { is_ascending: !self.is_ascending, ..self }
    }
}

/// Sorts into quarters, and each of those by a curve that is turned so that it ends where the next one starts.
///
/// ```text
///   across ^    b ---> c
///          |    ^      |
///          |    |      v
///          |    a      d
///          +--------------> along
/// ```
fn hilbert_sort(items: &mut [Item], along: Direction, across: Direction) {
    if items.len() <= 2 {
        return;
    }
    let (first_half, second_half) = halve(items, along);
    let (a, b) = halve(first_half, across);
    let (c, d) = halve(second_half, across.reversed());
    hilbert_sort(a, across, along);
    hilbert_sort(b, along, across);
    hilbert_sort(c, along, across);
    hilbert_sort(d, across.reversed(), along.reversed());
}

/// Splits at the median, and gives first the half that comes first in that direction.
fn halve(items: &mut [Item], Direction { axis, is_ascending }: Direction) -> (&mut [Item], &mut [Item]) {
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |p, q| {
        let by = |axis: usize| p.point[axis].total_cmp(&q.point[axis]);
        // Ties go by the other axis, which keeps points on a straight side in their order along it.
        let order = by(axis).then_with(|| by(1 - axis)).then(p.index.cmp(&q.index));
        if is_ascending { order } else { order.reverse() }
    });
    items.split_at_mut(half)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::UVec2;

    fn grid(side: u32) -> Vec<DVec2> {
        (0..side * side).map(|index| UVec2::new(index % side, index / side).as_dvec2()).collect()
    }

    #[test]
    fn the_curve_goes_through_a_grid_from_neighbour_to_neighbour() {
        let mut items: Vec<Item> = grid(8).into_iter().zip(0..).map(|(point, index)| Item { point, index }).collect();
        hilbert_sort(&mut items, Direction::RIGHT, Direction::UP);
        assert!(items.windows(2).all(|pair| pair[0].point.distance(pair[1].point) == 1.0));
        assert_eq!([items[0].index, items[63].index], [0, 7]);
    }

    #[test]
    fn every_point_comes_once_and_the_last_round_has_seven_in_eight() {
        let mut order = insertion_order(&grid(64));
        assert!(order.is_sorted_by_key(|&index| std::cmp::Reverse(rounds_before_last(index))));
        let earlier = order.iter().filter(|&&index| rounds_before_last(index) > 0).count();
        assert!((450..575).contains(&earlier), "{earlier} of 4096");
        order.sort_unstable();
        assert!(order.into_iter().eq(0..4096));
    }
}
