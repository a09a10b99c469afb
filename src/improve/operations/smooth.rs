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
//! The point stays on its carrier, so a subfacet at it stays in its plane. All its tetrahedra are positive at the new
//! position, so they fill the same space as before. [`super::apex`] finds the position.

use super::apex::{Apex, better_apex};
use super::vertex_star::VertexStar;
use crate::improve::editor::Editor;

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

    let editor = &mut *star.editor;
    editor.mesh.positions[star.vertex] = new.position;
    let is_notable = old.cost - new.cost > NOTABLE_GAIN;
    for index in 0..editor.scratch.link.len() {
        let tet = editor.scratch.link[index].tet();
        if is_notable {
            editor.note_change(tet);
        }
        editor.set_cost(tet, editor.scratch.star.last_cost(index, new.position));
    }
    true
}
