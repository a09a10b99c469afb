//! What the surface mesh holds, and the questions that it answers.

use super::edge_table::EdgeTable;
use crate::complex::carrier::Carrier;
use crate::complex::facet::Facet;
use crate::kernel::{FacetId, Points, Triangle, Vertex, edges_of, ordered, third_corner};
use crate::triangles::{Cavity, HalfEdge, Triangulation};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// Whether Delaunay refinement sees a subfacet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// It is a constraint of Delaunay refinement.
    Active,
    /// It is next to an acute feature, and is cut off until recovery.
    Chamfered,
    /// It is too fine to refine, and is left out until recovery.
    Filtered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeKind {
    /// Inside a facet, and free to flip.
    Free,
    /// Inside a facet, but constrained: the border of a chamfer, or a fold of a facet that is not exactly flat.
    Seam,
    /// Part of a crease, a patch border or an embedded line of the input.
    Segment,
}

/// Packed into five bytes, so that a triangle takes half a cache line.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed)]
pub(super) struct Label {
    pub facet: FacetId,
    pub state: State,
}

pub(super) type Triangles = Triangulation<Label, EdgeTable>;

/// A subfacet, as it is now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FacetTriangle {
    /// Counter-clockwise from the front.
    pub corners: [Vertex; 3],
    pub facet: FacetId,
    pub state: State,
}

impl FacetTriangle {
    pub fn edges(&self) -> [[Vertex; 2]; 3] {
        edges_of(self.corners)
    }

    /// The corners, starting at `first`.
    pub fn starting_at(&self, first: Vertex) -> [Vertex; 3] {
        debug_assert!(self.corners.contains(&first));
        let [a, b, c] = self.corners;
        if first == a {
            [a, b, c]
        } else if first == b {
            [b, c, a]
        } else {
            [c, a, b]
        }
    }

    /// The corner that is not on the edge.
    pub fn apex(&self, ends: [Vertex; 2]) -> Vertex {
        third_corner(self.corners, ends)
    }
}

/// An edge, as it is now.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a> {
    /// Two, unless it is a segment.
    pub triangles: &'a [Triangle],
    pub kind: EdgeKind,
}

#[derive(Clone)]
pub(crate) struct SurfaceMesh {
    /// Every point of the mesher, on the surface or not. The input's come first.
    pub points: Points,
    /// One for each point.
    pub carriers: Vec<Carrier>,
    pub facets: Vec<Facet>,
    pub(super) triangles: Triangles,
    /// The input vertices that are in no facet.
    pub loose_vertices: Vec<Vertex>,
    /// The subsegments that are in no facet, lesser vertex first.
    pub(super) loose_edges: FxHashSet<[Vertex; 2]>,
    /// Whether all triangles that meet at a free edge are exactly coplanar. See [`Self::freeze_folds`].
    pub(super) are_folds_frozen: bool,
    /// Kept for its buffers.
    pub(super) cavity: Cavity<Label>,
}

impl SurfaceMesh {
    pub fn triangle_count(&self) -> usize {
        self.triangles.slot_count()
    }

    #[inline]
    pub fn triangle(&self, triangle: Triangle) -> FacetTriangle {
        let Label { facet, state } = self.triangles.label(triangle);
        FacetTriangle { corners: self.triangles.corners(triangle), facet, state }
    }

    pub fn triangles(&self) -> impl Iterator<Item = FacetTriangle> + Clone {
        self.triangles.slots().map(|triangle| self.triangle(triangle))
    }

    pub fn numbered_triangles(&self) -> impl Iterator<Item = (Triangle, FacetTriangle)> {
        Triangle::enumerate(self.triangles())
    }

    #[inline]
    pub fn facet_of(&self, triangle: Triangle) -> &Facet {
        &self.facets[self.triangle(triangle).facet]
    }

    /// The corners, rounded.
    #[inline]
    pub fn positions(&self, triangle: Triangle) -> [DVec3; 3] {
        self.triangles.corners(triangle).map(|vertex| self.points.at(vertex))
    }

    /// A triangle at a vertex of the surface.
    pub fn incident_triangle(&self, vertex: Vertex) -> Triangle {
        self.triangles.lookup.incident_triangle(vertex)
    }

    /// The triangles on an edge; none if there is no such edge.
    #[inline]
    pub fn triangles_on(&self, ends: [Vertex; 2]) -> &[Triangle] {
        self.triangles.lookup.triangles_on(ends)
    }

    /// The triangle with these corners, in any order.
    #[inline]
    pub fn find_triangle(&self, [a, b, c]: [Vertex; 3]) -> Option<Triangle> {
        self.triangles_on([a, b]).iter().copied().find(|&triangle| self.triangle(triangle).apex([a, b]) == c)
    }

