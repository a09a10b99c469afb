//! How much the input bends at an edge, judged at the scale of the tolerance.
//!
//! The normal of a needle is noise, and a step that is lower than the tolerance is no feature. So the surface is cut
//! across the edge, and the bend is that between two chords of the cut:
//!
//! ```text
//!   a . . . . . e                   a . . . . e
//!   ------------+ . .               ----------+
//!               +------b--                    |.        The step is no sharp edge. The corner is one.
//!                                             |.
//!                                             |b
//! ```

use super::indexed::Adjacency;
use crate::kernel::{Triangle, Vertex};
use crate::surface::regions::least_smooth_cosine;
use glam::DVec3;

/// The length of the chords, in tolerances. A step as high as the tolerance then bends by 30°.
pub(super) const CHORD: f64 = 2.0;
/// A cut that winds about for longer than this is in noise, and its end is as good as any point.
const MOST_STEPS: usize = 200;

/// Tells sharp edges from others.
pub(super) struct Bends<'a> {
    input: &'a Adjacency<'a>,
    chord: f64,
    least_cosine: f64,
}

impl<'a> Bends<'a> {
    /// An edge is sharp if it bends by more than `degrees`, both between its own triangles and between the chords.
    pub fn new(input: &'a Adjacency<'a>, tolerance: f64, degrees: f64) -> Self {
        Self { input, chord: CHORD * tolerance, least_cosine: least_smooth_cosine(degrees) }
    }

    pub fn is_sharp(&self, ends: [Vertex; 2], triangles: [Triangle; 2]) -> bool {
        let [one, other] = triangles;
        if self.input.normals[one].dot(self.input.normals[other]) >= self.least_cosine {
            return false;
        }
        let [a, b] = ends.map(|end| self.input.plc.vertices[end]);
        let [before, after] = [[other, one], [one, other]].map(|step| self.chord_across(a.midpoint(b), b - a, step));
        -before.dot(after) < self.least_cosine
    }

    /// The direction from `origin` to where the cut square to `axis` leaves the ball of one chord around it.
    fn chord_across(&self, origin: DVec3, axis: DVec3, [mut previous, mut triangle]: [Triangle; 2]) -> DVec3 {
        let mut reached = origin;
        for _ in 0..MOST_STEPS {
            let shape = self.input.shape(triangle);
            let heights = shape.map(|corner| (corner - origin).dot(axis));
            let crosses = |&slot: &usize| (heights[slot] < 0.0) != (heights[(slot + 1) % 3] < 0.0);
            let neighbours = self.input.neighbours[triangle];
            let Some(exit) = (0..3).filter(crosses).find(|&slot| neighbours[slot] != previous) else { break };
            let end = (exit + 1) % 3;
            let crossing = shape[exit].lerp(shape[end], heights[exit] / (heights[exit] - heights[end]));
            if crossing.distance(origin) >= self.chord {
                reached = leave_ball(origin, self.chord, reached, crossing);
                break;
            }
            reached = crossing;
            if neighbours[exit].is_none() {
                break;
            }
            (previous, triangle) = (triangle, neighbours[exit]);
        }
        (reached - origin).normalize_or_zero()
    }
}

/// Where the way from a point inside a ball to one outside it leaves the ball.
pub(super) fn leave_ball(centre: DVec3, radius: f64, inside: DVec3, outside: DVec3) -> DVec3 {
    let direction = (outside - inside).normalize_or_zero();
    let along = (centre - inside).dot(direction);
    inside + direction * (along + (along * along + radius * radius - inside.distance_squared(centre)).max(0.0).sqrt())
}
