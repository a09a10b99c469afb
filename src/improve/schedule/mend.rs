//! Mending: removes the bad tetrahedra of a user's mesh, and leaves the rest of it alone.
//!
//! The spacing of that mesh is what its user wants. So the edits that keep the vertices come first, and a tetrahedron
//! gets no further edit once it has improved.

use super::minimum::{GOAL, raise_to_goal};
use super::polish::{INSERTION_EDGES, STUBBORN_SHARE, polish_with};
use super::rounds::Rounds;
use super::sweep::COLLAPSE_TRIES;
use crate::api::Result;
use crate::improve::editor::{Attempt, Editor};
use crate::improve::operations::{Effort, VertexStar, collapse, flip, insert_near, smooth};
use crate::tets::Tet;

/// `goal` is a dihedral angle, in degrees.
pub(super) fn mend(rounds: &mut Rounds, goal: Option<f64>) -> Result<()> {
    polish_with(rounds, goal.unwrap_or(GOAL), try_gentlest_first)?;
    raise_to_goal(rounds, goal)
}

fn try_gentlest_first(editor: &mut Editor, tet: Tet, changed: &mut Vec<Tet>) {
    if flip(editor, tet, Effort::Thorough) {
        changed.extend(&editor.created);
        return;
    }
    let stubborn_cost = STUBBORN_SHARE * editor.cost(tet);
    let edits: [fn(&mut VertexStar) -> bool; 2] = [smooth, |star| collapse(star, COLLAPSE_TRIES)];
    for edit in edits {
        for corner in editor.mesh.tets.corners(tet) {
            if let Some(mut star) = VertexStar::gather(editor, corner)
                && edit(&mut star)
            {
                changed.extend(star.tets());
                if !editor.mesh.tets.exists(tet) || editor.cost(tet) < stubborn_cost {
                    return;
                }
            }
        }
    }
    editor.agenda.strike_off(&[tet], Attempt::Insertion);
    if insert_near(editor, tet, INSERTION_EDGES) {
        changed.extend(&editor.created);
    }
}
