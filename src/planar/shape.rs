//! Approximate measures in f64. They steer quality and describe it, and never decide validity.

use crate::kernel::geometry;
use glam::DVec2;

/// The angle between two vectors, in degrees.
#[inline]
pub(crate) fn degrees_between(u: DVec2, v: DVec2) -> f64 {
    u.perp_dot(v).abs().atan2(u.dot(v)).to_degrees()
}

pub(crate) fn segment_distance(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    geometry::segment_distance_squared(point.extend(0.0), a.extend(0.0), b.extend(0.0)).sqrt()
}

/// Where the point of the line through `a` and `b` nearest to `point` is: 0 at `a`, 1 at `b`.
pub(crate) fn parameter(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    geometry::parameter_on_line(point.extend(0.0), a.extend(0.0), b.extend(0.0))
}

pub(crate) fn centroid([a, b, c]: [DVec2; 3]) -> DVec2 {
    (a + b + c) / 3.0
}

/// A counter-clockwise triangle, seen from its shortest edge.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The index of the corner at which the shortest edge starts.
    pub first: usize,
    pub from: DVec2,
    pub to: DVec2,
    /// The corner with the smallest angle.
    pub apex: DVec2,
    pub shortest_squared: f64,
    pub longest_squared: f64,
    pub area: f64,
}

impl Shape {
    #[inline(always)]
    pub fn of([a, b, c]: [DVec2; 3]) -> Self {
        let (ab, bc, ca) = (a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
        let (first, from, to, apex, shortest_squared) = if ab <= bc && ab <= ca {
            (0, a, b, c, ab)
        } else if bc <= ca {
            (1, b, c, a, bc)
        } else {
            (2, c, a, b, ca)
        };
        let area = 0.5 * (to - from).perp_dot(apex - from).abs();
        Self { first, from, to, apex, shortest_squared, longest_squared: ab.max(bc).max(ca), area }
    }

    /// The tangent of the smallest angle.
    #[inline(always)]
    pub fn tangent(&self) -> f64 {
        2.0 * self.area / (self.from - self.apex).dot(self.to - self.apex)
    }

    #[inline]
    pub fn min_angle(&self) -> f64 {
        self.tangent().atan().to_degrees()
    }

    /// How far from the middle of the shortest edge a point on its bisector sees it under an angle.
    #[inline]
    pub fn height_for(&self, tangent_of_half: f64) -> f64 {
        0.5 * self.shortest_squared.sqrt() / tangent_of_half
    }

    /// How far the circumcentre is from the middle of the shortest edge.
    #[inline]
    pub fn centre_height(&self) -> f64 {
        self.height_for(self.tangent())
    }

    /// The point on the bisector of the shortest edge, this far into the triangle's side.
    #[inline]
    pub fn on_bisector(&self, height: f64) -> DVec2 {
        let edge = self.to - self.from;
        self.from + (edge * 0.5 + edge.perp() * (height / self.shortest_squared.sqrt()))
    }
}
