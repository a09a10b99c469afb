//! Exact predicates in the plane: a static filter in front of the kernel.

use crate::kernel::formulas::{DiametralSphere, Dot};
use crate::kernel::{Sign, explicit, stages};
use glam::DVec2;

/// Keeps a filter from trusting a value whose terms may have underflowed, for coordinates up to 1e52.
const UNDERFLOW: f64 = 1e-210;

#[inline(always)]
fn filter(value: f64, error: f64) -> Option<Sign> {
    (value.abs() > error + UNDERFLOW).then_some(if value > 0.0 { Sign::Positive } else { Sign::Negative })
}

/// Positive if `a b c` is counter-clockwise.
#[inline(always)]
pub(crate) fn orient(a: DVec2, b: DVec2, c: DVec2) -> Sign {
    let (left, right) = ((b.x - a.x) * (c.y - a.y), (b.y - a.y) * (c.x - a.x));
    // Each product has gone through three roundings.
    filter(left - right, 4e-16 * (left.abs() + right.abs()))
        .unwrap_or_else(|| explicit::orient2d(a.extend(0.0), b.extend(0.0), c.extend(0.0), 2))
}

/// Whether `point` is strictly inside the circle of a counter-clockwise triangle.
#[inline(always)]
pub(crate) fn in_circle(triangle: [DVec2; 3], point: DVec2) -> bool {
    let (a, b, c) = (triangle[0] - point, triangle[1] - point, triangle[2] - point);
    let (la, lb, lc) = (a.length_squared(), b.length_squared(), c.length_squared());
    let value = la * b.perp_dot(c) + lb * c.perp_dot(a) + lc * a.perp_dot(b);
    // The error is at most 11 roundoffs of the permanent, and a minor's permanent is at most the mean of two squares.
    let error = 1.4e-15 * (la * lb + lb * lc + lc * la);
    filter(value, error).unwrap_or_else(|| in_circle_exactly(triangle, point)).is_positive()
}

#[inline(never)]
fn in_circle_exactly([a, b, c]: [DVec2; 3], point: DVec2) -> Sign {
    stages::sign(&DiametralSphere, a.extend(0.0).into(), [b, c, point].map(|tip| tip.extend(0.0).into()))
}

/// Whether `point` is strictly inside the circle that has `a b` as its diameter.
#[inline]
pub(crate) fn encroaches(point: DVec2, a: DVec2, b: DVec2) -> bool {
    stages::sign(&Dot, point.extend(0.0).into(), [a, b].map(|tip| tip.extend(0.0).into())).is_negative()
}

#[cfg(test)]
mod tests {
    use super::*;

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
