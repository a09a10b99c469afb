//! The distance from many points to one triangle, in vector instructions and without a branch.
//!
//! The nearest point is on one of the three edges or inside the face. Each of the four has a lane, which projects the
//! point, and keeps the result within its own part. So every lane measures to a point that is made from the corners,
//! and rounding can lower a distance by a few ulps at most. No operation is fused, so all processors give the same bits.

use glam::DVec3;

/// For each axis, a number in each lane.
type Vectors = [[f64; 4]; 3];

/// The part of a lane is `origin + s * side + t * other_side`, with s, t ≥ 0 and s + t ≤ 1. An edge has no other side.
pub(crate) struct LaneTriangle {
    origins: Vectors,
    sides: [Vectors; 2],
    /// Their products with the way from the origin to a point are its s and t.
    duals: [Vectors; 2],
}

impl LaneTriangle {
    /// It may be flat. A segment is one with a corner twice.
    #[inline]
    pub fn new([a, b, c]: [DVec3; 3]) -> Self {
        let (ab, bc, ac, none) = (b - a, c - b, c - a, DVec3::ZERO);
        let dual = |vector: DVec3| vector * vector.length_squared().recip();
        let normal = dual(ab.cross(ac));
        Self {
            origins: in_lanes([a, b, a, a]),
            sides: [in_lanes([ab, bc, ac, ab]), in_lanes([none, none, none, ac])],
            duals: [
                in_lanes([dual(ab), dual(bc), dual(ac), ac.cross(normal)]),
                in_lanes([none, none, none, normal.cross(ab)]),
            ],
        }
    }

    #[inline]
    pub fn distance_squared(&self, point: DVec3) -> f64 {
        let mut squares = [0.0; 4];
        for (lane, square) in squares.iter_mut().enumerate() {
            let of = |vectors: &Vectors| DVec3::new(vectors[0][lane], vectors[1][lane], vectors[2][lane]);
            let way = point - of(&self.origins);
            let s = clamped(way.dot(of(&self.duals[0])), 1.0);
            let t = clamped(way.dot(of(&self.duals[1])), 1.0 - s);
            *square = (way - of(&self.sides[0]) * s - of(&self.sides[1]) * t).length_squared();
        }
        lesser(lesser(squares[0], squares[2]), lesser(squares[1], squares[3]))
    }
}

#[inline(always)]
fn in_lanes([a, b, c, d]: [DVec3; 4]) -> Vectors {
    [[a.x, b.x, c.x, d.x], [a.y, b.y, c.y, d.y], [a.z, b.z, c.z, d.z]]
}

/// From 0 to `most`. A part without length or area gives NaN, which becomes 0.
#[inline(always)]
fn clamped(value: f64, most: f64) -> f64 {
    lesser(if value > 0.0 { value } else { 0.0 }, most)
}

/// One instruction, which [`f64::min`] is not.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::triangle_distance_squared;
    use crate::testing::{grid_point, seeded};
    use glam::dvec3;
    use proptest::prelude::*;

    #[test]
    fn a_point_beyond_the_tip_of_a_needle_is_as_far_as_the_tip() {
        let needle = LaneTriangle::new([DVec3::ZERO, dvec3(1.0, 1e-17, 0.0), DVec3::X]);
        assert_eq!(needle.distance_squared(dvec3(-3.0, 0.0, 4.0)), 25.0);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// On a small grid, many triangles are segments or points.
        #[test]
        fn it_agrees_with_the_plain_distance(shape in prop::array::uniform3(grid_point(3)), point in grid_point(5)) {
            let squared = LaneTriangle::new(shape).distance_squared(point);
            prop_assert!((squared - triangle_distance_squared(point, shape)).abs() < 1e-12);
        }
    }
}
