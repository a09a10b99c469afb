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
/// An input with up to so many vertices may have a mesh of a few dozen elements, however many refinement has made. So
/// its mesh is annealed up to a size at which the input must have thin parts, and few of the elements can go.
const SIMPLE_INPUT: usize = 100;
const MESH_OF_SIMPLE_INPUT: usize = 3000;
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
    let small = if rounds.context.input.len() <= SIMPLE_INPUT { MESH_OF_SIMPLE_INPUT } else { SMALL_MESH };
    if rounds.tet_count() > small && rounds.tet_count() <= rounds.max_tets {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, default_objective};
    use glam::{DVec3, dvec3};

    #[test]
    fn annealing_gives_up_shape_only_to_fit_the_budget() {
        // Two fair tetrahedra, which together make one with a dihedral angle of 157°.
        let points = [-5.0 * DVec3::X, 5.0 * DVec3::X, dvec3(0.0, 1.0, 1.0), dvec3(0.0, -1.0, 1.0), DVec3::ZERO];
        let model = Model::new(&points, &[[0, 4, 2, 3], [4, 1, 2, 3]]);
        for budget in [1, 2] {
            model.with_context(default_objective(), |context| {
                let mut rounds = Rounds::new(model.mesh.clone(), context, budget);
                anneal_if_small_or_over_budget(&mut rounds).unwrap();
                model.assert_sound(&rounds.work.mesh);
                assert_eq!(rounds.tet_count(), budget);
            });
        }
    }

    #[test]
    fn fitting_the_budget_comes_before_any_cost() {
        assert!(Rank { tets_over_budget: 0, cost: 1e6 } < Rank { tets_over_budget: 1, cost: 1.0 });
    }
}
