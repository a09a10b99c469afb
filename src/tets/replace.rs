//! Replaces one set of tetrahedra by another.
//!
//! Both edits add the new tetrahedra before they remove the old, so the old can be read throughout, and no new one gets
//! the handle of an old one. Neither looks at coordinates: the caller knows that the new tetrahedra are positive. A
//! vertex that only old tetrahedra had is left with a stale incident tetrahedron, for the caller to mend.
//!
//! The drawings show triangles for tetrahedra, and edges for faces.

use super::handles::{Face, Tet};
use super::pairing::Key;
use super::structure::Tets;
use crate::kernel::Vertex;

impl Tets {
    /// Replaces `cavity` by the star of `apex`: one tetrahedron on each face of `boundary`.
    ///
    /// ```text
    ///      o-------o              o-------o
    ///     /|     / |\            / \     / \
    ///    / |    /  | \          /   \   /   \
    ///   o  |   /   |  o   ->   o----apex-----o
    ///    \ |  /    | /          \   /   \   /
    ///     \| /     |/            \ /     \ /
    ///      o-------o              o-------o
    /// ```
    ///
    /// `boundary` has faces of the cavity's own tetrahedra. `created[i]` stands on `boundary[i]` with its face 3, and
    /// has `apex` as its corner 3. Its other faces each have the apex and one edge of the boundary, and are paired by
    /// that edge. If the apex splits the boundary of the mesh, the faces that it lies on are left out of `boundary`.
    /// The new faces around that gap find no partner, and become the boundary of the mesh.
    pub fn replace_by_star(&mut self, cavity: &[Tet], boundary: &[Face], apex: Vertex, created: &mut Vec<Tet>) {
        created.clear();
        // A closed surface of n triangles has 1.5 n edges.
        self.pairing.start(2 * boundary.len());
        for &face in boundary {
            debug_assert!(self.exists(face.tet()));
            // The face looks out of the cavity, so the apex sees it the other way round.
            let [a, c, b] = self.triangle(face);
            let outer = self.across(face);
            let tet = self.add([a, b, c, apex]);
            self.link(tet.face(3), outer);
            for (side, from, to) in [(tet.face(0), b, c), (tet.face(1), c, a), (tet.face(2), a, b)] {
                if let Some(partner) = self.pairing.pair(Key::of_edge(from, to), side) {
                    self.link(side, partner);
                }
            }
            created.push(tet);
        }
        cavity.iter().for_each(|&tet| self.remove(tet));
    }

    /// Replaces `old` by `new`, and calls `inherit(new face, old face)` for each outer face that stays.
    ///
    /// ```text
    ///       o                 o
    ///      / \               /|\          Faces are paired by their corners. A new face that
    ///     /   \             / | \         - equals an outer face of `old` takes over its neighbour;
    ///    o-----o    ->     o  |  o        - equals another new face becomes its neighbour;
    ///     \   /             \ | /         - equals neither is on the boundary of the mesh.
    ///      \ /               \|/          If no new face equals an outer face, its neighbour
    ///       o                 o           is left on the boundary of the mesh.
    /// ```
    ///
    /// `created[i]` has the corners `new[i]`.
    pub fn replace(
        &mut self,
        old: &[Tet],
        new: &[[Vertex; 4]],
        created: &mut Vec<Tet>,
        mut inherit: impl FnMut(Face, Face),
    ) {
        created.clear();
        // A tetrahedron has four faces, and most faces have two tetrahedra.
        self.pairing.start(2 * (old.len() + new.len()));
        self.detach(old);
        for &corners in new {
            let tet = self.add(corners);
            for face in tet.faces() {
                match self.pairing.pair(Key::of_triangle(self.triangle(face)), face) {
                    Some(former) if self.is_marked(former.tet()) => {
                        self.link(face, self.across(former));
                        inherit(face, former);
                    }
                    Some(partner) => self.link(face, partner),
                    None => {}
                }
            }
            created.push(tet);
        }
        old.iter().for_each(|&tet| self.remove(tet));
    }

