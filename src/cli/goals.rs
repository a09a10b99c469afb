//! The options of quality and size, which `remesh` has too. They are part of the stored [settings](super::settings).

use super::errors::usage;
use super::values::{angle, checked, count, length, named, numbers_and_size, positive, size};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::str::FromStr;
use tetcham::{Length, Options, Result, SizeField, Zone};

#[derive(clap::Args, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goals {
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
    /// Features under this size stay in the mesh but do not drive refinement; 0 turns the filter off
    #[arg(long, value_name = "L", value_parser = checked(Length::from_str), help_heading = "Quality")]
    min_feature: Option<String>,
    /// Do not improve the elements; a new mesh stops at the enriched constrained Delaunay tetrahedralization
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
}

impl Goals {
    /// This reads the size field.
    pub fn set(&self, options: &mut Options) -> Result<()> {
        options.tolerance = length(&self.tolerance)?;
        options.keep_surface = self.keep_surface;
        options.min_angle = self.min_angle;
        options.min_dihedral = self.min_dihedral;
        options.min_feature = length(&self.min_feature)?;
        options.improve = !self.no_improve;
        options.max_edge = length(&self.max_edge)?;
        options.max_volume = self.max_volume;
        options.local_sizes = self.local_sizes()?;
        options.size_field = self.size_field.as_ref().map(SizeField::read).transpose()?;
        options.gradation = self.gradation;
        options.max_tets = self.max_tets;
        Ok(())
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
mod tests {
    use super::*;

    #[test]
    fn a_sphere_of_negative_radius_is_refused() {
        assert!(sphere("0,0,0,-1,1").is_err() && sphere("0,0,0,1,1").is_ok());
    }
}
