//! The one tetrahedral structure, and Delaunay insertion into it.
//!
//! ```text
//!        3            det(p1 − p0, p2 − p0, p3 − p0) > 0.
//!       /|\           Face i is opposite corner i, and `FACES[i]` lists it facing outward.
//!      / | \          A face is known as 4 × tetrahedron + i.
//!     0--|--2
//!      \ | /
//!        1
//! ```

mod delaunay;
mod edit;
mod handles;
mod order;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use delaunay::{Delaunay, add_enclosure};
pub(crate) use handles::{Face, Tet};
pub(crate) use order::{spatial_order, z_order};
pub(crate) use search::Ring;

use crate::kernel::Vertex;
#[cfg(test)]
use crate::kernel::rotated;

pub(crate) const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];
/// Each edge, then the other two corners in the order that keeps the orientation.
pub(crate) const EDGES: [[usize; 4]; 6] =
    [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]];

/// Which of a tetrahedron's corners `vertex` is. It must be one.
#[inline(always)]
pub(crate) fn slot_of(corners: [Vertex; 4], vertex: Vertex) -> usize {
    usize::from(corners[1] == vertex) + 2 * usize::from(corners[2] == vertex) + 3 * usize::from(corners[3] == vertex)
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Cell {
    corners: [Vertex; 4],
    across: [Face; 4],
}

/// Connectivity only: the coordinates belong to the caller.
#[derive(Clone, Default)]
pub(crate) struct Tets {
    cells: Vec<Cell>,
    free: Vec<Tet>,
    /// For each vertex, a tetrahedron that has it.
    homes: Vec<Tet>,
    /// A tetrahedron is marked when its stamp is the current one.
    stamps: Vec<u32>,
    stamp: u32,
    pairing: edit::Pairing,
}

impl Tets {
    pub fn with_capacity(tets: usize) -> Self {
        Self { cells: Vec::with_capacity(tets), stamps: Vec::with_capacity(tets), ..Self::default() }
    }

    /// How many tetrahedra there are.
    pub fn len(&self) -> usize {
        self.cells.len() - self.free.len()
    }

    /// One more than the highest index ever used.
    #[inline]
    pub fn slots(&self) -> usize {
        self.cells.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Tet> + '_ {
        Tet::range(self.cells.len()).filter(|&tet| self.exists(tet))
    }

    #[inline(always)]
    pub fn exists(&self, tet: Tet) -> bool {
        self.cells[tet].corners[0].is_some()
    }

    #[inline(always)]
    pub fn corners(&self, tet: Tet) -> [Vertex; 4] {
        self.cells[tet].corners
    }

    /// The corner opposite a face.
    #[inline(always)]
    pub fn apex(&self, face: Face) -> Vertex {
        self.cells[face.tet()].corners[face.slot()]
    }

    /// A face's vertices, facing out of its tetrahedron.
    #[inline(always)]
    pub fn triangle(&self, face: Face) -> [Vertex; 3] {
        let corners = &self.cells[face.tet()].corners;
        let [a, b, c] = FACES[face.slot()];
        [corners[a & 3], corners[b & 3], corners[c & 3]]
    }

    /// The same face as its other tetrahedron has it, or [`Face::NONE`].
    #[inline(always)]
    pub fn across(&self, face: Face) -> Face {
        self.cells[face.tet()].across[face.slot()]
    }

    /// A tetrahedron at `vertex`, if it is in the mesh.
    #[inline]
    pub fn incident_tet(&self, vertex: Vertex) -> Option<Tet> {
        self.homes.get(vertex.index()).copied().filter(|&tet| tet.is_some())
    }

    /// Unmarks everything. It also retires the stamp after the current one, for [`Self::pass_over`].
    #[inline]
    pub fn clear_marks(&mut self) {
        if self.stamp >= u32::MAX - 4 {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        self.stamp += 2;
    }

    #[inline(always)]
    pub fn mark(&mut self, tet: Tet) {
        self.stamps[tet] = self.stamp;
    }

    #[inline(always)]
    pub fn is_marked(&self, tet: Tet) -> bool {
        self.stamps[tet] == self.stamp
    }

    /// Notes that a search has seen `tet` and does not want it.
    #[inline(always)]
    pub fn pass_over(&mut self, tet: Tet) {
        self.stamps[tet] = self.stamp + 1;
    }

    /// Whether `tet` is marked or passed over.
    #[inline(always)]
    pub fn is_seen(&self, tet: Tet) -> bool {
        self.stamps[tet] >= self.stamp
    }

    /// Checks that neighbours agree, and that each vertex's home has it.
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), String> {
        for face in self.iter().flat_map(Tet::faces) {
            let (other, [a, b, c]) = (self.across(face), self.triangle(face));
            if other.is_some() && (self.across(other) != face || rotated(self.triangle(other)) != rotated([a, c, b])) {
                return Err(format!("face {a:?} {b:?} {c:?} does not match its neighbour"));
            }
            if self.incident_tet(a).is_none_or(|home| !self.exists(home) || !self.corners(home).contains(&a)) {
                return Err(format!("{a:?} has a wrong home"));
            }
        }
        Ok(())
    }
}
