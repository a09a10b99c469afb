//! `tetcham mesh2d`.

use super::console::{self, printable, short};
use super::paths::{default_output, require_extension};
use super::settings::use_threads;
use super::values::{count, named, numbers_and_size, positive, size};
use super::{interrupt, summary};
use std::path::PathBuf;
use std::process::ExitCode;
use tetcham::planar::{Domain, GroupSummary, Mesh, Method, Options, Report, Voronoi, Zone, triangulate};
use tetcham::{Boundary, Length, OutputFiles, Result};

/// Fill a planar domain with triangles
#[derive(clap::Args)]
#[command(after_help = "A length L is in model units, or a share of the bounding-box diagonal when it ends in %.")]
pub struct Args {
    /// The domain: Triangle's .poly or .node, .wkt or .geojson
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Where to write the mesh: .msh, .vtu, .node (with .ele and .edge) or .svg; may be repeated
    /// [default: the stem of IN plus .msh]
    #[arg(short, long = "output", value_name = "OUT")]
    outputs: Vec<PathBuf>,
    /// Write the Voronoi dual as .vtu or .svg; implies --delaunay; may be repeated
    #[arg(long, value_name = "FILE")]
    voronoi: Vec<PathBuf>,
    /// Write a report as .json
    #[arg(long, value_name = "R")]
    report: Option<PathBuf>,
    /// Print no summary; warnings still appear
    #[arg(short, long)]
    quiet: bool,

    /// What the mesh fills: exactly the domain, or the domain less its acute corners, with the angle guaranteed
    #[arg(long, default_value = "exact", value_parser = ["exact", "chamfered"], help_heading = "Quality")]
    boundary: String,
    /// The method of refinement, which reaches 28.6 or 20.7 degrees
    #[arg(long, default_value = "chew", value_parser = ["chew", "ruppert"], help_heading = "Quality")]
    method: String,
    /// Angle target; above what the method reaches it is best effort [default: what it reaches]
    #[arg(long, value_name = "DEG", help_heading = "Quality")]
    min_angle: Option<f64>,
    /// Upper bound on how far from an acute corner the cut goes, or small angles remain [default: 2% if chamfered]
    #[arg(long, value_name = "L", help_heading = "Quality")]
    chamfer_radius: Option<Length>,
    /// Edges and gaps under this size stay in the mesh but do not drive refinement
    #[arg(long, value_name = "L", help_heading = "Quality")]
    min_feature: Option<Length>,
    /// Make the mesh Delaunay across segments too, for finite volumes; implies --method ruppert
    #[arg(long, help_heading = "Quality")]
    delaunay: bool,
    /// Only the constrained Delaunay triangulation of the input
    #[arg(long, help_heading = "Quality")]
    no_refine: bool,

    /// Hard upper bound on every edge
    #[arg(long, value_name = "L", help_heading = "Size")]
    max_edge: Option<Length>,
    /// Hard upper bound on the area of every triangle
    #[arg(long, value_name = "A", value_parser = positive, help_heading = "Size")]
    max_area: Option<f64>,
    /// Hard upper bound on the areas in one region; may be repeated
    #[arg(long, value_name = "NAME=A", value_parser = region_area, help_heading = "Size")]
    region_area: Vec<(String, f64)>,
    /// Pass over the area bounds that a .poly file gives its regions
    #[arg(long, help_heading = "Size")]
    ignore_file_areas: bool,
    /// Edges at most L within R of a point; may be repeated
    #[arg(long, value_name = "X,Y,R,L", value_parser = circle, allow_hyphen_values = true, help_heading = "Size")]
    size_circle: Vec<(Zone, Length)>,
    /// Edges at most L in the box with these opposite corners; may be repeated
    #[arg(long, value_name = "X0,Y0,X1,Y1,L", value_parser = rectangle, allow_hyphen_values = true)]
    #[arg(help_heading = "Size")]
    size_box: Vec<(Zone, Length)>,
    /// Edges at most L on the segments with a marker; may be repeated
    #[arg(long, value_name = "MARKER=L", value_parser = patch, allow_hyphen_values = true, help_heading = "Size")]
    size_patch: Vec<(Zone, Length)>,
    /// How fast edges may grow away from a local size, in length per length
    #[arg(long, value_name = "G", value_parser = positive, help_heading = "Size")]
    #[arg(default_value_t = Options::default().gradation)]
    gradation: f64,
    /// Budget of triangles; quality gives way to it, with a warning
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Size")]
    max_triangles: Option<usize>,

    /// Refuse duplicate vertices and crossing segments instead of resolving them
    #[arg(long, help_heading = "Input")]
    strict: bool,
    /// Mesh the whole convex hull, less the holes
    #[arg(long, help_heading = "Input")]
    convex_hull: bool,
}

