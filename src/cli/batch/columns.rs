//! The columns of a batch's table, and a record's cells in them.
//!
//! Columns come in groups that take their cells from one part of the record. Where that part is missing, as the report
//! is for a model that failed, the group's cells are empty. [`header`] and [`cells`] list the groups in the same order.

use super::record::Record;
use crate::cli::summary::stage_name;
use serde_json::{Value, json};
use tetcham::{Coverage, Inspection, Quality, Report, Stage};

/// A heading, and how to get the cell under it.
type Column<T> = (&'static str, fn(&T) -> Value);

const RUN: [Column<Record>; 6] = [
    ("model", |record| json!(record.model)),
    ("status", |record| json!(record.outcome.status)),
    ("message", |record| json!(record.outcome.message)),
    ("seconds", |record| seconds(Some(record.seconds))),
    ("peak_mb", |record| rounded(record.outcome.peak_mb, 10.0)),
    ("input_bytes", |record| json!(record.input_bytes)),
];

const INPUT: [Column<Inspection>; 9] = [
    ("input_vertices", |input| json!(input.vertices)),
    ("input_triangles", |input| json!(input.triangles)),
    ("shells", |input| json!(input.shells)),
    ("defects", |input| list(&input.defects)),
    ("repairs", |input| list(&input.repairs)),
    ("acute_vertices", |input| json!(input.acute_vertices)),
    ("acute_edges", |input| json!(input.acute_edges)),
    ("smallest_input_angle", |input| json!(input.smallest_angle.map(|smallest| smallest.value))),
    ("smallest_feature", |input| json!(input.smallest_feature.map(|smallest| smallest.value))),
];

const COVERAGE: [Column<Coverage>; 5] = [
    ("chamfered_vertices", |coverage| json!(coverage.chamfered_vertices)),
    ("chamfered_edges", |coverage| json!(coverage.chamfered_edges)),
    ("filtered_percent", |coverage| json!(coverage.filtered_percent)),
    ("chamfered_percent", |coverage| json!(coverage.chamfered_percent)),
    ("refined_percent", |coverage| json!(coverage.refined_percent)),
];

/// These come three times: for the final mesh, after refinement and after the CDT.
const QUALITY: [Column<Quality>; 11] = [
    ("tets", |quality| json!(quality.tetrahedra)),
    ("vertices", |quality| json!(quality.vertices)),
    ("poor_percent", |quality| json!(quality.poor_percent)),
    ("min_face_angle", |quality| json!(quality.face_angles.min)),
    ("max_face_angle", |quality| json!(quality.face_angles.max)),
    ("mean_min_face_angle", |quality| json!(quality.face_angles.mean_min)),
    ("mean_max_face_angle", |quality| json!(quality.face_angles.mean_max)),
    ("min_dihedral", |quality| json!(quality.dihedral_angles.min)),
    ("max_dihedral", |quality| json!(quality.dihedral_angles.max)),
    ("mean_min_dihedral", |quality| json!(quality.dihedral_angles.mean_min)),
    ("mean_max_dihedral", |quality| json!(quality.dihedral_angles.mean_max)),
];
/// In the order of [`qualities`].
const QUALITY_PREFIXES: [&str; 3] = ["", "refine_", "cdt_"];

const STAGES: [Stage; 6] = [Stage::Surface, Stage::Chamfer, Stage::Refine, Stage::Cdt, Stage::Improve, Stage::Verify];

/// These come last, so that the columns of earlier releases keep their places.
const LATER: [Column<Report>; 8] = [
    ("distance", |report| json!(report.remeshing.as_ref().map(|remeshing| remeshing.distance))),
    ("remesh_seconds", |report| seconds(time_in(Stage::Remesh, report))),
    ("refined_volume_percent", |report| json!(report.coverage.refined_volume_percent)),
    ("cut_percent", |report| json!(report.coverage.cut_percent)),
    ("unfit_cuts", |report| json!(report.coverage.unfit_cuts)),
    ("min_scaled_jacobian", |report| json!(report.quality.curved.as_ref().map(|curved| curved.min_scaled_jacobian))),
    ("straight_edges", |report| json!(report.curving.as_ref().map(|curving| curving.straight_edges))),
    ("curve_seconds", |report| seconds(time_in(Stage::Curve, report))),
];

pub fn header() -> Vec<String> {
    let mut header = Vec::new();
    header.extend(headings("", &RUN));
    header.extend(headings("", &INPUT));
    header.extend(headings("", &COVERAGE));
    for prefix in QUALITY_PREFIXES {
        header.extend(headings(prefix, &QUALITY));
    }
    header.push("read_seconds".to_owned());
    header.extend(STAGES.map(|stage| format!("{}_seconds", stage_name(stage))));
    header.push("write_seconds".to_owned());
    header.extend(headings("", &LATER));
    header
}

pub fn cells(record: &Record) -> Vec<Value> {
    let outcome = &record.outcome;
    let report = outcome.report.as_ref();
    let input = report.map(|report| &report.input).or(outcome.input.as_ref());

    let mut cells = Vec::new();
    cells.extend(values(&RUN, Some(record)));
    cells.extend(values(&INPUT, input));
    cells.extend(values(&COVERAGE, report.map(|report| &report.coverage)));
    for quality in report.map_or([None; 3], qualities) {
        cells.extend(values(&QUALITY, quality));
    }
    cells.push(seconds(outcome.read_seconds));
    cells.extend(STAGES.map(|stage| seconds(report.and_then(|report| time_in(stage, report)))));
    cells.push(seconds(outcome.write_seconds));
    cells.extend(values(&LATER, report));
    cells
}

fn headings<T>(prefix: &str, columns: &[Column<T>]) -> impl Iterator<Item = String> {
    columns.iter().map(move |(heading, _)| format!("{prefix}{heading}"))
}

fn values<T>(columns: &[Column<T>], source: Option<&T>) -> impl Iterator<Item = Value> {
    columns.iter().map(move |(_, cell)| source.map_or(Value::Null, cell))
}

fn qualities(report: &Report) -> [Option<&Quality>; 3] {
    [Some(&report.quality), report.quality_after_refinement.as_ref(), report.quality_after_cdt.as_ref()]
}

/// A stage may run several times, or not at all.
fn time_in(stage: Stage, report: &Report) -> Option<f64> {
    let runs = report.seconds.iter().filter(|&&(other, _)| other == stage);
    runs.map(|&(_, seconds)| seconds).reduce(|sum, seconds| sum + seconds)
}

fn list(items: &[impl ToString]) -> Value {
    json!(items.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "))
}

/// To a tenth of a millisecond. The record has all the digits.
fn seconds(value: Option<f64>) -> Value {
    rounded(value, 1e4)
}

fn rounded(value: Option<f64>, steps_per_unit: f64) -> Value {
    json!(value.map(|value| (value * steps_per_unit).round() / steps_per_unit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::outcome::Status;
    use crate::cli::batch::tests::record;

    /// The cells by their headings.
    fn row(record: &Record) -> Value {
        assert_eq!(header().len(), cells(record).len());
        header().into_iter().zip(cells(record)).collect()
    }

    #[test]
    fn each_cell_stands_under_its_heading() {
        let with_tets = |count| {
            let mut quality = Quality::default();
            quality.tetrahedra = count;
            quality
        };
        let mut report = Report::default();
        report.quality = with_tets(1);
        report.quality_after_refinement = Some(with_tets(2));
        report.quality_after_cdt = Some(with_tets(3));
        report.seconds = vec![(Stage::Cdt, 0.25), (Stage::Improve, 1.0), (Stage::Cdt, 0.500_04)];
        let mut record = record("a.stl", Status::Ok);
        record.outcome.report = Some(report);
        record.outcome.write_seconds = Some(2.0);

        let row = row(&record);
        assert_eq!([&row["tets"], &row["refine_tets"], &row["cdt_tets"]], [1, 2, 3]);
        assert_eq!([&row["cdt_seconds"], &row["improve_seconds"], &row["write_seconds"]], [0.75, 1.0, 2.0]);
        assert!(row["refine_seconds"].is_null());
    }

    #[test]
    fn a_model_that_was_not_meshed_still_shows_its_input() {
        let mut input = Inspection::default();
        input.triangles = 12;
        let mut record = record("a.stl", Status::Limit);
        record.outcome.input = Some(input);
        let row = row(&record);
        assert!(row["status"] == "limit" && row["input_triangles"] == 12 && row["tets"].is_null());
    }
}
