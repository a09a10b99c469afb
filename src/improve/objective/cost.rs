//! What a tetrahedron costs: a price for being there, and penalties for its worst dihedral angle and face angle.
//!
//! The price makes one rule of when to add a point and when to take one away: more elements must pay for themselves
//! in shape. The *badness* of a tetrahedron is sin² 30° over the least squared sine of its dihedral angles, so it
//! grows alike toward 0° and toward 180°.
//!
//! ```text
//!   penalty                  ____....----   knee² × (1 + 2 ln(badness / knee))
//!      |               _.-'''
//!      |             /                      The two parts meet with the same slope. Without the knee, an angle
//!      |           .'  badness²             that the input forces would buy any number of elements.
//!      |____...--''
//!      +-------------+--------------- badness
//!                   knee
//! ```
//!
//! Costs are positive, and an improving edit lowers their sum by a margin ([`to_beat`]), so improvement ends.

use super::logarithm::logarithm;
use super::measures::{Measures, greater, lesser};
use crate::api::PROVED_ANGLE;
use crate::complex::FLATNESS;
use crate::kernel::explicit::orient3d;
use crate::sizing::Sizing;
use glam::DVec3;

/// The cost of a tetrahedron that is inverted or has no volume: more than all the valid ones that an edit can make.
pub(in crate::improve) const INVALID: f64 = 1e9;
/// A limit on a sum of costs that only keeps invalid tetrahedra out. It is so far under [`INVALID`] that a sum with
/// one of them stays above it, whatever valid costs are taken off.
pub(in crate::improve) const ANY_VALID: f64 = INVALID / 2.0;
/// The cost of a tetrahedron that is positive only by the luck of rounding. No price pays for it: among such
/// tetrahedra, positive volumes do not prove that an edit keeps the connectivity sound.
pub(in crate::improve) const FLAT: f64 = 1e6;
/// The height up to which a tetrahedron is [`FLAT`]: a few times as far as rounding can put a vertex off its facet.
pub(in crate::improve) const FLAT_HEIGHT: f64 = 4.0 * FLATNESS;

/// The dihedral angle whose badness and penalty are 1. It sets the unit of all costs.
const UNIT_ANGLE: f64 = 30.0;
/// The price of an element, near the penalty of one whose worst angle is 48°. A higher one gives fewer, worse elements.
const PRICE: f64 = 0.2;
/// The dihedral angle at the knee. A lower one spends more elements on bad angles, forced or not.
const KNEE_ANGLE: f64 = 18.0;
/// The same when the user has named a least dihedral angle, and so has asked to spend them.
const KNEE_ANGLE_WITH_TARGET: f64 = 6.0;
/// What each unit of badness beyond the user's dihedral target costs: enough to outweigh many good neighbours.
const OVERSHOOT_WEIGHT: f64 = 100.0;
/// A dihedral target counts as at least this, since the badness of 0° is infinite.
pub(in crate::improve) const LEAST_TARGET_ANGLE: f64 = 1.0;
/// The weight of a face angle under the target. It is light, since solvers suffer from dihedral angles…
const FACE_WEIGHT: f64 = 2.0;
/// …unless the user has asked for more than the proved face angle.
const FACE_WEIGHT_WITH_TARGET: f64 = 20.0;
/// The share of that weight which any miss costs at once, so that it pays to get just over the target.
pub(super) const FACE_STEP: f64 = 0.5;
/// Ratios are cut off here before their logarithm is taken, which keeps every valid cost finite.
const GREATEST_RATIO: f64 = 1e40;

/// The parameters of the cost.
#[derive(Clone, Copy)]
pub(in crate::improve) struct Objective<'a> {
    /// The bounds that new tetrahedra must keep, if there are any.
    pub sizing: Option<&'a Sizing<'a>>,
    /// What an element costs for being there.
    pub price: f64,
    /// The squared sine of [`UNIT_ANGLE`].
    pub(super) unit: f64,
    /// The badness beyond which the penalty grows only logarithmically.
    pub(super) knee: f64,
    /// The squared sine of the face-angle target.
    pub(super) face_target: f64,
    pub(super) face_weight: f64,
    /// The badness of the dihedral target. Each unit above it, up to the knee, costs `overshoot_weight` more.
    pub(super) dihedral_target: f64,
    pub(super) overshoot_weight: f64,
}

