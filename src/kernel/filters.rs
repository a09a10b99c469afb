//! Static filters for the two hot predicates in space: one f64 evaluation, against a bound that is cheap to find.
//!
//! A filter gets vectors between rounded points, and gives the sign for the true points, or nothing. Write
//!
//! - ε = 2⁻⁵³ for the unit roundoff, so ε² < 1.24e-32;
//! - δ for a bound on what rounding did to a coordinate of an implicit point. It is zero if there are none;
//! - Π for the product of the vectors' lengths, and s for the shortest length.
//!
//! The value is off for two reasons.
//!
//! **Arithmetic.** If each term of the expanded polynomial goes through at most k roundings, the error is at most k ε
//! times the *permanent*: the sum of the terms' sizes. The last addition does not count, since its rounding cannot
//! change a sign.
//!
//! The permanent of det(u, v, w) is at most 1.16 Π. To see that, take all coordinates as positive. Then it is u · p,
//! where p is v × w with plus for minus, and |p|² = |v|²|w|² + (v · w)² − 2 Σ (vᵢ wᵢ)². That sum of three squares is at
//! least (v · w)² / 3, so |p|² ≤ 4/3 |v|²|w|².
//!
//! **Moved points.** Both ends of a vector are off by δ in each coordinate, so it is off by at most r = 2√3 δ / s of
//! its length. A determinant or a dot product is linear in each vector, and at most the product of their lengths. So
//! an expression made of those, with n vectors in all, is off by at most (1 + r)ⁿ − 1 times that product.
//!
//! Bounds in Π stay sharp for needles, unlike a power of the greatest coordinate. They are compared in squares, to
//! avoid roots, by (x + y)² ≤ 2x² + 2y². Each constant is rounded up by far more than the terms in ε² and the rounding
//! of the bound itself. Overflow makes the bound infinite or NaN, and the comparison false.

use super::counters::{Stage, count};
use super::formulas::{Formula, Sphere, Volume};
use super::sign::Sign;
use glam::DVec3;

/// Shorter vectors are left to the next stage. With this squared length, the least bound is about 1e-268, so neither a
/// bound nor a part of one underflows, and what the value can lose to underflow is nothing beside it.
const SHORTEST_SQUARED: f64 = 1e-40;

/// One instruction, where `f64::min` takes several for the sake of NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The sign of `value`, if its square is over `bound` / s².
#[inline(always)]
fn decide(value: f64, shortest_squared: f64, bound: f64) -> Option<Sign> {
    if value * value * shortest_squared > bound && shortest_squared > SHORTEST_SQUARED {
        count(Stage::Static);
        Some(if value > 0.0 { Sign::Positive } else { Sign::Negative })
    } else {
        None
    }
}

/// The sign of [`Volume`], if it is certain. The error is at most Π (9 ε + 4 r):
///
/// - A term has 7 roundings: 3 differences of coordinates, 2 products, the minor's difference and a sum.
///   And 7 ε × 1.16 Π < 9 ε Π.
/// - (1 + r)³ − 1 < 4 r if r < 1/4. If r is more, the bound is over Π, which no value reaches.
#[inline(always)]
pub(super) fn volume(u: DVec3, v: DVec3, w: DVec3, delta_squared: f64) -> Option<Sign> {
    /// Over 2 (9 ε)² = 2.0e-30.
    const ARITHMETIC: f64 = 2.5e-30;
    /// Over 2 (4 × 2√3)² = 384.
    const MOVED_POINTS: f64 = 400.0;

    let value = Volume.evaluate(&[u.to_array(), v.to_array(), w.to_array()]);
    let [uu, vv, ww] = [u.length_squared(), v.length_squared(), w.length_squared()];
    let shortest_squared = lesser(lesser(uu, vv), ww);
    let size = uu * vv * ww;
    decide(value, shortest_squared, size * (ARITHMETIC * shortest_squared + MOVED_POINTS * delta_squared))
}

