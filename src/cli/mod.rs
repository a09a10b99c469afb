//! The command line: the only code that prints or exits.

mod batch;
mod console;
mod html;
mod inspect;
mod interrupt;
mod manual;
mod mesh;
mod mesh2d;
mod paths;
mod settings;
mod stats;
mod summary;
mod values;

use clap::{CommandFactory, Parser, Subcommand};
use std::panic;
use std::process::ExitCode;
use tetcham::{ErrorKind, Result};

const EXIT_CODES: &str = "Exit codes: 0 done; 1 our fault, an output cannot be written, or a model of a batch is not ok; \
    2 wrong usage; 3 input unreadable or not meshable; 4 a limit was hit.";

/// Fills surface models with tetrahedra, and keeps their boundary exact.
#[derive(Parser)]
#[command(name = "tetcham", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Mesh(Box<mesh::Args>),
    Inspect(inspect::Args),
    Stats(stats::Args),
    Batch(Box<batch::Args>),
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
        Command::Inspect(args) => inspect::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::Batch(args) => batch::run(&args),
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
            ExitCode::from(match error.kind() {
                ErrorKind::Usage => 2,
                ErrorKind::Input => 3,
                ErrorKind::Limit => 4,
                ErrorKind::Cancelled => 130,
                _ => 1,
            })
        }
        Err(_) => ExitCode::FAILURE,
    }
}

fn report_panic(info: &panic::PanicHookInfo) {
    let trace = std::backtrace::Backtrace::capture();
    if trace.status() == std::backtrace::BacktraceStatus::Captured {
        console::error(trace);
    }
    console::error(format!("this is a fault in tetcham, which {}", info.to_string().replace('\n', " ")));
}
