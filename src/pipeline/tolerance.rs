//! Runs the remeshing stage, and tells the user wherever the boundary stays exact in spite of a tolerance.

use super::model::Frame;
use super::rescue::OnBug;
use super::stages::{Run, budget_warning};
use super::{budget, export};
use crate::api::digits::{short, short_point};
use crate::api::{JoinedFace, Length, Remeshing, Report, Result, Stage, Surface};
use crate::kernel::Units;
use crate::kernel::box_tree::Bounds;
use crate::sizing::Sizing;
use crate::surface::{
    Leeway, Original, Plc, RemeshSettings, Remeshed, TrueFaces, join_narrow_faces, remesh, unite_patches,
};
use std::time::Instant;

/// A larger tolerance than this share of the diagonal saves no more elements, and only loses the shape.
const LARGEST: f64 = 0.05;
/// A smaller one is too near to rounding, since the mesher's coordinates are up to 1.
const SMALLEST: f64 = 1e-10;
/// The triangles of a CAD model may take at most this share of the tolerance. Remeshing gets the rest.
const MOST_CAD_SHARE: f64 = 0.5;
/// For a mesh that is to be curved, remeshing takes this share of that. Its check needs room for the curving.
const CURVED_SHARE: f64 = 0.9;

/// Runs `work` on a new surface within `length` of `input`. If that fails, it runs on the input.
pub(super) fn within<T>(
    length: Length,
    surface: &Surface,
    mut input: Plc,
    frame: Frame,
    mut report: Report,
    work: impl Fn(&mut Run) -> Result<T>,
) -> Result<T> {
    let start = Instant::now();
    let Frame { units, options, .. } = frame;
    // A share is of the part, without its enclosure.
    let part = Bounds::of(report.input.bounds.map(Into::into)).diagonal().min(units.to_model(frame.diagonal));
    let allowed = length.resolve(part);
    let used = allowed.min(LARGEST * part);
    let deviation = report.input.cad_deviation.unwrap_or(0.0);
    report.warnings.extend(deviation_warning(deviation, used));
    let tolerance = units.to_mesher(used - deviation.min(MOST_CAD_SHARE * used));
    report.remeshing = Some(Remeshing { tolerance: allowed, distance: deviation, triangles: input.triangles.len() });

    let failure = if tolerance < SMALLEST {
        "--tolerance is too near to the precision of the coordinates".to_owned()
    } else {
        unite_patches(&mut input, tolerance, options.feature_angle);
        report.input.patches.clone_from(&input.patch_names);
        let settings = settings(&input, &frame, if options.curved { CURVED_SHARE * tolerance } else { tolerance })?;
        let joined = join_narrow_faces(&mut input, units.to_mesher(used));
        note_joined(&joined, &input.patch_names, &mut report);
        let result =
            remesh(&input, &settings, options).map_err(|error| export::error(error, &frame)).and_then(|remeshed| {
                let original = || Original::new(&input, &remeshed, TrueFaces::of(surface, units), tolerance);
                let original = options.curved.then(original);
                let mut report = report.clone();
                report.seconds.push((Stage::Remesh, start.elapsed().as_secs_f64()));
                note(&remeshed, units, &mut report);
                Run::on(&remeshed.plc, Frame { original: original.as_ref(), ..frame }, report, &work)
            });
        match result {
            Err(error) if !OnBug::from_environment().is_final(&error) => format!("with --tolerance, {error}"),
            result => return result,
        }
    };
    report.warnings.push(format!("{failure}; the boundary stays exact"));
    report.seconds.push((Stage::Remesh, start.elapsed().as_secs_f64()));
    Run::on(&input, frame, report, work)
}

fn settings<'a>(input: &Plc, frame: &Frame<'a>, tolerance: f64) -> Result<RemeshSettings<'a>> {
    let min_feature = frame.min_feature();
    let sizing = frame.options.curved.then(|| frame.sizing(input)).transpose()?.filter(Sizing::is_bounded);
    let leeway = Leeway::new(input, tolerance, min_feature, sizing);
    Ok(RemeshSettings { tolerance, leeway, min_feature, most_triangles: budget::most_triangles(frame.options, input) })
}

fn deviation_warning(deviation: f64, tolerance: f64) -> Option<String> {
    (deviation > MOST_CAD_SHARE * tolerance).then(|| {
        format!(
            "the tolerance may not hold, since the CAD faces are up to {} from their triangles: the file has gaps that \
             wide, or was read for a larger tolerance",
            short(deviation)
        )
    })
}

/// A user will look for a face that has a name, so that gets a warning too.
fn note_joined(joined: &[[usize; 2]], names: &[String], report: &mut Report) {
    let entry = |&[face, patch]: &[usize; 2]| JoinedFace { face: names[face].clone(), patch: names[patch].clone() };
    report.joined_faces = joined.iter().map(entry).collect();
    let mut named = report.joined_faces.iter().filter(|joined| !joined.face.starts_with("patch_"));
    if let Some(JoinedFace { face, patch }) = named.next() {
        let others = match named.count() {
            0 => String::new(),
            count => format!(", and {count} more named faces are too"),
        };
        report
            .warnings
            .push(format!("the face {face:?} is narrower than the tolerance and has joined {patch:?}{others}"));
    }
}

/// Puts the figures of the new surface in the report, and what it falls short of.
fn note(remeshed: &Remeshed, units: Units, report: &mut Report) {
    let remeshing = report.remeshing.get_or_insert_default();
    remeshing.distance += units.to_model(remeshed.distance);
    remeshing.triangles = remeshed.plc.triangles.len();
    if let Some(place) = remeshed.exact_place {
        let place = short_point(units.to_model(place).to_array());
        report.warnings.push(format!("parts of the surface could not be remeshed and stay exact, as at {place}"));
    }
    if remeshed.is_budget_spent {
        report.warnings.push(budget_warning("the surface was refined less"));
    }
}