impl Args {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.method = if self.method == "ruppert" { Method::Ruppert } else { Method::Chew };
        options.delaunay = self.delaunay || !self.voronoi.is_empty();
        options.max_area = self.max_area;
        options.region_areas.clone_from(&self.region_area);
        options.max_triangles = self.max_triangles;
        options.convex_hull = self.convex_hull;
        options.boundary = if self.boundary == "chamfered" { Boundary::Chamfered } else { Boundary::Exact };
        options.min_angle = self.min_angle;
        options.chamfer_radius = self.chamfer_radius;
        options.min_feature = self.min_feature;
        options.refine = !self.no_refine;
        options.max_edge = self.max_edge;
        options.local_sizes = [&self.size_circle[..], &self.size_box, &self.size_patch].concat();
        options.gradation = self.gradation;
        options.strict = self.strict;
        options
    }

    /// All the files that the run will write.
    fn files(&self, outputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
        self.report.iter().try_for_each(|path| require_extension(path, "a 2D report", &["json"]))?;
        let lists = outputs.iter().map(Mesh::files_for).chain(self.voronoi.iter().map(Voronoi::files_for));
        Ok(lists.collect::<Result<Vec<_>>>()?.into_iter().flatten().chain(self.report.clone()).collect())
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    use_threads(None)?;
    let default = default_output(&args.input);
    let outputs = if args.outputs.is_empty() { &[default][..] } else { &args.outputs };
    let names = args.files(outputs)?;
    let mut domain = Domain::read(&args.input)?;
    OutputFiles::check(&names, domain.files())?;
    if args.ignore_file_areas {
        domain.regions.iter_mut().for_each(|region| region.max_area = None);
    }
    let (mesh, report) = triangulate(&domain, &args.options())?;
    let dual = (!args.voronoi.is_empty()).then(|| mesh.voronoi()).transpose()?;

    let mut files = interrupt::guarded_files();
    for path in outputs {
        files.add_planar_mesh(&mesh, path)?;
    }
    for (path, dual) in args.voronoi.iter().zip(dual.iter().cycle()) {
        files.add_voronoi(dual, path)?;
    }
    if let Some(path) = &args.report {
        let text = console::json(&report)?;
        files.add(path, |out| out.write_all(text.as_bytes()))?;
    }
    interrupt::check().and_then(|()| files.commit())?;

    report.warnings.iter().for_each(console::warn);
    if !args.quiet {
        let names: Vec<_> = names.iter().map(|name| printable(name.display())).collect();
        console::print_summary(&(describe(&report) + &summary::line("wrote", names.join(", "))));
    }
    Ok(ExitCode::SUCCESS)
}

fn describe(report: &Report) -> String {
    let (quality, angles) = (&report.quality, &report.quality.angles);
    let counts =
        [(quality.triangles, "triangles"), (quality.vertices, "vertices"), (quality.boundary_edges, "boundary edges")];
    let seconds = report.seconds.iter().map(|&(stage, seconds)| format!("{} {seconds:.2}", summary::stage_name(stage)));
    let lines = [
        ("mesh", counts.map(|(count, what)| format!("{count} {what}")).join(", ")),
        ("area", short(quality.area)),
        ("edges", format!("{} to {}", short(quality.min_edge), short(quality.max_edge))),
        ("angles", format!("{}° to {}°, mean smallest {:.1}°", short(angles.min), short(angles.max), angles.mean_min)),
        ("poor", format!("{} with an angle under {}°", quality.poor_triangles, quality.target_angle)),
        ("acute corners", report.acute_corners.to_string()),
    ];
    lines.map(|(label, text)| summary::line(label, text)).concat()
        + &groups(&quality.regions, ["region", "regions", "triangles, area"])
        + &groups(&quality.patches, ["patch", "patches", "edges, length"])
        + &summary::line("seconds", seconds.collect::<Vec<_>>().join(", "))
}

fn groups(groups: &[GroupSummary], [one, many, unit]: [&str; 3]) -> String {
    if groups.len() > summary::SHORT_LIST {
        return summary::line(many, format!("{}; --report lists them", groups.len()));
    }
    let line = |GroupSummary { name, tag, elements, measure, .. }: &GroupSummary| {
        summary::line(&format!("{one} {tag}"), format!("{}: {elements} {unit} {}", printable(name), short(*measure)))
    };
    groups.iter().map(line).collect()
}

fn circle(text: &str) -> Result<(Zone, Length)> {
    numbers_and_size(text).map(|([x, y, radius], length)| (Zone::Circle { centre: [x, y], radius }, length))
}

fn rectangle(text: &str) -> Result<(Zone, Length)> {
    numbers_and_size(text).map(|([x0, y0, x1, y1], length)| (Zone::Box { low: [x0, y0], high: [x1, y1] }, length))
}

fn patch(text: &str) -> Result<(Zone, Length)> {
    named(text, size).map(|(name, length)| (Zone::Patch(name), length))
}

fn region_area(text: &str) -> Result<(String, f64)> {
    named(text, positive)
}
