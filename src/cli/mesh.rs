//! `tetcham mesh`.

use super::html::ModelPage;
use super::paths::{default_output, has_extension, point_file, require_extension};
use super::settings::{self, Settings};
use super::values::thread_count;
use super::{console, interrupt, summary};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use tetcham::{Mesh, Options, OutputFiles, Report, Result, Surface};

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
    /// List every region and patch in the summary, however many there are
    #[arg(long)]
    patches: bool,
    /// Print no progress and no summary; warnings still appear
    #[arg(short, long)]
    quiet: bool,
    /// How many threads to use; the output does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<usize>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let start = Instant::now();
    settings::use_threads(args.threads)?;
    let outputs = if args.outputs.is_empty() { vec![default_output(&args.inputs[0])] } else { args.outputs.clone() };
    let files = check_files(args, &outputs)?;
    let mut options = args.settings.options()?;
    options.stage_statistics = !args.reports.is_empty();

    let spinner = (!args.quiet && io::stderr().is_terminal()).then(|| Spinner::start(&mut options));
    let surface = args.settings.read(&args.inputs[0], &args.inputs[1..])?;
    let read_seconds = start.elapsed().as_secs_f64();
    let (mesh, report) = tetcham::tetrahedralize(&surface, &options)?;
    let chamfered = args.chamfered_surface.as_ref().map(|_| tetcham::chamfered_surface(&surface, &options));
    let chamfered = chamfered.transpose()?;

    spinner.iter().for_each(|spinner| spinner.0.set_message("write"));
    let start = Instant::now();
    write(args, &outputs, &mesh, &report, chamfered.as_ref())?;
    drop(spinner);

    report.warnings.iter().for_each(console::warn);
    if !args.quiet {
        let files: Vec<_> = files.iter().map(|file| console::printable(file.display())).collect();
        let text = summary::quality(&report.quality)
            + &summary::groups(&report.quality, summary::Listing { in_full: args.patches, with_tags: true })
            + &summary::work(&report, read_seconds, start.elapsed().as_secs_f64())
            + &summary::line("wrote", files.join(", "));
        console::print_summary(&text);
    }
    Ok(ExitCode::SUCCESS)
}

/// All the files that the run will write, once it is known that it can.
fn check_files(args: &Args, outputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for output in outputs {
        files.extend(Mesh::files_for(output)?);
    }
    args.reports.iter().try_for_each(|path| require_extension(path, "a report", &["json", "html"]))?;
    args.chamfered_surface.iter().try_for_each(|path| require_extension(path, "a surface", &["stl", "obj", "off"]))?;
    files.extend(args.reports.iter().chain(&args.chamfered_surface).cloned());
    let point_files = args.inputs.iter().filter_map(|input| point_file(input));
    OutputFiles::check(&files, &point_files.chain(args.inputs.iter().cloned()).collect::<Vec<_>>())?;
    Ok(files)
}

fn write(args: &Args, outputs: &[PathBuf], mesh: &Mesh, report: &Report, chamfered: Option<&Surface>) -> Result<()> {
    // Until now Ctrl-C could simply end the process. From here on there are temporary files to remove.
    let mut files = interrupt::guarded_files();
    for output in outputs {
        files.add_mesh(mesh, output, &args.settings.write_options())?;
    }
    for path in &args.reports {
        if has_extension(path, "json") {
            let text = console::json(report)?;
            files.add(path, |out| out.write_all(text.as_bytes()))?;
        } else {
            let names: Vec<_> =
                args.inputs.iter().filter_map(|path| Some(path.file_name()?.to_string_lossy())).collect();
            let page = ModelPage::new(&names.join(" + "), mesh, report)?;
            files.add(path, |out| page.write(out))?;
        }
    }
    if let Some((path, surface)) = args.chamfered_surface.as_ref().zip(chamfered) {
        files.add_surface(surface, path)?;
    }
    interrupt::check()?;
    files.commit()
}

/// The progress line, which is wiped when it is dropped.
struct Spinner(ProgressBar);

impl Spinner {
    fn start(options: &mut Options) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        bar.set_message("read");
        bar.enable_steady_tick(Duration::from_millis(120));
        let shown = bar.clone();
        options.set_progress_hook(move |progress| {
            shown.set_message(format!("{}: {} elements", summary::stage_name(progress.stage), progress.elements));
            true
        });
        Self(bar)
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
