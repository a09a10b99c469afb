//! Splits an edge, and the one or two triangles on it, at a new vertex.
//!
//! ```text
//!        c                 c
//!      /   \             / | \         a b c becomes c a v in its old slot, and c v b in a new one.
//!     a --> b     ⇒     a--v--b        The triangle on the twin, if there is one, is split in the same way.
//!      \   /             \ | /
//!        d                 d
//! ```
//!
//! Unlike a cavity, this asks no predicate, and works on the border. So a segment that several facets share can be
//! split in each of them in turn.

use super::half_edge::HalfEdge;
use super::triangulation::{Lookup, Side, Triangulation};
use crate::kernel::Vertex;

impl<Label: Copy, L: Lookup> Triangulation<Label, L> {
    /// Puts `vertex` on `edge`, whose halves stay as constrained as it was.
    /// Adds the edges that may no longer be Delaunay to `suspects`.
    pub fn split_edge(&mut self, edge: HalfEdge, vertex: Vertex, suspects: &mut Vec<[Vertex; 2]>) {
        let Side { twin, is_constrained, .. } = self.side(edge);
        let [av, vb] = self.split_one_side(edge, vertex, suspects);
        if twin.is_some() {
            let [bv, va] = self.split_one_side(twin, vertex, suspects);
            self.join(av, va, is_constrained);
            self.join(vb, bv, is_constrained);
        }
    }

    /// Splits the triangle of `edge` alone, and returns the two halves of the edge, which have no twins yet.
    fn split_one_side(&mut self, edge: HalfEdge, vertex: Vertex, suspects: &mut Vec<[Vertex; 2]>) -> [HalfEdge; 2] {
        let [a, b, c] = [self.origin(edge), self.tip(edge), self.apex(edge)];
        let [bc, ca] = [self.side(edge.next()), self.side(edge.previous())];
        let (first, label) = (edge.triangle(), self.label(edge.triangle()));
        let second = self.reserve(label);
        self.retire(first);
        self.set(first, [ca, Side::border(a), Side::free(vertex, second.edge(0))], label);
        self.set(second, [Side::free(c, first.edge(2)), Side::border(vertex), bc], label);
        suspects.extend([[c, a], [c, b]]);
        [first.edge(1), second.edge(1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::triangles::tests::Drawing;

    const POINTS: [[i32; 2]; 5] = [[0, 0], [4, 0], [2, 3], [2, -3], [2, 0]];

    #[test]
    fn an_inner_edge_is_split_on_both_sides() {
        for is_constrained in [false, true] {
            let (mut kite, mut suspects) = (Drawing::of(&POINTS, &[[0, 1, 2], [1, 0, 3]]), Vec::new());
            kite.mesh.set_constrained(kite.edge(0, 1), is_constrained);
            kite.mesh.split_edge(kite.edge(0, 1), Vertex(4), &mut suspects);
            assert_eq!(kite.triangles(), [[2, 0, 4], [3, 1, 4], [2, 4, 1], [3, 4, 0]]);
            assert_eq!([0, 1].map(|end| kite.mesh.is_constrained(kite.edge(4, end))), [is_constrained; 2]);
            assert_eq!(suspects.len(), 4);
            kite.assert_delaunay();
        }
    }

    #[test]
    fn an_edge_of_the_border_stays_the_border() {
        let mut half = Drawing::of(&POINTS, &[[0, 1, 2]]);
        half.mesh.split_edge(half.edge(0, 1), Vertex(4), &mut Vec::new());
        assert!(half.mesh.twin(half.edge(0, 4)).is_none() && half.mesh.twin(half.edge(4, 1)).is_none());
        half.assert_delaunay();
    }
}
