//! The cheapest lookup: one half-edge out of each vertex, from which the others are found by turning about it.
//!
//! Turning only comes full circle on a surface with no border. So the triangulation starts as one large triangle,
//! the *frame*, with a mirror image of it glued on behind. The frame's edges are constrained, so no edit reaches the
//! mirror image.

use super::half_edge::HalfEdge;
use super::triangulation::{Lookup, Triangulation};
use crate::kernel::{Triangle, Vertex};

/// For each vertex, a half-edge that starts there.
#[derive(Clone)]
pub(crate) struct Spokes(Vec<HalfEdge>);

impl Spokes {
    /// Makes room for one more vertex, which is about to be inserted.
    #[inline]
    pub fn add_vertex(&mut self) -> Vertex {
        self.0.push(HalfEdge::NONE);
        Vertex::new(self.0.len() - 1)
    }
}

impl Lookup for Spokes {
    /// Turns about both ends at once, so that the cost is that of the smaller ring.
    fn find<Label: Copy>(mesh: &Triangulation<Label, Self>, [from, to]: [Vertex; 2]) -> Option<HalfEdge> {
        for (outward, backward) in mesh.ring(from).zip(mesh.ring(to)) {
            if mesh.tip(outward) == to {
                return Some(outward);
            } else if mesh.tip(backward) == from {
                return Some(mesh.twin(backward));
            }
        }
        None
    }

    #[inline(always)]
    fn record(&mut self, triangle: Triangle, _: [Vertex; 3], [a, b, c]: [Vertex; 3]) {
        self.0[a] = triangle.edge(0);
        self.0[b] = triangle.edge(1);
        self.0[c] = triangle.edge(2);
    }
}

impl<Label: Copy> Triangulation<Label, Spokes> {
    /// The frame, which is triangle 0 on the vertices 0, 1 and 2, and its mirror image.
    pub fn framed(label: Label) -> Self {
        let mut mesh = Self::new(Spokes(vec![HalfEdge::NONE; 3]), 0);
        let frame = mesh.add([0, 1, 2].map(Vertex), label);
        let mirror = mesh.add([0, 2, 1].map(Vertex), label);
        for edge in frame.edges() {
            mesh.join(edge, mesh.edge_between(mirror, mesh.ends(edge)), true);
        }
        mesh
    }

    /// A half-edge that starts at `vertex`.
    pub fn spoke(&self, vertex: Vertex) -> HalfEdge {
        self.lookup.0[vertex]
    }

    /// The half-edges that start at `vertex`, counter-clockwise. There are none if it was removed.
    pub fn ring(&self, vertex: Vertex) -> impl Iterator<Item = HalfEdge> + Clone {
        let first = self.spoke(vertex);
        let turn = move |edge: &HalfEdge| Some(self.twin(edge.previous())).filter(|&next| next != first);
        std::iter::successors(first.is_some().then_some(first), turn)
    }

    /// Notes that no triangle has `vertex` any more.
    pub(super) fn forget_vertex(&mut self, vertex: Vertex) {
        self.lookup.0[vertex] = HalfEdge::NONE;
    }
}
