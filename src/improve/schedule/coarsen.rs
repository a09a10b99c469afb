//! Coarsening: takes vertices out of a mesh until its size bounds stop that.
//!
//! The meshes between a good fine one and a good coarse one are worse than both. So, as in [annealing](super::anneal),
//! collapses are bought with a high price for each element, and the shapes recover afterwards.

use super::rounds::Rounds;
use super::sweep::{sweep_in_blocks, sweep_without_insertion};
use crate::api::Result;

/// What an element costs meanwhile: about as much as a dihedral angle of 24° does.
const PRICE: f64 = 2.5;
/// The first sweep of a round only collapses and moves, and the second flips too.
const SWEEPS_PER_ROUND: usize = 2;
/// It ends with a round that leaves more than this share of the tetrahedra.
const MOST_LEFT: f64 = 0.97;

pub(super) fn coarsen(rounds: &mut Rounds) -> Result<()> {
    let usual = rounds.context.objective;
    rounds.context.objective = usual.with_price(PRICE);
    loop {
        let count_before = rounds.tet_count();
        rounds.make_all_pending();
        rounds.on_blocks(|editor| sweep_without_insertion(editor, SWEEPS_PER_ROUND))?;
        if rounds.tet_count() as f64 > MOST_LEFT * count_before as f64 {
            break;
        }
    }
    rounds.context.objective = usual;
    sweep_in_blocks(rounds)
}
