//! The options that `mesh` and `batch` share.
//!
//! A batch hands them to its workers as JSON, keeps them in its records, and compares them between runs. So values with
//! a syntax of their own stay text here, and the names of the fields are a stored format: a new field needs
//! `#[serde(default)]`, or the records of earlier releases could not be read.

use super::assembly::Assembly;
use super::errors::usage;
use super::goals::Goals;
use super::paths::read_surface;
use super::values::{ABOUT_LENGTHS, BOUNDARIES, angle, boundary, checked, length, positive, size};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::str::FromStr;
use tetcham::{ErrorKind, Length, MshVersion, Options, Order, Result, Surface, WriteOptions};

#[derive(clap::Args, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[command(after_help = ABOUT_LENGTHS)]
pub struct Settings {
    #[command(flatten)]
    #[serde(flatten)]
    pub goals: Goals,

    /// What the mesh fills: exactly the solid, or the solid less its chamfers, with the face angle guaranteed
    #[arg(long, default_value = "exact", value_parser = BOUNDARIES, help_heading = "Quality")]
    boundary: String,
    /// Upper bound on how far from an acute feature the chamfers cut
    #[arg(long, value_name = "L", value_parser = checked(size), help_heading = "Quality")]
    chamfer_radius: Option<String>,
    /// Chamfering and Delaunay refinement leave features under this size to improvement [default: 2%, or --min-feature]
    #[arg(long, value_name = "L", value_parser = checked(Length::from_str), help_heading = "Quality")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    handover: Option<String>,
    /// Only the constrained Delaunay tetrahedralization of the input
    #[arg(long, help_heading = "Quality")]
    no_refine: bool,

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

    #[command(flatten)]
    #[serde(flatten)]
    pub output: Output,
    /// With --order 2 and a tolerance: put the nodes of the boundary on the input, so that a hole is round
    #[arg(long, help_heading = "Output")]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    curved: bool,
}

/// How a mesh is written.
#[derive(clap::Args, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Output {
    /// 1 for 4-node tetrahedra, 2 for 10-node ones
    #[arg(long, value_name = "1|2", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    #[arg(help_heading = "Output")]
    order: u8,
    /// The version of .msh files
    #[arg(long, value_name = "V", default_value = "2.2", value_parser = ["2.2", "4.1"], help_heading = "Output")]
    msh_version: String,
}

impl Output {
    pub fn options(&self) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.order = if self.order == 2 { Order::Quadratic } else { Order::Linear };
        options.msh_version = if self.msh_version == "4.1" { MshVersion::V4_1 } else { MshVersion::V2_2 };
        options
    }
}

impl Settings {
    /// This reads the embedded files and the size field.
    pub fn options(&self) -> Result<Options> {
        if self.curved && self.output.order != 2 {
            return Err(usage("--curved needs --order 2"));
        }
        let mut options = self.assembly.options(self.scale)?;
        self.goals.set(&mut options)?;
        options.boundary = boundary(&self.boundary);
        options.curved = self.curved;
        options.chamfer_radius = length(&self.chamfer_radius)?;
        options.handover = length(&self.handover)?;
        options.refine = !self.no_refine;
        options.strict = self.strict;
        options.feature_angle = self.feature_angle;
        options.enclosure = length(&self.enclosure)?;
        Ok(options)
    }

    /// All the files that are read for these `models`. No output may take the place of one.
    pub fn files_read_with(&self, models: &[PathBuf]) -> Vec<PathBuf> {
        [self.assembly.files_read_with(models), self.goals.size_field_files()].concat()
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

    /// The files as one surface, scaled.
    pub fn read(&self, paths: &[PathBuf], options: &Options) -> Result<Surface> {
        read_surface(paths, self.scale, options)
    }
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
    use tetcham::{Boundary, Zone};

    #[test]
    fn no_option_gives_the_librarys_defaults() {
        let settings = Settings::parse("");
        assert_eq!(format!("{:?}", settings.options().unwrap()), format!("{:?}", Options::default()));
        assert_eq!(format!("{:?}", settings.output.options()), format!("{:?}", WriteOptions::default()));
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
    }

    #[test]
    fn the_check_refuses_only_what_suits_no_model() {
        assert!(Settings::parse("--boundary chamfered --no-refine").check().is_err());
        assert!(Settings::parse("--boundary chamfered --tolerance 1%").check().is_err());
        assert!(Settings::parse("--size-patch unknown=1").check().is_ok());
    }
}
