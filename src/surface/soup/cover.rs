//! Counts how often each of a few things covers a place.

use smallvec::SmallVec;

/// How many times each key covers a place, or by how much that rises across a border. It is sorted, and has no zeros.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cover<K>(SmallVec<[(K, i32); 2]>);

impl<K> Default for Cover<K> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<K: Copy + Ord> Cover<K> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (K, i32)> + Clone {
        self.0.iter().copied()
    }

    pub fn count(&self, key: K) -> i32 {
        self.0.binary_search_by_key(&key, |&(key, _)| key).map_or(0, |index| self.0[index].1)
    }

    pub fn total(&self) -> i32 {
        self.iter().map(|(_, count)| count).sum()
    }

    pub fn add(&mut self, key: K, count: i32) {
        match self.0.binary_search_by_key(&key, |&(key, _)| key) {
            Ok(index) => self.0[index].1 += count,
            Err(index) => self.0.insert(index, (key, count)),
        }
        self.0.retain(|&mut (_, count)| count != 0);
    }

    pub fn add_multiple(&mut self, other: &Self, factor: i32) {
        for (key, count) in other.iter() {
            self.add(key, factor * count);
        }
    }
}

impl<K: Copy + Ord> FromIterator<(K, i32)> for Cover<K> {
    fn from_iter<I: IntoIterator<Item = (K, i32)>>(counts: I) -> Self {
        let mut cover = Self::default();
        for (key, count) in counts {
            cover.add(key, count);
        }
        cover
    }
}
