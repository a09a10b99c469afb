//! A record of a series of edits, from which they can be judged together, and taken back.
//!
//! Each tetrahedron is saved just before the first edit of the series changes or removes it. To take the series back,
//! all that it has made is removed, and the saved tetrahedra return under their old handles.
//!
//! A saved tetrahedron may name a neighbour that an earlier edit of the series had made. But then that edit saved the
//! true neighbour, which names this one in turn. So links are restored from the last saved to the first, and the
//! earlier, true ones win. The same goes for the labels of faces.

use crate::complex::{TetLabel, VolumeMesh};
use crate::kernel::Vertex;
use crate::tets::{Face, Tet};
use glam::DVec3;
use rustc_hash::FxHashSet;

struct Saved {
    tet: Tet,
    corners: [Vertex; 4],
    shape: [DVec3; 4],
    across: [Face; 4],
    label: TetLabel,
}

#[derive(Default)]
pub(in crate::improve) struct Journal {
    is_open: bool,
    saved: Vec<Saved>,
    /// The handles that were saved or given to a new tetrahedron, in order and as a set.
    touched: Vec<Tet>,
    is_touched: FxHashSet<Tet>,
    /// How many vertices the mesh had before the series.
    vertex_count: usize,
}

impl Journal {
    pub(super) fn open(&mut self, mesh: &VolumeMesh) {
        debug_assert!(!self.is_open);
        self.is_open = true;
        self.saved.clear();
        self.touched.clear();
        self.is_touched.clear();
        self.vertex_count = mesh.positions.len();
    }

    pub(super) fn close(&mut self) {
        self.is_open = false;
    }

    #[inline(always)]
    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    /// Returns whether the handle is new to the series.
    pub(super) fn touch(&mut self, tet: Tet) -> bool {
        let is_new = self.is_touched.insert(tet);
        if is_new {
            self.touched.push(tet);
        }
        is_new
    }

    pub(super) fn save(&mut self, mesh: &VolumeMesh, tet: Tet) {
        if self.touch(tet) {
            let across = [0, 1, 2, 3].map(|slot| mesh.tets.across(tet.face(slot)));
            let (corners, shape, label) = (mesh.tets.corners(tet), mesh.shape(tet), mesh.labels[tet]);
            self.saved.push(Saved { tet, corners, shape, across, label });
        }
    }

    /// The tetrahedra that the series has changed or removed, as they were.
    pub fn old_shapes(&self) -> impl Iterator<Item = [DVec3; 4]> {
        self.saved.iter().map(|saved| saved.shape)
    }

    /// The tetrahedra that are now in their place.
    pub fn new_tets(&self, mesh: &VolumeMesh) -> impl Iterator<Item = Tet> {
        self.touched.iter().copied().filter(|&tet| mesh.tets.exists(tet))
    }

    /// Makes the mesh what it was, and returns the tetrahedra that are back.
    pub(super) fn undo(&self, mesh: &mut VolumeMesh) -> impl Iterator<Item = Tet> {
        for &tet in &self.touched {
            if mesh.tets.exists(tet) {
                mesh.tets.remove(tet);
            }
        }
        for vertex in (self.vertex_count..mesh.positions.len()).map(Vertex::new) {
            mesh.tets.set_incident_tet(vertex, Tet::NONE);
        }
        mesh.positions.truncate(self.vertex_count);
        mesh.carriers.truncate(self.vertex_count);

        // A vertex moves only once all its tetrahedra are saved, so each shape has the first position of each corner.
        for saved in &self.saved {
            mesh.tets.revive(saved.tet, saved.corners);
            mesh.labels[saved.tet].region = saved.label.region;
            for (corner, position) in saved.corners.into_iter().zip(saved.shape) {
                mesh.positions[corner] = position;
            }
        }
        for saved in self.saved.iter().rev() {
            for (face, other) in saved.tet.faces().zip(saved.across) {
                let facet = saved.label.facets[face.slot()];
                mesh.tets.link(face, other);
                mesh.set_facet(face, facet);
                if other.is_some() {
                    mesh.set_facet(other, facet);
                }
            }
        }
        self.saved.iter().map(|saved| saved.tet)
    }
}
