//! `tetcham remesh`: checks the names of the files, reads a mesh, remeshes it, writes, and sums up.

use super::goals::Goals;
use super::paths::{has_any_extension, has_extension};
use super::settings::Output;
use super::telling::{FileTimes, Telling};
use super::values::ABOUT_LENGTHS;
use super::{console, interrupt, threads};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;
use tetcham::{Mesh, Options, OutputFiles, Result};

/// Any of these may stand for a mesh in TetGen's format, which is all of them.
const TETGEN_FILES: [&str; 5] = ["node", "ele", "face", "edge", "neigh"];

/// Improve, refine or coarsen a tetrahedral mesh, whoever made it
#[derive(clap::Args)]
#[command(after_help = ABOUT_LENGTHS)]
pub struct Args {
    /// The mesh: .msh, .vtu, .mesh, .inp or .node
    mesh: PathBuf,
    /// Where to write the new mesh, in any of those formats, or its boundary as .stl or .obj; may be repeated
    #[arg(short, long = "output", value_name = "OUT", required = true)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    telling: Telling,
    #[command(flatten)]
    goals: Goals,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let start = Instant::now();
    threads::start(args.telling.threads)?;
    OutputFiles::check(&args.telling.files_with(&args.outputs, true)?, &args.files_read())?;
    let mut options = Options::default();
    args.goals.set(&mut options)?;
    let spinner = args.telling.follow(&mut options);
    let (given, mut warnings) = Mesh::read_whole(&args.mesh)?;
    let read = start.elapsed();

    let (mesh, mut report) = tetcham::remesh(&given, &options)?;
    drop(given);
    if !mesh.point_fields.is_empty() && !args.outputs.iter().any(|path| has_extension(path, "vtu")) {
        warnings.push("the point fields are not written, since only a .vtu file holds them".into());
    }
    report.warnings.splice(..0, warnings);

    spinner.show("write");
    let start_of_writing = Instant::now();
    interrupt::write_files(|files| {
        args.outputs.iter().try_for_each(|path| files.add_mesh(&mesh, path, &args.output.options()))?;
        args.telling.add_reports(&mesh, &report, std::slice::from_ref(&args.mesh), files)
    })?;
    let times = FileTimes { read, write: start_of_writing.elapsed() };
    drop(spinner);

    report.warnings.iter().for_each(console::warn);
    args.telling.sum_up(&report, times, &args.telling.files_with(&args.outputs, mesh.has_sets())?);
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// No output may take the place of one.
    fn files_read(&self) -> Vec<PathBuf> {
        let mut files = self.goals.size_field_files();
        files.push(self.mesh.clone());
        if has_any_extension(&self.mesh, &TETGEN_FILES) {
            files.extend(TETGEN_FILES.map(|extension| self.mesh.with_extension(extension)));
        }
        files
    }
}
