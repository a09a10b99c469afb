//! The lengths that a domain's size and the precision of its coordinates set.
//!
//! Predicates are exact, but a new point is rounded to f64. So there is a distance under which two things cannot be
//! told apart, and a somewhat greater one under which no good triangle can be made between them. Both are in
//! proportion to the largest coordinate, so the mesh does not depend on the unit of length.

use crate::api::{Error, Result};
use crate::kernel::box_tree::Bounds;
use crate::planar::api::LARGEST_COORDINATE;
use glam::DVec2;

/// The tolerance in units of ε times the largest coordinate, which is 16 to 32 units in its last place. It must cover
/// the few roundings in a computed crossing or distance. More would merge features that the input keeps apart.
const TOLERANCE_IN_EPSILONS: f64 = 16.0;
/// The resolution in tolerances. Rounding then moves a point by a thousandth of the edge beside it, or less.
const RESOLUTION_IN_TOLERANCES: f64 = 64.0;

#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// The box around the input's vertices, in the plane z = 0.
    pub bounds: Bounds,
    /// What rounding can account for. Things this near are taken to touch.
    pub tolerance: f64,
}

impl Scale {
    pub fn of(points: &[DVec2]) -> Result<Self> {
        let bounds = Bounds::of(points.iter().map(|point| point.extend(0.0)));
        let largest = bounds.low.abs().max(bounds.high.abs()).max_element();
        let scale = Self { bounds, tolerance: largest * TOLERANCE_IN_EPSILONS * f64::EPSILON };
        if scale.diagonal() < scale.resolution().max(1.0 / LARGEST_COORDINATE) {
            return Err(Error::input("the domain is too small for the precision of its coordinates").at(bounds.low));
        }
        Ok(scale)
    }

    /// What a length in per cent is a share of.
    pub fn diagonal(&self) -> f64 {
        self.bounds.diagonal()
    }

    /// The shortest edge beside which a point can still be placed well.
    #[inline]
    pub fn resolution(&self) -> f64 {
        RESOLUTION_IN_TOLERANCES * self.tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn the_tolerance_follows_the_largest_coordinate_and_not_the_size() {
        let scale = Scale::of(&[dvec2(-1024.0, 0.0), dvec2(-1021.0, 4.0)]).unwrap();
        assert_eq!(scale.tolerance, 16.0 * (1024f64.next_up() - 1024.0));
        assert_eq!(scale.diagonal(), 5.0);
    }

    #[test]
    fn a_domain_that_rounding_would_swallow_is_refused() {
        let is_accepted = |x: f64, size: f64| Scale::of(&[dvec2(x, 0.0), dvec2(x, size)]).is_ok();
        assert!(is_accepted(1.0, 1e-12) && !is_accepted(1.0, 1e-13));
        assert!(is_accepted(0.0, 1e-49) && !is_accepted(0.0, 1e-51));
    }
}
