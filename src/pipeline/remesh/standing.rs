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
        Self::of_measured(shapes.map(|shape| (least_sine_squared(shape), move || shape)))
    }

    /// Each tetrahedron comes as its least squared sine, and a function that gives its corners.
    pub fn of_measured(tets: impl ParallelIterator<Item = (f64, impl Fn() -> [DVec3; 4])>) -> Self {
        let poor = sine_squared(POOR_ANGLE);
        // An angle is measured only if its sine is under the bar. That has a margin, or the order would count.
        let bar_for = |angle: f64| 1.001 * sine_squared(angle.to_degrees()) + f64::EPSILON;
        let folded = tets.fold(
            || (Self::OF_NONE, f64::INFINITY),
            |(standing, bar), (sine, shape)| {
                let least_angle = if sine < bar { least_dihedral_angle(shape()) } else { standing.least_angle };
                let bar = if least_angle < standing.least_angle { bar_for(least_angle) } else { bar };
                (standing.with(Self { tets: 1, poor: usize::from(sine < poor), least_angle }), bar)
            },
        );
        folded.map(|(standing, _)| standing).reduce(|| Self::OF_NONE, Self::with)
    }

    fn with(self, other: Self) -> Self {
        let least_angle = self.least_angle.min(other.least_angle);
        Self { tets: self.tets + other.tets, poor: self.poor + other.poor, least_angle }
    }

    pub fn has_better_worst_than(self, other: Self) -> bool {
        /// An angle that the input forces comes out differently in its last digits.
        const ROUNDING: f64 = 1e-9;
        self.least_angle > other.least_angle * (1.0 + ROUNDING)
    }

    /// Whether it has fewer poor tetrahedra or a better worst one, and is worse in neither.
    pub fn is_sounder_than(self, other: Self) -> bool {
        self.poor < other.poor && !other.has_better_worst_than(self)
            || self.poor == other.poor && self.has_better_worst_than(other)
    }

    /// Whether it saves enough tetrahedra to be worth changing good ones.
    pub fn is_coarser_than(self, other: Self) -> bool {
        const MOST_LEFT: f64 = 0.85;
        (self.tets as f64) < MOST_LEFT * other.tets as f64
    }
}
