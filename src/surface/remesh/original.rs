//! The input of remeshing, for a mesh that is to be curved back onto it: where its nodes belong, and whether it is near.

use super::bound;
use super::indexed::{Indexed, Segments};
use super::stage::{Remeshed, crossings};
use super::true_faces::TrueFaces;
use crate::api::Result;
use crate::kernel::geometry::nearest_on_segment;
use crate::kernel::{RegionId, Triangle, Vertex, edges_of, ordered};
use crate::surface::plc::Plc;
use glam::DVec3;
use smallvec::SmallVec;

/// Further off than this many tolerances, what is nearest has nothing to do with a node.
const REACH: f64 = 3.0;
/// How far the later stages may have rounded a point off a curve, when coordinates are at most 1.
const ON_CURVE: f64 = 1e-12;
/// A triangle of the mesh and one of the input that it stands for have normals with at least this cosine. That tells
/// the two sides of a thin wall apart, and its two rims.
const LEAST_FACING: f64 = 0.2;

/// What tells which sheet of the input a triangle of the mesh stands for.
#[derive(Clone, Copy)]
pub(crate) struct Facing {
    pub sides: [RegionId; 2],
    pub patch: u32,
    /// Of unit length.
    pub normal: DVec3,
}

pub(crate) struct Original<'a> {
    input: Indexed<'a>,
    true_faces: TrueFaces,
    /// The sharp edges and the borders of the input, and the triangles on each.
    curves: Segments,
    at_curves: Vec<SmallVec<[Triangle; 2]>>,
    /// What has become of them in the new surface.
    new_curves: Segments,
    /// How far the mesh may be from the input's triangles.
    pub tolerance: f64,
}

impl<'a> Original<'a> {
    pub fn new(plc: &'a Plc, remeshed: &Remeshed, true_faces: TrueFaces, tolerance: f64) -> Self {
        let is_on_curve = |ends: &[Vertex; 2]| remeshed.input_curves.binary_search(ends).is_ok();
        let mut uses: Vec<([Vertex; 2], Triangle)> = Vec::new();
        for (triangle, &corners) in Triangle::enumerate(&plc.triangles) {
            let on_curves = edges_of(corners).map(ordered).into_iter().filter(is_on_curve);
            uses.extend(on_curves.map(|ends| (ends, triangle)));
        }
        uses.sort_unstable();
        let edges = || uses.chunk_by(|a, b| a.0 == b.0);
        Self {
            input: Indexed::new(plc),
            true_faces,
            curves: Segments::new(plc, edges().map(|edge| edge[0].0)),
            at_curves: edges().map(|edge| edge.iter().map(|&(_, triangle)| triangle).collect()).collect(),
            new_curves: Segments::between(remeshed.curves.clone()),
            tolerance,
        }
    }

    /// Whether an edge on the new surface stands for a piece of a sharp edge or of a border.
    pub fn is_curve(&self, [a, b]: [DVec3; 2]) -> bool {
        [a.midpoint(b), a, b].into_iter().all(|point| self.new_curves.nearest(point, ON_CURVE).is_some())
    }

    /// Where a point of a triangle belongs.
    pub fn on_sheet(&self, point: DVec3, triangle: &Facing) -> Option<DVec3> {
        let is_alike = |other| self.is_of_class(other, triangle) && self.faces_like(other, triangle);
        let foot = self.input.nearest(point, f64::EPSILON..REACH * self.tolerance, is_alike)?;
        // The rim of a flat face bulges within the plane, which is nothing to the points beside it.
        let normal = self.input.normals[foot.triangle];
        Some(foot.position + normal * normal.dot(self.true_faces.way_from(foot.position)))
    }

    /// Where a point of a curve belongs, which has these triangles on it.
    pub fn on_curve(&self, point: DVec3, triangles: &[Facing]) -> Option<DVec3> {
        let nearest = |is_alike: &dyn Fn(Triangle, &Facing) -> bool| {
            let has_like = |segment: usize, own| self.at_curves[segment].iter().any(|&other| is_alike(other, own));
            let accepts = |segment| triangles.iter().all(|own| has_like(segment, own));
            self.curves.nearest_of(point, REACH * self.tolerance, accepts)
        };
        // A triangle that spans dropped detail need not face as any on its curve does.
        let [a, b] = nearest(&|other, own| self.is_of_class(other, own) && self.faces_like(other, own))
            .or_else(|| nearest(&|other, own| self.is_of_class(other, own)))?;
        let foot = nearest_on_segment(point, a, b);
        Some(foot + self.true_faces.way_from(foot))
    }

    fn is_of_class(&self, triangle: Triangle, own: &Facing) -> bool {
        let plc = self.input.plc;
        let is_given = |patch: u32| plc.patch_stems[patch as usize].is_given();
        let patch = plc.patches[triangle];
        plc.sides[triangle] == own.sides && (patch == own.patch || !is_given(patch) && !is_given(own.patch))
    }

    /// The triangles of an inner sheet may face either way.
    fn faces_like(&self, triangle: Triangle, own: &Facing) -> bool {
        own.sides[0] == own.sides[1] || self.input.normals[triangle].dot(own.normal) > LEAST_FACING
    }

    /// A bound on the distance between `pieces` and the input, or the places where that may be over `limit`, or where
    /// the pieces cross. They need no names.
    pub fn distance_to(&self, pieces: Plc, limit: f64) -> Result<std::result::Result<f64, Vec<DVec3>>> {
        let pieces = Plc { patch_stems: self.input.plc.patch_stems.clone(), ..pieces };
        let (crossings, verdict) =
            rayon::join(|| crossings(&pieces), || bound::distance(&self.input, &Indexed::new(&pieces), limit));
        Ok(match (crossings?, verdict) {
            (crossings, verdict) if crossings.is_empty() => verdict,
            (crossings, verdict) => Err([crossings, verdict.err().unwrap_or_default()].concat()),
        })
    }
}
