//! `tetcham stats`.

use super::console::{self, short};
use super::paths::read_surface;
use super::summary::{self, Listing, line};
use super::values::positive;
use serde::Serialize;
use std::path::PathBuf;
use std::process::ExitCode;
use tetcham::{Conformance, Error, ErrorKind, Fault, Length, Mesh, Options, Quality, Result};

/// Measure and check a tetrahedral mesh, whoever made it
#[derive(clap::Args)]
pub struct Args {
    /// The mesh: .msh, .vtu, .mesh, .inp or .node
    mesh: PathBuf,
    /// Also check that the mesh fills this surface; may be repeated for several bodies
    #[arg(long = "surface", value_name = "IN")]
    surfaces: Vec<PathBuf>,
    /// How far the boundary may be from the surface [default: 2^-42 of the largest coordinate]
    #[arg(long, value_name = "L", requires = "surfaces")]
    tolerance: Option<Length>,
    /// The --scale that the surface was meshed with
    #[arg(long, value_name = "FACTOR", value_parser = positive, requires = "surfaces")]
    scale: Option<f64>,
    /// The --enclosure that the surface was meshed with
    #[arg(long, value_name = "L", requires = "surfaces")]
    enclosure: Option<Length>,
    /// List every region and patch, however many there are
    #[arg(long)]
    patches: bool,
    /// Print everything as JSON, with histograms
    #[arg(long)]
    json: bool,
    /// Exit with code 3 if the mesh has a fault
    #[arg(long)]
    check: bool,
}

#[derive(Serialize)]
struct Verdict {
    schema_version: u32,
    valid: bool,
    faults: Vec<Fault>,
    conforming: Option<bool>,
    conformance: Option<Conformance>,
    quality: Quality,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mesh = Mesh::read(&args.mesh)?;
    let faults = mesh.faults()?;
    let conformance = args.surfaces.split_first().map(|(first, others)| {
        let mut options = Options::default();
        options.enclosure = args.enclosure;
        mesh.conformance(&read_surface(first, others, args.scale)?, &options, args.tolerance)
    });
    let conformance = conformance.transpose()?;
    conformance.iter().flat_map(|fit| &fit.warnings).for_each(console::warn);
    let verdict = Verdict {
        schema_version: 1,
        valid: faults.is_empty(),
        faults,
        conforming: conformance.as_ref().map(|fit| fit.faults.is_empty()),
        conformance,
        quality: mesh.quality()?,
    };
    console::print(if args.json { console::json(&verdict)? } else { describe(&verdict, args.patches) })?;
    let mut faults = verdict.faults.iter().chain(verdict.conformance.iter().flat_map(|fit| &fit.faults));
    match faults.next().filter(|_| args.check) {
        Some(fault) => Err(Error::new(ErrorKind::Input, format!("{}: {fault}", args.mesh.display()))),
        None => Ok(ExitCode::SUCCESS),
    }
}

fn describe(verdict: &Verdict, in_full: bool) -> String {
    let answer = |label, faults: &[Fault]| {
        let details = faults.iter().map(|fault| line("", fault.to_string()));
        line(label, if faults.is_empty() { "yes" } else { "no" }) + &details.collect::<String>()
    };
    let mut text = summary::quality(&verdict.quality)
        + &summary::groups(&verdict.quality, Listing { in_full, with_tags: false })
        + &answer("valid", &verdict.faults);
    if let Some(fit) = &verdict.conformance {
        text += &answer("conforming", &fit.faults);
        text += &line("distance", format!("{}, where {} is allowed", short(fit.distance), short(fit.tolerance)));
        text += &line("volume error", short(fit.volume_error));
        text += &line("input vertices", format!("{} not kept bit for bit", fit.inexact_vertices));
    }
    text
}
