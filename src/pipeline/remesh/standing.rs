//! The few figures by which one set of tetrahedra is preferred to another.

use crate::quality::POOR_ANGLE;
use crate::tets::measures::{least_dihedral_angle, least_sine_squared, sine_squared};
use glam::DVec3;
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub tets: usize,
    pub poor: usize,
    /// The least dihedral angle, in radians.
    pub least_angle: f64,
}

impl Standing {
    const OF_NONE: Self = Self { tets: 0, poor: 0, least_angle: std::f64::consts::FRAC_PI_2 };

    pub fn of(shapes: impl ParallelIterator<Item = [DVec3; 4]>) -> Self {
        /// An angle is measured only if its sine is under this many times that of the least so far. It is over 1, so
        /// that rounding cannot make the result depend on the order.
        const MARGIN: f64 = 2.0;
        let poor = sine_squared(POOR_ANGLE);
        let add = |mut standing: Self, shape| {
            let sine = least_sine_squared(shape);
            standing.tets += 1;
            standing.poor += usize::from(sine < poor);
            if sine < MARGIN * standing.least_angle * standing.least_angle + f64::EPSILON {
                standing.least_angle = standing.least_angle.min(least_dihedral_angle(shape));
            }
            standing
        };
        shapes.fold(|| Self::OF_NONE, add).reduce(|| Self::OF_NONE, Self::with)
    }

    fn with(self, other: Self) -> Self {
        let least_angle = self.least_angle.min(other.least_angle);
        Self { tets: self.tets + other.tets, poor: self.poor + other.poor, least_angle }
    }

    /// Whether it has fewer poor tetrahedra or a better worst one, and is worse in neither.
    pub fn is_sounder_than(self, other: Self) -> bool {
        let is_no_worse = self.poor <= other.poor && self.least_angle >= other.least_angle;
        is_no_worse && (self.poor < other.poor || self.least_angle > other.least_angle)
    }

    /// Whether it saves enough tetrahedra to be worth changing good ones.
    pub fn is_coarser_than(self, other: Self) -> bool {
        const MOST_LEFT: f64 = 0.85;
        (self.tets as f64) < MOST_LEFT * other.tets as f64
    }
}
