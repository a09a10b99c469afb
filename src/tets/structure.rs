//! The tetrahedral structure, and its smallest edits.
//!
//! Between whole edits, these hold:
//!
//! - Neighbours agree. If `across(f)` is `g`, then `across(g)` is `f`, and the two have the same corners, the other way
//!   round. A face on the boundary has [`Face::NONE`] across it.
//! - Each vertex of a tetrahedron has an *incident tetrahedron*, which exists and has it as a corner.
//! - A removed tetrahedron has no first corner, and waits on the free list for its handle to be used again.
//!
//! The edits in this file are steps, and leave it to their callers to restore the first two.
//!
//! Here and in the other files, `& 3` on a slot changes nothing. It shows the compiler that no bounds check is needed.

use super::handles::{Face, Tet};
use super::numbering::{FACES, slot_of};
use super::pairing::Pairing;
use crate::kernel::Vertex;

/// One tetrahedron. It is aligned to its size, so that it never lies across two cache lines.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Cell {
    pub corners: [Vertex; 4],
    pub across: [Face; 4],
}

/// A set of tetrahedra and how they meet. The coordinates belong to the caller.
#[derive(Clone, Default)]
pub(crate) struct Tets {
    pub(super) cells: Vec<Cell>,
    /// Removed tetrahedra. The last is used again first, while its cell is likely still in the cache.
    free: Vec<Tet>,
    /// For each vertex, a tetrahedron that has it, or [`Tet::NONE`]. It can be shorter than the list of vertices.
    pub(super) incident: Vec<Tet>,
    /// For each tetrahedron, the last search that saw it. See [`super::marks`].
    pub(super) stamps: Vec<u32>,
    /// The stamp of the current search.
    pub(super) stamp: u32,
    /// Kept here so that an edit allocates nothing.
    pub(super) pairing: Pairing,
}

impl Tets {
    pub fn with_capacity(tets: usize) -> Self {
        Self { cells: Vec::with_capacity(tets), stamps: Vec::with_capacity(tets), ..Self::default() }
    }

    /// How many tetrahedra there are.
    pub fn len(&self) -> usize {
        self.cells.len() - self.free.len()
    }

    /// How long a table with an entry for each [`Tet`] must be. This counts the removed ones too.
    #[inline]
    pub fn slots(&self) -> usize {
        self.cells.len()
    }

