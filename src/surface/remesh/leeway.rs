//! The places where the new surface keeps nearer to the input than the tolerance asks. This only steers the edits.
//!
//! - A hole or a pin of a CAD model stays round. The tolerance alone would make a triangle of a small one.
//! - Under size bounds, a mesh that is to be curved gets a surface that its small elements need not move far to reach
//!   the input from.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{area, normal};
use crate::kernel::{Triangle, Vertex, edges_of};
use crate::sizing::Sizing;
use crate::surface::plc::{Origin, Plc};
use glam::{DMat3, DVec3};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// How far a chord may be from a round face, as a share of the radius. That gives a circle at least eight sides.
const SAG_PER_RADIUS: f64 = 0.08;
/// A face goes half way round or more if the mean of its unit normal is shorter than this. Half a cylinder has 2/π.
const LONGEST_MEAN_NORMAL: f64 = 0.7;
/// It is like a cylinder if the mean outer square of its normal has a lesser determinant than this, which a cone with a
/// draft of 12° has. A rounded rim has three times as much.
const FLATTEST_SPREAD: f64 = 0.01;
/// Around a hole with a lesser radius than so many tolerances, refinement goes on below its usual limit…
const SMALL_RADIUS: f64 = 2.0;
/// …as far as so many tolerances from it.
const SMALL_HOLE_REACH: f64 = 1.0;
/// How far the surface may be from the input, as a share of the size bound…
const SAG_PER_SIZE: f64 = 0.08;
/// …but no less than this share of the tolerance, or the needles of the input would have to stay.
const LEAST_SIZED_SHARE: f64 = 0.25;

pub(crate) struct Leeway<'a> {
    /// For each triangle of the input, the radius of its round face, or infinity. It is empty without CAD faces.
    radii: Vec<f64>,
    near_small_holes: BoxTree,
    sizing: Option<Sizing<'a>>,
    tolerance: f64,
}

impl<'a> Leeway<'a> {
    /// The faces of `input` must be as the model has them. A radius under `min_feature` is not kept.
    pub fn new(input: &Plc, tolerance: f64, min_feature: f64, sizing: Option<Sizing<'a>>) -> Self {
        let mut radii = Vec::new();
        if input.has_cad_faces() {
            let kept = |face: &Roundness| face.radius().filter(|&radius| radius >= min_feature);
            let of_patches: Vec<_> = roundness(input).iter().map(kept).collect();
            radii.extend(input.patches.iter().map(|&patch| of_patches[patch as usize].unwrap_or(f64::INFINITY)));
        }
        let small = (0..radii.len()).filter(|&triangle| radii[triangle] < SMALL_RADIUS * tolerance);
        let boxes = small.map(|triangle| Bounds::of(input.positions(triangle)).grown(SMALL_HOLE_REACH * tolerance));
        Self { near_small_holes: BoxTree::new(boxes), radii, sizing, tolerance }
    }

    /// Of a triangle at `place` that stands for `source`. It is infinite where only the tolerance counts.
    #[inline]
    pub(super) fn at(&self, source: Triangle, place: DVec3) -> f64 {
        let for_radius = self.radii.get(source.index()).map_or(f64::INFINITY, |radius| SAG_PER_RADIUS * radius);
        let for_size = |sizing: &Sizing| (SAG_PER_SIZE * sizing.at(place)).max(LEAST_SIZED_SHARE * self.tolerance);
        self.sizing.as_ref().map_or(for_radius, |sizing| for_radius.min(for_size(sizing)))
    }

    pub(super) fn is_less_anywhere(&self) -> bool {
        self.sizing.is_some() || self.radii.iter().any(|&radius| SAG_PER_RADIUS * radius < self.tolerance)
    }

    pub(super) fn is_near_small_hole(&self, shape: [DVec3; 3]) -> bool {
        let own = Bounds::of(shape);
        self.near_small_holes.search(|bounds| bounds.overlaps(&own), |_| ControlFlow::Break(())).is_some()
    }
}

/// Sums over a face. The normals are weighted by area.
#[derive(Clone)]
struct Roundness {
    area: f64,
    normal: DVec3,
    outer_square: DMat3,
    /// Of the length of each inner edge times its bend. For a cylinder it is the area over the radius.
    bend: f64,
}

impl Roundness {
    fn radius(&self) -> Option<f64> {
        let goes_round = self.normal.length() < LONGEST_MEAN_NORMAL * self.area;
        let is_like_cylinder = (self.outer_square / self.area).determinant() < FLATTEST_SPREAD;
        (goes_round && is_like_cylinder).then(|| self.area / self.bend.abs())
    }
}

/// For each patch. One that is no CAD face has no area.
fn roundness(plc: &Plc) -> Vec<Roundness> {
    let none = Roundness { area: 0.0, normal: DVec3::ZERO, outer_square: DMat3::ZERO, bend: 0.0 };
    let mut faces = vec![none; plc.patch_stems.len()];
    let mut unpaired = FxHashMap::<(u32, [Vertex; 2]), DVec3>::default();
    for (triangle, (&corners, &patch)) in plc.triangles.iter().zip(&plc.patches).enumerate() {
        if plc.patch_stems[patch as usize].origin != Origin::CadFace {
            continue;
        }
        let (face, shape) = (&mut faces[patch as usize], plc.positions(triangle));
        let (unit, area) = (normal(shape).normalize_or_zero(), area(shape));
        face.area += area;
        face.normal += unit * area;
        face.outer_square += DMat3::from_cols(unit * unit.x, unit * unit.y, unit * unit.z) * area;
        for ends @ [a, b] in edges_of(corners) {
            match unpaired.remove(&(patch, [b, a])) {
                Some(other) => face.bend += unit.cross(other).dot(plc.vertices[b] - plc.vertices[a]),
                None => drop(unpaired.insert((patch, ends), unit)),
            }
        }
    }
    faces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::plc;
    use crate::testing::shapes::{Shape, globe, twisted_prism};

    fn radii(shape: &Shape) -> Vec<f64> {
        let mut faces = plc(&shape.mapped(|point| 3.0 * point));
        faces.patch_stems.iter_mut().for_each(|stem| stem.origin = Origin::CadFace);
        roundness(&faces).iter().filter_map(Roundness::radius).collect()
    }

    #[test]
    fn the_wall_of_a_cylinder_is_round_and_neither_its_ends_nor_a_ball() {
        assert!(matches!(radii(&twisted_prism(64, 0.0))[..], [radius] if (radius - 3.0).abs() < 0.01));
        assert!(radii(&globe(32)).is_empty());
    }
}
