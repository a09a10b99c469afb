//! The schedule of improvement: which edits are tried, where, and in what order. [`improve`] has all of it for a new
//! mesh. [`mend()`] and [`coarsen()`] are for one that a user gives.
//!
//! A *round* ([`rounds`]) runs one loop over the mesh, in blocks or as a whole. Each of the other files is one step of
//! the schedule: the loop, and the rounds that it takes.

mod anneal;
mod coarsen;
mod crowded;
mod kept;
mod mend;
mod minimum;
mod needles;
mod polish;
mod rounds;
mod scan;
mod series;
mod settings;
mod shapes;
mod sizes;
mod sweep;
mod tried;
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
    with_rounds(mesh, settings, options, |rounds, settings| refine_and_improve(rounds, settings, options))
}

/// Works only on the tetrahedra that miss [`Settings::goal`], of a mesh that is valid and within the size bounds.
pub(crate) fn mend(mesh: VolumeMesh, settings: &Settings, options: &Options) -> Result<Improved> {
    with_rounds(mesh, settings, options, |rounds, settings| {
        keep_sizes(rounds, settings);
        mend::mend(rounds, settings.goal).map(|()| None)
    })
}

/// Takes vertices out of such a mesh, for as long as its size bounds and its shapes allow.
pub(crate) fn coarsen(mesh: VolumeMesh, settings: &Settings, options: &Options) -> Result<Improved> {
    with_rounds(mesh, settings, options, |rounds, settings| {
        keep_sizes(rounds, settings);
        coarsen::coarsen(rounds)?;
        minimum::raise_minimum(rounds, settings.goal).map(|()| None)
    })
}

/// Runs `steps`, which return the [`Improved::shortfall`].
fn with_rounds(
    mesh: VolumeMesh,
    settings: &Settings,
    options: &Options,
    steps: impl for<'a> FnOnce(&mut Rounds<'a>, &Settings<'a>) -> Result<Option<DVec3>>,
) -> Result<Improved> {
    let objective = Objective::new(options.min_angle.unwrap_or(PROVED_ANGLE), None);
    let context = Context {
        objective: objective.with_least_angle(settings.least_angle),
        keeps_face_angles: settings.size_bounds().is_none(),
        large_cavity: Context::LARGE_CAVITY,
        facets: settings.facets,
        input: settings.input,
        pinched_edges: settings.pinched_edges,
        line_edges: settings.line_edges,
        pinched_ends: &settings.pinched_edges.iter().flatten().copied().collect(),
        cancellation: &Cancellation::new(options),
    };
    let mut rounds = Rounds::new(mesh, context, settings.max_tets);
    let shortfall = steps(&mut rounds, settings)?;
    rounds.on_whole(untangle::part_coincident)??;

    #[cfg(test)]
    rounds.work.mesh.validate().map_err(crate::api::Error::internal)?;
    Ok(Improved { mesh: rounds.work.mesh, shortfall })
}

/// The size bounds hold, and from here on no edit may break them.
fn keep_sizes<'a>(rounds: &mut Rounds<'a>, settings: &Settings<'a>) {
    rounds.context.objective.sizing = settings.size_bounds();
    rounds.context.keeps_face_angles = true;
}

