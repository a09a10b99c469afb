//! Exact predicates on rational points, seen along an axis: a filter on the nearest f64 points, then whole numbers.
//!
//! With ε = 2⁻⁵³ and L for the largest coordinate, rounding has moved each coordinate by at most ε L. A difference of
//! two is at most 2 L, and is rounded again, so it is off by at most e = 4 ε L. Both filters measure their errors in e.
//! That includes those of their own arithmetic, since ε times a difference is at most e / 2.

use super::homogeneous::{W, determinant, sign};
use super::point::Rational;
use crate::kernel::explicit::orient2d;
use crate::kernel::numbers::ROUNDOFF;
use crate::kernel::sign::Sign;
use dashu_int::IBig;
use std::array::from_fn;

/// The least e. It keeps every bound above 1e-240, and so far above what underflow can take from an estimate.
const LEAST_ERROR: f64 = 1e-60;

/// Points as seen along an axis, from the last of them.
struct View<const N: usize> {
    vectors: [[f64; 2]; N],
    /// The e that bounds the error of each of those numbers.
    error: f64,
}

impl<const N: usize> View<N> {
    fn new(points: [&Rational; N], axis: usize) -> Self {
        let flat = points.map(|point| [point.near[(axis + 1) % 3], point.near[(axis + 2) % 3]]);
        let [last_x, last_y] = flat[N - 1];
        Self {
            vectors: flat.map(|[x, y]| [x - last_x, y - last_y]),
            error: 4.0 * ROUNDOFF * largest(&flat) + LEAST_ERROR,
        }
    }
}

