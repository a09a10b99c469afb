//! What the 2D mesher says about its work.

use crate::api::{AngleStatistics, Histogram, Stage};
use crate::planar::api::mesh::Mesh;
use crate::planar::shape::{Shape, centroid, degrees_between};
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

impl Quality {
    pub(crate) fn of(mesh: &Mesh, target_angle: f64) -> Self {
        let (tags, count) = (mesh.tags(), mesh.triangles.len());
        let groups = |names: &[String], tags: Vec<u32>| {
            names
                .iter()
                .zip(tags)
                .map(|(name, tag)| GroupSummary { name: name.clone(), tag, ..GroupSummary::default() })
                .collect()
        };
        let histogram = Histogram { bounds: (0..=36).map(|step| 5.0 * f64::from(step)).collect(), counts: vec![0; 36] };
        let mut quality = Self {
            vertices: mesh.vertices.len(),
            triangles: count,
            boundary_edges: mesh.boundary.len(),
            min_edge: f64::INFINITY,
            angles: AngleStatistics { min: 180.0, histogram, ..AngleStatistics::default() },
            target_angle,
            regions: groups(&mesh.region_names, tags.regions),
            patches: groups(&mesh.patch_names, tags.patches),
            ..Self::default()
        };
        for (&corners, &region) in mesh.triangles.iter().zip(&mesh.regions) {
            quality.add_triangle(Shape::of(mesh.points(corners)), region);
        }
        for (&ends, &patch) in mesh.boundary.iter().zip(&mesh.patches) {
            let ([a, b], patch) = (mesh.points(ends), &mut quality.patches[patch as usize]);
            (patch.elements, patch.measure) = (patch.elements + 1, patch.measure + a.distance(b));
        }
        quality.area = quality.regions.iter().map(|region| region.measure).sum();
        quality.angles.mean_min /= count as f64;
        quality.angles.mean_max /= count as f64;
        quality
    }

    #[inline]
    fn add_triangle(&mut self, shape: Shape, region: u32) {
        let Shape { from, to, apex, area, .. } = shape;
        let (least, second) = (shape.min_angle(), degrees_between(to - from, apex - from));
        let third = 180.0 - least - second;
        let (angles, most) = (&mut self.angles, second.max(third));
        if least < angles.min {
            (angles.min, self.worst) = (least, centroid([from, to, apex]).into());
        }
        (angles.max, angles.mean_min, angles.mean_max) =
            (angles.max.max(most), angles.mean_min + least, angles.mean_max + most);
        [least, second, third]
            .into_iter()
            .for_each(|angle| angles.histogram.counts[((angle * 0.2) as usize).min(35)] += 1);
        self.poor_triangles += usize::from(least < self.target_angle);
        self.max_area = self.max_area.max(area);
        self.min_edge = self.min_edge.min(shape.shortest_squared.sqrt());
        self.max_edge = self.max_edge.max(shape.longest_squared.sqrt());
        let region = &mut self.regions[region as usize];
        (region.elements, region.measure) = (region.elements + 1, region.measure + area);
    }
}
