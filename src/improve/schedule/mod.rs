//! The one schedule of improvement: which edits are tried, where, and in what order. [`improve`] has all of it.
//!
//! A *round* ([`rounds`]) runs one loop over the mesh, in blocks or as a whole. Each of the other files is one step of
//! the schedule: the loop, and the rounds that it takes.

mod anneal;
mod polish;
mod rounds;
mod settings;
mod shapes;
mod sizes;
mod sweep;
mod untangle;

pub(crate) use settings::Settings;

use super::editor::{Cancellation, Context};
use super::objective::Objective;
use crate::api::{Options, PROVED_ANGLE, Result};
use crate::complex::VolumeMesh;
use glam::DVec3;
use rounds::Rounds;

pub(crate) struct Improved {
    pub mesh: VolumeMesh,
    /// A place where the budget stopped refinement for shape, if it did.
    pub shortfall: Option<DVec3>,
}

/// Gives a mesh whose tetrahedra are all positive and within the size bounds, or an error.
pub(crate) fn improve(mesh: VolumeMesh, settings: &Settings, options: &Options) -> Result<Improved> {
    let context = Context {
        objective: Objective::new(options.min_angle.unwrap_or(PROVED_ANGLE), options.min_dihedral),
        facets: settings.facets,
        input: settings.input,
        pinched_edges: settings.pinched_edges,
        pinched_ends: &settings.pinched_edges.iter().flatten().copied().collect(),
        cancellation: &Cancellation::new(options),
    };
    let mut rounds = Rounds::new(mesh, context, settings.max_tets);

    // What cannot be mended yet may be once its neighbourhood is better, so only the last untangling has to succeed.
    let _ = rounds.on_whole(untangle::untangle)?;

    let sizing = settings.size_bounds();
    if let Some(sizing) = sizing {
        sizes::approach_bounds(&mut rounds, sizing)?;
    }
    let shortfall = if settings.improves_quality { shapes::refine(&mut rounds, settings)? } else { None };
    if let Some(sizing) = sizing {
        sizes::meet_bounds(&mut rounds, sizing)?;
    }
    // The size bounds hold, and from here on no edit may break them.
    rounds.context.objective.sizing = sizing;

    if settings.improves_quality {
        sweep::sweep_in_blocks(&mut rounds)?;
        anneal::anneal_if_small_or_over_budget(&mut rounds)?;
        polish::polish_toward_targets(&mut rounds, options)?;
        polish::polish_the_worst(&mut rounds)?;
    }
    rounds.on_whole(untangle::untangle)??;

    #[cfg(test)]
    rounds.work.mesh.validate().map_err(crate::api::Error::internal)?;
    Ok(Improved { mesh: rounds.work.mesh, shortfall })
}
