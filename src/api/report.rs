//! What the mesher says about its work.

use super::inspection::Inspection;
use super::progress::Stage;
use super::quality::Quality;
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
    /// The input, its defects and its repairs.
    pub input: Inspection,
    /// How near the boundary is to the input, if `Options::tolerance` is set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remeshing: Option<Remeshing>,
    /// The faces of a CAD file that are narrower than the tolerance.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub joined_faces: Vec<JoinedFace>,
    /// What curving took, if `Options::curved` is set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curving: Option<Curving>,
    /// What [`remesh`](crate::remesh) started from, and how much of that it left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    /// How much was filtered, chamfered and refined.
    pub coverage: Coverage,
    /// Whether the boundary was recovered by reconnection, since making its edges Delaunay took too many points. It is as
    /// exact either way.
    pub reconnected: bool,
    /// The final mesh.
    pub quality: Quality,
    /// The tetrahedra inside the solid after Delaunay refinement, if `Options::stage_statistics` is set.
    pub quality_after_refinement: Option<Quality>,
    /// The enriched constrained Delaunay tetrahedralization, if `Options::stage_statistics` is set.
    pub quality_after_cdt: Option<Quality>,
    /// The seconds that each stage took, in order.
    pub seconds: Vec<(Stage, f64)>,
    /// What was changed or given up, whether the mesh is poor, and which option changes that.
    pub warnings: Vec<String>,
}

/// What became of the surface within a tolerance. Lengths are in model units.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Remeshing {
    /// The distance that was allowed.
    pub tolerance: f64,
    /// A verified bound on the distance from the mesh's boundary and interfaces to the input, and back.
    pub distance: f64,
    /// The triangles of the new surface, before the later stages split some of them.
    pub triangles: usize,
}

/// The mesh that was given to [`remesh`](crate::remesh).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Changes {
    /// How many tetrahedra it had.
    pub given_tetrahedra: usize,
    /// How many of those were poor.
    pub given_poor_tetrahedra: usize,
    /// Its least dihedral angle, in degrees.
    pub given_min_dihedral: f64,
    /// How many of its tetrahedra are still there, with their corners in the same places.
    pub unchanged_tetrahedra: usize,
}

/// A face of a CAD file that has joined a neighbour.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct JoinedFace {
    /// The name of its own patch, which is left without triangles.
    pub face: String,
    /// The name of the patch that has it now.
    pub patch: String,
}

/// What it took to curve a mesh. `Quality::curved` has the result.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Curving {
    /// The edges that were split to keep the Jacobians positive.
    pub split_edges: usize,
    /// The edges of the boundary and the interfaces that stay straight, though a node of theirs is off the input.
    pub straight_edges: usize,
}

/// How much of the model the paper's stages covered.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Coverage {
    /// The size below which features did not drive Delaunay refinement, in model units.
    pub min_feature: f64,
    /// The vertices that were cut off.
    pub chamfered_vertices: usize,
    /// The edges that were cut off.
    pub chamfered_edges: usize,
    /// The acute vertices that were not: they were filtered, or their cut did not fit.
    pub uncut_vertices: usize,
    /// The acute edges that were not.
    pub uncut_edges: usize,
    /// The percentage of the acute vertices and edges that were cut off, if there are any and chamfering ran.
    pub cut_percent: Option<f64>,
    /// The vertices whose cut was planned but did not fit into a facet. That facet was filtered.
    pub unfit_cuts: usize,
    /// The percentage of the surface area that the filter kept from refinement.
    pub filtered_percent: f64,
    /// The percentage that the chamfers kept from refinement.
    pub chamfered_percent: f64,
    /// The percentage that is on refined tetrahedra: those that met the bound on face angles when Delaunay refinement
    /// ended, and that recovery kept.
    pub refined_percent: f64,
    /// The percentage of the volume that refined tetrahedra fill, if Delaunay refinement ran.
    pub refined_volume_percent: Option<f64>,
}