    /// The state of the subfacet with these corners, if there is one. This is quick for most faces of a mesh, which
    /// have a corner in space.
    #[inline]
    pub fn state_of(&self, corners: [Vertex; 3]) -> Option<State> {
        if corners.iter().any(|&corner| self.carriers[corner] == Carrier::Space) {
            return None;
        }
        self.find_triangle(corners).map(|triangle| self.triangles.label(triangle).state)
    }

    /// The triangle on the other side of one of a triangle's edges, if that edge is free.
    #[inline]
    pub fn across(&self, triangle: Triangle, ends: [Vertex; 2]) -> Option<Triangle> {
        let edge = self.triangles.edge_between(triangle, ends);
        (!self.triangles.is_constrained(edge)).then(|| self.triangles.twin(edge).triangle())
    }

    #[inline]
    pub fn edge(&self, ends: [Vertex; 2]) -> Option<Edge<'_>> {
        let triangles = self.triangles_on(ends);
        let half = self.triangles.edge_between(*triangles.first()?, ends);
        Some(Edge { triangles, kind: self.kind_of(half) })
    }

    /// The subsegments that are in no facet, in order.
    pub fn loose_edges(&self) -> Vec<[Vertex; 2]> {
        let mut edges: Vec<_> = self.loose_edges.iter().copied().collect();
        edges.sort_unstable();
        edges
    }

    #[inline]
    pub fn is_loose(&self, ends: [Vertex; 2]) -> bool {
        self.loose_edges.contains(&ordered(ends))
    }

    /// Each edge of the facets once, in the order of the triangles.
    pub fn edges(&self) -> impl Iterator<Item = ([Vertex; 2], Edge<'_>)> {
        self.triangles.slots().flat_map(Triangle::edges).filter_map(|half| {
            let ends = self.triangles.ends(half);
            let triangles = self.triangles_on(ends);
            (triangles[0] == half.triangle()).then(|| (ends, Edge { triangles, kind: self.kind_of(half) }))
        })
    }

    #[inline]
    pub(super) fn kind_of(&self, edge: HalfEdge) -> EdgeKind {
        if self.triangles.twin(edge).is_none() {
            EdgeKind::Segment
        } else if self.triangles.is_constrained(edge) {
            EdgeKind::Seam
        } else {
            EdgeKind::Free
        }
    }

    /// Those that [`Self::is_constrained`], the loose ones last.
    pub fn constrained_edges(&self) -> Vec<[Vertex; 2]> {
        let in_facets = self.edges().filter(|(_, edge)| edge.kind != EdgeKind::Free);
        in_facets.map(|(ends, _)| ends).chain(self.loose_edges()).collect()
    }

    /// Whether the edge exists and is a segment, in a facet or loose, or a seam.
    #[inline]
    pub fn is_constrained(&self, ends: [Vertex; 2]) -> bool {
        match self.edge(ends) {
            Some(edge) => edge.kind != EdgeKind::Free,
            None => self.is_loose(ends),
        }
    }

    /// Whether the edge exists and is free.
    pub fn is_free(&self, ends: [Vertex; 2]) -> bool {
        self.edge(ends).is_some_and(|edge| edge.kind == EdgeKind::Free)
    }

    /// Whether the edge is constrained and borders an active triangle: a subsegment, to Delaunay refinement.
    #[inline]
    pub fn is_active_border(&self, ends: [Vertex; 2]) -> bool {
        let is_active = |&triangle: &Triangle| self.triangle(triangle).state == State::Active;
        self.edge(ends).is_some_and(|edge| edge.kind != EdgeKind::Free && edge.triangles.iter().any(is_active))
    }

    pub fn are_folds_frozen(&self) -> bool {
        self.are_folds_frozen
    }

    /// The free edges of the facets that are not exactly planar. The surface may bend at each, by a rounding error.
    pub fn folds(&self) -> Vec<[Vertex; 2]> {
        let bent = self.triangles.slots().filter(|&triangle| !self.facet_of(triangle).is_planar);
        let free = bent.flat_map(Triangle::edges).filter(|&edge| !self.triangles.is_constrained(edge));
        free.map(|edge| self.triangles.ends(edge)).filter(|[a, b]| a < b).collect()
    }

    /// The triangles that edits have changed or added since [`Self::forget_changes`], some more than once.
    pub fn changed_triangles(&self) -> &[Triangle] {
        &self.triangles.lookup.changed
    }

    pub fn forget_changes(&mut self) {
        self.triangles.lookup.changed.clear();
    }
}
