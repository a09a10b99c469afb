//! The one change of units, between the user's model and the mesher.
//!
//! The mesher works where the largest coordinate is from 1/2 to under 1. Its limits of precision are then constants,
//! and its products of many lengths cannot overflow. The factor is a power of two, so the change is exact both ways.

use crate::api::{Error, Result};
use glam::DVec3;
use std::ops::{Div, Mul};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    /// Mesher units in one model unit.
    factor: f64,
}

impl Units {
    /// No change, for the 2D mesher, which works in the model's own units.
    pub const SAME: Self = Self { factor: 1.0 };

    /// The units for a model with these vertices.
    pub fn fitting(vertices: &[DVec3]) -> Self {
        const MANTISSA_BITS: u32 = 52;
        /// The stored exponent of 1/2 plus that of 1.
        const EXPONENT_SUM: u64 = 1022 + 1023;
        let largest = vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
        // The clamp keeps the factor a normal number at both ends of the range of f64.
        let exponent = (largest.to_bits() >> MANTISSA_BITS).clamp(2, EXPONENT_SUM - 1);
        Self { factor: f64::from_bits((EXPONENT_SUM - exponent) << MANTISSA_BITS) }
    }

    /// A length or a position of the model, in the mesher's units.
    #[inline]
    pub fn to_mesher<T: Mul<f64, Output = T>>(self, value: T) -> T {
        value * self.factor
    }

    /// A position of the model, in the mesher's units. It is an error if a tiny coordinate would lose digits.
    pub fn to_mesher_exactly(self, point: DVec3) -> Result<DVec3> {
        let scaled = self.to_mesher(point);
        if self.to_model(scaled) != point {
            return Err(Error::input("the coordinates span more orders of magnitude than f64 can work with").at(point));
        }
        Ok(scaled)
    }

    /// A length or a position of the mesher, in the model's units.
    #[inline]
    pub fn to_model<T: Div<f64, Output = T>>(self, value: T) -> T {
        value / self.factor
    }

    /// One factor at a time, since their cube may overflow where the result does not.
    pub fn volume_to_mesher(self, volume: f64) -> f64 {
        volume * self.factor * self.factor * self.factor
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_coordinate_ends_between_a_half_and_one_and_comes_back_exactly() {
        for largest in [1.0, 0.5, 0.999, -3.0, 1e-300, 1e300] {
            let vertex = DVec3::new(largest / 7.0, largest, 0.0);
            let units = Units::fitting(&[DVec3::ZERO, vertex]);
            assert!((0.5..1.0).contains(&units.to_mesher(largest).abs()), "{largest}");
            assert_eq!(units.to_model(units.to_mesher(vertex)), vertex);
        }
    }

    #[test]
    fn a_volume_changes_by_the_cube() {
        assert_eq!(Units::fitting(&[DVec3::splat(3.0)]).volume_to_mesher(64.0), 1.0);
    }
}
