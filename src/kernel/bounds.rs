//! Bounding boxes.

use glam::DVec3;

/// A closed, axis-aligned box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: DVec3,
    pub high: DVec3,
}

impl Bounds {
    /// The box that holds nothing, and changes no union.
    pub const EMPTY: Self = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };

    /// All of space.
    pub const ALL: Self = Self { low: DVec3::NEG_INFINITY, high: DVec3::INFINITY };

    /// The least box that holds the points.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self { low: point, high: point }))
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The box that is larger by `margin` on every side.
    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// Halved first, so that the sum cannot overflow.
    pub fn centre(&self) -> DVec3 {
        self.low * 0.5 + self.high * 0.5
    }

    /// The length of the diagonal, found without squares that could overflow or underflow.
    pub fn diagonal(&self) -> f64 {
        let size = self.high - self.low;
        libm::hypot(libm::hypot(size.x, size.y), size.z)
    }

    /// Whether the boxes share a point. Touching counts.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.low.cmple(other.high) & other.low.cmple(self.high)).all()
    }

    /// Whether `other` is inside, and does not touch the sides.
    #[inline]
    pub fn surrounds(&self, other: &Self) -> bool {
        (self.low.cmplt(other.low) & other.high.cmplt(self.high)).all()
    }

    /// Zero for a point inside.
    #[inline]
    pub fn distance_squared(&self, point: DVec3) -> f64 {
        (self.low - point).max(point - self.high).max(DVec3::ZERO).length_squared()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    #[test]
    fn a_box_is_closed() {
        let bounds = Bounds::of([dvec3(2.0, 0.0, 6.0), dvec3(0.0, 3.0, 0.0)]);
        assert_eq!((bounds.centre(), bounds.diagonal()), (dvec3(1.0, 1.5, 3.0), 7.0));
        assert!(bounds.overlaps(&Bounds::of([bounds.high])));
        assert!(!bounds.overlaps(&Bounds::of([dvec3(2f64.next_up(), 1.0, 1.0)])));
        assert!(!bounds.overlaps(&Bounds::EMPTY));
        assert!(Bounds::ALL.surrounds(&bounds) && !bounds.surrounds(&Bounds::of([bounds.high])));
        assert_eq!(bounds.distance_squared(DVec3::ONE), 0.0);
        assert_eq!(bounds.distance_squared(dvec3(-3.0, 1.0, 10.0)), 25.0);
    }

    #[test]
    fn huge_and_tiny_boxes_have_a_centre_and_a_diagonal() {
        assert_eq!(Bounds::of([DVec3::MAX]).centre(), DVec3::MAX);
        for size in [1e-300, 1e300] {
            assert_eq!(Bounds::of([DVec3::ZERO, DVec3::X * size]).diagonal(), size);
        }
    }
}
