//! `tetcham mesh`: checks the names of the files, reads, meshes, writes, and sums up.

use super::paths::{outputs_or_default, require_extension};
use super::settings::Settings;
use super::telling::{FileTimes, Telling};
use super::{console, interrupt, threads};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;
use tetcham::{Mesh, OutputFiles, Report, Result, Surface};

/// Fill a surface with tetrahedra
#[derive(clap::Args)]
pub struct Args {
    /// The surface; several files make one conforming mesh with a region each
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// Where to write the mesh: .msh, .vtu, .mesh, .inp, .node, or its boundary as .stl or .obj; may be repeated
    /// [default: the stem of IN plus .msh]
    #[arg(short, long = "output", value_name = "OUT")]
    outputs: Vec<PathBuf>,
    /// Also write what is left of the surface after filtering and chamfering, as .stl, .obj or .off
    #[arg(long, value_name = "FILE")]
    chamfered_surface: Option<PathBuf>,
    #[command(flatten)]
    telling: Telling,
    #[command(flatten)]
    settings: Settings,
}

/// All that a run makes.
struct Results {
    mesh: Mesh,
    report: Report,
    /// If `--chamfered-surface` asks for it.
    chamfered_surface: Option<Surface>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let start = Instant::now();
    threads::start(args.telling.threads)?;
    args.check_files()?;
    let mut options = args.settings.options()?;
    let spinner = args.telling.follow(&mut options);
    let surface = args.settings.read(&args.inputs, &options)?;
    let read = start.elapsed();

    let (mesh, report) = tetcham::tetrahedralize(&surface, &options)?;
    let chamfered_surface = match args.chamfered_surface {
        Some(_) => Some(tetcham::chamfered_surface(&surface, &options)?),
        None => None,
    };
    let results = Results { mesh, report, chamfered_surface };

    spinner.show("write");
    let start_of_writing = Instant::now();
    interrupt::write_files(|files| args.add_files(&results, files))?;
    let times = FileTimes { read, write: start_of_writing.elapsed() };
    drop(spinner);

    results.report.warnings.iter().for_each(console::warn);
    args.telling.sum_up(&results.report, times, &args.files(results.mesh.has_sets())?);
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn mesh_paths(&self) -> Vec<PathBuf> {
        outputs_or_default(&self.outputs, &self.inputs[0])
    }

    /// Fails unless the run can write its files, and none of them is an input. Any input may turn out to have sets.
    fn check_files(&self) -> Result<()> {
        OutputFiles::check(&self.files(true)?, &self.settings.files_read_with(&self.inputs))
    }

    /// All the files that the run writes, for a mesh with or without sets.
    fn files(&self, has_sets: bool) -> Result<Vec<PathBuf>> {
        let mut files = self.telling.files_with(&self.mesh_paths(), has_sets)?;
        if let Some(path) = &self.chamfered_surface {
            require_extension(path, "a surface", &["stl", "obj", "off"])?;
            files.push(path.clone());
        }
        Ok(files)
    }

    fn add_files(&self, results: &Results, files: &mut OutputFiles) -> Result<()> {
        for path in self.mesh_paths() {
            files.add_mesh(&results.mesh, path, &self.settings.output.options())?;
        }
        self.telling.add_reports(&results.mesh, &results.report, &self.inputs, files)?;
        if let (Some(path), Some(surface)) = (&self.chamfered_surface, &results.chamfered_surface) {
            files.add_surface(surface, path)?;
        }
        Ok(())
    }
}
