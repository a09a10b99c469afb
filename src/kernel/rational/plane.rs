//! Exact planes, and where segments cross them.

use super::homogeneous::{Homogeneous, W, determinant, homogeneous};
use super::point::Rational;
use dashu_int::IBig;
use dashu_int::ops::{Abs, UnsignedAbs};
use glam::DVec3;
use std::array::from_fn;

/// The points whose homogeneous coordinates, times these four factors, sum to zero. The first three are a normal.
pub(crate) struct Plane([IBig; 4]);

impl Plane {
    /// A fourth point is in the plane if the 4 × 4 determinant of all is zero. The factors are that row's cofactors.
    pub fn through(corners: [DVec3; 3]) -> Self {
        let rows = corners.map(homogeneous);
        let minor = |columns: [usize; 3]| determinant(from_fn(|row| columns.map(|column| &rows[row][column])));
        Self([minor([1, 2, W]), minor([2, 0, W]), minor([0, 1, W]), minor([1, 0, 2])])
    }

    /// The plane through two points that is parallel to `axis`. Seen along that axis, it is the line through them.
    pub fn upright([a, b]: [&Rational; 2], axis: usize) -> Self {
        let (a, b) = (a.homogeneous(), b.homogeneous());
        let (x, y) = ((axis + 1) % 3, (axis + 2) % 3);
        let minor = |i: usize, j: usize| &a[i] * &b[j] - &a[j] * &b[i];
        let mut factors = [IBig::ZERO; 4];
        factors[x] = minor(y, W);
        factors[y] = minor(W, x);
        factors[W] = minor(x, y);
        Self(factors)
    }

    /// The axis nearest to the normal. It is the same for all triangles in one plane.
    pub fn axis(&self) -> usize {
        (0..3).max_by_key(|&axis| (&self.0[axis]).unsigned_abs()).unwrap_or_default()
    }

    /// Where the segment between two points on opposite sides meets the plane.
    ///
    /// Each end is weighted by the other's height. Heights are linear and of opposite signs, so the sum has none.
    pub fn crossing(&self, ends: [&Rational; 2]) -> Rational {
        let [a, b] = ends.map(Rational::homogeneous);
        let (a_height, b_height) = (self.height(&a).abs(), self.height(&b).abs());
        Rational::from_homogeneous(from_fn(|i| &a[i] * &b_height + &b[i] * &a_height))
    }

    /// The signed distance of a point, times its w and the length of the normal.
    fn height(&self, point: &Homogeneous) -> IBig {
        self.0.iter().zip(point).map(|(factor, coordinate)| factor * coordinate).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::explicit::orient3d;
    use crate::kernel::geometry::normal;
    use crate::testing::{grid_point, seeded};
    use glam::dvec3;
    use proptest::prelude::*;

    #[test]
    fn the_axis_is_that_of_the_longest_part_of_the_normal() {
        let corners = [DVec3::X * 3.0, DVec3::NEG_Y, DVec3::Z * 2.0];
        assert_eq!(normal(corners).abs().max_position(), 1);
        assert_eq!(Plane::through(corners).axis(), 1);
    }

    #[test]
    fn an_upright_plane_cuts_a_segment_at_any_height() {
        let [a, b, c, d] = [DVec3::ZERO, DVec3::ONE, dvec3(1.0, 0.0, 6.0), dvec3(0.0, 2.0, 9.0)].map(Rational::from);
        assert_eq!(Plane::upright([&a, &b], 2).crossing([&c, &d]).near, dvec3(2.0 / 3.0, 2.0 / 3.0, 7.0));
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn a_crossing_is_exactly_on_the_plane_and_on_the_segment(points in prop::array::uniform5(grid_point(5))) {
            let [a, b, c, from, to] = points.map(|point| point * 0.1);
            prop_assume!((orient3d(a, b, c, from) * orient3d(a, b, c, to)).is_negative());
            let plane = Plane::through([a, b, c]);
            prop_assert!([a, b, c].into_iter().all(|corner| plane.height(&homogeneous(corner)).is_zero()));

            let [from, to] = [from, to].map(Rational::from);
            let crossing = plane.crossing([&from, &to]);
            let is_on = |plane: &Plane| plane.height(&crossing.homogeneous()).is_zero();
            prop_assert!(is_on(&plane) && (0..3).all(|axis| is_on(&Plane::upright([&from, &to], axis))));
            prop_assert_eq!(from.compare(&crossing), crossing.compare(&to));
        }
    }
}
