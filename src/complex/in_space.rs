//! The surface mesh together with a Delaunay tetrahedralization of the space around and inside it.
//!
//! The two share their points and nothing else. A subfacet need not be a face of the tetrahedra: making it one is the
//! work of refinement and recovery, which insert each Steiner point into both.

use super::carrier::Carrier;
use super::surface_mesh::{FacetTriangle, SurfaceMesh};
use crate::api::{Error, Result};
use crate::kernel::Vertex;
use crate::kernel::box_tree::Bounds;
use crate::tets::{Delaunay, Face, Tet, add_enclosure};

/// The radius of the ball that the enclosure holds, in diagonals of the model. Refinement proposes points up to a few
/// diagonals away, and the enclosure's corners should not encroach on anything.
const ENCLOSED_RADIUS: f64 = 32.0;

pub(crate) struct Complex {
    pub surface: SurfaceMesh,
    pub delaunay: Delaunay,
    /// The corners of the tetrahedron around everything.
    pub enclosure: [Vertex; 4],
    /// Of the input's box.
    pub diagonal: f64,
    /// For searches among the tetrahedra.
    scratch: Vec<Tet>,
}

impl Complex {
    /// No vertex of the surface is in the tetrahedralization yet.
    pub fn new(mut surface: SurfaceMesh) -> Self {
        let bounds = Bounds::of(surface.points.rounded().iter().copied());
        let add_in_space = |point| surface.add_point(point, Carrier::Space);
        let enclosure = add_enclosure(add_in_space, bounds.centre(), ENCLOSED_RADIUS * bounds.diagonal());
        let mut delaunay = Delaunay::default();
        delaunay.reset(enclosure);
        Self { surface, delaunay, enclosure, diagonal: bounds.diagonal(), scratch: Vec::new() }
    }

    /// Inserts the loose vertices, and the corners of the triangles that `wanted` picks, into the tetrahedra, where
    /// they are not there yet.
    pub fn insert_corners(&mut self, wanted: impl Fn(&FacetTriangle) -> bool) -> Result<()> {
        let mut is_missing = vec![false; self.surface.points.len()];
        let corners = self.surface.triangles().filter(wanted).flat_map(|triangle| triangle.corners);
        for corner in corners.chain(self.surface.loose_vertices.iter().copied()) {
            is_missing[corner] = self.delaunay.tets.incident_tet(corner).is_none();
        }
        let missing = Vertex::range(is_missing.len()).filter(|&vertex| is_missing[vertex]).collect();
        let inserted = self.delaunay.insert_all(&self.surface.points, missing);
        inserted.map_err(|vertex| Error::internal("two points coincide").at(self.surface.points.at(vertex)))
    }

    /// Finds the cavity of `vertex`, starting near a vertex that is already there. False if it cannot be inserted.
    pub fn propose(&mut self, vertex: Vertex, near: Vertex) -> bool {
        let start = self.delaunay.tets.incident_tet(near).unwrap_or(self.delaunay.created[0]);
        self.delaunay.propose(&self.surface.points, vertex, start)
    }

    /// A tetrahedron that has the edge.
    pub fn find_edge(&mut self, ends: [Vertex; 2]) -> Option<Tet> {
        self.delaunay.tets.find_edge(ends, &mut self.scratch)
    }

    /// The face that is `triangle`, in the tetrahedron behind it.
    pub fn find_face(&mut self, triangle: [Vertex; 3]) -> Option<Face> {
        self.delaunay.tets.find_face(triangle, &mut self.scratch)
    }

    /// Flips a free edge of the surface if the tetrahedra have the other diagonal instead. Returns whether it did.
    ///
    /// In a facet that is flat only up to rounding, the noise picks between the diagonals of cocircular points, and
    /// the tetrahedralization has the last word.
    pub fn follow_space(&mut self, ends: [Vertex; 2]) -> bool {
        let Some(other) = self.surface.other_diagonal(ends) else { return false };
        let space_disagrees = self.find_edge(ends).is_none() && self.find_edge(other).is_some();
        space_disagrees && self.surface.try_flip(ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{EdgeKind, Merge};
    use crate::testing::shapes;

    #[test]
    fn a_facet_breaks_ties_as_space_does_and_follows_it_back_after_a_flip() {
        let mut cube = Complex::new(SurfaceMesh::new(&shapes::cube().plc(), Merge::Exactly));
        cube.insert_corners(|_| true).unwrap();
        let subfacets: Vec<_> = cube.surface.triangles().collect();
        assert!(subfacets.iter().all(|subfacet| cube.find_face(subfacet.corners).is_some()));

        let diagonal = cube.surface.edges().find(|(_, edge)| edge.kind == EdgeKind::Free).unwrap().0;
        let other = cube.surface.other_diagonal(diagonal).unwrap();
        assert!(!cube.follow_space(diagonal));
        assert!(cube.surface.try_flip(diagonal) && cube.follow_space(other));
        assert!(cube.surface.is_free(diagonal));
    }
}
