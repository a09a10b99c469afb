//! The stages in order.
//!
//! ```text
//! Surface ─prepare─▶ Plc ─[remesh]─▶ ─chamfer─▶ ─refine─▶ ─recover─▶ ─improve─▶ ─[curve]─▶ ─verify─▶ Mesh
//!         model units │◀───────────────────────── mesher units ──────────────────────────▶│ model units
//! ```
//!
//! This file has the order, [`stages`] gives each stage its settings, and [`model`] and [`budget`] work those out
//! from the options. No stage knows of another: they share only what [`crate::complex`] defines.
//! [`remesh`](mod@remesh) has the order for a mesh that a user gives.

mod budget;
mod check;
mod coverage;
mod curving;
mod export;
mod guarantee;
mod kept;
mod model;
mod poor;
mod remesh;
mod rescue;
mod stages;
mod tolerance;

#[cfg(test)]
pub(crate) use model::to_mesher_units;
pub use remesh::remesh;

use crate::api::{Boundary, Error, Mesh, Options, Report, Result, SCHEMA_VERSION, Stage, Surface};
use crate::complex::Merge;
use crate::surface::{Prepared, prepare};
use model::Frame;
use rescue::{Attempt, OnBug};
use stages::{Draft, Run};

/// Fills a surface with tetrahedra. The mesh has been verified.
///
/// ```
/// let vertices = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let surface = tetcham::Surface::new(vertices, vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])?;
/// let mut options = tetcham::Options::default();
/// options.max_edge = Some("20%".parse()?);
///
/// let (mesh, report) = tetcham::tetrahedralize(&surface, &options)?;
/// assert_eq!(mesh.vertices[..4], *surface.vertices());
/// assert!(mesh.tetrahedra.len() > 50 && report.warnings.is_empty());
/// # Ok::<(), tetcham::Error>(())
/// ```
pub fn tetrahedralize(surface: &Surface, options: &Options) -> Result<(Mesh, Report)> {
    with_model(surface, |options| prepare(surface, options), options, mesh_and_report)
}

/// [`tetrahedralize`] for a PLC that a test has made.
#[cfg(test)]
pub(crate) fn tetrahedralize_prepared(prepared: Prepared, options: &Options) -> Result<(Mesh, Report)> {
    with_model(&Surface::default(), |_| Ok(prepared), options, mesh_and_report)
}

fn mesh_and_report(run: &mut Run) -> Result<(Mesh, Report)> {
    let mesh = match run.model.options.boundary {
        Boundary::Exact => {
            let on_bug = OnBug::from_environment();
            rescue::first_that_works(run, on_bug, |run, attempt| run.verified(|run| exact_draft(run, attempt)))?
        }
        Boundary::Chamfered => run.verified(chamfered_draft)?,
    };
    Ok((mesh, std::mem::take(&mut run.report)))
}

/// The whole solid, with the input as its boundary.
fn exact_draft(run: &mut Run, attempt: Attempt) -> Result<Draft> {
    let (surface, input_facets) = run.find_facets(attempt.merge);
    let mut complex = if !attempt.refines {
        run.leave_unrefined(surface)
    } else if run.model.options.keep_surface {
        run.seed(surface)?
    } else {
        let chamfered = run.chamfer(surface)?;
        run.refine(chamfered)?
    };
    let volume = run.recover(&mut complex, attempt.refines)?;
    // Improvement needs the most memory, and of the complex only the facets.
    let facets = std::mem::take(&mut complex.surface.facets);
    drop(complex);
    let volume = run.improve(volume, &facets)?;
    let draft = run.draft(volume, &facets, Some(&input_facets))?;
    run.curve(draft)
}

/// The solid less the neighbourhood of its acute features, where the paper's bound holds.
fn chamfered_draft(run: &mut Run) -> Result<Draft> {
    let (surface, _) = run.find_facets(Merge::UpToRounding);
    let chamfered = run.chamfer(surface)?;
    let mut complex = run.refine(chamfered)?;
    let volume = run.keep_wholly_inside(&mut complex)?;
    run.draft(volume, &complex.surface.facets, None)
}

/// What is left of a surface after filtering and chamfering: the constraints of Delaunay refinement.
pub fn chamfered_surface(surface: &Surface, options: &Options) -> Result<Surface> {
    let input = |options: &Options| prepare(surface, options);
    with_model(surface, input, options, |run| {
        let (surface, _) = run.find_facets(Merge::UpToRounding);
        export::active_surface(&run.chamfer(surface)?, run.model)
    })
}

/// Makes the input, remeshes it if there is a tolerance, and runs `work` on it, all on the threads of the options.
fn with_model<T: Send>(
    surface: &Surface,
    input: impl FnOnce(&Options) -> Result<Prepared> + Send,
    options: &Options,
    work: impl Fn(&mut Run) -> Result<T> + Send,
) -> Result<T> {
    let options = &*options.for_surface(surface);
    check::check_options(options)?;
    on_threads(options, || {
        let start = std::time::Instant::now();
        options.checkpoint(Stage::Surface, 0)?;
        check::check_curved(options)?;
        let Prepared { mut plc, inspection, warnings } = input(options)?;
        let units = model::to_mesher_units(&mut plc)?;
        let frame = Frame::new(&plc, units, options);
        let seconds = vec![(Stage::Surface, start.elapsed().as_secs_f64())];
        let report =
            Report { schema_version: SCHEMA_VERSION, input: inspection, warnings, seconds, ..Report::default() };
        match options.tolerance {
            Some(length) => tolerance::within(length, surface, plc, frame, report, work),
            None => Run::on(&plc, frame, report, work),
        }
    })
}

fn on_threads<T: Send>(options: &Options, task: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let Some(threads) = options.threads else { return task() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::limit(format!("cannot start {threads} threads: {error}")))?.install(task)
}
