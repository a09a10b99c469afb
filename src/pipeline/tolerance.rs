//! Runs the remeshing stage, and tells the user wherever the boundary stays exact in spite of a tolerance.

use super::model::Frame;
use super::rescue::OnBug;
use super::stages::{Run, budget_warning};
use super::{budget, export};
use crate::api::digits::short_point;
use crate::api::{Length, Remeshing, Report, Result, Stage};
use crate::kernel::Units;
use crate::kernel::box_tree::Bounds;
use crate::surface::{Plc, RemeshSettings, Remeshed, remesh, unite_patches};
use std::time::Instant;

/// A larger tolerance than this share of the diagonal saves no more elements, and only loses the shape.
const LARGEST: f64 = 0.05;
/// A smaller one is too near to rounding, since the mesher's coordinates are up to 1.
const SMALLEST: f64 = 1e-10;

/// Runs `work` on a new surface within `length` of `input`. If that fails, it runs on the input.
pub(super) fn within<T>(
    length: Length,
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
    let tolerance = units.to_mesher(allowed.min(LARGEST * part));
    report.remeshing = Some(Remeshing { tolerance: allowed, distance: 0.0, triangles: input.triangles.len() });

    let failure = if tolerance < SMALLEST {
        "--tolerance is too near to the precision of the coordinates".to_owned()
    } else {
        unite_patches(&mut input, tolerance, options.feature_angle);
        report.input.patches.clone_from(&input.patch_names);
        let most_triangles = budget::most_triangles(options, &input);
        let settings = RemeshSettings { tolerance, min_feature: frame.min_feature(), most_triangles };
        let result =
            remesh(&input, &settings, options).map_err(|error| export::error(error, &frame)).and_then(|remeshed| {
                let mut report = report.clone();
                report.seconds.push((Stage::Remesh, start.elapsed().as_secs_f64()));
                note(&remeshed, units, &mut report);
                Run::on(&remeshed.plc, frame, report, &work)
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

/// Puts the figures of the new surface in the report, and what it falls short of.
fn note(remeshed: &Remeshed, units: Units, report: &mut Report) {
    let remeshing = report.remeshing.get_or_insert_default();
    remeshing.distance = units.to_model(remeshed.distance);
    remeshing.triangles = remeshed.plc.triangles.len();
    if let Some(place) = remeshed.exact_place {
        let place = short_point(units.to_model(place).to_array());
        report.warnings.push(format!("parts of the surface could not be remeshed and stay exact, as at {place}"));
    }
    if remeshed.is_budget_spent {
        report.warnings.push(budget_warning("the surface was refined less"));
    }
}
