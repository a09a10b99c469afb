//! `tetcham mesh`: checks the names of the files, reads, meshes, writes, and sums up.

use super::html::ModelPage;
use super::paths::{has_extension, outputs_or_default, require_extension};
use super::settings::Settings;
use super::spinner::Spinner;
use super::summary::{self, Listing};
use super::{console, interrupt, threads};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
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
    /// Write a report as .json or .html; may be repeated
    #[arg(long = "report", value_name = "R")]
    reports: Vec<PathBuf>,
    /// Also write what is left of the surface after filtering and chamfering, as .stl, .obj or .off
    #[arg(long, value_name = "FILE")]
    chamfered_surface: Option<PathBuf>,
    /// List every region, interface, patch and set in the summary, however many there are
    #[arg(long)]
    patches: bool,
    /// Print no progress and no summary; warnings still appear
    #[arg(short, long)]
    quiet: bool,
    /// How many threads to use; the output does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = threads::parse)]
    threads: Option<usize>,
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

/// The times that the mesher's report does not have.
struct FileTimes {
    read: Duration,
    write: Duration,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let start = Instant::now();
    threads::start(args.threads)?;
    args.check_files()?;
    let mut options = args.settings.options()?;
    options.stage_statistics = !args.reports.is_empty();

    let spinner = if args.quiet { Spinner::hidden() } else { Spinner::if_on_terminal() };
    spinner.follow(&mut options);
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
    if !args.quiet {
        let files = args.files(results.mesh.has_sets())?;
        console::print_summary(&(args.describe(&results.report, times) + &summary::written(&files)));
    }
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
        let mut files = Vec::new();
        for path in self.mesh_paths() {
            files.extend(if has_sets { Mesh::files_with_sets_for(path) } else { Mesh::files_for(path) }?);
        }
        for path in &self.reports {
            require_extension(path, "a report", &["json", "html"])?;
            files.push(path.clone());
        }
        if let Some(path) = &self.chamfered_surface {
            require_extension(path, "a surface", &["stl", "obj", "off"])?;
            files.push(path.clone());
        }
        Ok(files)
    }

    fn add_files(&self, results: &Results, files: &mut OutputFiles) -> Result<()> {
        for path in self.mesh_paths() {
            files.add_mesh(&results.mesh, path, &self.settings.write_options())?;
        }
        for path in &self.reports {
            self.add_report(results, path, files)?;
        }
        if let (Some(path), Some(surface)) = (&self.chamfered_surface, &results.chamfered_surface) {
            files.add_surface(surface, path)?;
        }
        Ok(())
    }

    fn add_report(&self, results: &Results, path: &Path, files: &mut OutputFiles) -> Result<()> {
        if has_extension(path, "json") {
            let text = console::json(&results.report)?;
            return files.add(path, |out| out.write_all(text.as_bytes()));
        }
        let names: Vec<_> = self.inputs.iter().filter_map(|input| Some(input.file_name()?.to_string_lossy())).collect();
        let page = ModelPage::new(&names.join(" + "), &results.mesh, &results.report)?;
        files.add(path, |out| page.write(out))
    }

    fn describe(&self, report: &Report, times: FileTimes) -> String {
        let mut seconds = vec![format!("read {:.2}", times.read.as_secs_f64())];
        seconds.extend(summary::stage_times(&report.seconds));
        seconds.push(format!("write {:.2}", times.write.as_secs_f64()));
        summary::quality(&report.quality)
            + &summary::groups(&report.quality, Listing { in_full: self.patches, with_tags: true })
            + &summary::remeshing(report)
            + &summary::joined_faces(report)
            + &summary::curving(report)
            + &summary::coverage(report)
            + &summary::recovery(report)
            + &summary::line("seconds", seconds.join(", "))
    }
}
