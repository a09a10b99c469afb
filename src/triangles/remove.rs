//! Removes a vertex, by flipping its edges away until three are left.
//!
//! ```text
//!     o-----o          o-----o          o-----o
//!     | \ / |          | \   |          | \   |       Each flip cuts an ear off the polygon around the vertex.
//!     |  v  |    ⇒     |  v  |    ⇒     |  \  |       Every polygon has one. The flip may leave a flat triangle at
//!     | / \ |          | / \\|          |   \ |       the vertex, which goes when the last three become one.
//!     o-----o          o-----o          o-----o
//! ```

use super::half_edge::HalfEdge;
use super::predicates::Predicates;
use super::spokes::Spokes;
use super::triangulation::Triangulation;
use crate::kernel::{Triangle, Vertex, edges_of};

impl<Label: Copy> Triangulation<Label, Spokes> {
    /// Removes a vertex that has no constrained edge, and returns the triangles that changed, some more than once.
    /// The two slots that fall vacant show `vacant_label`. Nothing is returned if the triangulation was not valid.
    pub fn remove(
        &mut self,
        predicates: &impl Predicates<Label>,
        vertex: Vertex,
        vacant_label: Label,
    ) -> Option<Vec<Triangle>> {
        debug_assert!(self.ring(vertex).all(|spoke| !self.is_constrained(spoke)));
        let mut changed = Vec::new();
        for _ in 3..self.ring(vertex).count() {
            let spoke = self.ring(vertex).find(|&spoke| self.ends_at_an_ear(predicates, spoke))?;
            let [_, ear] = self.flip(spoke);
            changed.push(ear);
        }
        changed.push(self.merge_three(vertex, vacant_label));

        let suspects = changed.iter().flat_map(|&triangle| edges_of(self.corners(triangle))).collect();
        self.legalize_noting(predicates, suspects, |flipped| changed.extend(flipped));
        Some(changed)
    }

    /// Whether the polygon is convex at the tip of `spoke`, and the triangle there does not hold the spoke's origin.
    fn ends_at_an_ear(&self, predicates: &impl Predicates<Label>, spoke: HalfEdge) -> bool {
        let [centre, tip, left, right] = self.quadrilateral(spoke);
        let label = self.label(spoke.triangle());
        predicates.orient(label, [left, right, tip]).is_positive()
            && !predicates.orient(label, [right, left, centre]).is_negative()
    }

    /// Replaces the three triangles around `vertex` by one.
    fn merge_three(&mut self, vertex: Vertex, vacant_label: Label) -> Triangle {
        let first = self.spoke(vertex);
        let second = self.twin(first.previous());
        let third = self.twin(second.previous());
        debug_assert_eq!(self.twin(third.previous()), first);
        let sides = [first, second, third].map(|spoke| self.side(spoke.next()));
        let kept = first.triangle();
        self.set(kept, sides, self.label(kept));
        self.vacate(second.triangle(), vacant_label);
        self.vacate(third.triangle(), vacant_label);
        self.forget_vertex(vertex);
        kept
    }
}
