//! Inserts a vertex by replacing a cavity with its star (Bowyer and Watson).
//!
//! ```text
//!      o-----o-----o            o-----o-----o
//!      | \   |   / |            | \   |   / |       The cavity's triangles go, and the vertex is joined to each
//!      |   \ | /   |     ⇒      |    (v)    |       edge of the cavity's boundary. It must see all of them.
//!      o-----o-----o            o-----o-----o
//! ```
//!
//! If the cavity is all triangles whose circles hold the vertex, and that no constraint hides from it, the result is
//! constrained Delaunay again. A smaller one, such as the triangle that the vertex is in, leaves its boundary to be
//! legalized.
//!
//! Finding a cavity changes nothing, so the caller can look at it and then refuse the vertex.

use super::half_edge::HalfEdge;
use super::triangulation::{Lookup, Side, Triangulation};
use crate::kernel::{Triangle, Vertex};

/// An edge of the boundary, and the label of the triangle that had it.
#[derive(Clone, Copy)]
struct BoundaryEdge<Label> {
    side: Side,
    label: Label,
}

/// The edge of the border that the vertex is on, which is missing from the boundary.
#[derive(Clone, Copy)]
struct Gap {
    /// The edge of the boundary that comes after it.
    place: usize,
    origin: Vertex,
}

/// One value serves for many insertions, which saves allocations.
#[derive(Clone)]
pub(crate) struct Cavity<Label> {
    triangles: Vec<Triangle>,
    /// Counter-clockwise.
    boundary: Vec<BoundaryEdge<Label>>,
    gap: Option<Gap>,
    /// The ends of the constrained edge that the vertex splits, if it splits one.
    split: Option<[Vertex; 2]>,
    /// The edges that are yet to be crossed or kept, the next one last.
    frontier: Vec<HalfEdge>,
}

impl<Label> Default for Cavity<Label> {
    fn default() -> Self {
        Self { triangles: Vec::new(), boundary: Vec::new(), gap: None, split: None, frontier: Vec::new() }
    }
}

impl<Label: Copy> Cavity<Label> {
    /// Starts from the triangle of `first`, which will be the first edge of the boundary. [`Self::grow`] comes next.
    #[inline(always)]
    pub fn start_in(&mut self, first: HalfEdge) {
        self.start(&[first.triangle()], &[first.previous(), first.next(), first], None);
    }

    /// Starts from both triangles on a constrained inner edge that the vertex splits. [`Self::grow`] comes next.
    pub fn start_on(&mut self, edge: HalfEdge, mesh: &Triangulation<Label, impl Lookup>) {
        let twin = mesh.twin(edge);
        let clockwise = [edge.previous(), edge.next(), twin.previous(), twin.next()];
        self.start(&[edge.triangle(), twin.triangle()], &clockwise, Some(mesh.ends(edge)));
    }

    #[inline(always)]
    fn start(&mut self, triangles: &[Triangle], clockwise: &[HalfEdge], split: Option<[Vertex; 2]>) {
        self.split = split;
        self.gap = None;
        self.boundary.clear();
        self.triangles.clear();
        self.triangles.extend_from_slice(triangles);
        self.frontier.clear();
        self.frontier.extend_from_slice(clockwise);
    }

    /// Takes in the triangle behind each unconstrained edge that `crosses` picks, and finds the boundary.
    /// An edge of the border that it picks has the vertex on it, and is left out of the boundary.
    ///
    /// The cavity must have no vertex inside. Its triangles then form a tree, so none is met twice, and a depth-first
    /// search meets the boundary in order.
    #[inline(always)]
    pub fn grow(&mut self, mesh: &Triangulation<Label, impl Lookup>, crosses: impl Fn(HalfEdge) -> bool) {
        while let Some(edge) = self.frontier.pop() {
            let side = mesh.side(edge);
            // `crosses` is called in one place only, so that it is inlined.
            if side.is_constrained && side.twin.is_some() || !crosses(edge) {
                self.boundary.push(BoundaryEdge { side, label: mesh.label(edge.triangle()) });
            } else if side.is_constrained {
                self.gap = Some(Gap { place: self.boundary.len(), origin: side.origin });
            } else {
                self.triangles.push(side.twin.triangle());
                self.frontier.extend([side.twin.previous(), side.twin.next()]);
            }
        }
        if let Some(gap) = &mut self.gap {
            gap.place %= self.boundary.len();
        }
    }

    /// The ends of the boundary's edges, counter-clockwise.
    pub fn boundary(&self) -> impl Iterator<Item = [Vertex; 2]> {
        let count = self.boundary.len();

        self.vertices().enumerate().map(move |(index, origin)| [origin, self.tip_before((index + 1) % count)])
    }