/// The sign of [`Sphere`], if it is certain.
///
/// The formula is a sum of four parts like |a|² det(b, c, d), which is at most |a| Π. So with Σ for the sum of the
/// lengths, the error is at most Π Σ (20 ε + 8 r):
///
/// - A term has 15 roundings: 5 differences of coordinates, 5 in the determinant, 3 in the squared length, the product
///   of those two, and a sum. And 15 ε × 1.16 Π Σ < 20 ε Π Σ.
/// - (1 + r)⁵ − 1 < 8 r if r < 1/8. If r is more, the bound is over Π Σ, which no value reaches.
///
/// Last, Σ² is at most 4 times the sum of the squared lengths.
#[inline(always)]
pub(super) fn sphere(a: DVec3, b: DVec3, c: DVec3, d: DVec3, delta_squared: f64) -> Option<Sign> {
    /// Over 4 × 2 (20 ε)² = 4.0e-29.
    const ARITHMETIC: f64 = 4.5e-29;
    /// Over 4 × 2 (8 × 2√3)² = 6144.
    const MOVED_POINTS: f64 = 6400.0;

    let value = Sphere.evaluate(&[a.to_array(), b.to_array(), c.to_array(), d.to_array()]);
    let [aa, bb, cc, dd] = [a.length_squared(), b.length_squared(), c.length_squared(), d.length_squared()];
    let shortest_squared = lesser(lesser(aa, bb), lesser(cc, dd));
    let size = (aa * bb) * (cc * dd) * ((aa + bb) + (cc + dd));
    decide(value, shortest_squared, size * (ARITHMETIC * shortest_squared + MOVED_POINTS * delta_squared))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::reference::{self, exact};
    use glam::dvec3;

    /// Of many nearly flat tetrahedra, searched by annealing, the one whose f64 volume came nearest to the bound with
    /// the wrong sign.
    const WORST_TETRAHEDRON: [DVec3; 4] = [
        dvec3(0.3003871856897785, -0.14300238960825057, 0.17571056813611874),
        dvec3(1.3193775802437093, -1.1321698961583448, 0.23811455606304321),
        dvec3(0.9287126032942029, -0.9927647917539778, -1.0806469193268868),
        dvec3(-0.7737191662990841, 0.6799887631059707, -1.0761305473345522),
    ];

    /// Likewise a point, and four that are nearly cospherical with it.
    const WORST_SPHERE: [DVec3; 5] = [
        dvec3(0.4289350000162574, 1.3262514793017326, 0.3271615876118322),
        dvec3(0.22492047262211373, 1.4067350856801908, 0.074378773498075),
        dvec3(-1.0669148814589613, -1.1183454705246472, 0.12376692699091693),
        dvec3(-0.7764632854315444, -1.356039426272724, -0.5283415510917144),
        dvec3(0.8362567836940047, 1.2538443486212925, -0.01803903113662982),
    ];

    #[test]
    fn volume_gives_no_sign_where_arithmetic_gives_the_wrong_one() {
        let [base, tips @ ..] = WORST_TETRAHEDRON;
        let [u, v, w] = tips.map(|tip| tip - base);
        let truth = reference::sign(&reference::volume(WORST_TETRAHEDRON.map(exact).each_ref()));
        assert_eq!(Sign::of(Volume.evaluate(&[u, v, w].map(Into::into))), -truth);
        assert_eq!(volume(u, v, w, 0.0), None);
    }

    #[test]
    fn sphere_gives_no_sign_where_arithmetic_gives_the_wrong_one() {
        let [base, tips @ ..] = WORST_SPHERE;
        let [a, b, c, d] = tips.map(|tip| tip - base);
        let [point, p, q, r, s] = WORST_SPHERE.map(exact);
        let truth = reference::sign(&reference::sphere_depth([&p, &q, &r, &s, &point]));
        assert_eq!(Sign::of(Sphere.evaluate(&[a, b, c, d].map(Into::into))), -truth);
        assert_eq!(sphere(a, b, c, d, 0.0), None);
    }

    /// A power of two, so that moving a point by it is exact.
    const DELTA: f64 = 1.0 / 1024.0;

    #[test]
    fn volume_gives_no_sign_for_coplanar_points_that_were_moved() {
        // The worst way: the plane is square to the diagonal, and the base moves against the three points around it.
        let in_plane = [dvec3(1.0, -1.0, 0.0), dvec3(0.0, 1.0, -1.0), dvec3(-1.0, 0.0, 1.0)];
        let [u, v, w] = in_plane.map(|vector| vector + 2.0 * DELTA);
        assert_eq!(volume(u, v, w, DELTA * DELTA), None);
        assert_eq!(volume(u, v, w, (DELTA / 3.0).powi(2)), Some(Sign::Positive));
    }

    #[test]
    fn sphere_gives_no_sign_for_cospherical_points_that_were_moved() {
        // Of many sets of grid points on a sphere about the origin, this came nearest to the bound.
        let points = [[-1, -5, -7], [-7, -1, -5], [-1, 5, 7], [-7, -5, -1], [-5, -5, -5]];
        let points = points.map(|point| glam::IVec3::from(point).as_dvec3());
        let mut decided_with_less_slack = 0;
        for ways in 0..32 {
            let inward_or_outward = |i: usize| [-DELTA, DELTA][ways >> i & 1];
            let moved = |i: usize| points[i] + points[i].signum() * inward_or_outward(i);
            let [a, b, c, d] = std::array::from_fn(|i| moved(i) - moved(4));
            assert_eq!(sphere(a, b, c, d, DELTA * DELTA), None);
            decided_with_less_slack += usize::from(sphere(a, b, c, d, (DELTA / 16.0).powi(2)).is_some());
        }
        assert!(decided_with_less_slack > 0);
    }

    #[test]
    fn filters_decide_a_few_dozen_roundoffs_from_zero() {
        assert_eq!(volume(DVec3::X, DVec3::Y, dvec3(1.0, 1.0, -3e-15), 0.0), Some(Sign::Negative));
        // From a point just inside the unit sphere, to a positive tetrahedron on it.
        let point = DVec3::NEG_Z * (1.0 - 1e-13);
        let [a, b, c, d] = [DVec3::NEG_X, DVec3::X, DVec3::Y, DVec3::Z].map(|corner| corner - point);
        assert_eq!(sphere(a, b, c, d, 0.0), Some(Sign::Positive));
    }

    #[test]
    fn underflow_and_overflow_do_not_make_a_wrong_sign_look_certain() {
        // Powers of two change no sign. Two short vectors and a long one make the bound underflow before the value.
        let [base, tips @ ..] = WORST_TETRAHEDRON;
        let [u, v, w] = tips.map(|tip| tip - base);
        let [base, tips @ ..] = WORST_SPHERE;
        for exponent in -1000..1000 {
            let scale = 2f64.powi(exponent);
            for last_scale in [scale, 2f64.powi(500), 2f64.powi(-500)] {
                assert_eq!(volume(u * scale, v * scale, w * last_scale, 0.0), None, "at 2^{exponent}");
            }
            let [a, b, c, d] = tips.map(|tip| (tip - base) * scale);
            assert_eq!(sphere(a, b, c, d, 0.0), None, "at 2^{exponent}");
        }
    }
}
