//! `tetcham batch`: shares the models out among threads, and writes the table of what they found.

use super::folder::Folder;
use super::limits::{self, Limits};
use super::manifest::{Manifest, Shard};
use super::models::{self, Model};
use super::outcome::Status;
use super::progress::{Progress, Tally};
use super::record::Job;
use super::table::Table;
use super::task::Task;
use crate::cli::errors::internal;
use crate::cli::settings::Settings;
use crate::cli::{console, interrupt, threads, values};
use std::cmp::Reverse;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use tetcham::Result;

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
    #[arg(short, long, value_name = "N", value_parser = threads::parse)]
    jobs: Option<usize>,
    /// Threads for each model [default: the cores over --jobs]
    #[arg(long, value_name = "N", value_parser = threads::parse)]
    threads: Option<usize>,
    /// Stop a model after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 3600.0, value_parser = values::positive)]
    timeout: f64,
    /// Stop a model that holds more memory than this, such as 500M or 8G (Linux only)
    #[arg(long, value_name = "SIZE", value_parser = limits::parse_size)]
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

pub fn run(args: &Args) -> Result<ExitCode> {
    args.settings.check()?;
    let formats = if args.no_meshes { &[][..] } else { &args.formats };
    let job = Job::new(formats, args.settings.clone())?;
    let limits = Limits::new(args.timeout, args.memory)?;
    let folder = Folder::new(&args.output);
    folder.check_ownership()?;
    let embedded = args.settings.files_read_with(&[]);
    folder.check_spares(&embedded)?;
    let all_models = models::find(&args.inputs, &folder.meshes(), &embedded)?;
    let manifest = Manifest::new(job, args.shard, &all_models);

    interrupt::catch();
    let earlier_job = folder.manifest().ok().map(|earlier| earlier.job);
    let _claim = folder.claim(&manifest)?;
    if let Some(earlier) = earlier_job.filter(|earlier| earlier.version != manifest.job.version) {
        console::warn(format!(
            "this batch was made by tetcham {}, whose meshes may differ, so {} meshes its models again",
            earlier.version, manifest.job.version
        ));
    }
    let mut models = args.shard.select(&all_models);
    // A large model that started last would leave the other cores idle.
    models.sort_by_key(|model| Reverse(model.size));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let Parallelism { jobs, threads } = Parallelism::new(args.jobs, args.threads, cores, models.len());
    let task = Task { folder: &folder, job: &manifest.job, limits, threads, retry: args.retry };

    let progress = Progress::new(models.len());
    let meshing = in_parallel(&models, jobs, |model: &&Model, slot| {
        let (record, origin) = task.bring_up_to_date(model, slot)?;
        progress.add(&record, origin);
        Ok(())
    });
    let Tally { rows, kept, .. } = progress.finish();

    // The finished rows are written even if the batch had to stop, and then its reason is the one to tell.
    let table = Table::new(rows);
    let writing = write_table(&table, &folder, models.len() - table.len());
    meshing?;
    writing?;
    console::print_summary(&format!(
        "{} ({kept} kept from before)\nwrote {}\n",
        table.counts(),
        console::printable(folder.results().display())
    ));
    Ok(if table.count(Status::Ok) == table.len() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn write_table(table: &Table, folder: &Folder, models_left: usize) -> Result<()> {
    let mut notes = Vec::new();
    if models_left > 0 {
        notes.push(format!("The batch stopped with {models_left} models left to do."));
    }
    table.write(&[folder.results(), folder.page()], &notes)
}

/// How the cores are divided.
#[derive(Debug, PartialEq)]
struct Parallelism {
    /// Models at a time.
    jobs: usize,
    /// Threads for each model.
    threads: usize,
}

impl Parallelism {
    /// What the user left open takes up the cores. Jobs come first, since part of the mesher's work is serial.
    fn new(jobs: Option<usize>, threads: Option<usize>, cores: usize, models: usize) -> Self {
        let wanted_jobs = jobs.unwrap_or(cores / threads.unwrap_or(1));
        let jobs = wanted_jobs.min(models).max(1);
        Self { jobs, threads: threads.unwrap_or((cores / jobs).max(1)) }
    }
}

/// Gives the items in order to `jobs` threads, until `work` fails or Ctrl-C comes. Returns the first such failure.
///
/// `work` also gets its thread's slot, a number under `jobs`.
fn in_parallel<T: Sync>(items: &[T], jobs: usize, work: impl Fn(&T, usize) -> Result<()> + Sync) -> Result<()> {
    let next = AtomicUsize::new(0);
    let failure = OnceLock::new();
    let take_items = |slot| {
        while failure.get().is_none()
            && let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed))
        {
            if let Err(error) = interrupt::check().and_then(|()| work(item, slot)) {
                failure.get_or_init(|| error);
            }
        }
    };
    std::thread::scope(|scope| {
        for slot in 0..jobs {
            if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, move || take_items(slot)) {
                failure.get_or_init(|| internal(format!("cannot start a thread: {error}")));
            }
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Mutex;

    #[test]
    fn what_the_user_left_open_takes_up_the_cores() {
        let on_8_cores = |jobs, threads, models| Parallelism::new(jobs, threads, 8, models);
        assert_eq!(on_8_cores(None, None, 100), Parallelism { jobs: 8, threads: 1 });
        assert_eq!(on_8_cores(None, None, 2), Parallelism { jobs: 2, threads: 4 });
        assert_eq!(on_8_cores(None, None, 0), Parallelism { jobs: 1, threads: 8 });
        assert_eq!(on_8_cores(None, Some(3), 100), Parallelism { jobs: 2, threads: 3 });
        assert_eq!(on_8_cores(None, Some(16), 100), Parallelism { jobs: 1, threads: 16 });
        assert_eq!(on_8_cores(Some(16), None, 100), Parallelism { jobs: 16, threads: 1 });
        assert_eq!(on_8_cores(Some(5), Some(5), 100), Parallelism { jobs: 5, threads: 5 });
    }

    #[test]
    fn each_item_is_done_once_and_none_is_begun_after_a_failure() {
        let items = Vec::from_iter(0..100);
        let run = |jobs, failing| {
            let begun = Mutex::new(Vec::new());
            let result = in_parallel(&items, jobs, |&item, slot| {
                assert!(slot < jobs);
                begun.lock().unwrap().push(item);
                if Some(item) == failing { Err(internal(item)) } else { Ok(()) }
            });
            let mut begun = begun.into_inner().unwrap();
            begun.sort_unstable();
            (begun, result.map_err(|error| error.to_string()))
        };
        assert_eq!(run(3, None), (items.clone(), Ok(())));
        assert_eq!(run(1, Some(2)), (vec![0, 1, 2], Err("2".to_owned())));
    }
}
