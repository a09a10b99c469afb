//! The line that shows on a terminal how far a command has come.

use super::summary::stage_name;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::time::Duration;
use tetcham::Options;

/// Often enough to look alive while the mesher has nothing new to say.
const REDRAW_EVERY: Duration = Duration::from_millis(120);

/// It is wiped when it is dropped, so that an error is printed on a clean line.
pub struct Spinner(ProgressBar);

impl Spinner {
    /// Shows that the input is being read.
    pub fn if_on_terminal() -> Self {
        if !io::stderr().is_terminal() {
            return Self::hidden();
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        bar.set_message("read");
        bar.enable_steady_tick(REDRAW_EVERY);
        Self(bar)
    }

    pub fn hidden() -> Self {
        Self(ProgressBar::hidden())
    }

    /// Shows what a call with these options reports.
    pub fn follow(&self, options: &mut Options) {
        if self.0.is_hidden() {
            return;
        }
        let shown = self.0.clone();
        options.set_progress_hook(move |progress| {
            shown.set_message(format!("{}: {} elements", stage_name(progress.stage), progress.elements));
            true
        });
    }

    pub fn show(&self, message: &'static str) {
        self.0.set_message(message);
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
