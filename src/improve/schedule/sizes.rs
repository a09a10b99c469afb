//! Refinement for size: splits tetrahedra until each is within the size bounds.
//!
//! Delaunay refinement gives the better shapes, so it is tried first. Where that is refused, bisection takes over,
//! which fails only at the precision of f64.

use super::rounds::Rounds;
use crate::api::{Error, Result};
use crate::improve::editor::{Attempt, Editor, has_room_for_a_point};
use crate::improve::operations::{bisect, split_tet};
use crate::kernel::geometry::{sphere_centre, squared_lengths};
use crate::sizing::Sizing;
use crate::tets::Tet;

/// A new point keeps this share of the allowed edge length from all vertices. The circumradius of an oversize
/// tetrahedron is over half of that length, so mainly points on the boundary are refused.
const GUARD_SHARE: f64 = 0.3;
/// A tetrahedron counts as at most this many times too long, so that a bound of zero takes a finite number of rounds.
const GREATEST_EXCESS: f64 = 1e12;

/// Refines in steps of half the size, so that each step leaves enough tetrahedra for the next to share out in blocks.
pub(super) fn approach_bounds(rounds: &mut Rounds, sizing: &Sizing) -> Result<()> {
    let mesh = &rounds.work.mesh;
    let squared_excess = mesh.tets.iter().map(|tet| sizing.excess(mesh.shape(tet))).fold(1.0, f64::max);
    let excess = squared_excess.sqrt().min(GREATEST_EXCESS) as u64;
    for halvings_left in (0..=excess.max(1).ilog2()).rev() {
        let slack = libm::ldexp(1.0, halvings_left as i32);
        rounds.make_all_pending();
        rounds.on_blocks(|editor| split_oversize(editor, sizing, slack))?;
    }
    Ok(())
}

/// Splits what the borders of the blocks kept from being split. It is an error if a tetrahedron stays oversize.
pub(super) fn meet_bounds(rounds: &mut Rounds, sizing: &Sizing) -> Result<()> {
    rounds.on_whole(|editor| split_oversize(editor, sizing, 1.0))?;
    let Some(location) = rounds.work.mesh.find_oversize(sizing) else { return Ok(()) };
    let max_tets = rounds.max_tets;
    let message = if has_room_for_a_point(rounds.tet_count(), max_tets) {
        "the size bounds cannot be met within the precision of f64".to_owned()
    } else {
        format!("the size bounds need more than the {max_tets} tetrahedra that --max-tets allows")
    };
    Err(Error::limit(message).at(location))
}

/// Splits the pending tetrahedra until each is within `slack` times its size bound, or cannot be split.
pub(super) fn split_oversize(editor: &mut Editor, sizing: &Sizing, slack: f64) {
    // Last in, first out: the next tetrahedron is then in the cache.
    let mut stack: Vec<Tet> = editor.mesh.tets.iter().collect();
    while let Some(tet) = stack.pop() {
        if !editor.has_room() || !editor.may_go_on() {
            return;
        }
        if editor.take_attempt(tet, Attempt::SplitForSize) && split_if_oversize(editor, tet, sizing, slack) {
            // The point may have gone elsewhere and left the tetrahedron as it was.
            editor.agenda.renew(tet);
            stack.push(tet);
            stack.extend(&editor.created);
        }
    }
}

#[inline]
fn split_if_oversize(editor: &mut Editor, tet: Tet, sizing: &Sizing, slack: f64) -> bool {
    let shape @ [a, b, c, d] = editor.mesh.shape(tet);
    let squared_excess = sizing.excess(shape);
    if squared_excess <= slack * slack {
        return false;
    }
    let squared_longest = squared_lengths(shape).into_iter().fold(0.0, f64::max);
    let allowed_length = (squared_longest / squared_excess).sqrt();
    let guard = GUARD_SHARE * slack * allowed_length;
    if split_tet(editor, tet, a + sphere_centre(b - a, c - a, d - a), guard) {
        return true;
    }
    // If the border of the block may be what refused the split, a later round can do better than bisection.
    let is_at_border = editor.mesh.tets.corners(tet).iter().any(|&corner| editor.is_shared(corner));
    !is_at_border && bisect(editor, tet, guard)
}
