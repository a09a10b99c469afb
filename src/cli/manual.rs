//! `tetcham completions` and `tetcham man`. Both are made from the parser itself, so they cannot go stale.

use super::console;
use super::errors::{internal, usage};
use std::process::ExitCode;
use tetcham::Result;

/// Print the script that makes a shell complete tetcham's commands and options
#[derive(clap::Args)]
pub struct CompletionsArgs {
    shell: clap_complete::Shell,
}

/// Print the man page of tetcham, or of one of its commands
#[derive(clap::Args)]
pub struct ManArgs {
    /// The command, such as mesh
    command: Option<String>,
}

pub fn completions(args: &CompletionsArgs, mut program: clap::Command) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "tetcham", &mut script);
    console::print(script)?;
    Ok(ExitCode::SUCCESS)
}

pub fn man(args: &ManArgs, program: clap::Command) -> Result<ExitCode> {
    let mut program = program.disable_help_subcommand(true);
    // This gives each command its full name, such as `tetcham-mesh`, for the title of its page.
    program.build();
    let subject = match &args.command {
        None => &program,
        Some(name) => program.find_subcommand(name).ok_or_else(|| usage(format!("tetcham has no command {name:?}")))?,
    };
    let mut page = Vec::new();
    clap_mangen::Man::new(subject.clone()).render(&mut page).map_err(internal)?;
    console::print(page)?;
    Ok(ExitCode::SUCCESS)
}
