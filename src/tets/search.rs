//! Finds what is around a vertex or an edge.

use super::{EDGES, FACES, Face, Tet, Tets, slot_of};
use crate::kernel::{Vertex, rotated};
use smallvec::SmallVec;

/// The tetrahedra around an edge `a b`: `tets[i]` is `a b vertices[i] vertices[i + 1]`, and positive.
#[derive(Default)]
pub(crate) struct Ring {
    pub tets: SmallVec<[Tet; 16]>,
    /// One more than `tets`. In a closed ring the last repeats the first.
    pub vertices: SmallVec<[Vertex; 16]>,
    /// For each vertex, the face that it makes with the edge.
    pub faces: SmallVec<[Face; 16]>,
}

impl Ring {
    pub fn is_closed(&self) -> bool {
        self.vertices.first() == self.vertices.last()
    }
}

impl Tets {
    /// Lists and marks the tetrahedra at `vertex`, stopping at the first for which `wanted` holds.
    #[inline(always)]
    fn search_star(
        &mut self,
        vertex: Vertex,
        star: &mut Vec<Tet>,
        wanted: impl Fn([Vertex; 4]) -> bool,
    ) -> Option<Tet> {
        star.clear();
        let home = self.incident_tet(vertex)?;
        self.clear_marks();
        self.mark(home);
        star.push(home);
        let mut next = 0;
        while let Some(&tet) = star.get(next) {
            next += 1;
            let cell = self.cells[tet];
            if wanted(cell.corners) {
                return Some(tet);
            }
            for slot in 0..4 {
                let other = cell.across[slot];
                if cell.corners[slot] != vertex && other.is_some() && !self.is_marked(other.tet()) {
                    self.mark(other.tet());
                    star.push(other.tet());
                }
            }
        }
        None
    }

    /// Lists and marks the tetrahedra at `vertex`.
    pub fn star(&mut self, vertex: Vertex, star: &mut Vec<Tet>) {
        self.search_star(vertex, star, |_| false);
    }

    /// Lists the faces opposite `vertex`, and their corners as it sees them, counter-clockwise.
    ///
    /// Smoothing spends much of its time here, so it has no branch on whether a neighbour is new.
    pub fn link_of(&mut self, vertex: Vertex, faces: &mut Vec<Face>, bases: &mut Vec<[Vertex; 3]>) {
        bases.clear();
        faces.clear();
        let Some(home) = self.incident_tet(vertex) else { return };
        self.clear_marks();
        self.mark(home);
        faces.resize(64, home.face(0));
        let (mut next, mut count) = (0, 1);
        while next < count {
            if count + 3 >= faces.len() {
                faces.resize(2 * count, home.face(0));
            }
            let tet = faces[next].tet();
            let cell = &self.cells[tet];
            let slot = slot_of(cell.corners, vertex);
            let [a, c, b] = FACES[slot & 3];
            bases.push([cell.corners[a & 3], cell.corners[b & 3], cell.corners[c & 3]]);
            faces[next] = tet.face(slot);
            next += 1;
            for other in [cell.across[a & 3], cell.across[b & 3], cell.across[c & 3]] {
                let neighbour = std::hint::select_unpredictable(other.is_none(), tet, other.tet());
                faces[count] = neighbour.face(0);
                count += usize::from(std::mem::replace(&mut self.stamps[neighbour], self.stamp) != self.stamp);
            }
        }
        faces.truncate(count);
    }

    /// A tetrahedron that has the edge.
    pub fn find_edge(&mut self, [a, b]: [Vertex; 2], scratch: &mut Vec<Tet>) -> Option<Tet> {
        // Later vertices tend to have smaller stars.
        self.search_star(a.max(b), scratch, |corners| corners.contains(&a.min(b)))
    }

    /// The face that has these vertices and faces the same way, out of its tetrahedron.
    pub fn find_face(&mut self, triangle: [Vertex; 3], scratch: &mut Vec<Tet>) -> Option<Face> {
        let [a, b, c] = rotated(triangle);
        let tet = self.search_star(b.max(c), scratch, |corners| corners.contains(&a) && corners.contains(&b.min(c)))?;
        let face = tet.faces().find(|&face| !triangle.contains(&self.apex(face)))?;
        Some(if rotated(self.triangle(face)) == [a, b, c] { face } else { self.across(face) })
            .filter(|&face| face.is_some())
    }

    /// Whether more than `most` tetrahedra are around the edge of `start` that is between its other two corners.
    #[inline]
    pub fn ring_exceeds(&self, start: Tet, others: [usize; 2], most: usize) -> bool {
        let mut count = 1;
        for [exit, other] in [others, [others[1], others[0]]] {
            let (mut entry, mut pivot) = (self.across(start.face(exit)), self.corners(start)[other & 3]);
            while entry.is_some() {
                if entry.tet() == start {
                    return false;
                }
                count += 1;
                if count > most {
                    return true;
                }
                let cell = &self.cells[entry.tet()];
                (entry, pivot) = (cell.across[slot_of(cell.corners, pivot) & 3], cell.corners[entry.slot()]);
            }
        }
        false
    }

    /// The tetrahedra around an edge of `start`, from boundary to boundary if the ring is open.
    pub fn ring(&self, start: Tet, [a, b]: [Vertex; 2]) -> Ring {
        let corners = self.corners(start);
        let (i, j) = (slot_of(corners, a), slot_of(corners, b));
        let [.., k, l] = EDGES[i + j - usize::from(i.min(j) == 0)];
        let (first, second) = if i < j { (corners[k], corners[l]) } else { (corners[l], corners[k]) };
        let (mut tet, mut behind, mut ahead) = (start, first, second);
        let mut ring = Ring::default();
        loop {
            ring.vertices.push(behind);
            ring.faces.push(tet.face(slot_of(self.corners(tet), ahead)));
            let origin = tet;
            let is_closed = loop {
                let exit = tet.face(slot_of(self.corners(tet), behind));
                ring.tets.push(tet);
                ring.vertices.push(ahead);
                ring.faces.push(exit);
                let entry = self.across(exit);
                if entry.is_none() || entry.tet() == origin {
                    break entry.is_some();
                }
                (tet, behind, ahead) = (entry.tet(), ahead, self.apex(entry));
            };
            let mut entry = self.across(ring.faces[0]);
            if is_closed || entry.is_none() {
                return ring;
            }
            // It is open, and we began in the middle. Turn back to the boundary and begin again.
            behind = first;
            while entry.is_some() {
                (tet, ahead, behind) = (entry.tet(), behind, self.apex(entry));
                entry = self.across(tet.face(slot_of(self.corners(tet), ahead)));
            }
            ring.tets.clear();
            ring.vertices.clear();
            ring.faces.clear();
        }
    }
}
