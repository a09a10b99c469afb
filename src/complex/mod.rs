//! The surface, and a Delaunay tetrahedralization of the space around and inside it: what refinement and recovery share.

mod surface_mesh;
mod volume_mesh;

pub(crate) use surface_mesh::{Carrier, EdgeKind, FLATNESS, Facet, FacetTriangle, Merge, Place, State, SurfaceMesh};
pub(crate) use volume_mesh::{Subfacet, TetLabel, VolumeMesh};

use crate::api::{Error, Result};
use crate::kernel::Vertex;
use crate::kernel::box_tree::Bounds;
use crate::tets::{Delaunay, Face, Tet, add_enclosure};

pub(crate) struct Complex {
    pub surface: SurfaceMesh,
    pub delaunay: Delaunay,
    pub enclosure: [Vertex; 4],
    /// Of the input's box.
    pub diagonal: f64,
    scratch: Vec<Tet>,
}

impl Complex {
    /// No vertex of the surface is in the tetrahedralization yet.
    pub fn new(mut surface: SurfaceMesh) -> Self {
        let bounds = Bounds::of(surface.points.rounded().iter().copied());
        let enclosure =
            add_enclosure(|point| surface.add_point(point, Carrier::Space), bounds.centre(), 32.0 * bounds.diagonal());
        let mut delaunay = Delaunay::default();
        delaunay.reset(enclosure);
        Self { surface, delaunay, enclosure, diagonal: bounds.diagonal(), scratch: Vec::new() }
    }

    /// Inserts the corners of the triangles that `wanted` picks, where they are not there yet.
    pub fn insert_corners(&mut self, wanted: impl Fn(&FacetTriangle) -> bool) -> Result<()> {
        let mut is_wanted = vec![false; self.surface.points.len()];
        for corner in self.surface.triangles().filter(|triangle| wanted(triangle)).flat_map(|triangle| triangle.corners)
        {
            is_wanted[corner] = self.delaunay.tets.incident_tet(corner).is_none();
        }
        let vertices =
            Vertex::enumerate(is_wanted).filter_map(|(vertex, is_wanted)| is_wanted.then_some(vertex)).collect();
        let inserted = self.delaunay.insert_all(&self.surface.points, vertices);
        inserted.map_err(|vertex| Error::internal("two points coincide").at(self.surface.points.at(vertex)))
    }

    /// Finds the cavity of `vertex`, starting near a vertex that is already there. False if it cannot be inserted.
    pub fn propose(&mut self, vertex: Vertex, near: Vertex) -> bool {
        let start = self.delaunay.tets.incident_tet(near).unwrap_or(self.delaunay.created[0]);
        self.delaunay.propose(&self.surface.points, vertex, start)
    }

    pub fn find_edge(&mut self, ends: [Vertex; 2]) -> Option<Tet> {
        self.delaunay.tets.find_edge(ends, &mut self.scratch)
    }

    /// The face that is `triangle`, in the tetrahedron behind it.
    pub fn find_face(&mut self, triangle: [Vertex; 3]) -> Option<Face> {
        self.delaunay.tets.find_face(triangle, &mut self.scratch)
    }

    /// Flips an edge of the surface if space has the other diagonal instead. In a facet that is flat only up to
    /// rounding, the noise picks between the diagonals of cocircular points, and space has the last word.
    pub fn follow_space(&mut self, ends: [Vertex; 2]) -> bool {
        let Some(quad) = self.surface.quad(ends) else { return false };
        let [.., c, d] = quad.corners;
        let follows =
            self.find_edge(ends).is_none() && self.find_edge([c, d]).is_some() && self.surface.can_flip(&quad);
        if follows {
            self.surface.flip(&quad);
        }
        follows
    }
}
