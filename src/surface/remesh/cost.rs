//! What a triangle of the new surface costs: a price for being there, and a penalty for its shape.
//!
//! The *aspect* of a triangle is the sum of its squared edges over its area, scaled to be 1 if it is equilateral. It is
//! 1.15 for half a square, and about 1.5 if an angle is 25°. The penalty is its fourth power up to a knee, and grows
//! only logarithmically beyond, so that a needle which cannot be helped does not outweigh all its neighbours.

use crate::kernel::Powers;
use crate::kernel::geometry::normal;
use glam::{DMat3, DVec3};

/// Twice the root of 3.
const EQUILATERAL: f64 = 3.464_101_615_137_754_6;
const KNEE: f64 = 4.0;
/// Keeps the cost of a triangle without area finite.
const GREATEST_ASPECT: f64 = 1e20;

#[inline]
pub(super) fn aspect(shape: [DVec3; 3]) -> f64 {
    (squared_edges(shape) / (EQUILATERAL * normal(shape).length())).min(GREATEST_ASPECT)
}

/// Of the smallest angle, which is between the two longest edges.
#[inline]
pub(super) fn least_sine_squared(shape @ [a, b, c]: [DVec3; 3]) -> f64 {
    let [p, q, r] = [a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)];
    normal(shape).length_squared() / (p * q).max(q * r).max(r * p)
}

#[inline]
fn squared_edges([a, b, c]: [DVec3; 3]) -> f64 {
    a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a)
}

#[inline]
pub(super) fn penalty(aspect: f64) -> f64 {
    if aspect <= KNEE {
        aspect.squared().squared()
    } else {
        KNEE.squared().squared() * (1.0 + 4.0 * libm::log(aspect / KNEE))
    }
}

/// The gradient of a triangle's penalty by its first corner, and a positive definite stand-in for the Hessian.
pub(super) fn derivatives(shape @ [apex, a, b]: [DVec3; 3]) -> (DVec3, DMat3) {
    let (sum, normal) = (squared_edges(shape), normal(shape));
    // The first is the gradient of the aspect's logarithm, and the second the penalty's slope by that logarithm.
    let relative = (4.0 * apex - 2.0 * (a + b)) / sum - normal.cross(b - a) / normal.length_squared();
    let slope = 4.0 * aspect(shape).min(KNEE).squared().squared();
    (relative * slope, (outer(relative) * 5.0 + DMat3::IDENTITY * (4.0 / sum)) * slope)
}

/// A vector times its own transpose.
#[inline]
pub(super) fn outer(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    #[test]
    fn the_gradient_is_that_of_the_penalty_on_both_sides_of_the_knee() {
        assert!((aspect([DVec3::X, DVec3::Y, DVec3::Z]) - 1.0).abs() < 1e-15);
        for apex in [dvec3(0.2, 0.5, 0.1), dvec3(0.3, 0.01, 0.02)] {
            let at = |point| penalty(aspect([point, DVec3::ZERO, DVec3::X]));
            let slopes = DVec3::from(DVec3::AXES.map(|axis| (at(apex + 1e-7 * axis) - at(apex - 1e-7 * axis)) / 2e-7));
            assert!(derivatives([apex, DVec3::ZERO, DVec3::X]).0.distance(slopes) < 1e-5 * slopes.length());
        }
    }
}
