//! An order of insertion that keeps walks short and cavities small.

use glam::DVec2;

/// A point and its index.
type Item = (DVec2, u32);

/// The indices of `points` in rounds that grow eightfold. Each round is spread evenly, and follows a Hilbert curve.
pub(crate) fn insertion_order(points: &[DVec2]) -> Vec<u32> {
    let mut rounds = vec![Vec::new(); 11];
    for (&point, index) in points.iter().zip(0u32..) {
        // A hash, so that no pattern in the input's order can pile a round up in one place.
        let hash = (u64::from(index) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        rounds[(hash.leading_zeros() as usize / 3).min(10)].push((point, index));
    }
    rounds.iter_mut().for_each(|round| hilbert_sort(round, 0, [true; 2]));
    rounds.into_iter().rev().flatten().map(|(_, index)| index).collect()
}

/// Splits at medians, first along `axis` and then across it, in the directions that `ascending` gives for the two.
fn hilbert_sort(items: &mut [Item], axis: usize, [along, across]: [bool; 2]) {
    if items.len() > 2 {
        let (first, second) = halve(items, axis, along);
        let ((a, b), (c, d)) = (halve(first, 1 - axis, across), halve(second, 1 - axis, !across));
        hilbert_sort(a, 1 - axis, [across, along]);
        hilbert_sort(b, axis, [along, across]);
        hilbert_sort(c, axis, [along, across]);
        hilbert_sort(d, 1 - axis, [!across, !along]);
    }
}

fn halve(items: &mut [Item], axis: usize, ascending: bool) -> (&mut [Item], &mut [Item]) {
    let half = items.len() / 2;
    // Ties go by the other axis, which keeps points on a straight wall in their order along it.
    items.select_nth_unstable_by(half, |(p, i), (q, j)| {
        let order = p[axis].total_cmp(&q[axis]).then_with(|| p[1 - axis].total_cmp(&q[1 - axis])).then(i.cmp(j));
        if ascending { order } else { order.reverse() }
    });
    items.split_at_mut(half)
}
