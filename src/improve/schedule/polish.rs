//! Polishing toward the user's targets: every single edit there is, on all that miss them, the worst first.
//!
//! A tetrahedron gets all flips, then a collapse or a smoothing step at each corner, and then new points. What an edit
//! changes joins the queue if it is bad too. The number of attempts is bounded, since the input may force bad angles.

use super::rounds::Rounds;
use super::sweep::{COLLAPSE_TRIES, collapse_or_smooth};
use crate::api::{Options, PROVED_ANGLE, Result};
use crate::improve::editor::{Attempt, Editor};
use crate::improve::objective::LEAST_TARGET_ANGLE;
use crate::improve::operations::{Effort, VertexStar, flip, insert_near};
use crate::tets::Tet;
use std::collections::BinaryHeap;

/// Even the smallest mesh gets this many attempts, which take no time to speak of.
const LEAST_ATTEMPTS: usize = 300;
/// The rounds toward the user's targets. The second is for the borders of the first one's blocks.
const TARGET_ROUNDS: usize = 2;
/// If only a face angle is asked for, those rounds take what costs more than this dihedral angle. Any face that misses
/// its target does.
const DEFAULT_TARGET_ANGLE: f64 = 25.0;
/// A tetrahedron gets a new point if moving its corners leaves it more than this share of its cost.
pub(super) const STUBBORN_SHARE: f64 = 0.9;
/// On how many of its edges a point is tried. Splitting the shortest two would only make shorter ones.
pub(super) const INSERTION_EDGES: usize = 4;

/// If the user has asked for better face angles than the proved ones, polishes all that miss them.
pub(super) fn polish_toward_face_target(rounds: &mut Rounds, options: &Options) -> Result<()> {
    match options.min_angle {
        Some(angle) if angle > PROVED_ANGLE => polish_toward(rounds, DEFAULT_TARGET_ANGLE),
        _ => Ok(()),
    }
}

/// Polishes all that cost more than a tetrahedron whose worst dihedral angle is `degrees`.
pub(super) fn polish_toward(rounds: &mut Rounds, degrees: f64) -> Result<()> {
    polish_with(rounds, degrees, try_every_edit)
}

/// Works on a tetrahedron, and adds those that it makes or changes to a list. Some of those may be gone again.
type Treatment = fn(&mut Editor, Tet, &mut Vec<Tet>);

/// [`polish_toward`], with other edits.
pub(super) fn polish_with(rounds: &mut Rounds, degrees: f64, treat: Treatment) -> Result<()> {
    let threshold = rounds.context.objective.cost_at(degrees.max(LEAST_TARGET_ANGLE));
    for _ in 0..TARGET_ROUNDS {
        rounds.make_all_pending();
        rounds.on_blocks(|editor| polish(editor, threshold, LEAST_ATTEMPTS + editor.mesh.tets.len(), treat))?;
    }
    Ok(())
}

/// Works on at most `attempts` of the tetrahedra that cost more than `threshold`.
fn polish(editor: &mut Editor, threshold: f64, attempts: usize, treat: Treatment) {
    editor.find_all_costs();
    let mut queue = WorstFirst::default();
    let mut changed: Vec<Tet> = editor.mesh.tets.iter().collect();
    for _ in 0..attempts {
        for tet in changed.drain(..) {
            if editor.mesh.tets.exists(tet) && editor.cost(tet) > threshold {
                queue.push(editor, tet);
            }
        }
        let Some(tet) = queue.pop(editor) else { return };
        if !editor.may_go_on() {
            return;
        }
        treat(editor, tet, &mut changed);
    }
}

fn try_every_edit(editor: &mut Editor, tet: Tet, changed: &mut Vec<Tet>) {
    if flip(editor, tet, Effort::Thorough) {
        changed.extend(&editor.created);
        return;
    }
    let cost_before = editor.cost(tet);
    for corner in editor.mesh.tets.corners(tet) {
        if let Some(mut star) = VertexStar::gather(editor, corner)
            && collapse_or_smooth(&mut star, COLLAPSE_TRIES)
        {
            changed.extend(star.tets());
        }
    }
    if editor.mesh.tets.exists(tet) && editor.cost(tet) > STUBBORN_SHARE * cost_before {
        // Its corners' moves have made it due again, but this is its last chance until something else changes.
        editor.agenda.strike_off(&[tet], Attempt::Insertion);
        if insert_near(editor, tet, INSERTION_EDGES) {
            changed.extend(&editor.created);
        }
    }
}

/// A queue of tetrahedra by cost. An entry stays when its tetrahedron changes or goes, and is skipped when it comes up.
#[derive(Default)]
struct WorstFirst {
    /// Costs are positive, so their bits sort as they do.
    heap: BinaryHeap<(u64, Tet)>,
}

impl WorstFirst {
    fn push(&mut self, editor: &mut Editor, tet: Tet) {
        self.heap.push((editor.cost(tet).to_bits(), tet));
    }

    /// The worst tetrahedron that has not had its turn since it last changed.
    fn pop(&mut self, editor: &mut Editor) -> Option<Tet> {
        while let Some((cost, tet)) = self.heap.pop() {
            let is_current = editor.mesh.tets.exists(tet) && editor.cost(tet).to_bits() == cost;
            if is_current && editor.take_attempt(tet, Attempt::Insertion) {
                return Some(tet);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, costs, is_same, scattered_points};

    #[test]
    fn the_queue_gives_each_tetrahedron_once_and_the_worst_first() {
        Model::two_cubes(&scattered_points()).edit(|editor| {
            let tets: Vec<Tet> = editor.mesh.tets.iter().collect();
            let mut queue = WorstFirst::default();
            for &tet in tets.iter().chain(&tets) {
                queue.push(editor, tet);
            }
            let popped: Vec<Tet> = std::iter::from_fn(|| queue.pop(editor)).collect();
            assert_eq!(popped.len(), tets.len());
            assert!(popped.iter().map(|&tet| -editor.cost(tet)).collect::<Vec<_>>().is_sorted());
        });
    }

    #[test]
    fn polishing_removes_what_is_over_the_threshold_and_touches_nothing_under_it() {
        let mut model = Model::two_cubes(&scattered_points());
        let before = model.mesh.clone();
        let worst = costs(&before).fold(0.0, f64::max);
        model.edit(|editor| polish(editor, 1.001 * worst, 100, try_every_edit));
        assert!(is_same(&model.mesh, &before));
        model.edit(|editor| polish(editor, worst / 4.0, 100, try_every_edit));
        assert!(costs(&model.mesh).all(|cost| cost <= worst / 4.0));
    }
}
