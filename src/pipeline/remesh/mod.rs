//! A tetrahedral mesh in, a better or resized one out.
//!
//! ```text
//! Mesh ─check─▶ Whole ─refine─▶ ─coarsen─▶ ─mend─▶ ─rework─▶ ─[anew]─▶ ─verify─▶ Mesh
//! ```
//!
//! The mesh stays a plain list, the [`Whole`]. Each of the [`passes`] scans it for work, cuts out an
//! [`excerpt`] around that, hands the excerpt to [`crate::improve`], and puts it back. So all but the scans and the
//! checks costs in proportion to the change.
//!
//! There is no input surface. The mesh's own triangles stand in for it, and [`carriers`] finds which of their vertices
//! may slide or go without changing its shape. Only a tolerance lets the shape change, by meshing [`anew`].

mod anew;
mod carriers;
mod excerpt;
mod fields;
mod given;
mod passes;
mod pinched;
mod standing;
mod whole;

use super::model::{Frame, Model};
use super::{check, export, kept, on_threads, poor};
use crate::api::{Boundary, Changes, Error, Mesh, NameBy, Options, Overlap, Remeshing, Report, Result, Stage};
use crate::api::{ErrorKind, SCHEMA_VERSION};
use crate::{quality, verify};
use passes::Passes;
use standing::Standing;
use std::time::Instant;
use whole::Whole;

/// Improves a mesh, and refines or coarsens it to the sizes of the options. The result has been verified.
///
/// The boundary, the interfaces and the sets stay where they are, unless there is a tolerance. Groups keep their names
/// and tags, and point fields are interpolated. Good tetrahedra that fit the sizes, and are not next to a change, stay.
///
/// ```
/// use tetcham::{Length, Options, Surface, Zone, remesh, tetrahedralize};
///
/// let mut options = Options::default();
/// options.max_edge = Some(Length::Absolute(4.0));
/// let (mesh, _) = tetrahedralize(&Surface::read("datasets/beam.stl")?, &options)?;
///
/// options.local_sizes.push((Zone::Sphere { centre: [0.0; 3], radius: 2.0 }, Length::Absolute(1.0)));
/// let (finer, report) = remesh(&mesh, &options)?;
/// assert!(finer.tetrahedra.len() > mesh.tetrahedra.len());
/// assert!(report.changes.unwrap().unchanged_tetrahedra > mesh.tetrahedra.len() / 2);
/// # Ok::<(), tetcham::Error>(())
/// ```
pub fn remesh(mesh: &Mesh, options: &Options) -> Result<(Mesh, Report)> {
    check_options(options)?;
    mesh.check_layout(ErrorKind::Input)?;
    on_threads(options, || {
        let mut clock = Instant::now();
        options.checkpoint(Stage::Surface, mesh.tetrahedra.len())?;
        let mut report = Report { schema_version: SCHEMA_VERSION, ..Report::default() };
        let given = given::tidied(mesh, &mut report.warnings);
        let (mut whole, units) = given::checked(&given, &mut report.warnings)?;
        let plc = whole.plc(options.keep_surface);
        let model = Model::new(&plc, Frame::new(&plc, units, options))?;
        kept::check_sizes(&plc, &model.sizing, &model)?;
        report.input = given::inspection(&plc, units);
        let before = whole.standing();
        note_time(&mut report, Stage::Surface, &mut clock);

        let pristine = options.tolerance.map(|length| (length, whole.clone()));
        let mut passes = Passes::new(&mut whole, &model, before)?;
        let outcome = passes.run().map_err(|error| export::error(error, &model));
        report.warnings.append(&mut passes.warnings);
        note_time(&mut report, Stage::Improve, &mut clock);

        if let Some((length, pristine)) = pristine {
            let tolerance = units.to_model(model.length(length));
            report.remeshing = Some(Remeshing { tolerance, distance: 0.0, triangles: whole.mesh.boundary.len() });
            let is_stuck = outcome.as_ref().map_or_else(|error| error.kind() == ErrorKind::Limit, |&stuck| stuck);
            let rival = outcome.is_ok().then(|| whole.standing());
            if is_stuck
                && let Some((mesh, mut report)) = anew::if_better(&pristine, rival, &model, length, &mut report)?
            {
                report.changes = Some(changes(before, 0));
                return Ok((fields::interpolated_anew(mesh, &given, units), report));
            }
            note_time(&mut report, Stage::Remesh, &mut clock);
        }

        outcome?;
        report.changes = Some(changes(before, whole.unchanged_count()));
        let mesh = verified(whole, &given, &model, &mut report)?;
        note_time(&mut report, Stage::Verify, &mut clock);
        Ok((mesh, report))
    })
}

/// Refuses the options that are about reading a surface, or about stages that do not run.
fn check_options(options: &Options) -> Result<()> {
    let senseless = [
        (options.boundary != Boundary::Exact, "--boundary chamfered"),
        (options.curved, "--curved"),
        (options.chamfer_radius.is_some(), "--chamfer-radius"),
        (options.handover.is_some(), "--handover"),
        (!options.refine, "--no-refine"),
        (options.overlap != Overlap::default(), "--overlap"),
        (options.glue.is_some(), "--glue"),
        (options.name_by != NameBy::default(), "--name-by"),
        (!options.embed.is_empty(), "--embed"),
        (options.enclosure.is_some(), "--enclosure"),
    ];
    match senseless.into_iter().find(|&(is_given, _)| is_given) {
        Some((_, option)) => Err(Error::usage(format!("remesh cannot go with {option}"))),
        None => check::check_options(options),
    }
}

fn note_time(report: &mut Report, stage: Stage, clock: &mut Instant) {
    report.seconds.push((stage, std::mem::replace(clock, Instant::now()).elapsed().as_secs_f64()));
}

fn changes(before: Standing, unchanged_tetrahedra: usize) -> Changes {
    Changes {
        given_tetrahedra: before.tets,
        given_poor_tetrahedra: before.poor,
        given_min_dihedral: before.least_angle.to_degrees(),
        unchanged_tetrahedra,
    }
}

/// Checks and measures the very numbers that will be written. Each excerpt has been held against its own facets.
fn verified(whole: Whole, given: &Mesh, model: &Model, report: &mut Report) -> Result<Mesh> {
    model.options.checkpoint(Stage::Verify, whole.mesh.tetrahedra.len())?;
    let point_fields = fields::interpolated(&whole, given, model.units);
    let is_touched = whole.touched_vertices();
    let Whole { mut mesh, sides, .. } = whole;
    mesh.point_fields = point_fields;
    mesh.vertices.iter_mut().flatten().for_each(|coordinate| *coordinate = model.units.to_model(*coordinate));
    let is_used = whole::drop_unused_vertices(&mut mesh);
    let is_touched: Vec<_> = is_touched.into_iter().zip(is_used).filter(|it| it.1).map(|it| it.0).collect();
    let (partition, quality) =
        rayon::join(|| verify::check_partition_near(&mesh, &sides, &is_touched), || quality::measure(&mesh));
    partition?;
    verify::check_sets(&mesh, model.plc, model.units)?;
    report.quality = quality;
    if model.options.stage_statistics {
        quality::explain(&mut report.quality, &mesh, model.plc, model.units);
    }
    let is_budget_spent = super::stages::is_budget_spent(report);
    report.warnings.extend(poor::warning(&mesh, &report.quality, model, is_budget_spent));
    Ok(mesh)
}
