//! The order in which edits are tried.

use super::editor::{Attempt, Editor};
use crate::kernel::Vertex;
use crate::tets::Tet;
use std::collections::BinaryHeap;

/// A tetrahedron gets quick flips, all flips, and a new point, if it is worse than one with this dihedral angle.
const THRESHOLDS: [f64; 3] = [35.0, 15.0, 14.0];
/// How many of its nearest neighbours a vertex tries to merge into.
const COLLAPSE_TRIES: usize = 5;

impl Editor<'_> {
    /// Sweeps over the whole mesh. Each sweep looks only where the last one changed something.
    pub(super) fn optimise(&mut self, sweeps: usize) {
        let metric = &self.context.metric;
        let [mediocre, bad, very_bad] = THRESHOLDS.map(|degrees| metric.cost_at(degrees));
        for sweep in 0..sweeps {
            self.sweep += 1;
            // Collapses take a third of a freshly refined mesh away, so flips wait for them.
            if sweep > 0 {
                self.sweep_flips(mediocre, bad);
            }
            if sweep + 1 == sweeps {
                for tet in Tet::range(self.mesh.tets.slots()) {
                    let _ = self.is_due(tet, Attempt::Insertion)
                        && self.cost(tet) > very_bad
                        && self.goes_on()
                        && self.insert_near(tet, 1);
                }
            }
            for vertex in Vertex::range(self.mesh.positions.len()) {
                if self.changed[vertex] + 1 >= self.sweep && self.changed[vertex] > 0 && self.goes_on() {
                    self.collapse_or_smooth(vertex, COLLAPSE_TRIES);
                }
            }
        }
    }

    fn sweep_flips(&mut self, mediocre: f64, bad: f64) {
        let mut stack = Vec::new();
        for first in Tet::range(self.mesh.tets.slots()) {
            let mut next = Some(first);
            while let Some(tet) = next.take().or_else(|| stack.pop()) {
                let cost = if self.is_due(tet, Attempt::Flip) { self.cost(tet) } else { continue };
                if cost > mediocre && self.goes_on() && self.flip(tet, cost > bad) {
                    stack.extend(&self.created);
                }
            }
        }
    }

    pub(super) fn collapse_or_smooth(&mut self, vertex: Vertex, tries: usize) -> bool {
        self.is_movable(vertex) && {
            let cost = self.gather(vertex);
            self.collapse(vertex, cost, tries) || self.smooth(vertex, cost)
        }
    }

    /// Tries every edit on the tetrahedra that cost more than `threshold`, worst first, for at most `attempts` of them.
    pub(super) fn polish(&mut self, threshold: f64, attempts: usize) {
        self.cost_all();
        let mut heap = BinaryHeap::new();
        let mut fresh: Vec<Tet> = self.mesh.tets.iter().collect();
        for _ in 0..attempts {
            for tet in fresh.drain(..) {
                if self.mesh.tets.exists(tet) && self.cost(tet) > threshold {
                    heap.push((self.cost(tet).to_bits(), tet));
                }
            }
            let mut is_current = |&(cost, tet): &(u64, Tet)| {
                self.mesh.tets.exists(tet) && self.cost(tet).to_bits() == cost && self.is_due(tet, Attempt::Insertion)
            };
            let Some((_, tet)) = std::iter::from_fn(|| heap.pop()).find(&mut is_current) else { return };
            if !self.goes_on() {
                return;
            }
            if self.flip(tet, true) {
                fresh.extend(&self.created);
                continue;
            }
            let (corners, before) = (self.mesh.tets.corners(tet), self.cost(tet));
            for corner in corners {
                if self.collapse_or_smooth(corner, COLLAPSE_TRIES) {
                    fresh.extend(self.around.iter().map(|face| face.tet()));
                }
            }
            if self.mesh.tets.exists(tet) && self.cost(tet) > 0.9 * before {
                self.is_due(tet, Attempt::Insertion);
                if self.insert_near(tet, 4) {
                    fresh.extend(&self.created);
                }
            }
        }
    }
}
