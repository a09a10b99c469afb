//! Moves a point within its segment, its facet or space, to where the tetrahedra around it cost less.

use super::cost::INVALID;
use super::editor::{Editor, to_beat};
use crate::complex::Carrier;
use crate::kernel::Vertex;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::normal;
use glam::{DMat3, DVec3};

/// A move that gains less than this does not wake the neighbours.
const NOTABLE_GAIN: f64 = 0.5;
/// The shares of the Gauss-Newton step to try. The cost goes with the fourth power of the sine, so a quarter is about right.
const STEP_SHARES: [f64; 2] = [0.3, 0.1];

impl Editor<'_> {
    /// Loads the faces opposite a vertex into `around` and `star`, and returns the cost of their tetrahedra.
    pub(super) fn gather(&mut self, vertex: Vertex) -> f64 {
        self.mesh.tets.link_of(vertex, &mut self.around, &mut self.star.bases);
        self.star.load(&self.mesh.positions, self.mesh.at(vertex));
        self.star_cost(self.mesh.at(vertex))
    }

    #[inline]
    pub(super) fn star_cost(&mut self, apex: DVec3) -> f64 {
        self.star.cost(&self.context.metric, &self.mesh.positions, apex, Vertex::NONE)
    }

    /// Moves a vertex that was just gathered and whose tetrahedra cost `cost`.
    pub(super) fn smooth(&mut self, vertex: Vertex, cost: f64) -> bool {
        let Some((position, new_cost)) = self.better_apex(self.carrier(vertex), self.mesh.at(vertex), cost) else {
            return false;
        };
        self.mesh.positions[vertex] = position;
        let is_notable = cost - new_cost > NOTABLE_GAIN;
        for index in 0..self.around.len() {
            let tet = self.around[index].tet();
            if is_notable {
                self.note_change(tet);
            }
            self.set_cost(tet, self.star.last_cost(index));
        }
        true
    }

    /// A cheaper apex for the loaded star, and its cost.
    pub(super) fn better_apex(&mut self, carrier: Carrier, apex: DVec3, cost: f64) -> Option<(DVec3, f64)> {
        if cost < INVALID { self.descend(carrier, apex, cost) } else { self.escape(carrier, apex) }
    }

    /// One Gauss-Newton step with backtracking.
    fn descend(&mut self, carrier: Carrier, apex: DVec3, cost: f64) -> Option<(DVec3, f64)> {
        let context = self.context;
        let (force, stiffness) = self.star.pull(&context.metric, apex);
        let softness = (stiffness.x_axis.x + stiffness.y_axis.y + stiffness.z_axis.z).recip();
        let (force, stiffness) = (force * softness, stiffness * softness + DMat3::IDENTITY * 1e-4);
        let step = match carrier {
            Carrier::Segment([a, b]) => {
                let along = context.input[b] - context.input[a];
                along * (force.dot(along) / along.dot(stiffness * along))
            }
            Carrier::Facet(facet) => {
                let (normal, compliance) = (context.facets[facet].normal, stiffness.inverse());
                let (free, across) = (compliance * force, compliance * normal);
                free - across * (free.dot(normal) / across.dot(normal))
            }
            _ => stiffness.inverse() * force,
        };
        STEP_SHARES.into_iter().filter(|_| step.is_finite()).find_map(|share| {
            let position = context.project(carrier, apex + step * share);
            Some((position, self.star_cost(position))).filter(|&(_, new_cost)| new_cost < to_beat(cost))
        })
    }

    /// A place where all tetrahedra are valid: toward the middle of the star, or off the bases that hide the apex.
    fn escape(&mut self, carrier: Carrier, apex: DVec3) -> Option<(DVec3, f64)> {
        let bases = self.star.bases.iter().map(|base| base.map(|vertex| self.mesh.at(vertex)));
        let middle = bases.clone().flatten().map(|corner| corner - apex).sum::<DVec3>() / (3 * bases.len()) as f64;
        let hiding = bases.filter(|&[a, b, c]| !orient3d(a, b, c, apex).is_positive());
        let rise =
            hiding.map(|base| normal(base).normalize_or_zero()).sum::<DVec3>().normalize_or_zero() * middle.length();
        let (context, shares) = (self.context, (0..26).map(|step| 0.25_f64.powi(step)));
        let mut trials =
            shares.flat_map(|share| [middle, rise].map(|direction| context.project(carrier, apex + direction * share)));
        trials.find_map(|position| Some((position, self.star_cost(position))).filter(|&(_, cost)| cost < INVALID))
    }
}