impl Objective<'_> {
    /// The objective for a least face angle and, if the user gave one, a least dihedral angle, both in degrees.
    pub fn new(min_face_angle: f64, min_dihedral: Option<f64>) -> Self {
        let unit = sine_squared(UNIT_ANGLE);
        let (knee_angle, target_angle, overshoot_weight) = match min_dihedral {
            Some(degrees) => (KNEE_ANGLE_WITH_TARGET, degrees.max(LEAST_TARGET_ANGLE), OVERSHOOT_WEIGHT),
            None => (KNEE_ANGLE, 90.0, 0.0),
        };
        Self {
            sizing: None,
            price: PRICE,
            unit,
            knee: unit / sine_squared(knee_angle),
            face_target: sine_squared(min_face_angle),
            face_weight: if min_face_angle > PROVED_ANGLE { FACE_WEIGHT_WITH_TARGET } else { FACE_WEIGHT },
            dihedral_target: unit / sine_squared(target_angle),
            overshoot_weight,
        }
    }

    /// The same objective, but growing steeply down to a dihedral angle of `degrees`.
    pub fn with_knee(self, degrees: f64) -> Self {
        Self { knee: self.unit / sine_squared(degrees), ..self }
    }

    /// The same objective, but with another price for each element.
    pub fn with_price(self, price: f64) -> Self {
        Self { price, ..self }
    }

    /// The cost of a tetrahedron whose worst dihedral angle is `degrees`, and whose faces are good.
    pub fn cost_at(&self, degrees: f64) -> f64 {
        self.price + self.dihedral_penalty(self.unit / sine_squared(degrees))
    }

    /// The cost of a tetrahedron. It is [`INVALID`] exactly if the tetrahedron is not positive.
    #[inline(always)]
    pub fn cost(&self, shape @ [a, b, c, d]: [DVec3; 4]) -> f64 {
        let (u, v, w) = (b - a, c - a, d - a);
        let volume = u.dot(v.cross(w));
        let is_certain = is_clear_of_rounding(volume, [u, v, w]);
        let is_positive = if is_certain { volume > 0.0 } else { orient3d(a, b, c, d).is_positive() };
        if !is_positive {
            return INVALID;
        }
        let measures = Measures::new(shape);
        if measures.is_lower_than(FLAT_HEIGHT) {
            return FLAT;
        }
        let badness = if is_certain { self.unit * measures.inverse_dihedral_sine() } else { f64::INFINITY };
        let mut cost = self.price + self.dihedral_penalty(badness);
        // Few faces miss the target, so the divisions wait until one does.
        if measures.has_face_sine_under(self.face_target) {
            let shortfall = self.face_target * measures.inverse_face_sine();
            cost += self.face_weight * (FACE_STEP + logarithm(shortfall.min(GREATEST_RATIO)));
        }
        cost
    }

    /// The cost of a tetrahedron that an edit would make, which must also keep the size bounds.
    #[inline(always)]
    pub fn cost_of_new(&self, shape: [DVec3; 4]) -> f64 {
        if self.is_oversize(shape) { INVALID } else { self.cost(shape) }
    }

    #[inline(always)]
    pub(super) fn is_oversize(&self, shape: [DVec3; 4]) -> bool {
        self.sizing.is_some_and(|sizing| sizing.excess(shape) > 1.0)
    }

    #[inline(always)]
    fn dihedral_penalty(&self, badness: f64) -> f64 {
        let capped = lesser(badness, self.knee);
        let overshoot = self.overshoot_weight * greater(capped - self.dihedral_target, 0.0);
        if badness <= self.knee {
            capped * capped + overshoot
        } else {
            // `min` also catches the NaN of a tetrahedron whose measures underflow.
            let beyond_knee = (badness / self.knee).min(GREATEST_RATIO);
            capped * capped * (1.0 + 2.0 * logarithm(beyond_knee)) + overshoot
        }
    }
}

/// The cost that an edit has to get under, if what it replaces costs `old_cost`.
#[inline]
pub(in crate::improve) fn to_beat(old_cost: f64) -> f64 {
    /// Covers the rounding of costs to f32, so that no series of edits can go round in a circle.
    const RELATIVE_MARGIN: f64 = 1e-4;
    /// A gain of less than this is not worth the work that an edit causes around it.
    const ABSOLUTE_MARGIN: f64 = 0.01;
    old_cost * (1.0 - RELATIVE_MARGIN) - ABSOLUTE_MARGIN
}

/// Whether `volume`, the rounded determinant of three edges, is so far from zero that its sign is right.
#[inline(always)]
fn is_clear_of_rounding(volume: f64, [u, v, w]: [DVec3; 3]) -> bool {
    /// The error is a few ε times the product of the lengths. This is the square of 45 ε.
    const SQUARED_ERROR: f64 = 1e-28;
    /// Below this the products may have underflowed, and their error is not relative.
    const UNDERFLOW: f64 = 1e-250;
    volume * volume > SQUARED_ERROR * u.length_squared() * v.length_squared() * w.length_squared() + UNDERFLOW
}

fn sine_squared(degrees: f64) -> f64 {
    degrees.to_radians().sin().powi(2)
}
