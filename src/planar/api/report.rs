//! What the 2D mesher says about its work.

use crate::api::{AngleStatistics, Stage};
use serde::{Deserialize, Serialize};

/// The version of the report's JSON form. Added fields do not change it.
pub(crate) const SCHEMA_VERSION: u32 = 1;

/// What was meshed, how, and how well.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub schema_version: u32,
    /// The vertices at which the domain has an angle under 60°.
    pub acute_corners: usize,
    /// The final mesh.
    pub quality: Quality,
    /// The seconds that each stage took, in order.
    pub seconds: Vec<(Stage, f64)>,
    /// What was changed or given up, and which option changes that.
    pub warnings: Vec<String>,
}

/// The quality statistics of a triangle mesh. Angles are in degrees, and lengths in model units.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Quality {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of triangles.
    pub triangles: usize,
    /// The number of edges on segments.
    pub boundary_edges: usize,
    /// The total area.
    pub area: f64,
    /// The area of the largest triangle.
    pub max_area: f64,
    /// The length of the shortest edge.
    pub min_edge: f64,
    /// The length of the longest edge.
    pub max_edge: f64,
    /// The three angles of each triangle.
    pub angles: AngleStatistics,
    /// The angle that refinement was asked to reach.
    pub target_angle: f64,
    /// The number of triangles with a smaller angle.
    pub poor_triangles: usize,
    /// The middle of the triangle with the smallest angle.
    pub worst: [f64; 2],
    /// The regions, in the order of their indices.
    pub regions: Vec<GroupSummary>,
    /// The patches, in the order of their indices.
    pub patches: Vec<GroupSummary>,
}

/// A region or a patch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GroupSummary {
    /// Its name.
    pub name: String,
    /// Its number in `.msh` and `.vtu` files.
    pub tag: u32,
    /// The number of its triangles or edges.
    pub elements: usize,
    /// Its area or length.
    pub measure: f64,
}
