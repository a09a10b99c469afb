//! Thin walls, whose triangles must be small however flat they are, and blades, which are thickened.
//!
//! The later stages can split a triangle, but not move its corners. If those do not face each other across a wall, and
//! are many thicknesses apart, the tetrahedra between them stay flat.
//!
//! A *blade* is a wall that thins out to a sharp edge. No size helps there, so its vertices are lifted off the input:
//!
//! ```text
//!       .-o-------o-------o----_.-o------      o  new vertices
//!     .'        __..--''
//!    o::::::::::________________________      Walls far from such an edge keep their thickness.
//!     `---o-------o-------o---
//! ```

use super::indexed::{Foot, Indexed, Segments};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{RegionId, Triangle, Vertex, third_corner};
use glam::DVec3;

/// An edge may be so many times as long as the wall under it is thick, or as a thickened blade if that is more.
const LENGTH_PER_THICKNESS: f64 = 3.0;
/// Under this share of the tolerance, a wall that is no blade gets poor elements whatever its triangles are.
const THINNEST: f64 = 0.3;
/// The other side of a wall is parallel to this one within 45°.
const PARALLEL_COSINE: f64 = 0.7;
/// A blade's sides meet at under 18°.
const BLADE_COSINE: f64 = 0.951;
/// It is thickened by this much for each unit of distance from its edge, up to so many tolerances…
const BLADE_SLOPE: f64 = 0.6;
const BLADE_THICKNESS: f64 = 1.3;
/// …as far as so many tolerances from its edge. That is all of the thin part of a wedge of 2°.
const BLADE_WIDTH: f64 = 40.0;
/// A ray from the very rim of one side could miss the other, so it starts this share of the way to its triangle's middle.
const NUDGE: f64 = 1e-3;

pub(super) struct Walls<'a> {
    input: &'a Indexed<'a>,
    tolerance: f64,
    blade_edges: Segments,
}

impl<'a> Walls<'a> {
    pub fn new(input: &'a Indexed<'a>, tolerance: f64, is_crease: impl Fn([Vertex; 2]) -> bool) -> Self {
        let plc = input.plc;
        let is_blade = |&(ends, [one, other]): &(_, [Triangle; 2])| {
            let is_convex = || {
                (plc.vertices[third_corner(plc.triangles[other], ends)] - input.shape(one)[0]).dot(input.normals[one])
                    <= 0.0
            };
            -input.normals[one].dot(input.normals[other]) > BLADE_COSINE && is_crease(ends) && is_convex()
        };
        Self {
            input,
            tolerance,
            blade_edges: Segments::new(plc, input.inner_edges().filter(is_blade).map(|(ends, _)| ends)),
        }
    }

    /// Whether a triangle is too long for the wall under its middle. `source` is a triangle of the input near that.
    pub fn is_too_long(&self, [a, b, c]: [DVec3; 3], source: Triangle) -> bool {
        let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt();
        let needed = longest / LENGTH_PER_THICKNESS;
        needed > BLADE_THICKNESS * self.tolerance && {
            let foot = self.input.foot_on(source, (a + b + c) / 3.0);
            let can_be_good = |thickness| {
                thickness > THINNEST * self.tolerance || self.distance_to_blade_edge(foot.position).is_some()
            };
            (0..2).any(|side| self.thickness(foot, side, needed).is_some_and(can_be_good))
        }
    }

    /// The distance to the edge of a blade, if a point is near enough to be on one.
    pub fn distance_to_blade_edge(&self, point: DVec3) -> Option<f64> {
        let [a, b] = self.blade_edges.nearest(point, BLADE_WIDTH * self.tolerance)?;
        Some(segment_distance_squared(point, a, b).sqrt())
    }

    /// How far a point of a blade is to be lifted, if at all.
    pub fn lift(&self, foot: Foot, distance_to_edge: f64) -> Option<DVec3> {
        let wanted = (BLADE_SLOPE * distance_to_edge).min(BLADE_THICKNESS * self.tolerance);
        let [a, b, c] = self.input.shape(foot.triangle);
        let inside = Foot { position: foot.position.lerp((a + b + c) / 3.0, NUDGE), ..foot };
        let thickness = self.thickness(inside, 0, wanted)?;
        Some(self.input.normals[foot.triangle] * ((wanted - thickness) / 2.0))
    }

    /// Of the region behind a point (side 0) or in front of it (side 1), if that is meshed and thinner than `most`.
    fn thickness(&self, foot: Foot, side: usize, most: f64) -> Option<f64> {
        let input = self.input;
        let region = Some(input.plc.sides[foot.triangle][side]).filter(|&region| region != RegionId::OUTSIDE)?;
        let inward = input.normals[foot.triangle] * if side == 0 { -1.0 } else { 1.0 };
        let faces_back = |other: Triangle| {
            let along = input.normals[other].dot(inward);
            along.abs() > PARALLEL_COSINE && input.plc.sides[other][usize::from(along < 0.0)] == region
        };
        input.hit(foot.position, inward * most, faces_back).map(|share| share * most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::plc;
    use crate::testing::shapes::{block, wedge};
    use glam::dvec3;

    #[test]
    fn a_triangle_is_too_long_beyond_three_thicknesses_of_its_wall() {
        let plc = plc(&block(dvec3(1.0, 1.0, 0.02)));
        let input = Indexed::new(&plc);
        let (walls, middle) = (Walls::new(&input, 1e-3, |_| true), dvec3(0.3, 0.6, 0.0));
        let source = input.nearest(middle, 0.0..1.0, |_| true).unwrap().triangle;
        let is_too_long = |length| {
            walls.is_too_long([DVec3::ZERO, DVec3::X, dvec3(0.5, 0.5, 0.0)].map(|arm| middle + arm * length), source)
        };
        assert_eq!([0.05, 0.07].map(is_too_long), [false, true]);
        assert_eq!(walls.distance_to_blade_edge(middle), None);
    }

    #[test]
    fn a_blade_is_lifted_by_half_of_what_its_thickness_lacks() {
        let plc = plc(&wedge(3.0));
        let input = Indexed::new(&plc);
        let walls = Walls::new(&input, 0.01, |_| true);
        let lift_at = |x| {
            let foot = input.nearest(dvec3(x, 0.0, 0.2), 0.0..1.0, |_| true).unwrap();
            walls.lift(foot, walls.distance_to_blade_edge(foot.position).unwrap())
        };
        let lacking = 0.013 - 0.1 * 3_f64.to_radians().tan();
        assert!(lift_at(0.1).unwrap().distance(-DVec3::Y * lacking / 2.0) < 1e-4);
        assert_eq!(lift_at(0.3), None);
    }
}
