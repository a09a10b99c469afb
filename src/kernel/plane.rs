//! Exact predicates in the plane, for coordinates up to 1e52: a static filter in front of the kernel.
//!
//! With ε = 2⁻⁵³ = 1.11e-16: if each term of a polynomial goes through at most k roundings, the error is at most k ε
//! times the *permanent*, the sum of the terms' sizes. The last addition does not count, since its rounding cannot
//! change a sign. Each constant is rounded up by far more than the terms in ε² and the rounding of the bound itself.

use super::formulas::{DiametralSphere, Dot};
use super::operand::Operand;
use super::sign::Sign;
use super::{explicit, stages};
use glam::DVec2;

/// A product that underflows loses under 1e-323, and is then multiplied by at most a squared length, under 1e105. This
/// covers all such losses many times over.
const UNDERFLOW: f64 = 1e-210;

/// The sign of `value`, if an error of this size cannot change it.
#[inline(always)]
fn filter(value: f64, error: f64) -> Option<Sign> {
    (value.abs() > error + UNDERFLOW).then_some(if value > 0.0 { Sign::Positive } else { Sign::Negative })
}

/// Positive if `a b c` is counter-clockwise.
#[inline(always)]
pub(crate) fn orient(a: DVec2, b: DVec2, c: DVec2) -> Sign {
    /// Over 3 ε = 3.33e-16. Each term has two differences and a product.
    const ERROR: f64 = 4e-16;

    let left = (b.x - a.x) * (c.y - a.y);
    let right = (b.y - a.y) * (c.x - a.x);
    filter(left - right, ERROR * (left.abs() + right.abs()))
        .unwrap_or_else(|| explicit::orient2d(a.extend(0.0), b.extend(0.0), c.extend(0.0), 2))
}

/// Whether `point` is strictly inside the circle of a counter-clockwise triangle.
#[inline(always)]
pub(crate) fn in_circle(triangle: [DVec2; 3], point: DVec2) -> bool {
    /// Over 10 ε = 1.11e-15. Each term has 4 differences, 2 roundings in the squared length, 2 in the minor, the
    /// product of those two, and a sum.
    const ERROR: f64 = 1.4e-15;

    let [a, b, c] = [triangle[0] - point, triangle[1] - point, triangle[2] - point];
    let [aa, bb, cc] = [a.length_squared(), b.length_squared(), c.length_squared()];
    let value = aa * b.perp_dot(c) + bb * c.perp_dot(a) + cc * a.perp_dot(b);
    // The minor of b and c has a permanent of at most |b| |c| ≤ (bb + cc) / 2, and so on for the others.
    let permanent = aa * bb + bb * cc + cc * aa;
    filter(value, ERROR * permanent).unwrap_or_else(|| in_circle_exactly(triangle, point)).is_positive()
}

#[inline(never)]
fn in_circle_exactly([a, b, c]: [DVec2; 3], point: DVec2) -> Sign {
    stages::sign(&DiametralSphere, in_space(a), [b, c, point].map(in_space))
}

/// Whether `point` is strictly inside the circle that has `a b` as its diameter: it sees them at an obtuse angle.
#[inline]
pub(crate) fn encroaches(point: DVec2, a: DVec2, b: DVec2) -> bool {
    stages::sign(&Dot, in_space(point), [a, b].map(in_space)).is_negative()
}