    /// The tetrahedra that exist, in the order of their handles.
    pub fn iter(&self) -> impl Iterator<Item = Tet> + '_ {
        Tet::range(self.cells.len()).filter(|&tet| self.exists(tet))
    }

    /// False if `tet` was removed, and its handle has not been used again.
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
        self.incident.get(vertex.index()).copied().filter(|&tet| tet.is_some())
    }

    /// Adds an unmarked tetrahedron without neighbours, and makes it the incident tetrahedron of its corners.
    #[inline(always)]
    pub fn add(&mut self, corners: [Vertex; 4]) -> Tet {
        debug_assert!((1..4).all(|slot| !corners[..slot].contains(&corners[slot])), "{corners:?} repeats a corner");
        let cell = Cell { corners, across: [Face::NONE; 4] };
        let tet = if let Some(tet) = self.free.pop() {
            self.cells[tet] = cell;
            self.stamps[tet] = 0;
            tet
        } else {
            self.cells.push(cell);
            self.stamps.push(0);
            Tet::new(self.cells.len() - 1)
        };
        for vertex in corners {
            self.set_incident_tet(vertex, tet);
        }
        tet
    }

    /// Removes a tetrahedron. The caller mends its neighbours, and the incident tetrahedra of its corners.
    #[inline(always)]
    pub fn remove(&mut self, tet: Tet) {
        debug_assert!(self.exists(tet), "{tet:?} is removed twice");
        self.cells[tet].corners[0] = Vertex::NONE;
        self.free.push(tet);
    }

    /// Brings a removed tetrahedron back under its old handle, without neighbours. Those removed last are found first.
    pub fn revive(&mut self, tet: Tet, corners: [Vertex; 4]) {
        let place = self.free.iter().rposition(|&free| free == tet).expect("only what was removed is revived");
        self.free[place..].rotate_left(1);
        let revived = self.add(corners);
        debug_assert_eq!(revived, tet);
    }

    /// Removes all tetrahedra, at a cost that does not depend on the number of vertices.
    pub fn clear(&mut self) {
        for cell in self.cells.drain(..).filter(|cell| cell.corners[0].is_some()) {
            for vertex in cell.corners {
                self.incident[vertex] = Tet::NONE;
            }
        }
        self.free.clear();
        self.stamps.clear();
    }

    /// Says where searches around `vertex` start. With [`Tet::NONE`], says that it has left the mesh.
    #[inline(always)]
    pub fn set_incident_tet(&mut self, vertex: Vertex, tet: Tet) {
        if vertex.index() >= self.incident.len() {
            self.incident.resize(vertex.index() + 1, Tet::NONE);
        }
        self.incident[vertex] = tet;
    }

    /// Puts `new` in the slot of the corner `old`.
    pub fn rename_corner(&mut self, tet: Tet, old: Vertex, new: Vertex) {
        let corners = &mut self.cells[tet].corners;
        corners[slot_of(*corners, old)] = new;
    }

    /// Makes two faces neighbours. `other` may be [`Face::NONE`], which puts `face` on the boundary.
    #[inline(always)]
    pub fn link(&mut self, face: Face, other: Face) {
        debug_assert!(face.tet() != other.tet(), "{:?} cannot be its own neighbour", face.tet());
        self.cells[face.tet()].across[face.slot()] = other;
        if other.is_some() {
            self.cells[other.tet()].across[other.slot()] = face;
        }
    }

    /// Checks that neighbours agree, and that each vertex is a corner of its incident tetrahedron.
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), String> {
        use crate::kernel::rotated;
        for face in self.iter().flat_map(Tet::faces) {
            let [a, b, c] = self.triangle(face);
            let other = self.across(face);
            if other.is_some() && (self.across(other) != face || rotated(self.triangle(other)) != rotated([a, c, b])) {
                return Err(format!("face {a:?} {b:?} {c:?} does not match its neighbour"));
            }
            let vertex = self.apex(face);
            if self.incident_tet(vertex).is_none_or(|tet| !self.exists(tet) || !self.corners(tet).contains(&vertex)) {
                return Err(format!("{vertex:?} has a wrong incident tetrahedron"));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tets::tests::from_corners;

    /// Two tetrahedra on the triangle 0 1 2.
    fn pair() -> Tets {
        from_corners(&[[0, 1, 2, 3], [0, 2, 1, 4]])
    }

    #[test]
    fn neighbours_see_their_face_from_both_sides() {
        let tets = pair();
        let (face, other) = (Tet(0).face(3), Tet(1).face(3));
        assert_eq!([tets.across(face), tets.across(other)], [other, face]);
        assert_eq!([tets.apex(face), tets.apex(other)], [Vertex(3), Vertex(4)]);
        assert_eq!([tets.triangle(face), tets.triangle(other)], [[0, 2, 1].map(Vertex), [0, 1, 2].map(Vertex)]);
    }

    #[test]
    fn the_handle_of_a_removed_tetrahedron_is_used_again_as_new() {
        let mut tets = pair();
        tets.clear_marks();
        tets.mark(Tet(0));
        tets.remove(Tet(0));
        assert_eq!((tets.len(), tets.slots()), (1, 2));
        assert!(tets.iter().eq([Tet(1)]));
        assert_eq!(tets.add([5, 6, 7, 8].map(Vertex)), Tet(0));
        assert!(!tets.is_seen(Tet(0)) && Tet(0).faces().all(|face| tets.across(face).is_none()));
    }

    #[test]
    fn clearing_takes_the_vertices_out_too() {
        let mut tets = pair();
        tets.clear();
        assert_eq!(tets.slots(), 0);
        assert!(Vertex::range(9).all(|vertex| tets.incident_tet(vertex).is_none()));
    }

    #[test]
    fn validation_sees_each_broken_invariant() {
        let breakages: [fn(&mut Tets); 4] = [
            |tets| tets.link(Tet(0).face(3), Face::NONE),
            |tets| tets.rename_corner(Tet(1), Vertex(1), Vertex(5)),
            |tets| tets.set_incident_tet(Vertex(3), Tet(1)),
            |tets| tets.remove(Tet(1)),
        ];
        for breakage in breakages {
            let mut tets = pair();
            breakage(&mut tets);
            assert!(tets.validate().is_err());
        }
    }
}
