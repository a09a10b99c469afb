//! Static filters for the two hot predicates, on rounded coordinates.
//!
//! Each coordinate is within δ of the true one, so each vector is within η = 2√3 δ. The bounds are multiples of
//! the product Π of the vectors' lengths, which keeps them sharp for needles. They are compared in squares, using
//! (x + y)² ≤ 2x² + 2y², to avoid roots. Overflow makes the comparison false.

use super::counters::{Stage, count};
use super::formulas::{Formula, Sphere, Volume};
use super::numbers::Sign;
use glam::DVec3;

/// Below this squared length the bounds could underflow.
const SHORTEST_SQUARED: f64 = 1e-40;

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn decide(value: f64, shortest: f64, bound: f64) -> Option<Sign> {
    (value * value * shortest > bound && shortest > SHORTEST_SQUARED).then(|| {
        count(Stage::Static);
        if value > 0.0 { Sign::Positive } else { Sign::Negative }
    })
}

/// The error is at most Π (9 ε + 4 η / shortest): 7 ε of a permanent of at most 1.16 Π, and the moved points.
#[inline(always)]
pub(super) fn volume(u: DVec3, v: DVec3, w: DVec3, delta_squared: f64) -> Option<Sign> {
    let value = Volume.evaluate(&[u.to_array(), v.to_array(), w.to_array()]);
    let (lu, lv, lw) = (u.length_squared(), v.length_squared(), w.length_squared());
    let shortest = lesser(lesser(lu, lv), lw);
    decide(value, shortest, lu * lv * lw * (2.5e-30 * shortest + 400.0 * delta_squared))
}

/// The error is at most Π Σ (20 ε + 8 η / shortest), where the sum Σ of the lengths has Σ² ≤ 4 Σ length².
#[inline(always)]
pub(super) fn sphere(a: DVec3, b: DVec3, c: DVec3, d: DVec3, delta_squared: f64) -> Option<Sign> {
    let value = Sphere.evaluate(&[a.to_array(), b.to_array(), c.to_array(), d.to_array()]);
    let (la, lb, lc, ld) = (a.length_squared(), b.length_squared(), c.length_squared(), d.length_squared());
    let shortest = lesser(lesser(la, lb), lesser(lc, ld));
    let size = (la * lb) * (lc * ld) * ((la + lb) + (lc + ld));
    decide(value, shortest, size * (4.5e-29 * shortest + 6400.0 * delta_squared))
}
