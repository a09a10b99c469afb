//! `tetcham batch`: many models, each in a process of its own. And `tetcham report`, which merges batches.

mod folder;
mod models;
mod process;
mod record;
pub mod report;
mod table;
mod task;
pub mod worker;

use super::settings::Settings;
use super::values::{self, usage};
use super::{console, interrupt};
use folder::{Folder, Manifest};
use indicatif::{ProgressBar, ProgressStyle};
use models::{Model, Shard};
use process::Limits;
use record::{Job, Status};
use std::cmp::Reverse;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;
use table::{Row, Table};
use task::Task;
use tetcham::{Error, ErrorKind, Result};

/// Mesh many models, each in its own process; running it again does only what is missing or has changed
#[derive(clap::Args)]
pub struct Args {
    /// Models, and folders to search for them
    #[arg(value_name = "DIR|FILE", required = true)]
    inputs: Vec<PathBuf>,
    /// The folder for meshes/, reports/, results.csv and report.html
    #[arg(short, long, value_name = "OUTDIR")]
    output: PathBuf,
    /// The extension of the meshes; may be repeated
    #[arg(long = "format", value_name = "EXT", default_value = "msh")]
    formats: Vec<String>,
    /// Keep the statistics, and write no meshes
    #[arg(long, conflicts_with = "formats")]
    no_meshes: bool,
    /// How many models to mesh at a time [default: the cores over --threads]
    #[arg(short, long, value_name = "N", value_parser = values::thread_count)]
    jobs: Option<usize>,
    /// Threads for each model [default: the cores over --jobs]
    #[arg(long, value_name = "N", value_parser = values::thread_count)]
    threads: Option<usize>,
    /// Stop a model after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 3600.0, value_parser = values::positive)]
    timeout: f64,
    /// Stop a model that holds more memory than this, such as 500M or 8G (Linux only)
    #[arg(long, value_name = "SIZE", value_parser = process::parse_size)]
    memory: Option<u64>,
    /// Do only every Nth model in the order of their names, starting at number I from 0
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: Shard,
    /// Also do again the models that were not ok last time
    #[arg(long)]
    retry: bool,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    fn job(&self) -> Result<Job> {
        self.settings.check()?;
        let wanted = self.formats.iter().filter(|_| !self.no_meshes);
        let mut formats: Vec<_> = wanted.map(|format| format.trim_start_matches('.').to_ascii_lowercase()).collect();
        formats.sort();
        formats.dedup();
        for format in &formats {
            if !format.chars().all(|c| c.is_ascii_alphanumeric()) {
                return Err(usage(format!("--format takes an extension such as msh or vtu, not {format:?}")));
            }
            tetcham::Mesh::files_for(format!("MODEL.{format}"))?;
        }
        Ok(Job { version: env!("CARGO_PKG_VERSION").to_owned(), formats, settings: self.settings.clone() })
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let job = args.job()?;
    let limits = Limits::new(args.timeout, args.memory)?;
    let folder = Folder::new(&args.output);
    folder.check_ownership()?;
    let all = models::find(&args.inputs, &folder)?;
    let mut models: Vec<&Model> = all.iter().skip(args.shard.index).step_by(args.shard.count).collect();
    let manifest = Manifest::new(job, args.shard, &all, &models);

    interrupt::catch();
    let _claim = folder.claim(&manifest)?;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = args.jobs.unwrap_or((cores / args.threads.unwrap_or(1)).max(1)).min(models.len().max(1));
    let threads = args.threads.unwrap_or((cores / jobs).max(1));
    let task = Task { folder: &folder, job: &manifest.job, limits, threads, retry: args.retry };
    // A large model that started last would leave the other cores idle.
    models.sort_by_key(|model| Reverse(model.size));
    let progress = Progress::new(models.len());
    let failure = in_parallel(&models, jobs, |model, slot| {
        let (record, is_fresh) = task.finish(model, slot)?;
        progress.add(Row::of(&record), is_fresh);
        Ok(())
    });

    progress.bar.finish_and_clear();
    let table = Table::new(progress.rows.into_inner().unwrap_or_else(PoisonError::into_inner));
    let left = models.len() - table.rows.len();
    let notes = Vec::from_iter((left > 0).then(|| format!("The batch stopped with {left} models left to do.")));
    let written = table.write(&[folder.results(), folder.page()], &notes);
    failure.map_or(written, Err)?;
    let (counts, kept) = (table.counts(), progress.kept.into_inner());
    console::print_summary(&format!("{counts} ({kept} kept from before)\nwrote {}\n", folder.results().display()));
    Ok(if progress.failures.into_inner() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Gives the models in order to `jobs` threads, each with its number, until `work` fails. Returns that failure.
fn in_parallel(models: &[&Model], jobs: usize, work: impl Fn(&Model, usize) -> Result<()> + Sync) -> Option<Error> {
    let (next, failure) = (AtomicUsize::new(0), OnceLock::new());
    let take_models = |slot| {
        while let Some(model) = models.get(next.fetch_add(1, Relaxed)).filter(|_| failure.get().is_none()) {
            if let Err(error) = interrupt::check().and_then(|()| work(model, slot)) {
                failure.get_or_init(|| error);
            }
        }
    };
    std::thread::scope(|scope| {
        for slot in 0..jobs {
            if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, move || take_models(slot)) {
                failure.get_or_init(|| Error::new(ErrorKind::Internal, format!("cannot start a thread: {error}")));
            }
        }
    });
    failure.into_inner()
}

/// The rows so far, and the bar that shows them on a terminal.
struct Progress {
    bar: ProgressBar,
    rows: Mutex<Vec<Row>>,
    failures: AtomicUsize,
    kept: AtomicUsize,
}

impl Progress {
    fn new(count: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {msg} not ok, about {eta} left");
        let bar = ProgressBar::new(count as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message("0");
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar, rows: Mutex::default(), failures: AtomicUsize::new(0), kept: AtomicUsize::new(0) }
    }

    fn add(&self, row: Row, is_fresh: bool) {
        if row.status != Status::Ok {
            self.bar.set_message((self.failures.fetch_add(1, Relaxed) + 1).to_string());
            self.bar.suspend(|| console::warn(format!("{}: {}: {}", row.model, row.status.name(), row.message)));
        }
        self.bar.inc(1);
        if !is_fresh {
            self.kept.fetch_add(1, Relaxed);
            self.bar.reset_eta();
        }
        self.rows.lock().unwrap_or_else(PoisonError::into_inner).push(row);
    }
}
