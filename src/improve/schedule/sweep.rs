//! Sweeps: the cheap edits, for the bulk of the mesh.
//!
//! A sweep tries flips on the poorer tetrahedra, and then a collapse or a smoothing step at each vertex. It looks only
//! where the last sweep changed something, and the worse a tetrahedron is, the more is tried on it. Tetrahedra and
//! vertices are taken in the order of their handles, which in a block is an order in space.

use super::rounds::Rounds;
use super::tried::TriedEdges;
use crate::api::Result;
use crate::improve::editor::{Attempt, Editor};
use crate::improve::operations::{Effort, VertexStar, collapse, flip_if_due, insert_near, smooth};
use crate::kernel::Vertex;
use crate::tets::Tet;

/// The sweeps of each round. The second round cuts elsewhere, and has little more to do than the first one's borders.
pub(super) const SWEEPS_PER_ROUND: [usize; 2] = [3, 2];
/// A tetrahedron gets quick flips if it costs more than one with this dihedral angle. Better ones seldom gain by one.
const QUICK_FLIP_ANGLE: f64 = 35.0;
/// Likewise for all flips, and for a new point. Those take far longer to try, so they are kept for the few bad ones.
const THOROUGH_FLIP_ANGLE: f64 = 15.0;
const INSERTION_ANGLE: f64 = 14.0;
/// On how many edges of a tetrahedron a sweep tries a new point. Polishing tries more.
const INSERTION_EDGES: usize = 1;
/// How many of its nearest neighbours a vertex tries to merge into. Farther ones stretch its star more, and seldom win.
pub(super) const COLLAPSE_TRIES: usize = 5;

pub(super) fn sweep_in_blocks(rounds: &mut Rounds) -> Result<()> {
    rounds.make_all_pending();
    for count in SWEEPS_PER_ROUND {
        rounds.on_blocks(|editor| sweep(editor, count))?;
    }
    Ok(())
}

/// Sweeps `count` times.
pub(super) fn sweep(editor: &mut Editor, count: usize) {
    // New points are for what all else has left.
    sweep_and_insert_in(editor, count, count.checked_sub(1));
}

pub(super) fn sweep_without_insertion(editor: &mut Editor, count: usize) {
    sweep_and_insert_in(editor, count, None);
}

fn sweep_and_insert_in(editor: &mut Editor, count: usize, inserting_sweep: Option<usize>) {
    for index in 0..count {
        editor.agenda.start_sweep();
        // Collapses take a third of a freshly refined mesh away, so flips wait for them.
        if index > 0 {
            flip_poor_tets(editor);
        }
        if inserting_sweep == Some(index) {
            insert_at_bad_tets(editor);
        }
        collapse_or_smooth_vertices(editor);
    }
}

fn flip_poor_tets(editor: &mut Editor) {
    let quick_above = editor.context.objective.cost_at(QUICK_FLIP_ANGLE);
    let thorough_above = editor.context.objective.cost_at(THOROUGH_FLIP_ANGLE);
    // What a flip makes is tried at once, while it is in the cache.
    let mut created = Vec::new();
    let mut tried = TriedEdges::new();
    for first in Tet::range(editor.mesh.tets.slots()) {
        let mut next = Some(first);
        while let Some(tet) = next {
            if editor.take_attempt(tet, Attempt::Flip) {
                let cost = editor.cost(tet);
                let effort = if cost > thorough_above { Effort::Thorough } else { Effort::Quick };
                if cost > quick_above && editor.may_go_on() && flip_if_due(editor, tet, effort, |ends| tried.take(ends))
                {
                    tried.renew(&editor.mesh, &editor.created);
                    created.extend(&editor.created);
                }
            }
            next = created.pop();
        }
    }
}

fn insert_at_bad_tets(editor: &mut Editor) {
    let threshold = editor.context.objective.cost_at(INSERTION_ANGLE);
    for tet in Tet::range(editor.mesh.tets.slots()) {
        if editor.take_attempt(tet, Attempt::Insertion) && editor.cost(tet) > threshold && editor.may_go_on() {
            insert_near(editor, tet, INSERTION_EDGES);
        }
    }
}

fn collapse_or_smooth_vertices(editor: &mut Editor) {
    for vertex in Vertex::range(editor.mesh.positions.len()) {
        if editor.agenda.has_changed_lately(vertex)
            && editor.may_go_on()
            && let Some(mut star) = VertexStar::gather(editor, vertex)
        {
            collapse_or_smooth(&mut star, COLLAPSE_TRIES);
        }
    }
}

/// Removes a vertex if that pays, and else moves it if that does. Returns whether it did either.
pub(super) fn collapse_or_smooth(star: &mut VertexStar, collapse_tries: usize) -> bool {
    collapse(star, collapse_tries) || smooth(star)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, costs, default_objective, is_same, scattered_points};

    #[test]
    fn sweeps_lower_the_cost_much() {
        let mut model = Model::two_cubes(&scattered_points());
        let before: f64 = costs(&model.mesh).sum();
        model.edit(|editor| sweep(editor, 3));
        assert!(costs(&model.mesh).sum::<f64>() < before / 4.0);
    }

    #[test]
    fn a_sweep_looks_only_where_work_is_pending() {
        let model = Model::two_cubes(&scattered_points());
        let mut work = model.work();
        work.is_pending.fill(false);
        model.with_context(default_objective(), |context| work.edit(&context, usize::MAX, |editor| sweep(editor, 3)));
        assert!(is_same(&work.mesh, &model.mesh));
    }
}
