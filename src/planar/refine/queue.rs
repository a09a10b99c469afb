//! The bad triangles, roughly by rank, lowest first.
//!
//! A rank is the square of a length, and the order need not be exact. So instead of a heap there is a row of buckets,
//! two for each power of two, and the top bits of an f64 are the number of its bucket. Pushing and popping then take
//! constant time.
//!
//! A triangle's slot is used again when the triangle is replaced, and its entry is not searched for. Instead each slot
//! knows the bucket in which it waits, and an entry in any other is skipped when it comes up.

use crate::kernel::Triangle;
use std::collections::VecDeque;

/// Dropping this many bits of a positive f64 leaves its exponent and the first bit of its mantissa.
const DROPPED_BITS: u32 = 51;
const BUCKETS: usize = 1 << (63 - DROPPED_BITS);
/// In place of a bucket, for a triangle that does not wait.
const NOT_WAITING: u16 = u16::MAX;
/// How many of an old entry's descendants are taken before the next old entry. More stay longer in the cache, but
/// stray further from first in, first out.
const BURST: usize = 128;

/// First in, first out, but in bursts that stay in one place. That keeps the work in the cache, and neighbours in the
/// mesh near one another in its arrays.
#[derive(Clone, Default)]
struct Bucket {
    old: VecDeque<Triangle>,
    /// What has come in during this burst, and so lies near the old entry that began it.
    new: VecDeque<Triangle>,
    taken_in_burst: usize,
}

impl Bucket {
    #[inline]
    fn pop(&mut self) -> Option<Triangle> {
        if self.taken_in_burst < BURST && !self.new.is_empty() {
            self.taken_in_burst += 1;
            return self.new.pop_front();
        }
        self.taken_in_burst = 0;
        self.old.append(&mut self.new);
        self.old.pop_front()
    }
}

pub(super) struct Queue {
    buckets: Vec<Bucket>,
    /// No bucket below this one has an entry.
    lowest: usize,
    /// For each [`Triangle`], the bucket in which it waits.
    waits_in: Vec<u16>,
}

impl Queue {
    pub fn new() -> Self {
        Self { buckets: vec![Bucket::default(); BUCKETS], lowest: usize::MAX, waits_in: Vec::new() }
    }

    /// Adds a triangle, or gives a new rank to one that waits already. A rank is not negative.
    #[inline]
    pub fn push(&mut self, triangle: Triangle, rank: f64) {
        let bucket = (rank.to_bits() >> DROPPED_BITS) as usize;
        if self.waits_in.len() <= triangle.index() {
            self.waits_in.resize(2 * triangle.index() + 1, NOT_WAITING);
        }
        self.waits_in[triangle] = bucket as u16;
        self.buckets[bucket].new.push_back(triangle);
        self.lowest = self.lowest.min(bucket);
    }

    /// Takes a triangle out, if it waits.
    #[inline]
    pub fn remove(&mut self, triangle: Triangle) {
        if let Some(bucket) = self.waits_in.get_mut(triangle.index()) {
            *bucket = NOT_WAITING;
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Triangle> {
        loop {
            match self.buckets.get_mut(self.lowest)?.pop() {
                Some(triangle) if self.waits_in[triangle] == self.lowest as u16 => {
                    self.remove(triangle);
                    return Some(triangle);
                }
                Some(_stale) => {}
                None => self.lowest += 1,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    fn drain(queue: &mut Queue) -> Vec<usize> {
        std::iter::from_fn(|| queue.pop()).map(Triangle::index).collect()
    }

    #[test]
    fn low_ranks_come_first_and_those_of_one_bucket_in_their_order() {
        let mut queue = Queue::new();
        for (triangle, rank) in Triangle::enumerate([f64::INFINITY, 1.5, 1.4, 1.0, 1e-100, 0.0]) {
            queue.push(triangle, rank);
        }
        assert_eq!(drain(&mut queue), [5, 4, 2, 3, 1, 0]);
    }

    #[test]
    fn newcomers_go_before_old_entries_for_one_burst() {
        let mut queue = Queue::new();
        let old = BURST + 2;
        Triangle::range(old).for_each(|triangle| queue.push(triangle, 1.0));
        // One burst, and the entry that begins the next. The last of the old ones is left.
        for expected in Triangle::range(old - 1) {
            assert_eq!(queue.pop(), Some(expected));
        }
        (old..old + BURST + 1).for_each(|index| queue.push(Triangle::new(index), 1.0));
        assert_eq!(drain(&mut queue), Vec::from_iter((old..old + BURST).chain([old - 1, old + BURST])));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn it_agrees_with_a_table_of_ranks(steps in proptest::collection::vec((0..4, 0..6u32, -3..3i32), 0..60)) {
            let mut queue = Queue::new();
            let mut exponents = BTreeMap::new();
            for (action, index, exponent) in steps {
                let triangle = Triangle(index);
                match action {
                    0 => {
                        let least = exponents.values().min().copied();
                        prop_assert_eq!(queue.pop().map(|popped| exponents.remove(&popped)), least.map(Some));
                    }
                    1 => {
                        queue.remove(triangle);
                        exponents.remove(&triangle);
                    }
                    _ => {
                        queue.push(triangle, 2f64.powi(exponent));
                        exponents.insert(triangle, exponent);
                    }
                }
            }
            prop_assert_eq!(drain(&mut queue).len(), exponents.len());
        }
    }
}