    /// Marks `old`, offers its outer faces for pairing, and makes its neighbours forget it. It still knows them.
    #[inline(always)]
    fn detach(&mut self, old: &[Tet]) {
        self.clear_marks();
        old.iter().for_each(|&tet| self.mark(tet));
        for face in old.iter().copied().flat_map(Tet::faces) {
            let outer = self.across(face);
            if outer.is_none() || !self.is_marked(outer.tet()) {
                self.pairing.pair(Key::of_triangle(self.triangle(face)), face);
                if outer.is_some() {
                    self.link(outer, Face::NONE);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::rotated;
    use crate::testing::{grid_points, seeded};
    use crate::tets::tests::{boundary_faces, corner_lists, from_corners, tetrahedralize};
    use proptest::prelude::*;

    #[test]
    fn a_flip_from_two_to_three_hands_on_all_six_outer_faces() {
        // The third tetrahedron is a neighbour that stays.
        let mut tets = from_corners(&[[0, 1, 2, 3], [0, 2, 1, 4], [1, 2, 3, 5]]);
        let before = tets.clone();
        let new = [[4, 3, 0, 1], [4, 3, 1, 2], [4, 3, 2, 0]].map(|corners| corners.map(Vertex));
        let (mut created, mut inherited) = (Vec::new(), Vec::new());
        tets.replace(&[Tet(0), Tet(1)], &new, &mut created, |face, former| inherited.push((face, former)));

        tets.validate().unwrap();
        assert!(created.iter().map(|&tet| tets.corners(tet)).eq(new));
        assert_eq!((tets.len(), boundary_faces(&tets).len(), inherited.len()), (4, 8, 6));
        assert_eq!(tets.across(Tet(2).face(3)).tet(), created[1]);
        for (face, former) in inherited {
            assert_eq!(rotated(tets.triangle(face)), rotated(before.triangle(former)));
        }
    }

    #[test]
    fn a_face_that_nothing_takes_over_is_left_on_the_boundary() {
        let mut tets = from_corners(&[[0, 2, 1, 4], [0, 1, 2, 3]]);
        tets.replace(&[Tet(0)], &[], &mut Vec::new(), |_, _| panic!("nothing stays"));
        tets.validate().unwrap();
        assert_eq!(boundary_faces(&tets).len(), 4);
    }

    #[test]
    fn a_star_on_the_boundary_leaves_its_unpaired_faces_there() {
        // The apex is on face 0, which is left out.
        let mut tets = from_corners(&[[0, 1, 2, 3], [0, 2, 1, 4]]);
        let boundary = [1, 2, 3].map(|slot| Tet(0).face(slot));
        let bases = boundary.map(|face| tets.triangle(face));
        let mut created = Vec::new();
        tets.replace_by_star(&[Tet(0)], &boundary, Vertex(5), &mut created);

        tets.validate().unwrap();
        assert!(created.iter().map(|tet| tets.triangle(tet.face(3))).eq(bases));
        assert_eq!(tets.across(Tet(1).face(3)), created[2].face(3));
        let at_apex = boundary_faces(&tets).into_iter().filter(|&face| tets.triangle(face).contains(&Vertex(5)));
        assert_eq!(at_apex.count(), 3);
    }

    proptest! {
        #![proptest_config(seeded(32))]

        /// The set need not be connected, and may have holes.
        #[test]
        fn any_set_can_be_replaced_by_itself(positions in grid_points(3, 1..10), choice: u64) {
            let (delaunay, _) = tetrahedralize(positions);
            let mut tets = delaunay.tets;
            let before = corner_lists(&tets);
            let old: Vec<_> = tets.iter().filter(|tet| choice >> (tet.index() % 64) & 1 == 1).collect();
            let new: Vec<_> = old.iter().rev().map(|&tet| tets.corners(tet)).collect();
            tets.replace(&old, &new, &mut Vec::new(), |_, _| {});

            prop_assert_eq!(tets.validate(), Ok(()));
            prop_assert_eq!(corner_lists(&tets), before);
            prop_assert_eq!(boundary_faces(&tets).len(), 4);
        }
    }
}
