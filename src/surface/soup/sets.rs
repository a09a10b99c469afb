//! Disjoint sets (union–find), for connected components.

use super::key::Key;
use std::marker::PhantomData;

/// Each set is a tree whose root is its least member, so the result does not depend on the order of the joins.
pub(crate) struct Sets<K> {
    /// No member is less than its parent. A root is its own parent.
    parents: Vec<u32>,
    key: PhantomData<K>,
}

/// The sets, numbered in the order of their least members.
pub(crate) struct Numbering<N> {
    /// For each member, its set.
    pub set_of: Vec<N>,
    pub count: usize,
}

impl<K: Key> Sets<K> {
    /// Each member starts in a set of its own.
    pub fn new(member_count: usize) -> Self {
        Self { parents: (0..member_count as u32).collect(), key: PhantomData }
    }

    /// The least member of the set. The way there is halved for the next time.
    pub fn find(&mut self, member: K) -> K {
        let mut member = member.to_index();
        while self.parents[member] as usize != member {
            let grandparent = self.parents[self.parents[member] as usize];
            self.parents[member] = grandparent;
            member = grandparent as usize;
        }
        K::from_index(member)
    }

    pub fn join(&mut self, a: K, b: K) {
        let [a, b] = [a, b].map(|member| self.find(member).to_index());
        self.parents[a.max(b)] = a.min(b) as u32;
    }

    pub fn numbered<N: Key>(self) -> Numbering<N> {
        let mut set_of = Vec::with_capacity(self.parents.len());
        let mut count = 0;
        for (member, parent) in self.parents.into_iter().map(|parent| parent as usize).enumerate() {
            if parent == member {
                set_of.push(N::from_index(count));
                count += 1;
            } else {
                // The parent is less, so it has its number already.
                set_of.push(set_of[parent]);
            }
        }
        Numbering { set_of, count }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_known_by_their_least_members_and_numbered_in_that_order() {
        let mut sets = Sets::<usize>::new(7);
        for (a, b) in [(6, 5), (4, 2), (5, 3), (3, 0), (0, 6)] {
            sets.join(a, b);
        }
        assert_eq!([6, 4, 1].map(|member| sets.find(member)), [0, 2, 1]);
        let Numbering { set_of, count } = sets.numbered::<usize>();
        assert_eq!((set_of, count), (vec![0, 1, 2, 0, 2, 0, 0], 3));
    }
}
