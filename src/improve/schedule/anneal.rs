//! Annealing: gets a mesh out of a local minimum that has too many elements.
//!
//! One collapse at a time cannot get from a good fine mesh to a good coarse one, since the meshes between them are
//! worse than both. On a small mesh that is most of the count. So collapses are forced with a high price for each
//! element, the mesh recovers under the true price, and the best mesh that was seen is kept.

use super::rounds::Rounds;
use super::sweep::sweep;
use crate::api::Result;

/// The largest mesh that is annealed for its own sake. Annealing takes 36 sweeps on one thread.
const SMALL_MESH: usize = 600;
/// The prices that are tried in turn: from one that gives up a little shape, to one that gives up nearly any.
const PRICES: [f64; 3] = [1.5, 10.0, 1000.0];
/// The sweeps under each price. A later one looks only where something still changes, so spare ones cost little.
const SWEEPS: usize = 6;

/// What makes one mesh better than another, in order of importance. Less is better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    tets_over_budget: usize,
    cost: f64,
}

impl Rank {
    fn of(rounds: &Rounds) -> Self {
        let mesh = &rounds.work.mesh;
        Self {
            tets_over_budget: mesh.tets.len().saturating_sub(rounds.max_tets),
            cost: mesh.tets.iter().map(|tet| rounds.context.objective.cost(mesh.shape(tet))).sum(),
        }
    }
}

pub(super) fn anneal_if_small_or_over_budget(rounds: &mut Rounds) -> Result<()> {
    if rounds.tet_count() > SMALL_MESH && rounds.tet_count() <= rounds.max_tets {
        return Ok(());
    }
    let mut best = rounds.work.clone();
    let mut best_rank = Rank::of(rounds);
    for price in PRICES {
        rounds.on_whole_with(rounds.context.objective.with_price(price), |editor| sweep(editor, SWEEPS))?;
        rounds.on_whole(|editor| sweep(editor, SWEEPS))?;
        let rank = Rank::of(rounds);
        if rank < best_rank {
            best = rounds.work.clone();
            best_rank = rank;
        }
    }
    rounds.work = best;
    Ok(())
}
