//! The order of the edits.
//!
//! 1. *Coarsen*: collapse all that the tolerance allows, short edges first. That leaves few triangles, of any shape.
//! 2. *Refine*: split those that are badly shaped, which grades the surface toward its small features, and
//!    those that are too long for their walls.
//! 3. *Relax*: collapse, flip and slide wherever the cost falls. That takes back the points that were not needed.
//! 4. *Blunt*: where a triangle is still poor, give up the creases that force it.
//!
//! The last three run in rounds. Threads [share](super::sharing) the first three.

use super::cost::penalty;
use super::sharing::share;
use super::steps::{Step, Worker};
use crate::api::Result;

/// The share of the tolerance that coarsening may use. It leaves later edits room, and they leave the bound some.
const COARSENING_SHARE: f64 = 0.7;
const SHAPING_SHARE: f64 = 0.9;
/// What a triangle costs for being there, where an equilateral one has a penalty of 1.
const COARSENING_PRICE: f64 = 10.0;
const SHAPING_PRICE: f64 = 3.0;
/// For each round, the aspect above which it refines. The first is lenient, since relaxation cures much.
const REFINED_ASPECTS: [f64; 3] = [2.0, 1.7, 1.7];

pub(super) fn run(worker: &mut Worker) -> Result<()> {
    worker.report_progress()?;
    let remesher = &mut worker.remesher;
    remesher.allowance = COARSENING_SHARE * remesher.tolerance;
    remesher.price = COARSENING_PRICE;
    share(worker, Step::Coarsen)?;

    let remesher = &mut worker.remesher;
    remesher.allowance = SHAPING_SHARE * remesher.tolerance;
    remesher.price = SHAPING_PRICE;
    remesher.minds_walls = true;
    remesher.is_pending.fill(true);
    for aspect in REFINED_ASPECTS {
        share(worker, Step::Refine { most_penalty: penalty(aspect) })?;
        worker.thicken_blades()?;
        share(worker, Step::Relax)?;
        worker.blunt()?;
    }
    Ok(())
}
