//! `tetcham inspect`.

use super::console::{self, printable, short};
use super::paths::read_surface;
use super::values::positive;
use std::fmt::Display;
use std::path::PathBuf;
use std::process::ExitCode;
use tetcham::{Extreme, Inspection, Options, OutputFiles, Result};

const NAMES_LISTED: usize = 12;

/// Say what a surface is, what is wrong with it, and what meshing would repair
#[derive(clap::Args)]
pub struct Args {
    /// The surface; several files are inspected as one model
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
    /// Write the triangles that have a defect, grouped by its kind, as .obj, .stl or .off
    #[arg(long, value_name = "FILE")]
    defects: Option<PathBuf>,
    /// Write the surface that would be meshed, after repair, as .obj, .stl or .off
    #[arg(long, value_name = "FILE")]
    repaired: Option<PathBuf>,
    /// Do not try to repair, and exit with 3 unless the surface is a valid solid
    #[arg(long)]
    strict: bool,
    /// Multiply the input's coordinates by this
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    scale: Option<f64>,
    /// Split a surface without named patches where its normals differ by more than this
    #[arg(long, value_name = "DEG", default_value_t = Options::default().feature_angle)]
    feature_angle: f64,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let outputs: Vec<_> = args.defects.iter().chain(&args.repaired).collect();
    OutputFiles::check(&outputs, &args.inputs)?;
    let surface = read_surface(&args.inputs[0], &args.inputs[1..], args.scale)?;
    let mut options = Options::default();
    (options.strict, options.feature_angle) = (args.strict, args.feature_angle);
    let inspection = surface.inspect(&options)?;
    inspection.warnings.iter().for_each(console::warn);
    console::print(if args.json { console::json(&inspection)? } else { printable(describe(&inspection)) })?;
    let mut files = OutputFiles::new();
    if let Some(path) = &args.defects {
        files.add_surface(&surface.defective_triangles()?, path)?;
    }
    if let Some(problem) = inspection.problem.filter(|_| args.strict || args.repaired.is_some()) {
        // This is when the defects are needed most.
        files.commit()?;
        return Err(tetcham::Error::new(tetcham::ErrorKind::Input, problem));
    }
    if let Some(path) = &args.repaired {
        files.add_surface(&surface.repaired(&options)?, path)?;
    }
    files.commit().map(|()| ExitCode::SUCCESS)
}

fn describe(inspection: &Inspection) -> String {
    let Inspection { vertices, triangles, shells, non_manifold_edges, bounds: [low, high], .. } = inspection;
    let mut text = [line("vertices", vertices), line("triangles", triangles), line("shells", shells)].concat();
    text += &line("non-manifold edges", non_manifold_edges);
    text += &line("bounds", format!("{} to {}", point(*low), point(*high)));
    text += &lines("defects", &inspection.defects);
    if let Some(problem) = &inspection.problem {
        return text + &line("cannot be meshed", problem);
    }
    if !inspection.defects.is_empty() {
        text += &lines("repairs", &inspection.repairs);
        text += &line("moved by at most", short(inspection.max_displacement));
    }
    text += &line("regions", names(&inspection.regions));
    text += &line("patches", names(&inspection.patches));
    text += &[line("voids", inspection.voids), line("area", short(inspection.area))].concat();
    text += &line("volume", short(inspection.volume));
    let extreme =
        |extreme: Extreme, unit: &str| format!("{}{unit} at {}", short(extreme.value), point(extreme.location));
    text.extend(inspection.smallest_angle.map(|angle| line("smallest angle", extreme(angle, "°"))));
    text.extend(inspection.smallest_feature.map(|feature| line("smallest feature", extreme(feature, ""))));
    text.extend(inspection.acute_vertices.map(|count| line("acute vertices", count)));
    text.extend(inspection.acute_edges.map(|count| line("acute edges", count)));
    text
}

fn line(title: &str, value: impl Display) -> String {
    format!("{title:<20}{value}\n")
}

fn lines(title: &str, values: &[impl Display]) -> String {
    let Some((first, others)) = values.split_first() else { return line(title, "none") };
    line(title, first) + &others.iter().map(|value| line("", value)).collect::<String>()
}

fn point([x, y, z]: [f64; 3]) -> String {
    format!("({x:?}, {y:?}, {z:?})")
}

fn names(names: &[String]) -> String {
    let listed: Vec<_> = names.iter().take(NAMES_LISTED).map(|name| name.replace('\n', " ")).collect();
    format!("{}: {}{}", names.len(), listed.join(", "), if names.len() > NAMES_LISTED { ", ..." } else { "" })
}
