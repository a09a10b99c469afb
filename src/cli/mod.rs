//! The command line: the only code that prints or exits. It uses the library through its public API alone.
//!
//! Each command has a module with its `Args`, whose doc comments are the text of `--help`, and a `run`. A command
//! checks its options and the names of its outputs before the long work, and its files appear together or not at all.
//! It returns its error, which [`main`] prints and turns into an exit code.

mod assembly;
mod batch;
mod console;
mod errors;
mod goals;
mod html;
mod inspect;
mod interrupt;
mod manual;
mod mesh;
mod mesh2d;
mod paths;
mod remesh;
mod settings;
mod spinner;
mod stats;
mod summary;
mod telling;
mod threads;
mod values;

use clap::{CommandFactory, Parser, Subcommand};
use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic;
use std::process::ExitCode;
use tetcham::Result;

/// Fills surface models with tetrahedra, and keeps their boundary exact.
#[derive(Parser)]
#[command(name = "tetcham", version, after_help = errors::EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Mesh(Box<mesh::Args>),
    Remesh(Box<remesh::Args>),
    Inspect(inspect::Args),
    Stats(stats::Args),
    Batch(Box<batch::command::Args>),
    Report(batch::report::Args),
    Mesh2d(Box<mesh2d::Args>),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
    #[command(hide = true)]
    BatchWorker(batch::worker::Args),
}

fn run() -> Result<ExitCode> {
    match Cli::parse().command {
        Command::Mesh(args) => mesh::run(&args),
        Command::Remesh(args) => remesh::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::Batch(args) => batch::command::run(&args),
        Command::Report(args) => batch::report::run(&args),
        Command::Mesh2d(args) => mesh2d::run(&args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
        Command::BatchWorker(args) => batch::worker::run(&args),
    }
}

pub fn main() -> ExitCode {
    panic::set_hook(Box::new(report_panic));
    match panic::catch_unwind(run) {
        Ok(Ok(code)) => code,
        Ok(Err(error)) => {
            console::error(&error);
            ExitCode::from(errors::exit_code(error.kind()))
        }
        // The hook has reported the panic, and unwinding has removed any temporary files.
        Err(_) => ExitCode::FAILURE,
    }
}

/// The message is one line and comes last, since a batch takes the last line of a worker that died for its reason.
fn report_panic(info: &panic::PanicHookInfo) {
    let trace = Backtrace::capture();
    if trace.status() == BacktraceStatus::Captured {
        trace.to_string().lines().for_each(console::error);
    }
    console::error(format!("this is a fault in tetcham, which {}", info.to_string().replace('\n', " ")));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// clap checks a command's options against each other only when that command is run.
    #[test]
    fn the_options_of_all_commands_are_consistent() {
        Cli::command().debug_assert();
    }
}
