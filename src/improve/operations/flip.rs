//! Tries the flips that would remove a given tetrahedron: those of its six edges, and then those of its four faces.

use super::edge_removal::{MOST_TETS, remove_edge};
use super::face_removal::remove_faces;
use crate::improve::editor::Editor;
use crate::kernel::Vertex;
use crate::tets::{EDGES, Tet};

/// The most tetrahedra around an edge in a quick look. Nearly all of the gain is in rings of three or four.
const MOST_TETS_IF_QUICK: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::improve) enum Effort {
    /// Only edges with small rings.
    Quick,
    /// Larger rings too, and multi-face removal.
    Thorough,
}

/// Makes the first flip that lowers the cost, and lists the new tetrahedra in `editor.created`.
pub(in crate::improve) fn flip(editor: &mut Editor, tet: Tet, effort: Effort) -> bool {
    flip_if_due(editor, tet, effort, |_| true)
}

/// The same, but it asks `is_due` before it tries to remove an edge.
#[inline]
pub(in crate::improve) fn flip_if_due(
    editor: &mut Editor,
    tet: Tet,
    effort: Effort,
    mut is_due: impl FnMut([Vertex; 2]) -> bool,
) -> bool {
    let corners = editor.mesh.tets.corners(tet);
    let most_tets = match effort {
        Effort::Quick => MOST_TETS_IF_QUICK,
        Effort::Thorough => MOST_TETS,
    };
    for [i, j, k, l] in EDGES {
        // The work follows the vertices of the ring, and one that ends at the boundary has one more of them.
        let may_be_open = editor.is_constrained(tet.face(k)) || editor.is_constrained(tet.face(l));
        let is_too_large = editor.mesh.tets.ring_exceeds(tet, [k, l], most_tets - usize::from(may_be_open));
        let ends = [corners[i], corners[j]];
        if !is_too_large && is_due(ends) && remove_edge(editor, tet, ends) {
            return true;
        }
    }
    effort == Effort::Thorough && tet.faces().any(|face| remove_faces(editor, face))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, Promise, cube_points};
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn flips_keep_the_mesh_sound_and_lower_its_cost(points in cube_points()) {
            let model = Model::two_cubes(&points);
            let edits = model.check_each_edit(Promise::LowersCost, |editor, tet| flip(editor, tet, Effort::Thorough));
            prop_assume!(edits > 0);
        }
    }
}
