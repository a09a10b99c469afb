//! How `mesh` and `remesh` tell of their work: progress, the summary, and reports.

use super::html::ModelPage;
use super::paths::{has_extension, require_extension};
use super::spinner::Spinner;
use super::summary::{self, Listing};
use super::{console, threads};
use std::path::PathBuf;
use std::time::Duration;
use tetcham::{Mesh, Options, OutputFiles, Report, Result};

#[derive(clap::Args)]
pub struct Telling {
    /// Write a report as .json or .html; may be repeated
    #[arg(long = "report", value_name = "R")]
    reports: Vec<PathBuf>,
    /// List every region, interface, patch and set in the summary, however many there are
    #[arg(long)]
    patches: bool,
    /// Print no progress and no summary; warnings still appear
    #[arg(short, long)]
    quiet: bool,
    /// How many threads to use; the output does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = threads::parse)]
    pub threads: Option<usize>,
}

/// The times that the mesher's report does not have.
pub struct FileTimes {
    pub read: Duration,
    pub write: Duration,
}

impl Telling {
    /// Asks the mesher for what is to be told.
    pub fn follow(&self, options: &mut Options) -> Spinner {
        options.stage_statistics = !self.reports.is_empty();
        let spinner = if self.quiet { Spinner::hidden() } else { Spinner::if_on_terminal() };
        spinner.follow(options);
        spinner
    }

    /// The files that some `meshes` make, with or without sets, and then the reports.
    pub fn files_with(&self, meshes: &[PathBuf], has_sets: bool) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for path in meshes {
            files.extend(if has_sets { Mesh::files_with_sets_for(path) } else { Mesh::files_for(path) }?);
        }
        for path in &self.reports {
            require_extension(path, "a report", &["json", "html"])?;
            files.push(path.clone());
        }
        Ok(files)
    }

    pub fn add_reports(&self, mesh: &Mesh, report: &Report, inputs: &[PathBuf], files: &mut OutputFiles) -> Result<()> {
        let names: Vec<_> = inputs.iter().filter_map(|input| Some(input.file_name()?.to_string_lossy())).collect();
        for path in &self.reports {
            if has_extension(path, "json") {
                let text = console::json(report)?;
                files.add(path, |out| out.write_all(text.as_bytes()))?;
            } else {
                let page = ModelPage::new(&names.join(" + "), mesh, report)?;
                files.add(path, |out| page.write(out))?;
            }
        }
        Ok(())
    }

    pub fn sum_up(&self, report: &Report, times: FileTimes, written: &[PathBuf]) {
        if self.quiet {
            return;
        }
        let mut seconds = vec![format!("read {:.2}", times.read.as_secs_f64())];
        seconds.extend(summary::stage_times(&report.seconds));
        seconds.push(format!("write {:.2}", times.write.as_secs_f64()));
        let lines = [
            summary::changes(report),
            summary::quality(&report.quality),
            summary::groups(&report.quality, Listing { in_full: self.patches, with_tags: true }),
            summary::remeshing(report),
            summary::joined_faces(report),
            summary::curving(report),
            summary::coverage(report),
            summary::recovery(report),
            summary::line("seconds", seconds.join(", ")),
            summary::written(written),
        ];
        console::print_summary(&lines.concat());
    }
}
