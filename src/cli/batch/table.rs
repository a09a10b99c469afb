//! One row a model, as CSV and as a page.

use super::record::{Record, Status};
use crate::cli::paths::has_extension;
use crate::cli::{html, summary};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;
use tetcham::{Coverage, Inspection, OutputFiles, Quality, Result, Stage};

type Column<T> = (&'static str, fn(&T) -> Value);

const RUN: [Column<Record>; 6] = [
    ("model", |record| json!(record.model)),
    ("status", |record| json!(record.outcome.status)),
    ("message", |record| json!(record.outcome.message)),
    ("seconds", |record| seconds(Some(record.seconds))),
    ("peak_mb", |record| json!(record.outcome.peak_mb.map(|peak| (peak * 10.0).round() / 10.0))),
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
const QUALITY_PREFIXES: [&str; 3] = ["", "refine_", "cdt_"];
const STAGES: [Stage; 6] = [Stage::Surface, Stage::Chamfer, Stage::Refine, Stage::Cdt, Stage::Improve, Stage::Verify];

fn list(items: &[impl ToString]) -> Value {
    json!(items.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "))
}

fn seconds(value: Option<f64>) -> Value {
    json!(value.map(|seconds| (seconds * 1e4).round() / 1e4))
}

/// The names of [`Row::cells`].
fn header() -> Vec<String> {
    let plain =
        [&RUN.map(|column| column.0)[..], &INPUT.map(|column| column.0), &COVERAGE.map(|column| column.0)].concat();
    let quality =
        QUALITY_PREFIXES.iter().flat_map(|prefix| QUALITY.iter().map(move |(name, _)| format!("{prefix}{name}")));
    let stages = ["read".to_owned()].into_iter().chain(STAGES.map(summary::stage_name)).chain(["write".to_owned()]);
    plain.into_iter().map(str::to_owned).chain(quality).chain(stages.map(|stage| format!("{stage}_seconds"))).collect()
}

pub struct Row {
    pub model: String,
    pub status: Status,
    pub message: String,
    cells: Vec<Value>,
}

impl Row {
    pub fn of(record: &Record) -> Self {
        fn values<T>(columns: &[Column<T>], source: Option<&T>) -> impl Iterator<Item = Value> {
            columns.iter().map(move |(_, get)| source.map_or(Value::Null, get))
        }
        let (outcome, report) = (&record.outcome, record.outcome.report.as_ref());
        let qualities = report.map_or([None; 3], |report| {
            [Some(&report.quality), report.quality_after_refinement.as_ref(), report.quality_after_cdt.as_ref()]
        });
        let spent =
            |stage| report?.seconds.iter().filter(|spent| spent.0 == stage).map(|spent| spent.1).reduce(|a, b| a + b);
        let times = [outcome.read_seconds].into_iter().chain(STAGES.map(spent)).chain([outcome.write_seconds]);
        let cells = (values(&RUN, Some(record))
            .chain(values(&INPUT, report.map(|report| &report.input).or(outcome.input.as_ref()))))
        .chain(values(&COVERAGE, report.map(|report| &report.coverage)))
        .chain(qualities.into_iter().flat_map(|quality| values(&QUALITY, quality)))
        .chain(times.map(seconds))
        .collect();
        Self { model: record.model.clone(), status: outcome.status, message: outcome.message.clone(), cells }
    }
}

pub struct Table {
    /// In the order of the models' names.
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(mut rows: Vec<Row>) -> Self {
        rows.sort_by(|a, b| a.model.cmp(&b.model));
        Self { rows }
    }

    pub fn counts(&self) -> String {
        let count = |status: Status| self.rows.iter().filter(|row| row.status == status).count();
        let counts = Status::ALL.map(|status| format!("{} {}", count(status), status.name()));
        format!("{} models: {}", self.rows.len(), counts.join(", "))
    }

    /// Writes each of `paths`, as CSV or as a page by its extension. The page shows the `notes` at its top.
    pub fn write(&self, paths: &[PathBuf], notes: &[String]) -> Result<()> {
        let mut files = OutputFiles::new();
        for path in paths {
            if has_extension(path, "csv") {
                files.add(path, |out| self.write_csv(out))?;
            } else {
                let rows: Vec<&[Value]> = self.rows.iter().map(|row| &row.cells[..]).collect();
                files.add(path, |out| html::write_batch(out, &header(), &rows, notes))?;
            }
        }
        files.commit()
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(header())?;
        for row in &self.rows {
            writer.write_record(row.cells.iter().map(csv_cell))?;
        }
        writer.flush()
    }
}

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text)
            if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) =>
        {
            format!("'{text}")
        }
        Value::String(text) => text.clone(),
        number => number.to_string(),
    }
}
