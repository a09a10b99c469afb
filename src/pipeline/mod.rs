//! The stages in order.

mod model;
mod stages;

#[cfg(test)]
pub(crate) use model::normalise;

use crate::api::{Boundary, Error, ErrorKind, Mesh, Options, Report, Result, SCHEMA_VERSION, Stage, Surface};
use crate::complex::{Merge, State};
use crate::surface::{Prepared, prepare};
use model::{Model, check_options};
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
    with_model(surface, options, |run| {
        let mesh = match options.boundary {
            Boundary::Exact => exact_mesh(run)?,
            Boundary::Chamfered => verified(run, chamfered_draft)?,
        };
        Ok((mesh, std::mem::take(&mut run.report)))
    })
}

fn exact_draft(run: &mut Run, merge: Merge, refines: bool) -> Result<Draft> {
    let (surface, outlines) = run.surface(merge);
    let mut complex = if refines { run.chamfer_and_refine(surface)? } else { run.leave_unrefined(surface) };
    let volume = run.recover(&mut complex, refines)?;
    let facets = std::mem::take(&mut complex.surface.facets);
    drop(complex);
    let volume = run.improve(volume, &facets)?;
    run.draft(volume, &facets, Some(&outlines))
}

fn chamfered_draft(run: &mut Run) -> Result<Draft> {
    let (surface, _) = run.surface(Merge::UpToRounding);
    let mut complex = run.chamfer_and_refine(surface)?;
    let volume = run.keep_wholly_inside(&mut complex)?;
    run.draft(volume, &complex.surface.facets, None)
}

fn verified(run: &mut Run, stages: impl FnOnce(&mut Run) -> Result<Draft>) -> Result<Mesh> {
    let draft = stages(run).map_err(|error| run.model.in_model_units(error))?;
    run.verify(draft)
}

fn exact_mesh(run: &mut Run) -> Result<Mesh> {
    let attempt = |run: &mut Run, merge, refines| verified(run, |run| exact_draft(run, merge, refines));
    let (refines, warnings) = (run.model.options.refine, run.report.warnings.len());
    let mut result = attempt(run, Merge::UpToRounding, refines);
    // Points on features as fine as rounding can make a valid f64 mesh impossible, and so can treating them as flat.
    let plainer = [
        (Merge::UpToRounding, "Delaunay refinement was left out"),
        (Merge::Exactly, "Delaunay refinement was left out, and all input edges kept"),
    ];
    for (merge, change) in plainer.into_iter().skip(usize::from(!refines)) {
        match result {
            Err(first) if matches!(first.kind(), ErrorKind::Limit | ErrorKind::Internal) => {
                run.report.warnings.truncate(warnings);
                run.report.warnings.push(format!("{first}; {change}"));
                result = attempt(run, merge, false)
                    .map_err(|error| if error.kind() == ErrorKind::Cancelled { error } else { first });
            }
            _ => break,
        }
    }
    result
}

/// What is left of a surface after filtering and chamfering: the constraints of Delaunay refinement.
pub fn chamfered_surface(surface: &Surface, options: &Options) -> Result<Surface> {
    with_model(surface, options, |run| {
        let (surface, _) = run.surface(Merge::UpToRounding);
        let surface = run.chamfer(surface)?;
        let vertices = surface.points.rounded().iter().map(|&point| (point / run.model.scale).to_array()).collect();
        let active = surface.triangles().filter(|triangle| triangle.state == State::Active);
        Surface::new(vertices, active.map(|triangle| triangle.corners.map(|corner| corner.0)).collect())
    })
}

/// Prepares the surface, and runs `work` on it with the threads that the options ask for.
fn with_model<T: Send>(
    surface: &Surface,
    options: &Options,
    work: impl FnOnce(&mut Run) -> Result<T> + Send,
) -> Result<T> {
    check_options(options)?;
    let task = || {
        let start = std::time::Instant::now();
        options.checkpoint(Stage::Surface, 0)?;
        let Prepared { mut plc, inspection, warnings } = prepare(surface, options)?;
        let scale = model::normalise(&mut plc)?;
        let model = Model::new(&plc, scale, options)?;
        let report = Report { schema_version: SCHEMA_VERSION, input: inspection, warnings, ..Report::default() };
        work(&mut Run::new(&model, report, start)?)
    };
    match options.threads {
        Some(threads) => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.map_err(|error| Error::limit(format!("cannot start {threads} threads: {error}")))?.install(task)
        }
        None => task(),
    }
}
