//! `tetcham inspect`: what a surface is, and what is wrong with it.
//!
//! A surface that cannot be meshed is a finding like any other. It is an error only if `--strict` or `--repaired` asks
//! for a solid.

use super::assembly::Assembly;
use super::console::{self, printable};
use super::errors::bad_input;
use super::paths::read_surface;
use super::spinner::Spinner;
use super::summary::SHORT_LIST;
use super::values::positive;
use std::fmt::Display;
use std::path::PathBuf;
use std::process::ExitCode;
use tetcham::digits::short;
use tetcham::{Extreme, Inspection, Options, OutputFiles, Result};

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
    #[arg(long, conflicts_with = "glue")]
    strict: bool,
    /// Multiply the input's coordinates by this
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    scale: Option<f64>,
    /// Split a surface without named patches where its normals differ by more than this
    #[arg(long, value_name = "DEG", default_value_t = Options::default().feature_angle)]
    feature_angle: f64,
    #[command(flatten)]
    assembly: Assembly,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let outputs: Vec<_> = args.defects.iter().chain(&args.repaired).collect();
    OutputFiles::check(&outputs, &args.assembly.files_read_with(&args.inputs))?;
    let spinner = Spinner::if_on_terminal();
    let surface = read_surface(&args.inputs, args.scale, &Options::default())?;
    let mut options = args.assembly.options(args.scale)?;
    options.strict = args.strict;
    options.feature_angle = args.feature_angle;

    spinner.follow(&mut options);
    let (inspection, repaired) = surface.inspect_and_repair(&options)?;
    drop(spinner);
    inspection.warnings.iter().for_each(console::warn);
    console::print(if args.json { console::json(&inspection)? } else { describe(&inspection) })?;

    let mut files = OutputFiles::new();
    if let Some(path) = &args.defects {
        files.add_surface(&surface.defective_triangles()?, path)?;
    }
    let needs_solid = args.strict || args.repaired.is_some();
    if needs_solid && let Some(problem) = inspection.problem {
        // This is when the defects are needed most.
        files.commit()?;
        return Err(bad_input(problem));
    }
    if let (Some(path), Some(repaired)) = (&args.repaired, &repaired) {
        files.add_surface(repaired, path)?;
    }
    files.commit()?;
    Ok(ExitCode::SUCCESS)
}

fn describe(inspection: &Inspection) -> String {
    let [low, high] = inspection.bounds.map(point);
    let mut text = [
        line("vertices", inspection.vertices),
        line("triangles", inspection.triangles),
        line("shells", inspection.shells),
        line("non-manifold edges", inspection.non_manifold_edges),
        line("bounds", format!("{low} to {high}")),
        inspection.cad_deviation.map(|most| line("off the CAD faces", short(most))).unwrap_or_default(),
        lines("defects", &inspection.defects),
    ]
    .concat();
    if let Some(problem) = &inspection.problem {
        return text + &line("cannot be meshed", problem);
    }
    if !inspection.defects.is_empty() {
        text += &lines("repairs", &inspection.repairs);
        text += &line("moved by at most", short(inspection.max_displacement));
    }
    text + &describe_solid(inspection)
}

/// The figures of the solid that would be meshed.
fn describe_solid(inspection: &Inspection) -> String {
    let mut text = vec![
        line("regions", names(&inspection.regions)),
        line("patches", names(&inspection.patches)),
        line("voids", inspection.voids),
        line("area", short(inspection.area)),
        line("volume", short(inspection.volume)),
    ];
    text.extend(inspection.smallest_angle.map(|angle| line("smallest angle", extreme(angle, "°"))));
    text.extend(inspection.smallest_feature.map(|feature| line("smallest feature", extreme(feature, ""))));
    text.extend(inspection.acute_vertices.map(|count| line("acute vertices", count)));
    text.extend(inspection.acute_edges.map(|count| line("acute edges", count)));
    text.concat()
}

fn line(label: &str, value: impl Display) -> String {
    format!("{label:<20}{}\n", printable(value))
}

/// A line for each value, with the label on the first.
fn lines(label: &str, values: &[impl Display]) -> String {
    let Some((first, others)) = values.split_first() else { return line(label, "none") };
    line(label, first) + &others.iter().map(|value| line("", value)).collect::<String>()
}

fn extreme(extreme: Extreme, unit: &str) -> String {
    format!("{}{unit} at {}", short(extreme.value), point(extreme.location))
}

/// With all its digits, so that it can be found in the model.
fn point([x, y, z]: [f64; 3]) -> String {
    format!("({x:?}, {y:?}, {z:?})")
}

/// How many there are, and the first of them.
fn names(names: &[String]) -> String {
    let listed: Vec<_> = names.iter().take(SHORT_LIST).map(String::as_str).collect();
    let ellipsis = if names.len() > SHORT_LIST { ", ..." } else { "" };
    format!("{}: {}{ellipsis}", names.len(), listed.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_has_its_label_once() {
        assert_eq!(lines("defects", &[""; 0]), "defects             none\n");
        assert_eq!(lines("defects", &[1, 2]), "defects             1\n                    2\n");
    }

    #[test]
    fn names_stay_on_one_short_line() {
        assert_eq!(line("", names(&["a\nb".into(), "c".into()])).trim_start(), "2: a\\nb, c\n");
        assert!(names(&vec!["a".into(); SHORT_LIST]).ends_with(", a"));
        assert_eq!(names(&vec!["a".into(); 13]), format!("13: {}...", "a, ".repeat(12)));
    }

    #[test]
    fn a_surface_that_cannot_be_meshed_has_no_figures_of_a_solid() {
        let mut inspection = Inspection::default();
        assert!(describe(&inspection).ends_with("volume              0\n"));
        inspection.problem = Some("why".into());
        assert!(describe(&inspection).ends_with("defects             none\ncannot be meshed    why\n"));
    }
}
