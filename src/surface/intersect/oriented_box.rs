//! Boxes at any angle, which fit bundles of long slanted triangles.

use crate::kernel::box_tree::Bounds;
use glam::DVec3;

/// Relative to the coordinates, a hundred times what rounding and the axes' skew can cost the separation test.
const SLACK: f64 = 1e-12;

/// It surely holds what it was made from.
#[derive(Clone, Copy)]
pub(in crate::surface) struct OrientedBox {
    centre: DVec3,
    axes: [DVec3; 3],
    half: DVec3,
}

impl OrientedBox {
    pub fn upright(bounds: &Bounds) -> Self {
        Self::spanning(DVec3::AXES, bounds)
    }

    /// The box around `points` that is lined up with the longest edge and the plane of `guide`.
    pub fn along(guide: [DVec3; 3], points: impl Iterator<Item = DVec3>, margin: f64) -> Option<Self> {
        let [a, b, c] = guide;
        let edges = [b - a, c - b, a - c];
        let long = edges[DVec3::from(edges.map(DVec3::length_squared)).max_position()].try_normalize()?;
        let across = edges[0].cross(edges[1]).cross(long).try_normalize()?;
        if long.dot(across).abs() > 4.0 * f64::EPSILON {
            return None;
        }
        let axes = [long, across, long.cross(across)];
        let bounds = Bounds::of(points.map(|point| DVec3::from(axes.map(|axis| axis.dot(point)))));
        Some(Self::spanning(axes, &bounds.grown(margin)))
    }

    fn spanning(axes: [DVec3; 3], bounds: &Bounds) -> Self {
        let (middle, slack) = (bounds.centre(), SLACK * bounds.low.abs().max(bounds.high.abs()).max_element());
        let centre = axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z;
        Self { centre, axes, half: (bounds.high - bounds.low) * 0.5 + (slack + 1e-100) }
    }

    fn reach(&self, direction: DVec3) -> f64 {
        DVec3::from(self.axes.map(|axis| axis.dot(direction))).abs().dot(self.half)
    }

    /// Whether the two are surely disjoint.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let between = other.centre - self.centre;
        let separates = |direction: DVec3| {
            (f64::MIN_POSITIVE..f64::MAX)
                .contains(&(between.dot(direction).abs() - self.reach(direction) - other.reach(direction)))
        };
        (0..3).rev().any(|axis| separates(self.axes[axis]) || separates(other.axes[axis]))
            || separates(self.axes[0].cross(other.axes[0]))
    }
}
