//! What is said about a surface: its defects, its repairs, and the figures of the solid.

use serde::{Deserialize, Serialize};
use std::fmt;

/// What a surface is, and what was done to it.
///
/// The counts down to `defects` describe the input. The rest describes the solid that is meshed, after any repair.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inspection {
    /// The distinct vertices that triangles use.
    pub vertices: usize,
    /// The triangles as given.
    pub triangles: usize,
    /// The sets of triangles that are connected by edges.
    pub shells: usize,
    /// The edges with more than two triangles, where bodies touch. They are no defect.
    pub non_manifold_edges: usize,
    /// The least and the greatest coordinates.
    pub bounds: [[f64; 3]; 2],
    /// How far the faces of a CAD file are from the triangles that stand for them, as measured at the middle of each edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cad_deviation: Option<f64>,
    /// What is wrong with the input. It is empty for a valid solid.
    pub defects: Vec<Defect>,
    /// What was changed.
    pub repairs: Vec<Repair>,
    /// A bound on how far repair moved any point of the surface, in model units. Filled holes do not count.
    pub max_displacement: f64,
    /// The pairs of bodies that overlap.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub overlaps: Vec<BodyOverlap>,
    /// The contacts that were glued.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub glued: Vec<GluedContact>,
    /// Why there is no solid to mesh, if so. The figures below are then empty.
    pub problem: Option<String>,
    /// The names of the regions.
    pub regions: Vec<String>,
    /// The names of the patches.
    pub patches: Vec<String>,
    /// The empty spaces that the solid encloses.
    pub voids: usize,
    /// The area of the solid's boundary, without interfaces.
    pub area: f64,
    /// The volume of the solid.
    pub volume: f64,
    /// The smallest corner of any triangle, in degrees.
    ///
    /// This and the next three take time, and so a mesh's report has them only with `Options::stage_statistics`.
    pub smallest_angle: Option<Extreme>,
    /// The least distance between a vertex, edge or triangle and another that shares no vertex with it.
    pub smallest_feature: Option<Extreme>,
    /// The vertices where edges or faces meet at under 90°. Edges between coplanar triangles do not count.
    pub acute_vertices: Option<usize>,
    /// The edges where faces meet at under 90°, on either side.
    pub acute_edges: Option<usize>,
    /// What was assumed or changed. In a mesh's report these are among the report's own warnings.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// The space that two bodies share. `Options::overlap` says who gets it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct BodyOverlap {
    /// The name of the body that comes first by that rule.
    pub winner: String,
    /// The name of the body that gives way.
    pub loser: String,
    /// The volume that is within both.
    pub volume: f64,
}

/// Two surfaces that were made one interface.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GluedContact {
    /// The name of the body whose surface is the interface.
    pub fixed: String,
    /// The name of the body whose surface moved onto that.
    pub moved: String,
    /// The area over which they faced each other.
    pub area: f64,
    /// How far the surface moved at most, in model units.
    pub distance: f64,
}

/// The least value of some measure, and where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Extreme {
    /// The value.
    pub value: f64,
    /// The place, in the model's coordinates.
    pub location: [f64; 3],
}

/// A way in which a surface fails to be a valid solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DefectKind {
    /// A triangle has no area.
    DegenerateTriangle,
    /// A triangle repeats another, facing the same way.
    DuplicateTriangle,
    /// An edge borders a hole or a crack.
    OpenEdge,
    /// The two triangles at an edge disagree about which side is outside.
    MisorientedEdge,
    /// A triangle passes through another.
    IntersectingTriangle,
    /// A triangle bounds space that is inside two bodies which touch.
    OverlappingTriangle,
    /// A two-sided triangle has the same space on both sides.
    LooseTriangle,
    /// A triangle of a 3MF file faces into the space that it bounds, which that format leaves empty.
    InsideOutTriangle,
}

/// All the defects of one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Defect {
    /// What is wrong.
    pub kind: DefectKind,
    /// How many triangles or edges are affected.
    pub count: usize,
    /// Where the first few are.
    pub locations: Vec<[f64; 3]>,
}

/// A kind of change to a defective surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RepairKind {
    /// A triangle without area was removed.
    DegenerateRemoved,
    /// A repeated triangle was removed.
    DuplicateRemoved,
    /// A vertex was joined to a vertex, edge or triangle that it nearly touched.
    GapClosed,
    /// A triangle was turned to agree with its neighbours.
    TriangleFlipped,
    /// A triangle of a single sheet between two bodies was made to bound both.
    WallShared,
    /// A hole was filled.
    HoleFilled,
    /// An open sheet that encloses nothing was removed.
    SheetRemoved,
    /// A triangle was cut where others intersect it.
    TriangleCut,
    /// A vertex was rounded to a grid.
    VertexSnapped,
    /// A body or void with next to no thickness was merged into its neighbour.
    SliverRemoved,
    /// A triangle that does not bound the solid was removed.
    TriangleRemoved,
    /// An open sheet with a name of its own was kept as a patch.
    SheetKept,
}

/// All the changes of one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Repair {
    /// What was done.
    pub kind: RepairKind,
    /// How many times.
    pub count: usize,
}

impl DefectKind {
    /// What one such defect is called in a message.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::DegenerateTriangle => "degenerate triangle",
            Self::DuplicateTriangle => "duplicate triangle",
            Self::OpenEdge => "open edge",
            Self::MisorientedEdge => "misoriented edge",
            Self::IntersectingTriangle => "intersecting triangle",
            Self::OverlappingTriangle => "overlapping triangle",
            Self::LooseTriangle => "loose triangle",
            Self::InsideOutTriangle => "inside-out triangle",
        }
    }
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

impl fmt::Display for Defect {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}{}", self.count, self.kind.noun(), plural(self.count))?;
        let Some([x, y, z]) = self.locations.first() else { return Ok(()) };
        write!(formatter, "{} at ({x:?}, {y:?}, {z:?})", if self.count == 1 { "" } else { ", the first" })
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (verb, noun) = match self.kind {
            RepairKind::DegenerateRemoved => ("removed", "degenerate triangle"),
            RepairKind::DuplicateRemoved => ("removed", "duplicate triangle"),
            RepairKind::GapClosed => ("closed", "hairline gap"),
            RepairKind::TriangleFlipped => ("flipped", "triangle"),
            RepairKind::WallShared => ("shared", "wall triangle"),
            RepairKind::HoleFilled => ("filled", "hole"),
            RepairKind::SheetRemoved => ("removed", "open sheet"),
            RepairKind::TriangleCut => ("cut", "intersecting triangle"),
            RepairKind::VertexSnapped => ("snapped", "point"),
            RepairKind::SliverRemoved => ("removed", "sliver"),
            RepairKind::TriangleRemoved => ("removed", "inner or loose triangle"),
            RepairKind::SheetKept => ("kept", "named sheet"),
        };
        write!(formatter, "{verb} {} {noun}{}", self.count, plural(self.count))
    }
}
