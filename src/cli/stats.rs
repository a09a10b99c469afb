//! `tetcham stats`: measures a mesh, and says whether it is valid and whether it conforms to a surface.

use super::assembly::Assembly;
use super::console;
use super::errors::bad_input;
use super::paths::read_surface;
use super::summary::{self, Listing, line};
use super::values::positive;
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use tetcham::digits::short;
use tetcham::{Conformance, ErrorKind, Fault, Length, Mesh, Quality, Result};

/// The version of [`Verdict`] as JSON. Added fields do not change it.
const SCHEMA_VERSION: u32 = 1;

/// Measure and check a tetrahedral mesh, whoever made it
#[derive(clap::Args)]
#[command(mut_group("Assembly", |group| group.requires("surfaces")))]
pub struct Args {
    /// The mesh: .msh, .vtu, .mesh, .inp or .node
    mesh: PathBuf,
    /// Also check that the mesh fills this surface; may be repeated for several bodies
    #[arg(long = "surface", value_name = "IN")]
    surfaces: Vec<PathBuf>,
    /// How far the boundary may be from the surface [default: 2^-42 of the largest coordinate]
    #[arg(long, value_name = "L", requires = "surfaces")]
    tolerance: Option<Length>,
    /// The --tolerance that the surface was meshed with; the input's vertices then need not be in the mesh
    #[arg(long, value_name = "L", requires = "surfaces")]
    remeshed: Option<Length>,
    /// The --scale that the surface was meshed with
    #[arg(long, value_name = "FACTOR", value_parser = positive, requires = "surfaces")]
    scale: Option<f64>,
    /// The --enclosure that the surface was meshed with
    #[arg(long, value_name = "L", requires = "surfaces")]
    enclosure: Option<Length>,
    /// List every region, interface, patch and set, however many there are
    #[arg(long)]
    patches: bool,
    /// Print everything as JSON, with histograms
    #[arg(long)]
    json: bool,
    /// Exit with code 3 if the mesh has a fault
    #[arg(long)]
    check: bool,
    // Those that the surface was meshed with.
    #[command(flatten)]
    assembly: Assembly,
}

/// What `--json` prints.
#[derive(Serialize)]
struct Verdict {
    schema_version: u32,
    valid: bool,
    faults: Vec<Fault>,
    /// This and the next are `None` without `--surface`.
    conforming: Option<bool>,
    conformance: Option<Conformance>,
    quality: Quality,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mesh = read(&args.mesh)?;
    let faults = mesh.faults()?;
    let conformance = if args.surfaces.is_empty() { None } else { Some(conformance(&mesh, args)?) };
    let verdict = Verdict {
        schema_version: SCHEMA_VERSION,
        valid: faults.is_empty(),
        faults,
        conforming: conformance.as_ref().map(|conformance| conformance.faults.is_empty()),
        conformance,
        quality: mesh.quality()?,
    };
    let listing = Listing { in_full: args.patches, with_tags: false };
    console::print(if args.json { console::json(&verdict)? } else { verdict.describe(listing) })?;
    match verdict.first_fault() {
        Some(fault) if args.check => Err(bad_input(format!("{}: {fault}", args.mesh.display()))),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// With its curved edges, if it is of order 2.
fn read(path: &Path) -> Result<Mesh> {
    match Mesh::read_curved(path) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            Mesh::read(path).inspect(|_| console::warn(format!("{error}, so only their corners are checked")))
        }
        result => result,
    }
}

/// Compares the mesh with the surfaces, and prints any warnings about them.
fn conformance(mesh: &Mesh, args: &Args) -> Result<Conformance> {
    let mut options = args.assembly.options(args.scale)?;
    options.enclosure = args.enclosure;
    options.tolerance = args.remeshed;
    let surface = read_surface(&args.surfaces, args.scale, &options)?;
    let conformance = mesh.conformance(&surface, &options, args.tolerance)?;
    conformance.warnings.iter().for_each(console::warn);
    Ok(conformance)
}

impl Verdict {
    fn first_fault(&self) -> Option<&Fault> {
        self.faults.first().or_else(|| self.conformance.as_ref()?.faults.first())
    }

    fn describe(&self, listing: Listing) -> String {
        let mut text = summary::quality(&self.quality) + &summary::groups(&self.quality, listing);
        text += &answer("valid", &self.faults);
        if let Some(Conformance { faults, distance, tolerance, volume_error, inexact_vertices, .. }) = &self.conformance
        {
            text += &answer("conforming", faults);
            text += &line("distance", format!("{}, where {} is allowed", short(*distance), short(*tolerance)));
            text += &line("volume error", short(*volume_error));
            text += &line("input vertices", format!("{inexact_vertices} not kept bit for bit"));
        }
        text
    }
}

/// Yes, or no with a line for each fault.
fn answer(label: &str, faults: &[Fault]) -> String {
    let details: String = faults.iter().map(|fault| line("", fault.to_string())).collect();
    line(label, if faults.is_empty() { "yes" } else { "no" }) + &details
}