#[inline]
fn in_space(point: DVec2) -> Operand<'static> {
    point.extend(0.0).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{self, Exact};
    use glam::dvec2;
    use proptest::prelude::*;

    /// Of many nearly flat triangles, searched by annealing, the one whose f64 area came nearest to the bound with the
    /// wrong sign.
    const WORST_TRIANGLE: [DVec2; 3] = [
        dvec2(-0.014777357174598051, 0.05358393642161807),
        dvec2(-1.0161546857516541, -0.9858628111566077),
        dvec2(0.9854026589511802, 1.0917878532528325),
    ];

    /// Likewise a point, and three that are nearly cocircular with it.
    const WORST_CIRCLE: [DVec2; 4] = [
        dvec2(-0.13775448228759724, -0.12038821344646014),
        dvec2(0.059244547507254434, -1.1186297203405176),
        dvec2(-1.1414745404566262, -0.3941478445651776),
        dvec2(-1.1470516802118158, -0.4053319354697229),
    ];

    fn exact(point: DVec2) -> Exact {
        reference::exact(point.extend(0.0))
    }

    fn true_turn(corners: [DVec2; 3]) -> Sign {
        reference::sign(&reference::area(corners.map(exact).each_ref()))
    }

    fn truly_inside([a, b, c]: [DVec2; 3], point: DVec2) -> bool {
        reference::sign(&reference::circle_depth([a, b, c, point].map(exact).each_ref())).is_positive()
    }

    #[test]
    fn orient_is_right_at_any_scale_where_arithmetic_is_wrong() {
        let [a, b, c] = WORST_TRIANGLE;
        let truth = true_turn(WORST_TRIANGLE);
        assert_eq!(Sign::of((b - a).perp_dot(c - a)), -truth);
        for exponent in -600..170 {
            for stretch in [1.0, 2.0] {
                let [a, b, c] = WORST_TRIANGLE.map(|corner| corner * dvec2(stretch, 1.0) * 2f64.powi(exponent));
                assert_eq!(orient(a, b, c), truth, "at 2^{exponent}");
            }
        }
    }

    #[test]
    fn in_circle_is_right_at_any_scale_where_arithmetic_is_wrong() {
        let [point, mut triangle @ ..] = WORST_CIRCLE;
        if true_turn(triangle).is_negative() {
            // Mirrored, which rounds alike.
            triangle.swap(0, 1);
        }
        let truth = truly_inside(triangle, point);
        let [a, b, c] = triangle.map(|corner| corner - point);
        let estimate = a.dot(a) * b.perp_dot(c) + b.dot(b) * c.perp_dot(a) + c.dot(c) * a.perp_dot(b);
        assert_eq!(estimate < 0.0, truth);
        for scale in (-300..170).map(|exponent| 2f64.powi(exponent)) {
            assert_eq!(in_circle(triangle.map(|corner| corner * scale), point * scale), truth, "at {scale:e}");
        }
    }

    #[test]
    fn a_minor_that_underflows_decides_nothing_even_times_the_greatest_length() {
        let mut rng = fastrand::Rng::with_seed(2);
        let far = dvec2(-1e52, 0.0);
        for _ in 0..3000 {
            let [point, b] = [(); 2].map(|()| dvec2(rng.f64(), rng.f64()));
            let c = point.lerp(b, 1.0 + rng.f64());
            let turn = orient(point, b, c);
            // Products are subnormal at this scale, so the two of a minor can round far apart, the wrong way round.
            let [point, b, c] = [point, b, c].map(|corner| corner * 2f64.powi(-513));
            assert_eq!(orient(point, b, c), turn);
            // The circle through a point so far away is all but the line through the other two.
            if orient(far, b, c).is_positive() && !turn.is_zero() {
                assert_eq!(in_circle([far, b, c], point), turn.is_positive());
            }
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        /// In tenths, the degenerate cases of the grid are a hair to either side.
        #[test]
        fn predicates_match_rationals(
            points in crate::testing::grid_points_2d(4, 4..5),
            step in prop::sample::select(vec![1.0, 0.1]),
        ) {
            let [a, b, c, d] = std::array::from_fn(|i| points[i] * step);
            prop_assert_eq!(orient(a, b, c), true_turn([a, b, c]));
            let [u, v] = [a, b].map(|end| reference::sub(&exact(end), &exact(d)));
            prop_assert_eq!(encroaches(d, a, b), reference::sign(&reference::dot(&u, &v)).is_negative());
            if orient(a, b, c).is_positive() {
                prop_assert_eq!(in_circle([a, b, c], d), truly_inside([a, b, c], d));
            }
        }
    }

    #[test]
    fn filters_agree_with_the_reference_on_nearly_degenerate_points() {
        let mut rng = fastrand::Rng::with_seed(1);
        let coord = |point: DVec2| robust::Coord { x: point.x, y: point.y };
        for _ in 0..20_000 {
            let (centre, radius) = (DVec2::new(rng.f64(), rng.f64()) * f64::from(rng.u8(0..3)), rng.f64() + 0.01);
            let [a, b, c, d] = [(); 4].map(|()| centre + radius * DVec2::from_angle(rng.f64() * std::f64::consts::TAU));
            let between = a.lerp(b, rng.f64());
            assert_eq!(orient(a, b, between), Sign::of(robust::orient2d(coord(a), coord(b), coord(between))));
            let [a, b] = if orient(a, b, c).is_positive() { [a, b] } else { [b, a] };
            let inside = robust::incircle(coord(a), coord(b), coord(c), coord(d)) > 0.0;
            assert_eq!(in_circle([a, b, c], d), inside);
            // A power of two changes no sign, but makes the products underflow.
            let tiny = 2f64.powi(-265);
            assert_eq!(in_circle([a * tiny, b * tiny, c * tiny], d * tiny), inside);
        }
    }
}
