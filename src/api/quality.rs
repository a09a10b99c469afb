//! The figures that describe a mesh.

use super::digits::short;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The quality statistics of a mesh. Angles are in degrees, and lengths in model units.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Quality {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of tetrahedra.
    pub tetrahedra: usize,
    /// The number of triangles on the boundary, on interfaces and on sheets.
    pub boundary_triangles: usize,
    /// The total volume.
    pub volume: f64,
    /// The volume of the largest tetrahedron.
    pub max_volume: f64,
    /// The length of the shortest edge.
    pub min_edge: f64,
    /// The length of the longest edge.
    pub max_edge: f64,
    /// The three angles of each of the four faces of each tetrahedron.
    pub face_angles: AngleStatistics,
    /// The six dihedral angles of each tetrahedron.
    pub dihedral_angles: AngleStatistics,
    /// The number of tetrahedra with a dihedral angle outside 10° to 170°.
    pub poor_tetrahedra: usize,
    /// The same as a percentage.
    pub poor_percent: f64,
    /// The least radius ratio: three times the inradius over the circumradius, 1 when regular and 0 when flat.
    pub min_radius_ratio: f64,
    /// The mean radius ratio.
    pub mean_radius_ratio: f64,
    /// The radius ratios, in steps of 0.05.
    pub radius_ratios: Histogram,
    /// The six edge lengths of each tetrahedron, in steps of a factor √2.
    pub edge_lengths: Histogram,
    /// Up to ten tetrahedra whose dihedral angles come nearest to 0° or 180°, the worst first.
    pub worst: Vec<WorstElement>,
    /// The regions, in the order of their indices.
    pub regions: Vec<RegionSummary>,
    /// The patches, in the order of their indices.
    pub patches: Vec<PatchSummary>,
    /// The pairs of regions that share faces, in the order of their indices.
    pub interfaces: Vec<InterfaceSummary>,
    /// The sets of embedded lines, in the order of their indices.
    pub line_sets: Vec<LineSetSummary>,
    /// The sets of embedded points, in the order of their indices.
    pub point_sets: Vec<PointSetSummary>,
    /// The curved elements, if there are any. All other figures are of the corners alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curved: Option<CurvedQuality>,
}

/// The 10-node tetrahedra that have a curved edge.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CurvedQuality {
    /// How many there are.
    pub tetrahedra: usize,
    /// A lower bound on the Jacobian anywhere in an element, over that of the same element with straight edges.
    pub min_scaled_jacobian: f64,
    /// The mean of the corners of the element that has it.
    pub position: [f64; 3],
    /// The volume of the whole mesh, with its edges curved.
    pub volume: f64,
}

/// The distribution of one kind of angle.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AngleStatistics {
    /// The smallest angle.
    pub min: f64,
    /// The largest angle.
    pub max: f64,
    /// The mean of each element's smallest angle: over faces for face angles, else over tetrahedra.
    pub mean_min: f64,
    /// The mean of each element's largest angle.
    pub mean_max: f64,
    /// All the angles, in steps of 5°.
    pub histogram: Histogram,
}

/// `counts[i]` values lie from `bounds[i]` up to `bounds[i + 1]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Histogram {
    /// The ends of the bins, ascending.
    pub bounds: Vec<f64>,
    /// The number of values in each bin.
    pub counts: Vec<u64>,
}

/// One of the worst tetrahedra.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WorstElement {
    /// Its index in the mesh, from 0.
    pub tetrahedron: usize,
    /// The mean of its corners.
    pub position: [f64; 3],
    /// Its smallest dihedral angle.
    pub min_dihedral: f64,
    /// Its largest dihedral angle.
    pub max_dihedral: f64,
    /// Its smallest face angle.
    pub min_face_angle: f64,
    /// Its radius ratio.
    pub radius_ratio: f64,
    /// What in the input accounts for its shape. `None` if it is not poor, or the input is not known.
    pub cause: Option<Cause>,
}

/// Why a tetrahedron is poor.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// It lies in a sharp wedge or corner of the input.
    #[non_exhaustive]
    InputAngle {
        /// The angle of the input.
        degrees: f64,
    },
    /// It spans an input edge, triangle or gap that is much smaller than itself.
    #[non_exhaustive]
    TinyFeature {
        /// The length, height or width of the feature.
        size: f64,
    },
    /// Nothing in the input next to it accounts for it.
    Unforced,
}

/// Words that can follow the place of the tetrahedron.
impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::InputAngle { degrees } => write!(out, "in an input angle of {}°", short(degrees)),
            Self::TinyFeature { size } => write!(out, "on an input feature of size {}", short(size)),
            Self::Unforced => write!(out, "not forced by the input next to it"),
        }
    }
}

/// One region of a mesh.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RegionSummary {
    /// Its name.
    pub name: String,
    /// Its number in written files.
    pub tag: u32,
    /// The number of its tetrahedra.
    pub tetrahedra: usize,
    /// Its volume.
    pub volume: f64,
}

/// One patch of the boundary, of an interface or of a sheet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PatchSummary {
    /// Its name.
    pub name: String,
    /// Its number in written files.
    pub tag: u32,
    /// The number of its triangles.
    pub triangles: usize,
    /// Its area.
    pub area: f64,
    /// The centre of its area.
    pub centroid: [f64; 3],
    /// The mean of its unit normal: of length 1 on a flat patch, shorter on a curved one, 0 on a closed one.
    pub normal: [f64; 3],
}

/// Where two regions touch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InterfaceSummary {
    /// Their names.
    pub regions: [String; 2],
    /// The number of faces that they share.
    pub triangles: usize,
    /// The area of those faces.
    pub area: f64,
}

/// One set of embedded lines.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LineSetSummary {
    /// Its name.
    pub name: String,
    /// Its number in written files.
    pub tag: u32,
    /// The number of its edges.
    pub edges: usize,
    /// Their total length.
    pub length: f64,
}

/// One set of embedded points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PointSetSummary {
    /// Its name.
    pub name: String,
    /// Its number in written files.
    pub tag: u32,
    /// The number of its vertices.
    pub vertices: usize,
}
