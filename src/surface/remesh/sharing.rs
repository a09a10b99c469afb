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

pub(super) fn share(worker: &mut Worker, step: Step) -> Result<()> {
    let halvings = if worker.remesher.can_be_halved() { MOST_HALVINGS } else { 0 };
    take_in_halves(worker, step, halvings)
}

fn take_in_halves(whole: &mut Worker, step: Step, halvings: usize) -> Result<()> {
    if halvings == 0 {
        return whole.take(step, |_| true);
    }
    loop {
        if let Some(cut) = cut_for(whole, step) {
            return take_across(whole, step, cut, halvings);
        }
        // Refinement may soon make a coarse surface fine enough to cut.
        let Step::Refine { most_penalty } = step else { return whole.take(step, |_| true) };
        let pause_at = LEAST_TRIANGLES.max(GROWTH_BETWEEN_TRIES * whole.sheets().count);
        if whole.refine(most_penalty, pause_at, |_| true)? {
            return Ok(());
        }
    }
}

fn take_across(whole: &mut Worker, step: Step, cut: Cut, halvings: usize) -> Result<()> {
    let count = whole.sheets().count;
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

    // Each half had half of the room in the budget, and the other may have left some.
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
    let most_triangles = sheets.count + whole.limits.most_triangles.saturating_sub(count) / 2;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Options;
    use crate::surface::Plc;
    use crate::surface::remesh::features::Features;
    use crate::surface::remesh::fixtures::plc;
    use crate::surface::remesh::indexed::Indexed;
    use crate::surface::remesh::remesher::Remesher;
    use crate::surface::remesh::stage::crossings;
    use crate::testing::shapes::{Shape, block, globe};
    use glam::DVec3;

    /// The surface after one step, and whether that has spent the budget.
    fn after(step: Step, shape: &Shape, most_triangles: usize, halvings: usize) -> (Plc, bool) {
        let (plc, tolerance, options) = (plc(shape), 0.01, Options::default());
        let input = Indexed::new(&plc);
        let features = Features::find(&input, tolerance, 30.0);
        let mut remesher = Remesher::new(&input, &features, tolerance);
        remesher.price = 10.0;
        let mut worker = Worker::new(remesher, Limits { min_feature: 0.0, most_triangles }, &options);
        take_in_halves(&mut worker, step, halvings).unwrap();
        let new = worker.sheets().to_plc(&plc);
        assert_eq!(Indexed::new(&new).euler_characteristic(), input.euler_characteristic());
        assert!(crossings(&new).unwrap().is_empty());
        (new, worker.is_budget_spent)
    }

    #[test]
    fn close_sheets_are_coarsened_as_far_as_in_one_piece_and_alike_on_any_threads() {
        let shells = globe(64).with(globe(56).mapped(|point| 0.99 * point));
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| after(Step::Coarsen, &shells, usize::MAX, 3).0)
        });
        assert!(one.vertices == three.vertices && one.triangles == three.triangles);
        let whole = after(Step::Coarsen, &shells, usize::MAX, 0).0;
        assert!(whole.triangles != one.triangles && whole.triangles.len() < plc(&shells).triangles.len() / 2);
        assert!(one.triangles.len() < whole.triangles.len() * 11 / 10);
    }

    #[test]
    fn refinement_leaves_no_long_edge_at_the_cuts_and_keeps_to_the_budget() {
        let (plate, step) = (block(DVec3::new(1.0, 1.0, 0.015)), Step::Refine { most_penalty: f64::INFINITY });
        let (refined, is_budget_spent) = after(step, &plate, usize::MAX, 3);
        let is_short = |[a, b, c]: [DVec3; 3]| a.distance(b).max(b.distance(c)).max(c.distance(a)) < 3.0 * 0.015;
        let mut shapes = (0..refined.triangles.len()).map(|triangle| refined.positions(triangle));
        // The narrow sides are no thin walls.
        assert!(!is_budget_spent && shapes.all(|shape @ [a, b, c]| a.z != b.z || a.z != c.z || is_short(shape)));

        let budget = refined.triangles.len() / 2;
        let (refined, is_budget_spent) = after(step, &plate, budget, 3);
        assert!(budget > 2 * LEAST_TRIANGLES && is_budget_spent && refined.triangles.len().abs_diff(budget) < 20);
    }
}
