//! The part of one triangle that lies over another, in f64.

use crate::kernel::geometry::{area, normal};
use crate::surface::soup::rotations;
use glam::DVec3;
use smallvec::SmallVec;

type Polygon = SmallVec<[DVec3; 8]>;

/// A convex polygon over or under a triangle, its *base*.
pub(super) struct Overlay {
    /// Measured from a corner of the base.
    corners: Polygon,
    /// The unit normal of the base.
    up: DVec3,
}

impl Overlay {
    /// The part of `other` that is seen within `base`, and at least `inset` from its edges. `None` if there is none.
    pub fn new(base: [DVec3; 3], other: [DVec3; 3], inset: f64) -> Option<Self> {
        let (origin, up) = (base[0], normal(base).normalize_or_zero());
        let mut corners: Polygon = other.iter().map(|&corner| corner - origin).collect();
        for [from, to, _] in rotations(base) {
            let inward = up.cross(to - from).normalize_or_zero();
            corners = clip(&corners, |point| (point - (from - origin)).dot(inward) - inset);
        }
        (!corners.is_empty()).then_some(Self { corners, up })
    }

    /// Its least and its greatest height in front of the base.
    pub fn heights(&self) -> [f64; 2] {
        let heights = self.corners.iter().map(|corner| corner.dot(self.up));
        heights.fold([f64::MAX, f64::MIN], |[least, most], height| [least.min(height), most.max(height)])
    }

    /// How far it is from the base at most, on either side.
    pub fn distance(&self) -> f64 {
        let [least, most] = self.heights();
        most.max(-least)
    }

    pub fn area(&self) -> f64 {
        self.corners[1..].windows(2).map(|edge| area([self.corners[0], edge[0], edge[1]])).sum()
    }
}

/// The part of a convex polygon where the linear function `depth` is positive.
fn clip(polygon: &[DVec3], depth: impl Fn(DVec3) -> f64) -> Polygon {
    let mut clipped = Polygon::new();
    for (&point, &next) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (own_depth, next_depth) = (depth(point), depth(next));
        if own_depth > 0.0 {
            clipped.push(point);
        }
        if (own_depth > 0.0) != (next_depth > 0.0) {
            clipped.push(point.lerp(next, own_depth / (own_depth - next_depth)));
        }
    }
    clipped
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    #[test]
    fn only_the_part_over_the_base_counts() {
        let base = triangle([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        let slope = triangle([[-1.0, -1.0, -1.25], [5.0, -1.0, 4.75], [-1.0, 5.0, -1.25]]);
        let overlay = Overlay::new(base, slope, 0.0).unwrap();
        assert_near(overlay.heights()[0], -0.25, 1e-12);
        assert_near(overlay.distance(), 0.75, 1e-12);
        assert_near(overlay.area(), 0.5_f64.sqrt(), 1e-12);
        assert!(Overlay::new(base, slope, 0.3).is_none());
    }
}
