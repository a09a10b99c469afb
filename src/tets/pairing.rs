//! A scratch table that pairs up the two sides of each face during an edit.
//!
//! It is a hash table with linear probing. An edit has a few dozen faces and there are millions of edits, so the table
//! is never cleared: each edit is a new *round*, and the entries of earlier rounds count as empty.

use super::handles::Face;
use crate::kernel::Vertex;

/// At most a quarter of the table is used, so that a search seldom looks at a second entry.
const ENTRIES_FOR_A_KEY: usize = 4;
/// Small edits get more room than that, since a table of this size stays in the nearest cache anyway.
const FEWEST_ENTRIES: usize = 256;

/// What both sides of a face have in common.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key([Vertex; 3]);

impl Key {
    /// A face by its corners, in any order.
    #[inline(always)]
    pub fn of_triangle([a, b, c]: [Vertex; 3]) -> Self {
        let low = a.min(b).min(c);
        let high = a.max(b).max(c);
        // Those two occur twice each and cancel, which takes no branch.
        let middle = Vertex(a.0 ^ b.0 ^ c.0 ^ low.0 ^ high.0);
        Self([low, middle, high])
    }

    /// A face by two of its corners, where all faces have the same third one.
    #[inline(always)]
    pub fn of_edge(a: Vertex, b: Vertex) -> Self {
        Self([a.min(b), a.max(b), Vertex(0)])
    }

    /// Multiplying by a large odd number mixes every bit into the high ones, which are kept.
    #[inline(always)]
    fn hash(self) -> usize {
        let [a, b, c] = [u64::from(self.0[0].0), u64::from(self.0[1].0), u64::from(self.0[2].0)];
        let mixed = (a << 32 | b) ^ c.wrapping_mul(0x2545_f491_4f6c_dd1d);
        (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
    }
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    face: Face,
    round: u32,
}

#[derive(Clone, Default)]
pub(super) struct Pairing {
    entries: Vec<Entry>,
    /// One less than the number of entries that this round uses, a power of two. After a large edit, small ones keep
    /// to the start of the table.
    mask: usize,
    round: u32,
}

impl Pairing {
    /// Forgets all faces, and makes room for about this many different keys.
    pub fn start(&mut self, keys: usize) {
        let size = (ENTRIES_FOR_A_KEY * keys).next_power_of_two().max(FEWEST_ENTRIES);
        if self.entries.len() < size || self.round == u32::MAX {
            self.entries = vec![Entry { key: Key([Vertex::NONE; 3]), face: Face::NONE, round: 0 }; size];
            self.round = 0;
        }
        self.mask = size - 1;
        self.round += 1;
    }

    /// The face that was given first with this key. If there is none, remembers this one.
    #[inline(always)]
    pub fn pair(&mut self, key: Key, face: Face) -> Option<Face> {
        let mut index = key.hash();
        loop {
            let entry = &mut self.entries[index & self.mask];
            if entry.round != self.round {
                *entry = Entry { key, face, round: self.round };
                return None;
            }
            if entry.key == key {
                return Some(entry.face);
            }
            index += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_face_finds_its_other_side_and_none_of_an_earlier_round() {
        let mut pairing = Pairing::default();
        for (round, keys) in [10, 1000, 10, 10, 10].into_iter().enumerate() {
            if round == 2 {
                pairing.round = u32::MAX - 1;
            }
            pairing.start(keys as usize);
            let triangle = |i: u32| [i, 2000 + i % 7, 3000 + i * i].map(Vertex);
            for i in 0..keys {
                assert_eq!(pairing.pair(Key::of_triangle(triangle(i)), Face(i)), None);
            }
            for i in 0..keys {
                let [a, b, c] = triangle(i);
                assert_eq!(pairing.pair(Key::of_triangle([b, a, c]), Face::NONE), Some(Face(i)));
            }
        }
    }
}
