//! The edge flip, and Lawson's algorithm, which flips until every edge is Delaunay.
//!
//! ```text
//!        c                 c
//!      /   \             / | \         The triangles a b c and b a d become c a d and d b c.
//!     a --> b     ⇒     a  |  b        Each keeps its slot and its label.
//!      \   /             \ | /
//!        d                 d
//! ```
//!
//! Lift every vertex onto the paraboloid z = x² + y². An edge that is not locally Delaunay is then a ridge, and its
//! flip lowers the lifted surface. So no triangulation comes twice, and the flips end.

use super::half_edge::HalfEdge;
use super::predicates::Predicates;
use super::triangulation::{Lookup, Side, Triangulation};
use crate::kernel::{Triangle, Vertex};

/// The four sides of the quadrilateral `a b c d`, whose circles a flip changes.
pub(super) fn sides_of([a, b, c, d]: [Vertex; 4]) -> [[Vertex; 2]; 4] {
    [[a, d], [d, b], [b, c], [c, a]]
}

impl<Label: Copy, L: Lookup> Triangulation<Label, L> {
    /// The vertices `a b c d` of the drawing, for an inner edge from `a` to `b`.
    #[inline]
    pub fn quadrilateral(&self, edge: HalfEdge) -> [Vertex; 4] {
        [self.origin(edge), self.tip(edge), self.apex(edge), self.apex(self.twin(edge))]
    }

    /// Whether both new triangles would turn the right way, and the new edge is not there already.
    /// In one plane the first implies the second, but another facet may have an edge between the same two vertices.
    pub fn can_flip(&self, predicates: &impl Predicates<Label>, edge: HalfEdge) -> bool {
        let [a, b, c, d] = self.quadrilateral(edge);
        let label = self.label(edge.triangle());
        predicates.orient(label, [c, a, d]).is_positive()
            && predicates.orient(label, [d, b, c]).is_positive()
            && self.find_either_way([c, d]).is_none()
    }

    /// Flips an unconstrained edge, and returns the triangles `c a d` and `d b c`.
    pub fn flip(&mut self, edge: HalfEdge) -> [Triangle; 2] {
        debug_assert!(!self.is_constrained(edge));
        let twin = self.twin(edge);
        let [bc, ca, ad, db] = [edge.next(), edge.previous(), twin.next(), twin.previous()].map(|half| self.side(half));
        let [left, right] = [edge.triangle(), twin.triangle()];
        self.retire(left);
        self.retire(right);
        self.set(left, [ca, ad, Side::free(db.origin, right.edge(2))], self.label(left));
        self.set(right, [db, bc, Side::free(ca.origin, left.edge(2))], self.label(right));
        [left, right]
    }

    /// Whether Lawson's algorithm would flip `edge`.
    pub fn is_illegal(&self, predicates: &impl Predicates<Label>, edge: HalfEdge) -> bool {
        if self.is_constrained(edge) {
            return false;
        }
        let [a, b, c, d] = self.quadrilateral(edge);
        let label = self.label(edge.triangle());
        predicates.in_circle(label, [a, b, c], d)
            && (predicates.has_exact_circles(label) || self.can_flip(predicates, edge))
    }

    /// Makes the triangulation constrained Delaunay, if only the `suspects` can be illegal.
    pub fn legalize(&mut self, predicates: &impl Predicates<Label>, suspects: Vec<[Vertex; 2]>) {
        self.legalize_noting(predicates, suspects, |_| {});
    }

    /// [`Self::legalize`], which passes the two triangles of each flip to `note`.
    ///
    /// Suspects are known by their ends, since a flip renumbers the half-edges around it. Some may be gone.
    pub(super) fn legalize_noting(
        &mut self,
        predicates: &impl Predicates<Label>,
        mut suspects: Vec<[Vertex; 2]>,
        mut note: impl FnMut([Triangle; 2]),
    ) {
        while let Some(ends) = suspects.pop() {
            if let Some(edge) = self.find_edge(ends)
                && self.is_illegal(predicates, edge)
            {
                suspects.extend(sides_of(self.quadrilateral(edge)));
                note(self.flip(edge));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::triangles::tests::Drawing;

    /// A flat kite with its long diagonal.
    fn kite() -> Drawing {
        Drawing::of(&[[0, 0], [8, 0], [4, 1], [4, -1]], &[[0, 1, 2], [1, 0, 3]])
    }

    #[test]
    fn a_flip_gives_the_other_diagonal_and_keeps_the_labels() {
        let mut kite = kite();
        let edge = kite.edge(0, 1);
        let [left, right] = kite.mesh.flip(edge);
        assert_eq!(kite.triangles(), [[2, 0, 3], [3, 1, 2]]);
        assert_eq!([kite.mesh.label(left), kite.mesh.label(right)], [0, 1]);
        kite.mesh.validate_connectivity().unwrap();
    }

    #[test]
    fn the_long_diagonal_is_illegal_unless_it_is_constrained() {
        let mut kite = kite();
        let edge = kite.edge(0, 1);
        assert!(kite.mesh.is_illegal(&kite.points, edge));
        kite.mesh.set_constrained(edge, true);
        assert!(!kite.mesh.is_illegal(&kite.points, edge));
    }

    #[test]
    fn a_dart_and_a_triangle_with_a_point_on_its_side_cannot_be_flipped() {
        for (tip, can_flip) in [([5, 0], true), ([4, 0], false), ([3, 0], false)] {
            let dart = Drawing::of(&[[0, 0], tip, [4, 1], [4, -1]], &[[0, 1, 2], [1, 0, 3]]);
            assert_eq!(dart.mesh.can_flip(&dart.points, dart.edge(0, 1)), can_flip);
        }
    }

    #[test]
    fn legalizing_one_edge_spreads_to_those_that_its_flip_spoils() {
        let points = [[0, 0], [20, 0], [22, 2], [22, 4], [20, 6]];
        let mut fan = Drawing::of(&points, &[[0, 1, 2], [0, 2, 3], [0, 3, 4]]);
        let suspects = vec![fan.mesh.ends(fan.edge(0, 2)), fan.mesh.ends(fan.edge(0, 3))];
        fan.mesh.legalize(&fan.points, suspects);
        fan.assert_delaunay();
        assert_eq!(fan.triangles().iter().filter(|corners| corners.contains(&0)).count(), 1);
    }
}