    /// The vertices at which the boundary's edges start.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.boundary.iter().map(|edge| edge.side.origin)
    }

    /// The constrained inner edges of the boundary, as the triangles behind them have them.
    pub fn constraints(&self) -> impl Iterator<Item = HalfEdge> {
        let sides = self.boundary.iter().map(|edge| edge.side);
        sides.filter(|side| side.is_constrained && side.twin.is_some()).map(|side| side.twin)
    }

    /// The triangles of the cavity, or after [`Self::fill`], the new ones.
    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    /// Joins `vertex` to the boundary. Triangle `i` is edge `i` of the boundary and then the vertex.
    #[inline]
    pub fn fill(&mut self, mesh: &mut Triangulation<Label, impl Lookup>, vertex: Vertex) {
        debug_assert!(self.frontier.is_empty(), "the cavity has not been grown");
        for &triangle in &self.triangles {
            mesh.retire(triangle);
        }
        while self.triangles.len() < self.boundary.len() {
            self.triangles.push(mesh.reserve(self.boundary[0].label));
        }
        // The halves of a split constraint are constraints.
        let [split_from, split_to] = self.split.unwrap_or([Vertex::NONE; 2]);
        let is_split_at = |end: Vertex| (end == split_from) | (end == split_to);
        let count = self.boundary.len();
        let (boundary, triangles) = (&self.boundary[..count], &self.triangles[..count]);
        let mut before = count - 1;
        for index in 0..count {
            let after = if index + 1 == count { 0 } else { index + 1 };
            let BoundaryEdge { side, label } = boundary[index];
            let tip = self.tip_before(after);
            let inward = Side { origin: tip, twin: triangles[after].edge(2), is_constrained: is_split_at(tip) };
            let outward =
                Side { origin: vertex, twin: triangles[before].edge(1), is_constrained: is_split_at(side.origin) };
            mesh.set(triangles[index], [side, inward, outward], label);
            before = index;
        }
        // The loop has made neighbours of the triangles on the two sides of a gap.
        if let Some(gap) = self.gap {
            mesh.part(triangles[gap.place].edge(2));
        }
    }

    /// Where the edge of the boundary ends that comes before edge `index`.
    #[inline(always)]
    fn tip_before(&self, index: usize) -> Vertex {
        match self.gap {
            Some(gap) if gap.place == index => gap.origin,
            _ => self.boundary[index].side.origin,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::triangles::tests::Drawing;

    /// A square with the diagonal from 0 to 2, and vertex 4 yet to be inserted at `point`.
    fn square(point: [i32; 2]) -> Drawing {
        Drawing::of(&[[0, 0], [4, 0], [4, 4], [0, 4], point], &[[0, 1, 2], [0, 2, 3]])
    }

    #[test]
    fn a_cavity_grows_across_a_free_edge_and_not_across_a_constraint() {
        for (is_constrained, sides) in [(false, 4), (true, 3)] {
            let (mut square, mut cavity) = (square([3, 1]), Cavity::default());
            square.mesh.set_constrained(square.edge(0, 2), is_constrained);
            cavity.start_in(square.edge(0, 1));
            cavity.grow(&square.mesh, |edge| square.mesh.twin(edge).is_some());
            assert_eq!((cavity.boundary().count(), cavity.constraints().count()), (sides, 4 - sides));
            cavity.fill(&mut square.mesh, Vertex(4));
            square.assert_delaunay();
        }
    }

    #[test]
    fn the_halves_of_a_split_constraint_are_constraints() {
        let (mut square, mut cavity) = (square([2, 2]), Cavity::default());
        square.mesh.set_constrained(square.edge(0, 2), true);
        cavity.start_on(square.edge(0, 2), &square.mesh);
        cavity.grow(&square.mesh, |_| false);
        cavity.fill(&mut square.mesh, Vertex(4));
        square.assert_delaunay();
        assert_eq!([0, 1, 2, 3].map(|end| square.mesh.is_constrained(square.edge(4, end))), [true, false, true, false]);
        assert_eq!([1, 3].map(|end| square.mesh.label(square.edge(4, end).triangle())), [0, 1]);
    }

    #[test]
    fn a_vertex_on_the_border_leaves_a_gap_in_the_boundary() {
        let (mut square, mut cavity) = (square([2, 0]), Cavity::default());
        let bottom = square.edge(0, 1);
        cavity.start_in(bottom);
        cavity.grow(&square.mesh, |edge| edge == bottom);
        cavity.fill(&mut square.mesh, Vertex(4));
        assert_eq!(square.triangles(), [[1, 2, 4], [0, 2, 3], [2, 0, 4]]);
        square.mesh.validate_connectivity().unwrap();
    }
}
