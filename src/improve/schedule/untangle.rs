//! Untangling: mends the tetrahedra that rounding has flattened or inverted.
//!
//! The CDT is valid on its exact points, but some of those have no f64 coordinates. No special operation is needed to
//! mend that. An invalid tetrahedron costs more than any number of valid ones, so every edit that removes it pays, and
//! no edit makes a new one. So their number only falls.

use super::sweep::collapse_or_smooth;
use crate::api::{Error, Result};
use crate::improve::editor::Editor;
use crate::improve::objective::{FLAT_HEIGHT, INVALID};
use crate::improve::operations::{Effort, VertexStar, flip, insert_near};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::is_flat;
use crate::tets::{EDGES, Tet};
use glam::DVec3;

/// Leaves every tetrahedron positive, or gives the place of one that could not be mended.
pub(super) fn untangle(editor: &mut Editor) -> Result<()> {
    let mut invalid = flip_flat_and_list_invalid(editor);
    // Mending one can make room to mend another, so they are tried for as long as any goes.
    while !invalid.is_empty() {
        let count_before = invalid.len();
        invalid.retain(|&tet| {
            if is_invalid(editor, tet) && editor.may_go_on() {
                try_every_edit(editor, tet);
            }
            is_invalid(editor, tet)
        });
        if invalid.len() == count_before {
            let [corner, ..] = editor.mesh.shape(invalid[0]);
            return Err(Error::limit("no mesh was found that stays valid when rounded to f64").at(corner));
        }
    }
    Ok(())
}

/// Those that rounding left barely positive would be inverted by the next split, so they are flipped away if they can be.
fn flip_flat_and_list_invalid(editor: &mut Editor) -> Vec<Tet> {
    let mut invalid = Vec::new();
    for tet in Tet::range(editor.mesh.tets.slots()) {
        if editor.mesh.tets.exists(tet) && is_flat_or_inverted(editor.mesh.shape(tet)) && editor.may_go_on() {
            if is_invalid(editor, tet) {
                invalid.push(tet);
            } else {
                flip(editor, tet, Effort::Thorough);
            }
        }
    }
    invalid
}

/// Much cheaper than a cost, and false for nearly all.
fn is_flat_or_inverted(shape @ [a, b, c, d]: [DVec3; 4]) -> bool {
    is_flat(shape, FLAT_HEIGHT) || !orient3d(a, b, c, d).is_positive()
}

fn is_invalid(editor: &mut Editor, tet: Tet) -> bool {
    editor.mesh.tets.exists(tet) && editor.cost(tet) >= INVALID
}

/// Makes the first edit that works, sparing no effort.
fn try_every_edit(editor: &mut Editor, tet: Tet) {
    if flip(editor, tet, Effort::Thorough) {
        return;
    }
    for corner in editor.mesh.tets.corners(tet) {
        if let Some(mut star) = VertexStar::gather(editor, corner)
            && collapse_or_smooth(&mut star, usize::MAX)
        {
            return;
        }
    }
    insert_near(editor, tet, EDGES.len());
}