/// The size of the largest coordinate.
fn largest(points: &[[f64; 2]]) -> f64 {
    points.as_flattened().iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The sign of `estimate`, if an error of this size cannot change it.
fn filter(estimate: f64, error: f64) -> Option<Sign> {
    (estimate.is_finite() && estimate.abs() > error).then(|| Sign::of(estimate))
}

/// Positive if the points turn counter-clockwise when seen from the tip of `axis`.
pub(crate) fn turn(points: [&Rational; 3], axis: usize) -> Sign {
    if points.iter().all(|point| point.is_plain()) {
        return orient2d(points[0].near, points[1].near, points[2].near, axis);
    }
    filter_turn(View::new(points, axis)).unwrap_or_else(|| turn_exactly(points, axis))
}

/// Let m be the largest difference. Each of the two products is off by 2 m e + e² through its factors, and by
/// ε m² ≤ m e / 2 through its rounding. In all that is 5 m e + 2 e², under 8 e (m + e).
fn filter_turn(View { vectors: [a, b, _], error }: View<3>) -> Option<Sign> {
    filter(a[0] * b[1] - a[1] * b[0], 8.0 * error * (largest(&[a, b]) + error))
}

/// The determinant with the rows (x, y, 1). Each is multiplied by its w, which is positive and changes no sign.
fn turn_exactly(points: [&Rational; 3], axis: usize) -> Sign {
    let rows = points.map(Rational::homogeneous);
    let columns = [(axis + 1) % 3, (axis + 2) % 3, W];
    sign(&determinant(from_fn(|row| columns.map(|column| &rows[row][column]))))
}

/// Positive if, seen along `axis`, the last point is in the circle through the others, which turn counter-clockwise.
pub(crate) fn in_circle(points: [&Rational; 4], axis: usize) -> Sign {
    filter_in_circle(View::new(points, axis)).unwrap_or_else(|| in_circle_exactly(points, axis))
}

/// Let p, q and r bound the coordinates of the three vectors, errors included, and S = (pq + qr + rp)(p + q + r), which
/// is at least 9 pqr. The polynomial has four terms of size p²qr, and as many for q and for r.
///
/// - Through its factors, such a term is off by e (2 pqr + p²q + p²r). All twelve sum to 4 e (S + 3 pqr) < 6 e S.
/// - Its 7 roundings take 7 ε p²qr ≤ 3.5 e pqr. All twelve sum to 42 e pqr < 5 e S.
///
/// In all that is under 11 e S, and the filter allows 32 e S.
fn filter_in_circle(View { vectors: [a, b, c, _], error }: View<4>) -> Option<Sign> {
    let part = |u: [f64; 2], v: [f64; 2], w: [f64; 2]| (u[0] * u[0] + u[1] * u[1]) * (v[0] * w[1] - v[1] * w[0]);
    let estimate = part(a, b, c) + part(b, c, a) + part(c, a, b);
    let [p, q, r] = [a, b, c].map(|vector| largest(&[vector]) + error);
    filter(estimate, 32.0 * error * (p * q + q * r + r * p) * (p + q + r))
}

/// The determinant with the rows (x, y, x² + y²), from the last point. Each is multiplied by its denominator, squared.
fn in_circle_exactly(points: [&Rational; 4], axis: usize) -> Sign {
    let origin = points[3].homogeneous();
    let rows: [[IBig; 3]; 3] = from_fn(|row| {
        let point = points[row].homogeneous();
        let [x, y] = [(axis + 1) % 3, (axis + 2) % 3].map(|i| &point[i] * &origin[W] - &origin[i] * &point[W]);
        let denominator = &point[W] * &origin[W];
        [&x * &denominator, &y * &denominator, &x * &x + &y * &y]
    });
    sign(&determinant(from_fn(|row| rows[row].each_ref())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{self, Exact, q};
    use fastrand::Rng;
    use glam::I64Vec2;
    use proptest::prelude::*;

    /// The point (1, 1) + `steps` / 2⁵⁸, times 2^exponent. Just above 1 rounding does the most: up to 32 steps.
    fn near_one(steps: I64Vec2, exponent: i32) -> Rational {
        let [x, y] = steps.to_array().map(|step| IBig::from((1 << 58) + step) << exponent.max(0) as usize);
        Rational::from_homogeneous([x, y, IBig::ZERO, IBig::ONE << (58 - exponent.min(0)) as usize])
    }

    fn any_place(rng: &mut Rng) -> I64Vec2 {
        I64Vec2::new(rng.i64(1 << 50..1 << 51), rng.i64(1 << 50..1 << 51))
    }

    /// A point, and two on opposite sides of it, near a diagonal. There the errors of x and y count the most.
    fn collinear(rng: &mut Rng) -> [I64Vec2; 3] {
        let middle = any_place(rng);
        let step = I64Vec2::splat(1 << 40) + I64Vec2::new(rng.i64(0..64), rng.i64(0..64));
        [middle + step * rng.i64(250..256), middle - step * rng.i64(250..256), middle]
    }

    /// Of many sets of grid points on a circle, the one whose errors count the most, scaled and slightly turned.
    fn cocircular(rng: &mut Rng) -> [I64Vec2; 4] {
        let centre = any_place(rng);
        let x_axis = I64Vec2::new(rng.i64(1 << 44..1 << 45), rng.i64(0..1 << 30));
        [(-7, -6), (7, 6), (2, 9), (6, 7)].map(|(x, y)| centre + x * x_axis + y * x_axis.perp())
    }

    #[test]
    fn collinear_points_have_no_turn_however_they_round() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..3000 {
            assert_eq!(turn(collinear(&mut rng).map(|steps| near_one(steps, 0)).each_ref(), 2), Sign::Zero);
        }
    }

    #[test]
    fn cocircular_points_are_on_their_circle_however_they_round() {
        let mut rng = Rng::with_seed(2);
        for _ in 0..3000 {
            assert_eq!(in_circle(cocircular(&mut rng).map(|steps| near_one(steps, 0)).each_ref(), 2), Sign::Zero);
        }
    }

    #[test]
    fn underflow_and_overflow_make_up_no_sign() {
        let mut rng = Rng::with_seed(3);
        for exponent in (-560..560).flat_map(|exponent| [exponent; 3]) {
            let line = collinear(&mut rng).map(|steps| near_one(steps, exponent));
            assert_eq!(turn(line.each_ref(), 2), Sign::Zero, "at 2^{exponent}");
            let circle = cocircular(&mut rng).map(|steps| near_one(steps, exponent));
            assert_eq!(in_circle(circle.each_ref(), 2), Sign::Zero, "at 2^{exponent}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        /// A grid of thirds, each point with a denominator of its own. A nudge is far too small to change `near`.
        #[test]
        fn predicates_match_rationals(
            grid in crate::testing::grid_points_2d(3, 4..5),
            nudges in prop::array::uniform4(-1..=1),
            axis in 0..3usize,
        ) {
            let truth: [Exact; 4] = from_fn(|i| {
                let nudge = q(f64::from(nudges[i]) * 0.5f64.powi(80));
                [q(grid[i].x) / q(3.0) + nudge, q(grid[i].y) / q(3.0), q(0.0)]
            });
            let points: [Rational; 4] = from_fn(|i| {
                let third = IBig::from(i + 1) << 80;
                let mut whole = [IBig::ZERO, IBig::ZERO, IBig::ZERO, &third * 3];
                whole[(axis + 1) % 3] = &third * grid[i].x as i32 + 3 * (i as i32 + 1) * nudges[i];
                whole[(axis + 2) % 3] = &third * grid[i].y as i32;
                Rational::from_homogeneous(whole)
            });
            let area = reference::area(from_fn(|i| &truth[i]));
            prop_assert_eq!(turn(from_fn(|i| &points[i]), axis), reference::sign(&area));
            let depth = reference::circle_depth(truth.each_ref());
            prop_assert_eq!(in_circle(points.each_ref(), axis), reference::sign(&depth));
        }
    }
}
