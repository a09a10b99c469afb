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
use crate::api::PROVED_ANGLE;
use crate::complex::FLATNESS;
use crate::kernel::explicit::orient3d;
use crate::sizing::Sizing;
use crate::tets::measures::{Measures, greater, least_dihedral_angle, least_sine_squared, lesser, sine_squared};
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
/// The weight of a face angle under the target. Any miss costs about as much as a dihedral angle of 22°…
const FACE_WEIGHT: f64 = 6.0;
/// …unless the user has asked for more than the proved face angle.
const FACE_WEIGHT_WITH_TARGET: f64 = 20.0;
/// The share of that weight which any miss costs at once, so that it pays to get just over the target.
pub(super) const FACE_STEP: f64 = 0.5;
/// The squared sine of the face target counts as this much more, so that f32 lets no angle through that is just under
/// it. The 14.478° that Delaunay refinement reaches is still above 14.47° with that.
const FACE_MARGIN: f64 = 1.0002;
/// Ratios are cut off here before their logarithm is taken, which keeps every valid cost finite.
const GREATEST_RATIO: f64 = 1e40;

/// In [`Objective::scaled_to`], the badness of the tetrahedron in question…
const SCALED_BADNESS: f64 = 4.0;
/// …the knee, which keeps a neighbour that is far worse, and cannot be helped, from drowning it out…
const SCALED_KNEE: f64 = 16.0;
/// …the price and the weight of face angles, which a dozen new tetrahedra must not make up for…
const SCALED_PRICE: f64 = 0.1;
const SCALED_FACE_WEIGHT: f64 = 0.1;
/// …and the least unit, which is that of an angle at the precision of f64.
const LEAST_SCALED_UNIT: f64 = 1e-32;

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
    /// No new tetrahedron may have a dihedral angle under this, in radians…
    least_angle: f64,
    /// …which none can whose badness is under this.
    pub(super) badness_at_least_angle: f64,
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
            face_target: sine_squared(min_face_angle) * FACE_MARGIN,
            face_weight: if min_face_angle > PROVED_ANGLE { FACE_WEIGHT_WITH_TARGET } else { FACE_WEIGHT },
            dihedral_target: unit / sine_squared(target_angle),
            overshoot_weight,
            least_angle: 0.0,
            badness_at_least_angle: f64::INFINITY,
        }
    }

    /// The same objective, as it looks from a tetrahedron whose least squared sine is `sine`. That one is dear, those
    /// with twice its angle cost 1, and the number of elements and their face angles hardly count beside it.
    ///
    /// It is for series, which may pass through any angle. They ask [`Self::keeps_least_angle`] at their end.
    pub fn scaled_to(self, sine: f64) -> Self {
        let unit = (SCALED_BADNESS * sine).clamp(LEAST_SCALED_UNIT, 1.0);
        Self {
            unit,
            knee: SCALED_KNEE,
            price: SCALED_PRICE,
            face_weight: SCALED_FACE_WEIGHT,
            overshoot_weight: 0.0,
            badness_at_least_angle: f64::INFINITY,
            ..self
        }
    }

    /// The same objective, but no edit may make a dihedral angle under `radians`.
    pub fn with_least_angle(self, radians: f64) -> Self {
        Self { least_angle: radians, badness_at_least_angle: self.unit / sine_squared(radians.to_degrees()), ..self }
    }

    pub fn keeps_least_angle(&self, shape: [DVec3; 4]) -> bool {
        !self.has_least_angle() || least_dihedral_angle(shape) >= self.least_angle
    }

    /// The cost at which the steep part of the penalty ends.
    pub fn cost_at_knee(&self) -> f64 {
        self.price + self.dihedral_penalty(self.knee)
    }

    /// Whether a face angle of the tetrahedron is under the target.
    #[inline]
    pub fn has_narrow_face(&self, shape: [DVec3; 4]) -> bool {
        Measures::new(shape).has_face_sine_under(self.face_target)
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
        if self.is_oversize(shape) || self.is_under_least_angle(shape) { INVALID } else { self.cost(shape) }
    }

    #[inline(always)]
    pub fn has_least_angle(&self) -> bool {
        self.least_angle > 0.0
    }

    #[inline(always)]
    pub fn is_under_least_angle(&self, shape: [DVec3; 4]) -> bool {
        self.has_least_angle()
            && self.unit >= self.badness_at_least_angle * least_sine_squared(shape)
            && least_dihedral_angle(shape) < self.least_angle
    }

    #[inline(always)]
    pub fn is_oversize(&self, shape: [DVec3; 4]) -> bool {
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
    /// The error is a few ε times the product of the lengths. This is the square of 90 ε, with ε = 2⁻⁵³.
    const SQUARED_ERROR: f64 = 1e-28;
    /// Below this the products may have underflowed, and their error is not relative.
    const UNDERFLOW: f64 = 1e-250;
    volume * volume > SQUARED_ERROR * u.length_squared() * v.length_squared() * w.length_squared() + UNDERFLOW
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{REGULAR, default_objective, sizing};
    use crate::kernel::geometry::{angle, normal};
    use crate::testing::{grid_point, seeded};
    use crate::tets::{EDGES, FACES};
    use glam::dvec3;
    use proptest::prelude::*;

    /// A wedge that opens by `degrees` at the z axis. Its other dihedral angles are between 45° and 90°.
    fn wedge(degrees: f64) -> [DVec3; 4] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        [-DVec3::Z, DVec3::Z, DVec3::X, dvec3(cos, sin, 0.0)]
    }

    #[test]
    fn known_angles_have_known_costs() {
        let objective = default_objective();
        // The dihedral angle of a regular tetrahedron has the squared sine 8/9.
        assert!((objective.cost(REGULAR) - (0.2 + (0.25_f64 * 9.0 / 8.0).powi(2))).abs() < 1e-12);
        assert!((objective.cost(wedge(30.0)) - 1.2).abs() < 1e-12);
        assert!((objective.cost(wedge(25.0)) - objective.cost_at(25.0)).abs() < 1e-12);
    }

    #[test]
    fn the_cost_is_steep_down_to_the_knee_and_gentle_beyond() {
        let objective = default_objective();
        let growth = |objective: Objective, degrees: f64| objective.cost_at(degrees / 2.0) / objective.cost_at(degrees);
        assert!(growth(objective, 36.0) > 9.0);
        assert!(growth(objective, 8.0) < 2.0);
        // Scaled to an angle, the steep part is around that angle, however small it is.
        for degrees in [1e-6, 1.0] {
            let scaled = objective.scaled_to(sine_squared(degrees));
            let [at_angle, at_twice] = [degrees, 2.0 * degrees].map(|angle| scaled.cost_at(angle) - SCALED_PRICE);
            assert!((at_angle - 16.0).abs() < 1e-9 && (at_twice - 1.0).abs() < 1e-3);
        }
        assert!((objective.cost_at(KNEE_ANGLE - 1e-6) - objective.cost_at(KNEE_ANGLE + 1e-6)).abs() < 1e-4);
    }

    #[test]
    fn a_target_costs_only_those_that_miss_it() {
        let [plain, dihedral, face] =
            [(10.0, None), (10.0, Some(25.0)), (25.0, None)].map(|(face, dihedral)| Objective::new(face, dihedral));
        for objective in [dihedral, face] {
            assert_eq!(objective.cost(wedge(40.0)), plain.cost(wedge(40.0)));
            assert!(objective.cost(wedge(20.0)) > plain.cost(wedge(20.0)) + 10.0);
        }
    }

    #[test]
    fn validity_is_exact() {
        let objective = default_objective();
        let at_height = |height| objective.cost([DVec3::ZERO, DVec3::X, DVec3::Y, dvec3(0.3, 0.3, height)]);
        assert_eq!([-1.0, -1e-300, 0.0].map(at_height), [INVALID; 3]);
        assert_eq!([1e-300, FLAT_HEIGHT / 2.0].map(at_height), [FLAT; 2]);
        assert!(at_height(2.0 * FLAT_HEIGHT) < FLAT);
    }

    #[test]
    fn only_new_tetrahedra_must_keep_the_size_bounds() {
        let options = crate::Options { max_edge: Some(2.5.into()), ..Default::default() };
        let objective = Objective { sizing: Some(&sizing(&options)), ..default_objective() };
        assert_eq!(objective.cost_of_new(REGULAR), INVALID);
        assert!(objective.cost(REGULAR) < 1.0);
        assert!(objective.cost_of_new(REGULAR.map(|corner| corner / 2.0)) < 1.0);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn the_measures_agree_with_trigonometry(shape in [grid_point(6), grid_point(6), grid_point(6), grid_point(6)]) {
            prop_assume!(!orient3d(shape[0], shape[1], shape[2], shape[3]).is_zero());
            let normal_of = |face: [usize; 3]| normal(face.map(|corner| shape[corner]));
            let dihedral = |[i, j, k, l]: [usize; 4]| angle(normal_of([i, j, k]), normal_of([i, j, l]));
            let least_sine = EDGES.map(dihedral).into_iter().map(f64::sin).fold(1.0, f64::min);
            let corners = FACES.into_iter().flat_map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
            let face_angles = corners.map(|[a, b, c]| angle(shape[b] - shape[a], shape[c] - shape[a]));
            let least_angle = face_angles.fold(f64::INFINITY, f64::min);
            let measures = Measures::new(shape);
            prop_assert!((measures.inverse_dihedral_sine() * least_sine.powi(2) - 1.0).abs() < 1e-9);
            prop_assert!((measures.inverse_face_sine() * least_angle.sin().powi(2) - 1.0).abs() < 1e-9);
            prop_assert!(measures.has_face_sine_under(1.001 * least_angle.sin().powi(2)));
            prop_assert!(!measures.has_face_sine_under(0.999 * least_angle.sin().powi(2)));
        }
    }
}
