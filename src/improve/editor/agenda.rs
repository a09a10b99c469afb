//! What is left to try. An edit that has failed will fail again until something near it changes.
//!
//! So each tetrahedron remembers which attempts it has had since it last changed, and each vertex remembers the sweep
//! in which its star last changed. Later sweeps then cost in proportion to the changes, and not to the mesh.

use crate::kernel::Vertex;
use crate::tets::{Tet, Tets};

/// A kind of edit that is tried on a tetrahedron. Each has a bit of its own.
#[derive(Clone, Copy)]
pub(in crate::improve) enum Attempt {
    Flip = 1,
    Insertion = 2,
    SplitForShape = 4,
    SplitForSize = 8,
}

const ALL_ATTEMPTS: u8 = u8::MAX;
/// The sweep of a vertex that had no work pending, and has not changed since.
const NEVER: u8 = 0;
/// The sweep in which an agenda starts. The vertices that are pending count as changed in it.
const FIRST_SWEEP: u8 = 1;

pub(in crate::improve) struct Agenda {
    /// For each tetrahedron, the bits of the attempts that it is due.
    due: Vec<u8>,
    /// For each vertex, the last sweep in which a tetrahedron at it changed.
    last_change: Vec<u8>,
    sweep: u8,
}

impl Agenda {
    /// Everything is due at the pending vertices, and nothing elsewhere.
    pub(super) fn new(tets: &Tets, is_pending: &[bool]) -> Self {
        let has_pending_corner = |tet| tets.exists(tet) && tets.corners(tet).iter().any(|&corner| is_pending[corner]);
        Self {
            due: Tet::range(tets.slots()).map(|tet| if has_pending_corner(tet) { ALL_ATTEMPTS } else { 0 }).collect(),
            last_change: is_pending.iter().map(|&is_pending| if is_pending { FIRST_SWEEP } else { NEVER }).collect(),
            sweep: FIRST_SWEEP,
        }
    }

    pub fn start_sweep(&mut self) {
        self.sweep += 1;
    }

    /// Whether the star of a vertex has changed in this sweep or the one before.
    #[inline]
    pub fn has_changed_lately(&self, vertex: Vertex) -> bool {
        debug_assert!(self.sweep > FIRST_SWEEP, "no sweep was started");
        self.last_change[vertex] + 1 >= self.sweep
    }

    /// Makes every attempt due again on a tetrahedron that has not itself changed.
    pub fn renew(&mut self, tet: Tet) {
        self.due[tet] = ALL_ATTEMPTS;
    }

    /// Spares `tets` an attempt.
    pub fn strike_off(&mut self, tets: &[Tet], attempt: Attempt) {
        for &tet in tets {
            self.due[tet] &= !(attempt as u8);
        }
    }

    /// Whether an attempt is due, which it then is no longer.
    #[inline]
    pub(super) fn take(&mut self, tet: Tet, attempt: Attempt) -> bool {
        let due = &mut self.due[tet];
        let is_due = *due & attempt as u8 != 0;
        *due &= !(attempt as u8);
        is_due
    }

    #[inline]
    pub(super) fn note_change(&mut self, tet: Tet, corners: [Vertex; 4]) {
        self.due[tet] = ALL_ATTEMPTS;
        for corner in corners {
            self.last_change[corner] = self.sweep;
        }
    }

    pub(super) fn add_vertex(&mut self) {
        self.last_change.push(self.sweep);
    }

    pub(super) fn truncate_vertices(&mut self, count: usize) {
        self.last_change.truncate(count);
    }

    pub(super) fn grow_to(&mut self, tet_slots: usize) {
        self.due.resize(tet_slots, 0);
    }

    /// For each vertex, whether it is still pending: the last sweep changed its star, or it had work to be done that
    /// could not be, since another block shares it.
    pub(super) fn pending(&self, is_shared: &[bool]) -> Vec<bool> {
        let is_pending = |(&change, &is_shared): (&u8, &bool)| change >= self.sweep || is_shared && change != NEVER;
        self.last_change.iter().zip(is_shared).map(is_pending).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two tetrahedra that have nothing in common, with work pending at a corner of the first.
    fn agenda() -> Agenda {
        let mut tets = Tets::default();
        tets.add([0, 1, 2, 3].map(Vertex));
        tets.add([4, 5, 6, 7].map(Vertex));
        Agenda::new(&tets, &[true, false, false, false, false, false, false, false])
    }

    #[test]
    fn each_attempt_is_due_once_for_each_change() {
        let mut agenda = agenda();
        assert!(agenda.take(Tet(0), Attempt::Flip) && !agenda.take(Tet(0), Attempt::Flip));
        assert!(agenda.take(Tet(0), Attempt::Insertion));
        assert!(!agenda.take(Tet(1), Attempt::Flip));
        agenda.note_change(Tet(1), [4, 5, 6, 7].map(Vertex));
        agenda.strike_off(&[Tet(1)], Attempt::Insertion);
        assert!(agenda.take(Tet(1), Attempt::Flip) && !agenda.take(Tet(1), Attempt::Insertion));
    }

    #[test]
    fn a_vertex_rests_after_a_sweep_without_change_unless_it_is_shared() {
        let mut agenda = agenda();
        agenda.start_sweep();
        assert!(agenda.has_changed_lately(Vertex(0)) && !agenda.has_changed_lately(Vertex(1)));
        assert_eq!(agenda.pending(&[false; 8]), [false; 8]);
        assert_eq!(agenda.pending(&[true; 8])[..2], [true, false]);
        agenda.start_sweep();
        assert!(!agenda.has_changed_lately(Vertex(0)));
    }
}
