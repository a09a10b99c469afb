//! Smoothing: moves a Steiner point to where the tetrahedra around it cost less.
//!
//! ```text
//!       p-------a               p-------a
//!      / `-.   / \             / \     / \
//!     q-------v---t     →     q----v------t        Only a position changes.
//!      \ .-'   \ /             \ /     \ /
//!       r-------b               r-------b
//! ```
//!
//! The point stays on its carrier, so a subfacet at it stays in its plane, and [`super::pleats`] sees that none turns
//! over. All its tetrahedra are positive at the new position, so they fill the same space as before. [`super::apex`]
//! finds the position.

use super::apex::{Apex, better_apex};
use super::pleats::makes_a_pleat;
use super::vertex_star::VertexStar;
use crate::improve::editor::Editor;
use crate::improve::objective::FLAT;

/// A move that gains less than this does not put its neighbours back on the agenda. Each move makes room for a smaller
/// one next to it, so without this no part of the mesh would ever come to rest.
const NOTABLE_GAIN: f64 = 0.5;

/// Moves a vertex one step, if that lowers the cost.
pub(in crate::improve) fn smooth(star: &mut VertexStar) -> bool {
    debug_assert!(star.is_current());
    let carrier = star.editor.carrier(star.vertex);
    let Editor { mesh, scratch, context, .. } = &mut *star.editor;
    let old = Apex { position: star.position, cost: star.cost };
    let Some(new) = better_apex(&mut scratch.star, context, &mesh.positions, carrier, old) else { return false };
    let spoils_faces = context.keeps_face_angles && star.narrow_tets == 0 && scratch.star.last_narrow_tets() > 0;
    if spoils_faces && old.cost < FLAT || makes_a_pleat(star, new.position) {
        return false;
    }

    star.move_to(new.position, old.cost - new.cost > NOTABLE_GAIN);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, Promise, REGULAR, cube_points};
    use crate::kernel::Vertex;
    use crate::testing::seeded;
    use glam::DVec3;
    use proptest::prelude::*;

    fn try_smooth(editor: &mut Editor, vertex: Vertex) -> bool {
        VertexStar::gather(editor, vertex).is_some_and(|mut star| smooth(&mut star))
    }

    /// By symmetry, the best place in a regular tetrahedron, in its facet and in its segment is the middle.
    #[test]
    fn a_point_finds_the_middle_of_its_carrier() {
        for corners in [&REGULAR[..], &REGULAR[..3], &REGULAR[..2]] {
            let middle = corners.iter().sum::<DVec3>() / corners.len() as f64;
            let start = middle.lerp(corners[0], 0.6);
            let mut model = Model::split_regular(start);
            model.edit(|editor| while try_smooth(editor, Vertex(4)) {});
            let end = model.mesh.at(Vertex(4));
            assert!(end.distance(middle) < 0.25 * start.distance(middle), "{end} is far from {middle}");
        }
    }

    #[test]
    fn a_point_that_is_outside_its_star_comes_back() {
        for overshoot in [1e-15, 0.5] {
            let mut model = Model::split_regular(DVec3::ZERO);
            model.mesh.positions[4] = -REGULAR[0] / 3.0 * (1.0 + overshoot);
            assert!(model.edit(|editor| try_smooth(editor, Vertex(4))));
        }
    }

    proptest! {
        #![proptest_config(seeded(6))]

        #[test]
        fn moves_keep_the_mesh_sound_and_lower_its_cost(points in cube_points()) {
            let edits = Model::two_cubes(&points).check_each_edit(Promise::LowersCost, |editor, tet| {
                try_smooth(editor, editor.mesh.tets.corners(tet)[3])
            });
            prop_assume!(edits > 0);
        }
    }
}
