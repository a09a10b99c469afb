//! Bad triangles, those with the shortest edges first.

use crate::kernel::Triangle;
use std::collections::VecDeque;

/// A bucket is the exponent and the first mantissa bit of a squared length.
const SHIFT: u32 = 51;
const NONE: u16 = u16::MAX;
/// How many of an old entry's descendants are taken before the next old entry.
const BURST: usize = 128;

/// First in, first out, but in bursts that stay in one place. That keeps the work in the cache, and neighbours in the
/// mesh near one another in its arrays.
#[derive(Clone, Default)]
struct Bucket {
    old: VecDeque<Triangle>,
    /// What has come in during this burst.
    new: VecDeque<Triangle>,
    taken: usize,
}

impl Bucket {
    #[inline]
    fn pop(&mut self) -> Option<Triangle> {
        if self.taken < BURST && !self.new.is_empty() {
            self.taken += 1;
            return self.new.pop_front();
        }
        self.taken = 0;
        self.old.append(&mut self.new);
        self.old.pop_front()
    }
}

pub(super) struct Queue {
    buckets: Vec<Bucket>,
    /// No bucket below this one has an entry.
    lowest: usize,
    /// The bucket in which each triangle waits. Its entries in others are stale.
    homes: Vec<u16>,
}

impl Queue {
    pub fn new() -> Self {
        Self { buckets: vec![Bucket::default(); 1 << (63 - SHIFT)], lowest: usize::MAX, homes: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, triangle: Triangle, shortest_squared: f64) {
        let bucket = (shortest_squared.to_bits() >> SHIFT) as usize;
        if self.homes.len() <= triangle.index() {
            self.homes.resize(2 * triangle.index() + 1, NONE);
        }
        self.homes[triangle] = bucket as u16;
        self.buckets[bucket].new.push_back(triangle);
        self.lowest = self.lowest.min(bucket);
    }

    #[inline]
    pub fn remove(&mut self, triangle: Triangle) {
        if let Some(home) = self.homes.get_mut(triangle.index()) {
            *home = NONE;
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Triangle> {
        loop {
            match self.buckets.get_mut(self.lowest)?.pop() {
                Some(triangle) if self.homes[triangle] == self.lowest as u16 => {
                    self.remove(triangle);
                    return Some(triangle);
                }
                Some(_) => {}
                None => self.lowest += 1,
            }
        }
    }
}
