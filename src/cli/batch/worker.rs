//! The process that meshes one model of a batch, and prints the outcome as one line of JSON.
//!
//! It is tetcham itself, under the hidden command `batch-worker`. A model that cannot be meshed is an outcome like any
//! other, so the worker exits with 0 unless it crashes.

use super::limits::peak_megabytes;
use super::outcome::{Outcome, Status};
use super::record::Job;
use crate::cli::errors::internal;
use crate::cli::{console, threads};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitCode};
use std::time::Instant;
use tetcham::{Mesh, OutputFiles, Result};

/// The meshes are this, plus their extensions, in the worker's folder.
pub const STEM: &str = "mesh";

#[derive(clap::Args)]
pub struct Args {
    // A `Job` as JSON.
    job: String,
    threads: usize,
    input: PathBuf,
    folder: PathBuf,
}

/// The command line that [`Args`] parses.
pub fn command(job: &Job, threads: usize, input: &Path, folder: &Path) -> Result<Command> {
    let mut command = Command::new(this_program().map_err(internal)?);
    // So that a list of processes shows a name, and not the path in `/proc`.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::arg0(&mut command, "tetcham");
    let job = serde_json::to_string(job).map_err(internal)?;
    // After `--`, a path that starts with `-` is no option.
    command.args(["batch-worker", "--", &job, &threads.to_string()]).args([input, folder]);
    Ok(command)
}

fn this_program() -> io::Result<PathBuf> {
    // On Linux this is the running program even after an update has replaced its file.
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.to_owned()) } else { std::env::current_exe() }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let job: Job = serde_json::from_str(&args.job).map_err(internal)?;
    std::thread::Builder::new().spawn(exit_with_parent).map_err(internal)?;
    let mut outcome = mesh_and_write(args, &job).unwrap_or_else(|error| Outcome::of_error(&error));
    outcome.peak_mb = peak_megabytes(process::id());
    // The first line end gives the outcome a line of its own, whatever was printed before.
    console::print(format!("\n{}\n", serde_json::to_string(&outcome).map_err(internal)?))?;
    Ok(ExitCode::SUCCESS)
}

/// The parent holds our input open and never writes to it, so the end of input means that it is gone.
fn exit_with_parent() {
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
    process::exit(1);
}

fn mesh_and_write(args: &Args, job: &Job) -> Result<Outcome> {
    threads::start(Some(args.threads))?;
    let mut options = job.settings.options()?;
    options.stage_statistics = true;

    let start = Instant::now();
    let surface = job.settings.read(std::slice::from_ref(&args.input), &options)?;
    let read_seconds = Some(start.elapsed().as_secs_f64());

    let (mesh, report) = match tetcham::tetrahedralize(&surface, &options) {
        Ok(meshed) => meshed,
        Err(error) => {
            // There is no report, but the table can still show what kind of model fails.
            let input = surface.inspect(&options).ok();
            return Ok(Outcome { read_seconds, input, ..Outcome::of_error(&error) });
        }
    };

    let start = Instant::now();
    write(&mesh, job, &args.folder)?;
    let write_seconds = Some(start.elapsed().as_secs_f64());

    let done = Outcome::new(Status::Ok, report.warnings.join("; "));
    Ok(Outcome { read_seconds, write_seconds, report: Some(report), ..done })
}

fn write(mesh: &Mesh, job: &Job, folder: &Path) -> Result<()> {
    let mut files = OutputFiles::new();
    for format in &job.formats {
        files.add_mesh(mesh, folder.join(STEM).with_extension(format), &job.settings.output.options())?;
    }
    files.commit()
}
