//! Counts how often each layer of a stack covers a place.

use crate::surface::soup::Tag;
use smallvec::SmallVec;

/// What a face is besides its corners, described from the front of its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Layer {
    pub weight: i32,
    pub tags: [Tag; 2],
}

/// How many times each layer covers a place, or by how much that rises across an edge. It is sorted, and has no zeros.
#[derive(Clone, Default)]
pub(super) struct Cover(SmallVec<[(Layer, i32); 2]>);

impl Cover {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Layer, i32)> {
        self.0.iter().copied()
    }

    pub fn add(&mut self, layer: Layer, count: i32) {
        match self.0.binary_search_by_key(&layer, |&(layer, _)| layer) {
            Ok(index) => self.0[index].1 += count,
            Err(index) => self.0.insert(index, (layer, count)),
        }
        self.0.retain(|&mut (_, count)| count != 0);
    }

    pub fn add_multiple(&mut self, other: &Self, factor: i32) {
        for (layer, count) in other.iter() {
            self.add(layer, factor * count);
        }
    }
}
