//! Marks on tetrahedra, for one search at a time.
//!
//! Each search has a higher stamp than the one before, so starting a search clears all marks without touching any:
//!
//! | A tetrahedron's stamp is | It is |
//! |---|---|
//! | Less than the current one | Unseen |
//! | The current one | Marked |
//! | One more | Passed over: seen, and not wanted |
//!
//! Searches around a vertex and [`Tets::replace`] use the marks too, and so end the caller's search.

use super::handles::Tet;
use super::structure::Tets;

/// A search uses its own stamp and the next.
const STAMPS_IN_A_SEARCH: u32 = 2;

impl Tets {
    /// Starts a search, with every tetrahedron unseen.
    #[inline]
    pub fn clear_marks(&mut self) {
        if self.stamp >= u32::MAX - 2 * STAMPS_IN_A_SEARCH {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        self.stamp += STAMPS_IN_A_SEARCH;
    }

    #[inline(always)]
    pub fn mark(&mut self, tet: Tet) {
        self.stamps[tet] = self.stamp;
    }

    #[inline(always)]
    pub fn is_marked(&self, tet: Tet) -> bool {
        self.stamps[tet] == self.stamp
    }

    /// Notes that a search has seen `tet` and does not want it.
    #[inline(always)]
    pub fn pass_over(&mut self, tet: Tet) {
        self.stamps[tet] = self.stamp + 1;
    }

    /// Whether `tet` is marked or passed over.
    #[inline(always)]
    pub fn is_seen(&self, tet: Tet) -> bool {
        self.stamps[tet] >= self.stamp
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tets::tests::from_corners;

    #[test]
    fn marks_last_for_one_search_even_when_the_stamps_run_out() {
        let mut tets = from_corners(&[[0, 1, 2, 3], [0, 2, 1, 4]]);
        tets.stamp = u32::MAX - 9;
        for _ in 0..8 {
            tets.clear_marks();
            assert!(!tets.is_seen(Tet(0)) && !tets.is_seen(Tet(1)));
            tets.mark(Tet(0));
            tets.pass_over(Tet(1));
            assert!(tets.is_seen(Tet(0)) && tets.is_marked(Tet(0)));
            assert!(tets.is_seen(Tet(1)) && !tets.is_marked(Tet(1)));
        }
    }
}
