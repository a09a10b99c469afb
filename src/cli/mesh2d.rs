//! `tetcham mesh2d`.

use super::console::{self, printable, short};
use super::settings::{count, has_extension, positive, usage, use_threads};
use super::{interrupt, summary};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use tetcham::planar::{Domain, Group, Mesh, Method, Options, Report, Voronoi, triangulate};
use tetcham::{Boundary, Length, OutputFiles, Result, Zone};

/// Longer lists of regions or patches are left to the report.
const SHORT_LIST: usize = 12;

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
    #[arg(default_value_t = Options::default().common.gradation)]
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
        let common = &mut options.common;
        common.boundary = if self.boundary == "chamfered" { Boundary::Chamfered } else { Boundary::Exact };
        common.min_angle = self.min_angle;
        common.chamfer_radius = self.chamfer_radius;
        common.min_feature = self.min_feature;
        common.refine = !self.no_refine;
        common.max_edge = self.max_edge;
        common.local_sizes = [&self.size_circle[..], &self.size_box, &self.size_patch].concat();
        common.gradation = self.gradation;
        common.strict = self.strict;
        options
    }

    /// All the files that the run will write.
    fn files(&self, outputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
        if let Some(path) = self.report.as_ref().filter(|path| !has_extension(path, "json")) {
            return Err(usage(format!("{}: the extension of a 2D report must be .json", path.display())));
        }
        let lists = outputs.iter().map(Mesh::files_for).chain(self.voronoi.iter().map(Voronoi::files_for));
        Ok(lists.collect::<Result<Vec<_>>>()?.into_iter().flatten().chain(self.report.clone()).collect())
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    use_threads(None)?;
    let default = Path::new(args.input.file_name().unwrap_or("mesh".as_ref())).with_extension("msh");
    let outputs = if args.outputs.is_empty() { &[default][..] } else { &args.outputs };
    let names = args.files(outputs)?;
    let mut domain = Domain::read(&args.input)?;
    OutputFiles::check(&names, domain.files())?;
    if args.ignore_file_areas {
        domain.regions.iter_mut().for_each(|region| region.max_area = None);
    }
    let (mesh, report) = triangulate(&domain, &args.options())?;
    let dual = (!args.voronoi.is_empty()).then(|| mesh.voronoi()).transpose()?;

    interrupt::catch();
    let mut files = OutputFiles::new();
    for path in outputs {
        files.add_planar_mesh(&mesh, path).and_then(|()| interrupt::check())?;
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

fn groups(groups: &[Group], [one, many, unit]: [&str; 3]) -> String {
    if groups.len() > SHORT_LIST {
        return summary::line(many, format!("{}; --report lists them", groups.len()));
    }
    let line = |Group { name, tag, elements, measure, .. }: &Group| {
        summary::line(&format!("{one} {tag}"), format!("{}: {elements} {unit} {}", printable(name), short(*measure)))
    };
    groups.iter().map(line).collect()
}

/// `N` numbers and a length, with commas between them.
fn zone<const N: usize>(text: &str, shape: fn([f64; N]) -> Zone) -> Result<(Zone, Length)> {
    let (numbers, length) = text.rsplit_once(',').unwrap_or_default();
    let numbers = numbers.split(',').map(|word| word.trim().parse().ok()).collect::<Option<Vec<f64>>>();
    let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
    Ok((
        shape(numbers.ok_or_else(|| usage(format!("it needs {N} numbers and a length, with commas")))?),
        length.parse()?,
    ))
}

fn circle(text: &str) -> Result<(Zone, Length)> {
    zone(text, |[x, y, radius]| Zone::Sphere { centre: [x, y, 0.0], radius })
}

fn rectangle(text: &str) -> Result<(Zone, Length)> {
    zone(text, |[x0, y0, x1, y1]| Zone::Box { low: [x0, y0, 0.0], high: [x1, y1, 0.0] })
}

fn named(text: &str) -> Result<(String, &str)> {
    let (name, value) = text.rsplit_once('=').ok_or_else(|| usage("it needs a name, = and a value"))?;
    Ok((name.to_owned(), value))
}

fn patch(text: &str) -> Result<(Zone, Length)> {
    named(text).and_then(|(name, length)| Ok((Zone::Patch(name), length.parse()?)))
}

fn region_area(text: &str) -> Result<(String, f64)> {
    named(text).and_then(|(name, area)| Ok((name, positive(area)?)))
}
