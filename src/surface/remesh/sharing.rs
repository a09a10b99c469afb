//! Shares a step among threads, by [halving](super::halves) the surface again and again.
//!
//! Both halves take the step at the same time. Then they are joined, and the whole takes it where they could not: along
//! the cut. What a half leaves at an earlier cut is handed further up.

use super::halves::{Cut, Lineage, halve, join};
use super::sheets::Sheets;
use super::steps::{Limits, Step, Worker};
use crate::api::Result;
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Triangle, Vertex};

/// That makes 64 parts, which keep 32 cores busy.
const MOST_HALVINGS: usize = 6;
/// With fewer triangles to work on, copying them would take much of what a second thread saves.
const LEAST_TRIANGLES: usize = 600;
/// Refinement looks for a cut again when it has made so many times the triangles.
const GROWTH_BETWEEN_TRIES: usize = 2;
/// A half gets the room in the budget divided by this. What is left evens the surface out if a half has run short.
const ROOM_DIVISOR: usize = 4;

pub(super) fn share(worker: &mut Worker, step: Step) -> Result<()> {
    let halvings = if worker.remesher.can_be_halved() { MOST_HALVINGS } else { 0 };
    take_in_halves(worker, step, halvings)
}

fn take_in_halves(whole: &mut Worker, step: Step, halvings: usize) -> Result<()> {
    let count = whole.sheets().count;
    let Some(cut) = (halvings > 0).then(|| cut_for(whole, step)).flatten() else {
        return match step {
            // Refinement may soon make a coarse surface fine enough to cut.
            Step::Refine { most_penalty } if halvings > 0 => {
                let is_done =
                    whole.refine(most_penalty, GROWTH_BETWEEN_TRIES * count.max(LEAST_TRIANGLES / 2), |_| true)?;
                if is_done { Ok(()) } else { take_in_halves(whole, step, halvings) }
            }
            _ => whole.take(step, |_| true),
        };
    };
    let [below, above] = halve(&mut whole.remesher.sheets, cut);
    let [low_cell, high_cell] = cut.cells(whole.remesher.cell);
    let mut halves = [(below, low_cell), (above, high_cell)]
        .map(|((sheets, lineage), cell)| (worker_for_half(whole, count, sheets, &lineage, cell), lineage));

    let work = |half: &mut Worker| {
        half.is_on_rim = find_rim(half);
        take_in_halves(half, step, halvings - 1)
    };
    let [(below, _), (above, _)] = &mut halves;
    let results = rayon::join(|| work(below), || work(above));
    results.0.and(results.1)?;

    let has_run_short = halves.iter().any(|(half, _)| half.is_budget_spent);
    let is_unfinished = take_back(whole, halves);
    whole.take(step, |vertex| has_run_short || is_unfinished[vertex])
}

/// None if the step has too little to do, or no cut shares that out well.
fn cut_for(worker: &Worker, step: Step) -> Option<Cut> {
    let sheets = worker.sheets();
    // Refinement looks at every triangle.
    let is_due = |vertex| matches!(step, Step::Refine { .. }) || worker.remesher.is_pending[vertex];
    let has_work = |&triangle: &Triangle| {
        let [corner, ..] = sheets.faces[triangle].corners;
        is_due(corner) && !worker.is_on_rim(corner)
    };
    let triangles: Vec<_> = sheets.triangles().filter(has_work).collect();
    (triangles.len() >= LEAST_TRIANGLES).then(|| Cut::choose(sheets, &triangles)).flatten()
}

/// `count` is how many triangles the whole had.
fn worker_for_half<'a>(
    whole: &mut Worker<'a>,
    count: usize,
    sheets: Sheets,
    lineage: &Lineage,
    cell: Bounds,
) -> Worker<'a> {
    let most_triangles = sheets.count + whole.limits.most_triangles.saturating_sub(count) / ROOM_DIVISOR;
    let triangles_elsewhere = whole.triangles_elsewhere + count - sheets.count;
    let is_pending = lineage.originals.iter().map(|&vertex| whole.remesher.is_pending[vertex]).collect();
    let remesher = whole.remesher.for_half(sheets, cell, is_pending);
    Worker { triangles_elsewhere, ..Worker::new(remesher, Limits { most_triangles, ..whole.limits }, whole.options) }
}

fn find_rim(half: &Worker) -> Vec<bool> {
    let sheets = half.sheets();
    let mut is_on_rim = vec![false; sheets.nodes.len()];
    for triangle in sheets.triangles().filter(|&other| !half.remesher.has_in_cell(Bounds::of(sheets.shape(other)))) {
        sheets.faces[triangle].corners.into_iter().for_each(|corner| is_on_rim[corner] = true);
    }
    is_on_rim
}

/// Joins the halves. Returns for each vertex whether one of them has left work at it.
fn take_back(whole: &mut Worker, halves: [(Worker, Lineage); 2]) -> Vec<bool> {
    let mut is_unfinished = Vec::new();
    whole.remesher.is_pending.fill(false);
    for (mut half, mut lineage) in halves {
        join(&mut whole.remesher.sheets, std::mem::take(&mut half.remesher.sheets), &mut lineage);
        let count = whole.sheets().nodes.len();
        whole.remesher.is_pending.resize(count, false);
        is_unfinished.resize(count, false);
        for (local, &original) in Vertex::enumerate(&lineage.originals) {
            whole.remesher.is_pending[original] |= half.remesher.is_pending[local];
            is_unfinished[original] |= half.is_on_rim(local);
        }
        half.unrefined.into_iter().for_each(|local| is_unfinished[lineage.originals[local]] = true);
        whole.turns += half.turns;
    }
    is_unfinished
}
