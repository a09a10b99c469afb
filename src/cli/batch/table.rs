//! One row a model, as CSV and as a page.

use super::columns;
use super::outcome::Status;
use super::record::Record;
use crate::cli::html;
use crate::cli::paths::has_extension;
use serde_json::Value;
use std::io::{self, Write};
use std::path::PathBuf;
use tetcham::{OutputFiles, Result};

/// What the table needs of a record. The rest, mostly histograms, need not stay in memory for thousands of models.
pub struct Row {
    pub model: String,
    status: Status,
    cells: Vec<Value>,
}

impl Row {
    pub fn of(record: &Record) -> Self {
        Self { model: record.model.clone(), status: record.outcome.status, cells: columns::cells(record) }
    }
}

pub struct Table {
    /// In the order of the models' names, so that the table does not depend on which model was finished first.
    rows: Vec<Row>,
}

impl Table {
    pub fn new(mut rows: Vec<Row>) -> Self {
        rows.sort_by(|a, b| a.model.cmp(&b.model));
        Self { rows }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn count(&self, status: Status) -> usize {
        self.rows.iter().filter(|row| row.status == status).count()
    }

    /// A sentence with the number of models of each status.
    pub fn counts(&self) -> String {
        let counts = Status::ALL.map(|status| format!("{} {}", self.count(status), status.name()));
        format!("{} models: {}", self.len(), counts.join(", "))
    }

    /// Writes each of `paths`, as CSV or as a page by its extension. The page shows the `notes` at its top.
    pub fn write(&self, paths: &[PathBuf], notes: &[String]) -> Result<()> {
        let mut files = OutputFiles::new();
        for path in paths {
            if has_extension(path, "csv") {
                files.add(path, |out| self.write_csv(out))?;
            } else {
                let rows: Vec<&[Value]> = self.rows.iter().map(|row| &row.cells[..]).collect();
                files.add(path, |out| html::write_batch(out, &columns::header(), &rows, notes))?;
            }
        }
        files.commit()
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(columns::header())?;
        for row in &self.rows {
            writer.write_record(row.cells.iter().map(csv_cell))?;
        }
        writer.flush()
    }
}

fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => as_text(text),
        number => number.to_string(),
    }
}

/// After an apostrophe a spreadsheet takes anything for text. One that splits the file at other characters than commas
/// does not see our quotes, and starts a cell after each of those too.
fn as_text(text: &str) -> String {
    let guarded = |piece: &str| {
        let first = piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if first.starts_with(['=', '+', '-', '@']) { format!("'{piece}") } else { piece.to_owned() }
    };
    let start = if text.starts_with(['\t', '\r']) { "'" } else { "" };
    start.to_owned() + &text.split_inclusive([';', '\t', '\r', '\n']).map(guarded).collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::tests::record;
    use serde_json::json;

    #[test]
    fn text_never_runs_as_a_formula_and_numbers_stay_numbers() {
        for text in ["=1+1", " +1", "-1", "@a", "\ta", "\ra"] {
            assert_eq!(csv_cell(&json!(text)), format!("'{text}"));
        }
        assert_eq!(
            [json!("a=1"), json!(-1.5), json!(7), json!(null)].map(|it| csv_cell(&it)),
            ["a=1", "-1.5", "7", ""]
        );
    }

    #[test]
    fn no_formula_starts_where_another_separator_would_end_a_cell() {
        assert_eq!(as_text("a;=1; \"+2\t@b\n-3; c=4"), "a;'=1;' \"+2\t'@b\n'-3; c=4");
    }

    #[test]
    fn rows_are_sorted_and_counted() {
        let models = [("c", Status::Ok), ("a", Status::Failed), ("b", Status::Ok)];
        let table = Table::new(models.map(|(model, status)| Row::of(&record(model, status))).into());
        assert_eq!(table.counts(), "3 models: 2 ok, 0 invalid, 0 limit, 1 failed");
        let mut csv = Vec::new();
        table.write_csv(&mut csv).unwrap();
        let csv = String::from_utf8(csv).unwrap();
        assert_eq!(Vec::from_iter(csv.lines().map(|line| &line[..4])), ["mode", "a,fa", "b,ok", "c,ok"]);
    }
}
