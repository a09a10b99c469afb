//! `tetcham mesh2d`: checks the names of the files, reads, meshes, writes, and sums up.

use super::console::{self, printable};
use super::paths::{outputs_or_default, require_extension};
use super::summary::{self, line};
use super::values::{ABOUT_LENGTHS, BOUNDARIES, boundary, count, named, numbers_and_size, positive, size};
use super::{interrupt, threads};
use std::path::PathBuf;
use std::process::ExitCode;
use tetcham::digits::{rough_angle, short, short_angle};
use tetcham::planar::{Domain, GroupSummary, Mesh, Method, Options, Quality, Report, Voronoi, Zone, triangulate};
use tetcham::{Length, OutputFiles, Result};

/// Fill a planar domain with triangles
#[derive(clap::Args)]
#[command(after_help = ABOUT_LENGTHS)]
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
    #[arg(long, default_value = "exact", value_parser = BOUNDARIES, help_heading = "Quality")]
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

pub fn run(args: &Args) -> Result<ExitCode> {
    threads::start(None)?;
    let files = args.files()?;
    let mut domain = Domain::read(&args.input)?;
    // Only reading tells whether a `.poly` file has its points in a second input.
    OutputFiles::check(&files, domain.files())?;
    if args.ignore_file_areas {
        for region in &mut domain.regions {
            region.max_area = None;
        }
    }

    let (mesh, report) = triangulate(&domain, &args.options())?;
    let dual = if args.voronoi.is_empty() { None } else { Some(mesh.voronoi()?) };
    interrupt::write_files(|files| args.add_files(&mesh, dual.as_ref(), &report, files))?;

    report.warnings.iter().for_each(console::warn);
    if !args.quiet {
        console::print_summary(&(describe(&report) + &summary::written(&files)));
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.boundary = boundary(&self.boundary);
        options.method = if self.method == "ruppert" { Method::Ruppert } else { Method::Chew };
        options.min_angle = self.min_angle;
        options.chamfer_radius = self.chamfer_radius;
        options.min_feature = self.min_feature;
        // Only a Delaunay mesh has a Voronoi dual.
        options.delaunay = self.delaunay || !self.voronoi.is_empty();
        options.refine = !self.no_refine;
        options.max_edge = self.max_edge;
        options.max_area = self.max_area;
        options.region_areas.clone_from(&self.region_area);
        options.local_sizes = [&self.size_circle[..], &self.size_box, &self.size_patch].concat();
        options.gradation = self.gradation;
        options.max_triangles = self.max_triangles;
        options.strict = self.strict;
        options.convex_hull = self.convex_hull;
        options
    }

    fn mesh_paths(&self) -> Vec<PathBuf> {
        outputs_or_default(&self.outputs, &self.input)
    }

    /// All the files that the run will write.
    fn files(&self) -> Result<Vec<PathBuf>> {
        if let Some(path) = &self.report {
            require_extension(path, "a 2D report", &["json"])?;
        }
        let mut files = Vec::new();
        for path in self.mesh_paths() {
            files.extend(Mesh::files_for(path)?);
        }
        for path in &self.voronoi {
            files.extend(Voronoi::files_for(path)?);
        }
        files.extend(self.report.clone());
        Ok(files)
    }

    fn add_files(&self, mesh: &Mesh, dual: Option<&Voronoi>, report: &Report, files: &mut OutputFiles) -> Result<()> {
        for path in self.mesh_paths() {
            files.add_planar_mesh(mesh, path)?;
        }
        if let Some(dual) = dual {
            for path in &self.voronoi {
                files.add_voronoi(dual, path)?;
            }
        }
        if let Some(path) = &self.report {
            let text = console::json(report)?;
            files.add(path, |out| out.write_all(text.as_bytes()))?;
        }
        Ok(())
    }
}

fn describe(report: &Report) -> String {
    let quality = &report.quality;
    let Quality { triangles, vertices, boundary_edges, angles, .. } = quality;
    let [min, max] = [angles.min, angles.max].map(short_angle);
    [
        line("mesh", format!("{triangles} triangles, {vertices} vertices, {boundary_edges} boundary edges")),
        line("area", short(quality.area)),
        line("edges", format!("{} to {}", short(quality.min_edge), short(quality.max_edge))),
        line("angles", format!("{min}° to {max}°, mean smallest {}°", rough_angle(angles.mean_min))),
        line("poor", format!("{} with an angle under {}°", quality.poor_triangles, quality.target_angle)),
        line("acute corners", report.acute_corners.to_string()),
        REGIONS.list(&quality.regions),
        PATCHES.list(&quality.patches),
        line("seconds", summary::stage_times(&report.seconds).join(", ")),
    ]
    .concat()
}

/// The words for one kind of group.
struct GroupWords {
    singular: &'static str,
    plural: &'static str,
    elements: &'static str,
    measure: &'static str,
}

const REGIONS: GroupWords =
    GroupWords { singular: "region", plural: "regions", elements: "triangles", measure: "area" };
const PATCHES: GroupWords = GroupWords { singular: "patch", plural: "patches", elements: "edges", measure: "length" };

impl GroupWords {
    /// A line for each group, or only their number if they are too many.
    fn list(&self, groups: &[GroupSummary]) -> String {
        if groups.len() > summary::SHORT_LIST {
            return line(self.plural, format!("{}; --report lists them", groups.len()));
        }
        let describe = |group: &GroupSummary| {
            let figures = format!("{} {}, {} {}", group.elements, self.elements, self.measure, short(group.measure));
            line(&format!("{} {}", self.singular, group.tag), format!("{}: {figures}", printable(&group.name)))
        };
        groups.iter().map(describe).collect()
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{Args as _, FromArgMatches};

    fn parse(line: &str) -> Args {
        let command = Args::augment_args(clap::Command::new("test").no_binary_name(true));
        Args::from_arg_matches(&command.try_get_matches_from(line.split(' ')).unwrap()).unwrap()
    }

    #[test]
    fn no_option_gives_the_librarys_defaults() {
        assert_eq!(format!("{:?}", parse("a.poly").options()), format!("{:?}", Options::default()));
    }

    #[test]
    fn a_dual_needs_a_delaunay_mesh_and_is_among_the_files() {
        let args = parse("in/a.poly --voronoi v.svg --report r.json");
        assert!(args.options().delaunay);
        assert_eq!(args.files().unwrap(), ["a.msh", "v.svg", "r.json"].map(PathBuf::from));
        assert!(parse("a.poly --report r.html").files().is_err());
    }

    #[test]
    fn local_sizes_become_zones() {
        let expected = [
            (Zone::Circle { centre: [-1.0, 2.0], radius: 3.0 }, Length::Absolute(4.0)),
            (Zone::Box { low: [-1.0, 2.0], high: [3.0, 4.0] }, Length::Percent(5.0)),
            (Zone::Patch("-2".into()), Length::Absolute(1.0)),
        ];
        let args = parse("a.poly --size-patch -2=1 --size-box -1,2,3,4,5% --size-circle -1,2,3,4");
        assert_eq!(args.options().local_sizes, expected);
    }
}
