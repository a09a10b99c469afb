//! Tells how much of a face's weight comes from each label.
//!
//! Where the faces of several bodies coincide, they merge into one, and their weights add up. The winding number of
//! each body still needs that body's part of the sum. Few different sums occur, so a face has only a handle to its own,
//! and stays small and plain.

use super::cover::Cover;
use super::face::{Shares, Tag};
use rustc_hash::FxHashMap;

/// The sums that the faces of one soup refer to. It only grows.
#[derive(Clone, Default)]
pub(crate) struct ShareTable {
    /// Handle `n` is entry `n − 1`, and handle `−n` its negative.
    entries: Vec<Cover<Tag>>,
    handles: FxHashMap<Cover<Tag>, i32>,
}

impl ShareTable {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Each label's part of the weight.
    pub fn get(&self, Shares(handle): Shares) -> impl Iterator<Item = (Tag, i32)> {
        let entry = (handle != 0).then(|| &self.entries[handle.unsigned_abs() as usize - 1]);
        entry.into_iter().flat_map(Cover::iter).map(move |(tag, weight)| (tag, weight * handle.signum()))
    }

    /// Equal sums get equal handles.
    pub fn insert(&mut self, weights: impl IntoIterator<Item = (Tag, i32)>) -> Shares {
        let sum: Cover<Tag> = weights.into_iter().collect();
        let Some((_, first)) = sum.iter().next() else { return Shares::NONE };
        let entry: Cover<Tag> = sum.iter().map(|(tag, weight)| (tag, weight * first.signum())).collect();
        let handle = *self.handles.entry(entry).or_insert_with_key(|entry| {
            self.entries.push(entry.clone());
            self.entries.len() as i32
        });
        Shares(handle * first.signum())
    }

    pub fn sum(&mut self, a: Shares, b: Shares) -> Shares {
        let weights: Cover<Tag> = self.get(a).chain(self.get(b)).collect();
        self.insert(weights.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_add_up_and_cancel_by_label() {
        let mut table = ShareTable::default();
        let [a, b] = [Tag(3), Tag(1)].map(|tag| table.insert([(tag, 1)]));
        let interface = table.sum(a, b.negated());
        assert_eq!(Vec::from_iter(table.get(interface)), [(Tag(1), -1), (Tag(3), 1)]);
        assert_eq!(table.sum(b, a.negated()), interface.negated());
        assert_eq!((table.sum(interface, b), table.sum(a, a.negated())), (a, Shares::NONE));
    }
}