fn refine_and_improve<'a>(
    rounds: &mut Rounds<'a>,
    settings: &Settings<'a>,
    options: &Options,
) -> Result<Option<DVec3>> {
    // What cannot be mended yet may be once its neighbourhood is better, so only the last untangling has to succeed.
    let _ = rounds.on_whole(untangle::untangle)?;
    kept::clear_kept_facets(rounds)?;

    let first_needles = if settings.improves_quality { needles::count_if_many(&rounds.work.mesh) } else { None };
    let spacing = needles::first_spacing(settings.spacings, first_needles.unwrap_or(0));
    if first_needles.is_some() {
        rounds.context.large_cavity = needles::LARGE_CAVITY;
    }
    let sizing = settings.size_bounds();
    if let Some(sizing) = sizing {
        sizes::approach_bounds(rounds, sizing)?;
    }
    let shortfall = if settings.improves_quality { shapes::refine(rounds, settings, spacing)? } else { None };
    if let Some(sizing) = sizing {
        sizes::meet_bounds(rounds, sizing)?;
    }
    keep_sizes(rounds, settings);

    if settings.improves_quality {
        if first_needles.is_some() || needles::count_if_many(&rounds.work.mesh).is_some() {
            needles::split_and_sweep(rounds, settings)?;
        } else {
            crowded::split_crowded_edges(rounds, settings)?;
            sweep::sweep_in_blocks(rounds)?;
        }
        anneal::anneal_if_small_or_over_budget(rounds)?;
        polish::polish_toward_face_target(rounds, options)?;
        minimum::raise_minimum(rounds, settings.goal)?;
    }
    rounds.on_whole(untangle::untangle)??;

    if let Some(target) = options.min_dihedral.filter(|_| settings.improves_quality) {
        work_toward(rounds, options.min_angle.unwrap_or(PROVED_ANGLE), target)?;
    }
    Ok(shortfall)
}

/// Spends more elements on a least dihedral angle that the user has asked for, in degrees.
///
/// It starts from the very mesh that the default gives, and no edit may go under that one's least angle. So asking for
/// more never gives less.
fn work_toward(rounds: &mut Rounds, min_angle: f64, target: f64) -> Result<()> {
    let mut objective = Objective::new(min_angle, Some(target)).with_least_angle(rounds.least_dihedral_angle());
    objective.sizing = rounds.context.objective.sizing;
    rounds.context.objective = objective;
    sweep::sweep_in_blocks(rounds)?;
    polish::polish_toward(rounds, target)?;
    minimum::raise_minimum(rounds, Some(target))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::improve::fixtures::{Model, costs, default_objective, scattered_points};
    use crate::kernel::geometry::squared_lengths;
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;

    fn improved(model: &Model, max_tets: usize, improves_quality: bool) -> Result<VolumeMesh> {
        let run = |settings: Settings| {
            improve(model.mesh.clone(), &Settings { improves_quality, ..settings }, &model.options)
        };
        let mesh = model.with_settings(1.0, max_tets, run)?.mesh;
        model.assert_sound(&mesh);
        Ok(mesh)
    }

    #[test]
    fn slivers_go_from_a_solid_that_forces_none() {
        let model = Model::two_cubes(&scattered_points());
        let worst = |mesh| costs(mesh).fold(0.0, f64::max);
        assert!(worst(&model.mesh) > default_objective().cost_at(5.0));
        assert!(worst(&improved(&model, 10_000, true).unwrap()) < default_objective().cost_at(20.0));
    }

    #[test]
    fn size_bounds_hold_with_and_without_quality() {
        let mut model = Model::two_cubes(&[]);
        model.options.max_edge = Some(3.5.into());
        for improves_quality in [false, true] {
            let mesh = improved(&model, 10_000, improves_quality).unwrap();
            assert!(
                mesh.tets.iter().flat_map(|tet| squared_lengths(mesh.shape(tet))).all(|squared| squared.sqrt() <= 3.5)
            );
        }
    }

    #[test]
    fn size_bounds_beyond_the_budget_are_an_error_that_names_the_option() {
        let mut model = Model::two_cubes(&[]);
        model.options.max_edge = Some(0.5.into());
        let error = improved(&model, 100, false).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("--max-tets"));
    }

    #[test]
    fn one_refusal_of_the_hook_cancels_whenever_it_comes() {
        let mut model = Model::two_cubes(&scattered_points());
        for refused_call in [0, 1, 4, 7] {
            let calls = AtomicUsize::new(0);
            model.options.set_progress_hook(move |_| calls.fetch_add(1, Relaxed) != refused_call);
            assert_eq!(improved(&model, 10_000, true).err().unwrap().kind(), ErrorKind::Cancelled);
        }
    }
}
