//! Finds what is around a vertex.
//!
//! The *star* of a vertex is the tetrahedra that have it, and its *link* is their faces that are opposite it. With
//! triangles for tetrahedra:
//!
//! ```text
//!      o=======o
//!    // \     / \\
//!   o-----vertex--o        ===  the link
//!    \\ /     \ //
//!      o=======o
//! ```
//!
//! Every search goes breadth first from the vertex's incident tetrahedron, through the faces that have the vertex. So
//! where two parts of a mesh touch only at the vertex, or along an edge, it finds one of them. The list of results is
//! also the queue, and belongs to the caller, so that nothing is allocated.

use super::handles::{Face, Tet};
use super::numbering::{FACES, slot_of};
use super::structure::Tets;
use crate::kernel::{Vertex, rotated};

/// The room that a search for a link starts with. Few stars need more.
const USUAL_LINK: usize = 64;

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
        let start = self.incident_tet(vertex)?;
        debug_assert!(self.exists(start) && self.corners(start).contains(&vertex), "{vertex:?} has left {start:?}");
        self.clear_marks();
        self.mark(start);
        star.push(start);
        let mut next = 0;
        while let Some(&tet) = star.get(next) {
            next += 1;
            let cell = self.cells[tet];
            if wanted(cell.corners) {
                return Some(tet);
            }
            for slot in 0..4 {
                let other = cell.across[slot];
                let has_vertex = cell.corners[slot] != vertex;
                if has_vertex && other.is_some() && !self.is_marked(other.tet()) {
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

    /// Lists the faces opposite `vertex`, and their corners as it sees them, counter-clockwise. Marks their tetrahedra.
    ///
    /// Smoothing spends much of its time here, and no processor can predict whether a neighbour is new. So there is no
    /// branch on that: every neighbour is written to the end of the queue, which grows over it only if it is new.
    pub fn link_of(&mut self, vertex: Vertex, faces: &mut Vec<Face>, bases: &mut Vec<[Vertex; 3]>) {
        bases.clear();
        faces.clear();
        let Some(start) = self.incident_tet(vertex) else { return };
        debug_assert!(self.exists(start), "{vertex:?} has left {start:?}");
        self.clear_marks();
        self.mark(start);

        // `faces[..next]` are done. `faces[next..count]` are the queue, where face 0 stands for its tetrahedron.
        faces.resize(USUAL_LINK, start.face(0));
        let mut next = 0;
        let mut count = 1;
        while next < count {
            if count + 3 >= faces.len() {
                faces.resize(2 * count, start.face(0));
            }
            let tet = faces[next].tet();
            let cell = &self.cells[tet];
            let slot = slot_of(cell.corners, vertex);
            // The face looks away from the vertex, which sees it the other way round.
            let [a, c, b] = FACES[slot & 3];
            bases.push([cell.corners[a & 3], cell.corners[b & 3], cell.corners[c & 3]]);
            faces[next] = tet.face(slot);
            next += 1;
            for other in [cell.across[a & 3], cell.across[b & 3], cell.across[c & 3]] {
                // Where there is no neighbour, `tet` stands in, since it is not new.
                let neighbour = std::hint::select_unpredictable(other.is_none(), tet, other.tet());
                faces[count] = neighbour.face(0);
                let former_stamp = std::mem::replace(&mut self.stamps[neighbour], self.stamp);
                count += usize::from(former_stamp != self.stamp);
            }
        }
        faces.truncate(count);
    }

    /// A tetrahedron that has the edge.
    pub fn find_edge(&mut self, [a, b]: [Vertex; 2], scratch: &mut Vec<Tet>) -> Option<Tet> {
        // Later vertices tend to have smaller stars.
        let (earlier, later) = (a.min(b), a.max(b));
        self.search_star(later, scratch, |corners| corners.contains(&earlier))
    }

    /// The face that has these vertices and faces the same way, out of its tetrahedron.
    pub fn find_face(&mut self, triangle: [Vertex; 3], scratch: &mut Vec<Tet>) -> Option<Face> {
        let wanted @ [earliest, b, c] = rotated(triangle);
        let (middle, latest) = (b.min(c), b.max(c));
        let tet =
            self.search_star(latest, scratch, |corners| corners.contains(&earliest) && corners.contains(&middle))?;
        let face = tet.faces().find(|&face| !triangle.contains(&self.apex(face)))?;
        if rotated(self.triangle(face)) == wanted {
            return Some(face);
        }
        let other_side = self.across(face);
        other_side.is_some().then_some(other_side)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_points, seeded};
    use crate::tets::tests::{fan, tetrahedralize};
    use proptest::prelude::*;

    #[test]
    fn a_link_can_outgrow_its_room() {
        let count = 3 * USUAL_LINK;
        let (mut faces, mut bases) = (Vec::new(), Vec::new());
        let mut tets = fan(count as u32, count as u32);
        tets.link_of(Vertex(0), &mut faces, &mut bases);
        faces.sort_unstable();
        assert!(faces.into_iter().eq(Tet::range(count).map(|tet| tet.face(0))));
    }

    #[test]
    fn a_vertex_that_is_not_in_the_mesh_has_nothing_around_it() {
        let (mut star, mut faces, mut bases) = (vec![Tet(0)], vec![Face(0)], vec![[Vertex(0); 3]]);
        let mut tets = fan(3, 3);
        tets.star(Vertex(9), &mut star);
        tets.link_of(Vertex(9), &mut faces, &mut bases);
        assert!(star.is_empty() && faces.is_empty() && bases.is_empty());
        assert_eq!(tets.find_edge([Vertex(0), Vertex(9)], &mut star), None);
    }

    proptest! {
        #![proptest_config(seeded(24))]

        /// The enclosure's corners are on the boundary, and the others inside.
        #[test]
        fn stars_and_links_are_those_of_a_scan(positions in grid_points(3, 1..12)) {
            let (delaunay, points) = tetrahedralize(positions);
            let mut tets = delaunay.tets;
            let (mut star, mut faces, mut bases) = (Vec::new(), Vec::new(), Vec::new());
            for vertex in Vertex::range(points.len()) {
                let expected: Vec<_> = tets.iter().filter(|&tet| tets.corners(tet).contains(&vertex)).collect();
                tets.star(vertex, &mut star);
                star.sort_unstable();
                prop_assert_eq!(&star, &expected);
                prop_assert!(tets.iter().filter(|&tet| tets.is_marked(tet)).eq(star.iter().copied()));

                tets.link_of(vertex, &mut faces, &mut bases);
                prop_assert_eq!(faces.len(), bases.len());
                for (&face, &[a, b, c]) in faces.iter().zip(&bases) {
                    prop_assert_eq!((tets.apex(face), tets.triangle(face)), (vertex, [a, c, b]));
                    prop_assert!(points.orient3d([a, b, c], vertex).is_positive());
                }
                faces.sort_unstable();
                prop_assert!(faces.iter().map(|face| face.tet()).eq(expected));
            }
        }

        #[test]
        fn edges_and_faces_are_found_just_where_a_scan_finds_them(positions in grid_points(3, 1..6)) {
            let (delaunay, points) = tetrahedralize(positions);
            let mut tets = delaunay.tets;
            let vertices = || Vertex::range(points.len());
            for [a, b] in vertices().flat_map(|a| vertices().map(move |b| [a, b])).filter(|[a, b]| a != b) {
                let found = tets.find_edge([a, b], &mut Vec::new());
                let has_edge = |tet: Tet| tets.corners(tet).contains(&a) && tets.corners(tet).contains(&b);
                prop_assert_eq!(found.map(has_edge), tets.iter().any(has_edge).then_some(true));

                for c in vertices().filter(|&c| c != a && c != b) {
                    let is_it = |&face: &Face| rotated(tets.triangle(face)) == rotated([a, b, c]);
                    let expected = tets.iter().flat_map(Tet::faces).find(is_it);
                    prop_assert_eq!(tets.find_face([a, b, c], &mut Vec::new()), expected);
                }
            }
        }
    }
}
