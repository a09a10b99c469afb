//! The options that `mesh` and `batch` share.
//!
//! A batch hands them to its workers as JSON, keeps them in its records, and compares them between runs. So values with
//! a syntax of their own stay text here, and the names of the fields are a stored format: a new field needs
//! `#[serde(default)]`, or the records of earlier releases could not be read.

use super::assembly::Assembly;
use super::errors::usage;
use super::paths::read_surface;
use super::values::{
    ABOUT_LENGTHS, BOUNDARIES, angle, boundary, checked, count, named, numbers_and_size, positive, size,
};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::str::FromStr;
use tetcham::{ErrorKind, Length, MshVersion, Options, Order, Result, SizeField, Surface, WriteOptions, Zone};

#[derive(clap::Args, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[command(after_help = ABOUT_LENGTHS)]
pub struct Settings {
    /// What the mesh fills: exactly the solid, or the solid less its chamfers, with the face angle guaranteed
    #[arg(long, default_value = "exact", value_parser = BOUNDARIES, help_heading = "Quality")]
    boundary: String,
    /// Remesh the surface within this distance of the input, for fewer and better elements [default: exact, or 0.1% for
    /// a CAD file]
    #[arg(long, value_name = "L", value_parser = checked(size), help_heading = "Quality")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tolerance: Option<String>,
    /// Keep the input's triangles: none is split, flipped or merged
    #[arg(long, help_heading = "Quality")]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    keep_surface: bool,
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
    /// Chamfering and Delaunay refinement leave features under this size to improvement [default: 2%, or --min-feature]
    #[arg(long, value_name = "L", value_parser = checked(Length::from_str), help_heading = "Quality")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    handover: Option<String>,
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
    /// Edges at most L in a region; may be repeated
    #[arg(long, value_name = "NAME=L", value_parser = checked(region), help_heading = "Size")]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    size_region: Vec<String>,
    /// Edges at most the size that a background mesh gives: .vtu or .msh with the point field "size", .mesh with .sol,
    /// or .node with .mtr
    #[arg(long, value_name = "FILE", help_heading = "Size")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    size_field: Option<PathBuf>,
    /// How fast edges may grow away from a local size, in length per length
    #[arg(long, value_name = "G", value_parser = positive, help_heading = "Size")]
    #[arg(default_value_t = Options::default().gradation)]
    gradation: f64,
    /// Budget of tetrahedra; quality gives way to it, with a warning
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Size")]
    max_tets: Option<usize>,

    /// Refuse defective input instead of repairing it
    #[arg(long, conflicts_with = "glue", help_heading = "Input")]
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

    #[command(flatten)]
    #[serde(flatten)]
    pub assembly: Assembly,

    /// 1 for 4-node tetrahedra, 2 for 10-node ones
    #[arg(long, value_name = "1|2", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    #[arg(help_heading = "Output")]
    order: u8,
    /// With --order 2 and a tolerance: put the nodes of the boundary on the input, so that a hole is round
    #[arg(long, help_heading = "Output")]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    curved: bool,
    /// The version of .msh files
    #[arg(long, value_name = "V", default_value = "2.2", value_parser = ["2.2", "4.1"], help_heading = "Output")]
    msh_version: String,
}

impl Settings {
    /// This reads the embedded files and the size field.
    pub fn options(&self) -> Result<Options> {
        if self.curved && self.order != 2 {
            return Err(usage("--curved needs --order 2"));
        }
        let length = |text: &Option<String>| text.as_deref().map(Length::from_str).transpose();
        let mut options = self.assembly.options(self.scale)?;
        options.boundary = boundary(&self.boundary);
        options.tolerance = length(&self.tolerance)?;
        options.keep_surface = self.keep_surface;
        options.curved = self.curved;
        options.min_angle = self.min_angle;
        options.min_dihedral = self.min_dihedral;
        options.chamfer_radius = length(&self.chamfer_radius)?;
        options.min_feature = length(&self.min_feature)?;
        options.handover = length(&self.handover)?;
        options.refine = !self.no_refine;
        options.improve = !self.no_improve;
        options.max_edge = length(&self.max_edge)?;
        options.max_volume = self.max_volume;
        options.local_sizes = self.local_sizes()?;
        options.size_field = self.size_field.as_ref().map(SizeField::read).transpose()?;
        options.gradation = self.gradation;
        options.max_tets = self.max_tets;
        options.strict = self.strict;
        options.feature_angle = self.feature_angle;
        options.enclosure = length(&self.enclosure)?;
        Ok(options)
    }

    fn local_sizes(&self) -> Result<Vec<(Zone, Length)>> {
        let spheres = self.size_sphere.iter().map(|text| sphere(text));
        let boxes = self.size_box.iter().map(|text| cuboid(text));
        let patches = self.size_patch.iter().map(|text| patch(text));
        let regions = self.size_region.iter().map(|text| region(text));
        spheres.chain(boxes).chain(patches).chain(regions).collect()
    }

