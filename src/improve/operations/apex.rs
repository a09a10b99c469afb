//! Finds a cheaper apex for a star, on a given carrier. Smoothing moves a vertex there, and insertion its new point.
//!
//! A valid star takes one damped Gauss-Newton step. An invalid one has no gradient to follow, so a few directions are
//! tried at ever shorter distances. Both only guess: the cost of the star at the guess decides.

use crate::complex::Carrier;
use crate::improve::editor::Context;
use crate::improve::objective::{INVALID, Pull, Star, to_beat};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::normal;
use glam::{DMat3, DVec3};

/// The shares of the Gauss-Newton step to try. The cost goes with the fourth power of the sine, so a quarter is about
/// right. The second is for when another angle takes over as the worst on the way.
const STEP_SHARES: [f64; 2] = [0.3, 0.1];
/// The stiffness that is added in all directions, relative to the trace. When one sliver outweighs the rest, the matrix
/// is nearly of rank one, and this bounds the step along the sliver.
const DAMPING: f64 = 1e-4;
/// Each try to leave an invalid position goes this share of the distance of the last…
const ESCAPE_SHRINKAGE: f64 = 0.25;
/// …and so many tries reach from the size of the star down to the precision of f64: 4²⁶ = 2⁵².
const ESCAPE_STEPS: i32 = 26;

/// A position of the apex, and what the star costs with it.
#[derive(Clone, Copy)]
pub(super) struct Apex {
    pub position: DVec3,
    pub cost: f64,
}

/// A valid apex on `carrier` that beats `current`. If there is one, it is the one that `star` has tried last.
#[inline]
pub(super) fn better_apex(
    star: &mut Star,
    context: &Context,
    positions: &[DVec3],
    carrier: Carrier,
    current: Apex,
) -> Option<Apex> {
    let mut search = Search { star, context, positions, carrier, start: current.position };
    if current.cost < INVALID { search.descend(to_beat(current.cost)) } else { search.escape() }
}

struct Search<'a> {
    star: &'a mut Star,
    context: &'a Context<'a>,
    positions: &'a [DVec3],
    carrier: Carrier,
    start: DVec3,
}

impl Search<'_> {
    /// The apex that is `step` from the start, back on the carrier, if it costs less than `limit`.
    #[inline]
    fn try_step(&mut self, step: DVec3, limit: f64) -> Option<Apex> {
        let position = self.context.project(self.carrier, self.start + step);
        let cost = self.star.cost(&self.context.objective, self.positions, position);
        (cost < limit).then_some(Apex { position, cost })
    }

    fn descend(&mut self, limit: f64) -> Option<Apex> {
        let step = self.gauss_newton_step();
        if !step.is_finite() {
            return None;
        }
        STEP_SHARES.into_iter().find_map(|share| self.try_step(step * share, limit))
    }

    /// The step within the carrier at which the stiffness balances the force.
    fn gauss_newton_step(&self) -> DVec3 {
        let Pull { force, stiffness } = self.star.pull(&self.context.objective, self.start);
        let inverse_trace = (stiffness.x_axis.x + stiffness.y_axis.y + stiffness.z_axis.z).recip();
        let force = force * inverse_trace;
        let stiffness = stiffness * inverse_trace + DMat3::IDENTITY * DAMPING;
        match self.carrier {
            Carrier::Segment([a, b]) => {
                let along = self.context.input[b] - self.context.input[a];
                along * (force.dot(along) / along.dot(stiffness * along))
            }
            Carrier::Facet(facet) => {
                // The facet pushes back along its normal, just hard enough to keep the step in its plane.
                let normal = self.context.facets[facet].normal;
                let compliance = stiffness.inverse();
                let free_step = compliance * force;
                let reaction = compliance * normal;
                free_step - reaction * (free_step.dot(normal) / reaction.dot(normal))
            }
            Carrier::Space | Carrier::Input(_) => stiffness.inverse() * force,
        }
    }

    /// A place where all tetrahedra are valid: toward the middle of the star, or off the bases that hide the apex.
    fn escape(&mut self) -> Option<Apex> {
        let start = self.start;
        let bases = self.star.bases().iter().map(|base| base.map(|vertex| self.positions[vertex]));
        let to_corners = bases.clone().flatten().map(|corner| corner - start);
        let to_middle = to_corners.sum::<DVec3>() / (3 * bases.len()) as f64;

        let hiding = bases.filter(|&[a, b, c]| !orient3d(a, b, c, start).is_positive());
        let mean_normal = hiding.map(|base| normal(base).normalize_or_zero()).sum::<DVec3>().normalize_or_zero();
        let off_bases = mean_normal * to_middle.length();

        (0..ESCAPE_STEPS).find_map(|step| {
            let share = libm::pow(ESCAPE_SHRINKAGE, f64::from(step));
            self.try_step(to_middle * share, INVALID).or_else(|| self.try_step(off_bases * share, INVALID))
        })
    }
}
