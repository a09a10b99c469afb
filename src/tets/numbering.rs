//! How the corners of a tetrahedron make its faces and edges. The drawing is in [`crate::tets`].

use crate::kernel::Vertex;

/// The corners of the face opposite each corner, counter-clockwise from outside.
pub(crate) const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// Each edge, then the other two corners in the order that keeps the orientation.
pub(crate) const EDGES: [[usize; 4]; 6] =
    [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]];

/// The row of [`EDGES`] for the edge between two slots, in either order.
#[inline(always)]
pub(super) fn edge_between(i: usize, j: usize) -> usize {
    // The slots sum to 1, 2 and 3 for the edges at corner 0, and to 3, 4 and 5 for the rest.
    i + j - usize::from(i.min(j) == 0)
}

/// Which of a tetrahedron's corners `vertex` is. It must be one. A sum, since a branch could not be predicted.
#[inline(always)]
pub(crate) fn slot_of(corners: [Vertex; 4], vertex: Vertex) -> usize {
    debug_assert!(corners.contains(&vertex), "{vertex:?} is no corner of {corners:?}");
    usize::from(corners[1] == vertex) + 2 * usize::from(corners[2] == vertex) + 3 * usize::from(corners[3] == vertex)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::explicit::orient3d;
    use glam::DVec3;

    const POSITIVE: [DVec3; 4] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];

    #[test]
    fn each_face_turns_its_back_on_the_opposite_corner() {
        for (slot, face) in FACES.into_iter().enumerate() {
            let [a, b, c] = face.map(|corner| POSITIVE[corner]);
            assert!(orient3d(a, b, c, POSITIVE[slot]).is_negative());
        }
    }

    #[test]
    fn each_edge_keeps_the_orientation_and_is_found_from_its_ends() {
        for (row, slots @ [i, j, ..]) in EDGES.into_iter().enumerate() {
            let [a, b, c, d] = slots.map(|corner| POSITIVE[corner]);
            assert!(orient3d(a, b, c, d).is_positive());
            assert_eq!([edge_between(i, j), edge_between(j, i)], [row; 2]);
        }
    }

    #[test]
    fn each_corner_has_its_slot() {
        let corners = [7, 2, 9, 4].map(Vertex);
        assert_eq!(corners.map(|vertex| slot_of(corners, vertex)), [0, 1, 2, 3]);
    }
}