    pub fn size_field_files(&self) -> Vec<PathBuf> {
        self.size_field.iter().flat_map(SizeField::files_for).collect()
    }

    /// All the files that are read for these `models`. No output may take the place of one.
    pub fn files_read_with(&self, models: &[PathBuf]) -> Vec<PathBuf> {
        [self.assembly.files_read_with(models), self.size_field_files()].concat()
    }

    /// Refuses options that suit no model, so that a batch fails once rather than for each of its models.
    ///
    /// The mesher checks its options before it first reports progress, so a hook that stops it leaves only that check.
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
    pub fn read(&self, paths: &[PathBuf], options: &Options) -> Result<Surface> {
        read_surface(paths, self.scale, options)
    }
}

fn sphere(text: &str) -> Result<(Zone, Length)> {
    let ([x, y, z, radius], length) = numbers_and_size(text)?;
    if radius < 0.0 {
        return Err(usage("the radius is negative"));
    }
    Ok((Zone::Sphere { centre: [x, y, z], radius }, length))
}

/// The two corners may be any opposite ones.
fn cuboid(text: &str) -> Result<(Zone, Length)> {
    let ([x0, y0, z0, x1, y1, z1], length) = numbers_and_size(text)?;
    let low = [x0.min(x1), y0.min(y1), z0.min(z1)];
    let high = [x0.max(x1), y0.max(y1), z0.max(z1)];
    Ok((Zone::Box { low, high }, length))
}

fn patch(text: &str) -> Result<(Zone, Length)> {
    named(text, size).map(|(name, length)| (Zone::Patch(name), length))
}

fn region(text: &str) -> Result<(Zone, Length)> {
    named(text, size).map(|(name, length)| (Zone::Region(name), length))
}

#[cfg(test)]
impl Settings {
    /// The settings of a command line with these options, which spaces divide.
    pub fn parse(options: &str) -> Self {
        use clap::{Args, FromArgMatches};
        let command = Self::augment_args(clap::Command::new("test").no_binary_name(true));
        Self::from_arg_matches(&command.try_get_matches_from(options.split_whitespace()).unwrap()).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tetcham::Boundary;

    #[test]
    fn no_option_gives_the_librarys_defaults() {
        let settings = Settings::parse("");
        assert_eq!(format!("{:?}", settings.options().unwrap()), format!("{:?}", Options::default()));
        assert_eq!(format!("{:?}", settings.write_options()), format!("{:?}", WriteOptions::default()));
    }

    #[test]
    fn each_option_reaches_its_own_field() {
        let settings = Settings::parse(
            "--boundary chamfered --min-angle 1 --min-dihedral 2 --max-volume 3 --gradation 4 --feature-angle 5 \
             --chamfer-radius 6 --min-feature 7 --max-edge 8 --enclosure 9 --handover 10 \
             --max-tets 1e3 --no-improve --strict",
        );
        let options = settings.options().unwrap();
        assert_eq!([options.min_angle, options.min_dihedral, options.max_volume], [1.0, 2.0, 3.0].map(Some));
        assert_eq!([options.gradation, options.feature_angle], [4.0, 5.0]);
        let lengths =
            [options.chamfer_radius, options.min_feature, options.max_edge, options.enclosure, options.handover];
        assert_eq!(lengths, [6.0, 7.0, 8.0, 9.0, 10.0].map(|length| Some(Length::Absolute(length))));
        assert_eq!((options.boundary, options.max_tets), (Boundary::Chamfered, Some(1000)));
        assert!(options.refine && !options.improve && options.strict);
    }

    #[test]
    fn local_sizes_become_zones() {
        let settings = Settings::parse("--size-patch top=1% --size-box 1,-2,3,-1,2,0,2 --size-sphere -1,2,3,0,3");
        let expected = [
            (Zone::Sphere { centre: [-1.0, 2.0, 3.0], radius: 0.0 }, Length::Absolute(3.0)),
            (Zone::Box { low: [-1.0, -2.0, 0.0], high: [1.0, 2.0, 3.0] }, Length::Absolute(2.0)),
            (Zone::Patch("top".into()), Length::Percent(1.0)),
        ];
        assert_eq!(settings.options().unwrap().local_sizes, expected);
        assert!(sphere("0,0,0,-1,1").is_err());
    }

    #[test]
    fn the_check_refuses_only_what_suits_no_model() {
        assert!(Settings::parse("--boundary chamfered --no-refine").check().is_err());
        assert!(Settings::parse("--boundary chamfered --tolerance 1%").check().is_err());
        assert!(Settings::parse("--size-patch unknown=1").check().is_ok());
    }
}
