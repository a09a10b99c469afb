//! The line that shows on a terminal how far `tetcham mesh` has come.

use super::summary::stage_name;
use indicatif::{ProgressBar, ProgressStyle};
use std::time::Duration;
use tetcham::Options;

/// Often enough to look alive while the mesher has nothing new to say.
const REDRAW_EVERY: Duration = Duration::from_millis(120);

/// It is wiped when it is dropped, so that an error is printed on a clean line.
pub struct Spinner(ProgressBar);

impl Spinner {
    /// Shows that the input is being read, and later what a mesher with these options reports.
    pub fn start(options: &mut Options) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        bar.set_message("read");
        bar.enable_steady_tick(REDRAW_EVERY);
        let shown = bar.clone();
        options.set_progress_hook(move |progress| {
            shown.set_message(format!("{}: {} elements", stage_name(progress.stage), progress.elements));
            true
        });
        Self(bar)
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
