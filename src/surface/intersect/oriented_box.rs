//! Boxes at any angle, which fit bundles of long slanted triangles.
//!
//! They only ever rule pairs out, so all errors must be to the safe side: a box surely holds what it was made from,
//! and two boxes are called apart only if they surely are.

use crate::kernel::box_tree::Bounds;
use glam::DVec3;

/// Relative to the coordinates, a hundred times what rounding and the axes' skew can cost the separation test.
const RELATIVE_SLACK: f64 = 1e-12;
/// Covers underflow, where errors are not relative.
const ABSOLUTE_SLACK: f64 = 1e-100;
/// The most that the cosine between two axes may be. The normal of a needle can be too inexact for that.
const MOST_SKEW: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(super) struct OrientedBox {
    centre: DVec3,
    /// Of unit length and square to each other, up to rounding.
    axes: [DVec3; 3],
    /// Half the size along each of the axes.
    half_size: DVec3,
}

impl OrientedBox {
    pub fn upright(bounds: &Bounds) -> Self {
        Self::spanning(DVec3::AXES, bounds)
    }

    /// The box around `points`, grown by `margin`, that is lined up with the longest edge and the plane of `guide`.
    /// `None` if the guide is too thin to give axes.
    pub fn along(guide: [DVec3; 3], points: impl Iterator<Item = DVec3>, margin: f64) -> Option<Self> {
        let [a, b, c] = guide;
        let edges = [b - a, c - b, a - c];
        let longest = DVec3::from(edges.map(DVec3::length_squared)).max_position();
        let along = edges[longest].try_normalize()?;
        let across = edges[0].cross(edges[1]).cross(along).try_normalize()?;
        if along.dot(across).abs() > MOST_SKEW {
            return None;
        }
        let axes = [along, across, along.cross(across)];
        let bounds = Bounds::of(points.map(|point| DVec3::from(axes.map(|axis| axis.dot(point)))));
        Some(Self::spanning(axes, &bounds.grown(margin)))
    }

    /// `bounds` has coordinates along `axes`.
    fn spanning(axes: [DVec3; 3], bounds: &Bounds) -> Self {
        let middle = bounds.centre();
        let centre = axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z;
        let slack = RELATIVE_SLACK * bounds.low.abs().max(bounds.high.abs()).max_element() + ABSOLUTE_SLACK;
        Self { centre, axes, half_size: (bounds.high - bounds.low) * 0.5 + slack }
    }

    /// How far the box reaches from its centre along `direction`, times the length of that.
    fn reach(&self, direction: DVec3) -> f64 {
        DVec3::from(self.axes.map(|axis| axis.dot(direction))).abs().dot(self.half_size)
    }

    /// Whether the two are surely disjoint, because their shadows on some line are.
    ///
    /// A complete test tries fifteen lines. This one tries the six axes, the thinnest first, and the line that is
    /// square to both long axes, which parts needles that pass each other.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let between = other.centre - self.centre;
        let separates = |direction: DVec3| {
            let gap = between.dot(direction).abs() - self.reach(direction) - other.reach(direction);
            // A gap that has underflowed or overflowed proves nothing.
            (f64::MIN_POSITIVE..f64::MAX).contains(&gap)
        };
        (0..3).rev().any(|axis| separates(self.axes[axis]) || separates(other.axes[axis]))
            || separates(self.axes[0].cross(other.axes[0]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::grid_point;
    use proptest::prelude::*;

    fn around(triangle: [DVec3; 3], margin: f64) -> Option<OrientedBox> {
        OrientedBox::along(triangle, triangle.into_iter(), margin)
    }

    #[test]
    fn slanted_needles_side_by_side_are_apart_unless_the_margin_joins_them() {
        let first = [DVec3::ZERO, DVec3::splat(10.0), DVec3::new(10.0, 10.1, 10.0)];
        let second = first.map(|corner| corner + DVec3::X);
        assert!(Bounds::of(first).overlaps(&Bounds::of(second)));
        let are_apart = |margin| around(first, margin).unwrap().is_apart_from(&around(second, margin).unwrap());
        assert_eq!([0.0, 0.5].map(are_apart), [true, false]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn triangles_with_a_common_corner_are_never_apart(points in proptest::array::uniform5(grid_point(5))) {
            let [common, a, b, c, d] = points.map(|point| point * 0.1 + 1000.0);
            if let (Some(first), Some(second)) = (around([common, a, b], 0.0), around([c, common, d], 0.0)) {
                prop_assert!(!first.is_apart_from(&second));
            }
        }
    }
}
