//! The options that `mesh` and `batch` share.

use super::paths::read_surface;
use super::values::{angle, checked, count, named, numbers_and_size, positive, size, usage};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use tetcham::{Boundary, Error, ErrorKind, Length, MshVersion, Options, Order, Result, Surface, WriteOptions, Zone};

// Values with a syntax of their own stay text, so that a batch can pass them on and compare them between runs.
#[derive(clap::Args, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[command(after_help = "A length L is in model units, or a share of the bounding-box diagonal when it ends in %.")]
pub struct Settings {
    /// What the mesh fills: exactly the solid, or the solid less its chamfers, with the face angle guaranteed
    #[arg(long, default_value = "exact", value_parser = ["exact", "chamfered"], help_heading = "Quality")]
    boundary: String,
    /// Face-angle target; above the proved bound it is best effort [default: 14.47]
    #[arg(long, value_name = "DEG", value_parser = angle::<60>, help_heading = "Quality")]
    min_angle: Option<f64>,
    /// Dihedral-angle target; best effort, and it costs elements
    #[arg(long, value_name = "DEG", value_parser = angle::<70>, help_heading = "Quality")]
    min_dihedral: Option<f64>,
    /// Upper bound on how far from an acute feature the chamfers cut
    #[arg(long, value_name = "L", value_parser = checked(size), help_heading = "Quality")]
    chamfer_radius: Option<String>,
    /// Features under this size stay in the mesh but do not drive refinement; 0 turns the filter off
    #[arg(long, value_name = "L", value_parser = checked(Length::from_str), help_heading = "Quality")]
    min_feature: Option<String>,
    /// Only the constrained Delaunay tetrahedralization of the input
    #[arg(long, help_heading = "Quality")]
    no_refine: bool,
    /// Stop after the enriched constrained Delaunay tetrahedralization
    #[arg(long, help_heading = "Quality")]
    no_improve: bool,

    /// Hard upper bound on every edge
    #[arg(long, value_name = "L", value_parser = checked(size), help_heading = "Size")]
    max_edge: Option<String>,
    /// Hard upper bound on the volume of every tetrahedron
    #[arg(long, value_name = "V", value_parser = positive, help_heading = "Size")]
    max_volume: Option<f64>,
    /// Edges at most L within R of a point; may be repeated
    #[arg(long, value_name = "X,Y,Z,R,L", value_parser = checked(sphere), allow_hyphen_values = true)]
    #[arg(help_heading = "Size")]
    size_sphere: Vec<String>,
    /// Edges at most L in the box with these opposite corners; may be repeated
    #[arg(long, value_name = "X0,Y0,Z0,X1,Y1,Z1,L", value_parser = checked(cuboid), allow_hyphen_values = true)]
    #[arg(help_heading = "Size")]
    size_box: Vec<String>,
    /// Edges at most L on a patch; may be repeated
    #[arg(long, value_name = "NAME=L", value_parser = checked(patch), help_heading = "Size")]
    size_patch: Vec<String>,
    /// How fast edges may grow away from a local size, in length per length
    #[arg(long, value_name = "G", value_parser = positive, help_heading = "Size")]
    #[arg(default_value_t = Options::default().gradation)]
    gradation: f64,
    /// Budget of tetrahedra; quality gives way to it, with a warning
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Size")]
    max_tets: Option<usize>,

    /// Refuse defective input instead of repairing it
    #[arg(long, help_heading = "Input")]
    strict: bool,
    /// Multiply the input's coordinates by this; all other options are in the new units
    #[arg(long, value_name = "FACTOR", value_parser = positive, help_heading = "Input")]
    scale: Option<f64>,
    /// Split a surface without named patches where its normals differ by more than this
    #[arg(long, value_name = "DEG", value_parser = angle::<180>, help_heading = "Input")]
    #[arg(default_value_t = Options::default().feature_angle)]
    feature_angle: f64,
    /// Also mesh the space around the part, in a box that is L larger on every side
    #[arg(long, value_name = "L", value_parser = checked(size), help_heading = "Input")]
    enclosure: Option<String>,

    /// 1 for 4-node tetrahedra, 2 for 10-node ones
    #[arg(long, value_name = "1|2", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    #[arg(help_heading = "Output")]
    order: u8,
    /// The version of .msh files
    #[arg(long, value_name = "V", default_value = "2.2", value_parser = ["2.2", "4.1"], help_heading = "Output")]
    msh_version: String,
}

impl Settings {
    pub fn options(&self) -> Result<Options> {
        let length = |text: &Option<String>| text.as_deref().map(Length::from_str).transpose();
        let mut options = Options::default();
        options.boundary = if self.boundary == "chamfered" { Boundary::Chamfered } else { Boundary::Exact };
        options.min_angle = self.min_angle;
        options.min_dihedral = self.min_dihedral;
        options.chamfer_radius = length(&self.chamfer_radius)?;
        options.min_feature = length(&self.min_feature)?;
        options.refine = !self.no_refine;
        options.improve = !self.no_improve;
        options.max_edge = length(&self.max_edge)?;
        options.max_volume = self.max_volume;
        options.local_sizes = (self.size_sphere.iter().map(|text| sphere(text)))
            .chain(self.size_box.iter().map(|text| cuboid(text)))
            .chain(self.size_patch.iter().map(|text| patch(text)))
            .collect::<Result<_>>()?;
        options.gradation = self.gradation;
        options.max_tets = self.max_tets;
        options.strict = self.strict;
        options.feature_angle = self.feature_angle;
        options.enclosure = length(&self.enclosure)?;
        Ok(options)
    }

    /// Has the mesher check the options, which it does before it first reports progress.
    pub fn check(&self) -> Result<()> {
        let mut options = self.options()?;
        options.set_progress_hook(|_| false);
        match tetcham::tetrahedralize(&Surface::default(), &options) {
            Err(error) if error.kind() == ErrorKind::Usage => Err(error),
            _ => Ok(()),
        }
    }

    pub fn write_options(&self) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.order = if self.order == 2 { Order::Quadratic } else { Order::Linear };
        options.msh_version = if self.msh_version == "4.1" { MshVersion::V4_1 } else { MshVersion::V2_2 };
        options
    }

    /// The files as one surface, scaled.
    pub fn read(&self, first: &Path, others: &[PathBuf]) -> Result<Surface> {
        read_surface(first, others, self.scale)
    }
}

/// Sets the number of threads for all that follows: reading, meshing and writing.
pub fn use_threads(count: Option<usize>) -> Result<()> {
    let built = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).build_global();
    built.map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start the threads: {error}")))
}

fn sphere(text: &str) -> Result<(Zone, Length)> {
    match numbers_and_size(text)? {
        ([x, y, z, radius], length) if radius >= 0.0 => Ok((Zone::Sphere { centre: [x, y, z], radius }, length)),
        _ => Err(usage("the radius is negative")),
    }
}

fn cuboid(text: &str) -> Result<(Zone, Length)> {
    let (corners, length) = numbers_and_size::<6>(text)?;
    let pick = |choose: fn(f64, f64) -> f64| std::array::from_fn(|axis| choose(corners[axis], corners[axis + 3]));
    Ok((Zone::Box { low: pick(f64::min), high: pick(f64::max) }, length))
}

fn patch(text: &str) -> Result<(Zone, Length)> {
    named(text, size).map(|(name, length)| (Zone::Patch(name), length))
}
