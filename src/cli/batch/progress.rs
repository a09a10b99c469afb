//! Collects the rows of a running batch from its threads, and shows on a terminal how far it has come.

use super::outcome::Status;
use super::record::Record;
use super::table::Row;
use super::task::Origin;
use crate::cli::console;
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// The time left is shown in seconds, so this keeps it current while no model finishes.
const REDRAW_EVERY: Duration = Duration::from_millis(500);

pub struct Progress {
    bar: ProgressBar,
    tally: Mutex<Tally>,
}

#[derive(Default)]
pub struct Tally {
    pub rows: Vec<Row>,
    /// How many of the rows are from an earlier run.
    pub kept: usize,
    pub not_ok: usize,
}

impl Progress {
    pub fn new(models: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {msg} not ok, about {eta} left");
        let bar = ProgressBar::new(models as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message("0");
        bar.enable_steady_tick(REDRAW_EVERY);
        Self { bar, tally: Mutex::default() }
    }

    /// Takes the row of a finished model, and warns at once if it is not ok.
    pub fn add(&self, record: &Record, origin: Origin) {
        let row = Row::of(record);
        let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        tally.rows.push(row);
        let outcome = &record.outcome;
        if outcome.status != Status::Ok {
            tally.not_ok += 1;
            self.bar.set_message(tally.not_ok.to_string());
            let warning = format!("{}: {}: {}", record.model, outcome.status.name(), outcome.message);
            self.bar.suspend(|| console::warn(warning));
        }
        self.bar.inc(1);
        if origin == Origin::Kept {
            tally.kept += 1;
            // It took no time, which says nothing about the models that are left.
            self.bar.reset_eta();
        }
    }

    /// Wipes the bar.
    pub fn finish(self) -> Tally {
        self.bar.finish_and_clear();
        self.tally.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
