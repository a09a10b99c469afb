//! Values listed by key, such as the faces at each vertex, without an allocation for each key.

use super::face::rotations;
use super::key::Key;
use crate::kernel::Vertex;
use std::marker::PhantomData;

/// Fewer groups than this are not worth sorting on two threads.
const KEYS_PER_TASK: usize = 4096;

/// The values of key `k` are `values[starts[k]..starts[k + 1]]`.
pub(crate) struct Groups<K, T> {
    starts: Vec<u32>,
    values: Vec<T>,
    key: PhantomData<K>,
}

impl<K: Key, T: Copy> Groups<K, T> {
    /// A counting sort. Every key must be under `key_count`. The values of a key keep their order.
    pub fn new(key_count: usize, entries: impl Iterator<Item = (K, T)> + Clone) -> Self {
        // The count of key `k` goes to slot `k + 2`. The running sum then leaves the start of `k` in slot `k + 1`,
        // and placing its values moves that on to the start of `k + 1`, where it belongs.
        let mut starts = vec![0_u32; key_count + 2];
        // `for_each` runs through nested iterators faster than `for` does.
        entries.clone().for_each(|(key, _)| starts[key.to_index() + 2] += 1);
        for slot in 2..starts.len() {
            starts[slot] += starts[slot - 1];
        }
        let mut values = match entries.clone().next() {
            Some((_, placeholder)) => vec![placeholder; starts[key_count + 1] as usize],
            None => Vec::new(),
        };
        entries.for_each(|(key, value)| {
            let next = &mut starts[key.to_index() + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        Self { starts, values, key: PhantomData }
    }

    pub fn of(&self, key: K) -> &[T] {
        let key = key.to_index();
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }

    /// All values, by key and then by `order`.
    pub fn into_sorted<O: Ord>(mut self, order: impl Fn(&T) -> O + Sync) -> Vec<T>
    where
        T: Send,
    {
        sort_each(&mut self.values, &self.starts, &order);
        self.values
    }
}

/// Sorts each group on its own. `values` begins at the first of `starts`, and ends at the last.
fn sort_each<T: Send, O: Ord>(values: &mut [T], starts: &[u32], order: &(impl Fn(&T) -> O + Sync)) {
    let place = |start: u32| (start - starts[0]) as usize;
    if starts.len() > KEYS_PER_TASK {
        let middle = starts.len() / 2;
        let (lower, upper) = values.split_at_mut(place(starts[middle]));
        rayon::join(|| sort_each(lower, &starts[..=middle], order), || sort_each(upper, &starts[middle..], order));
    } else {
        for range in starts.windows(2) {
            values[place(range[0])..place(range[1])].sort_unstable_by_key(order);
        }
    }
}

/// The link of each vertex: the edge opposite it in each of its triangles, directed as in that triangle.
pub(crate) fn links(
    vertex_count: usize,
    triangles: impl Iterator<Item = [Vertex; 3]> + Clone,
) -> Groups<Vertex, [Vertex; 2]> {
    let opposite_edges = triangles.flat_map(|corners| rotations(corners).map(|[vertex, a, b]| (vertex, [a, b])));
    Groups::new(vertex_count, opposite_edges)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn each_key_has_its_values_in_their_order(entries in proptest::collection::vec((0..6_usize, 0..99), 0..20)) {
            let groups = Groups::new(6, entries.iter().copied());
            for key in 0..6 {
                let own: Vec<_> = entries.iter().filter(|entry| entry.0 == key).map(|entry| entry.1).collect();
                prop_assert_eq!(groups.of(key), own);
            }
            let mut sorted = entries.clone();
            sorted.sort_unstable();
            prop_assert_eq!(groups.into_sorted(|&value| value), Vec::from_iter(sorted.iter().map(|entry| entry.1)));
        }
    }

    #[test]
    fn many_groups_are_sorted_as_few_are() {
        let (mut rng, key_count) = (fastrand::Rng::with_seed(1), 3 * KEYS_PER_TASK);
        let mut entries: Vec<_> = (0..5 * key_count).map(|_| (rng.usize(..key_count), rng.u8(..))).collect();
        let sorted = Groups::new(key_count, entries.iter().copied()).into_sorted(|&value| value);
        entries.sort_unstable();
        assert_eq!(sorted, Vec::from_iter(entries.iter().map(|entry| entry.1)));
    }
}
