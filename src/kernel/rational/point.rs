//! A point with rational coordinates.

use super::homogeneous::{Homogeneous, W, divide, homogeneous};
use glam::DVec3;
use std::borrow::Cow;
use std::cmp::Ordering;

#[derive(Clone)]
pub(crate) struct Rational {
    /// The nearest f64 point. It depends on the point alone, and not on how it was found.
    pub near: DVec3,
    /// `None` if `near` is exact.
    exact: Option<Box<Homogeneous>>,
}

impl From<DVec3> for Rational {
    fn from(near: DVec3) -> Self {
        Self { near, exact: None }
    }
}

impl Rational {
    pub(super) fn from_homogeneous(exact: Homogeneous) -> Self {
        let quotients: [_; 3] = std::array::from_fn(|axis| divide(&exact[axis], &exact[W]));
        let near = DVec3::from(quotients.map(|quotient| quotient.value));
        let is_rounded = quotients.iter().any(|quotient| !quotient.is_exact);
        Self { near, exact: is_rounded.then(|| Box::new(exact)) }
    }

    /// Whether `near` is the point itself.
    pub(super) fn is_plain(&self) -> bool {
        self.exact.is_none()
    }

    pub(super) fn homogeneous(&self) -> Cow<'_, Homogeneous> {
        match &self.exact {
            Some(exact) => Cow::Borrowed(exact),
            None => Cow::Owned(homogeneous(self.near)),
        }
    }

    /// Orders by x, then y, then z.
    pub fn compare(&self, other: &Self) -> Ordering {
        let along = |axis: usize| self.compare_along(axis, other);
        along(0).then_with(|| along(1)).then_with(|| along(2))
    }

    /// Rounding never turns an order round, so only coordinates that round alike need the whole numbers.
    fn compare_along(&self, axis: usize, other: &Self) -> Ordering {
        match self.near[axis].partial_cmp(&other.near[axis]) {
            Some(Ordering::Equal) if !self.is_plain() || !other.is_plain() => {
                let (a, b) = (self.homogeneous(), other.homogeneous());
                (&a[axis] * &b[W]).cmp(&(&b[axis] * &a[W]))
            }
            order => order.unwrap_or(Ordering::Equal),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    fn point(coordinates: [i64; 4]) -> Rational {
        Rational::from_homogeneous(coordinates.map(Into::into))
    }

    #[test]
    fn a_point_does_not_depend_on_how_it_is_written() {
        let [third, again] = [[1, 3, 0, 3], [7, 21, 0, 21]].map(point);
        assert_eq!([third.near, again.near], [dvec3(1.0 / 3.0, 1.0, 0.0); 2]);
        assert_eq!(third.compare(&again), Ordering::Equal);
        assert!(!third.is_plain() && point([3, 6, 9, 12]).is_plain());
    }

    #[test]
    fn points_that_round_alike_are_still_ordered() {
        // The nearest f64 is below a third, and that decides before y can.
        let third = point([1, 0, 0, 3]);
        let rounded = Rational::from(dvec3(1.0 / 3.0, 5.0, 0.0));
        assert_eq!([third.compare(&rounded), rounded.compare(&third)], [Ordering::Greater, Ordering::Less]);
        assert_eq!(third.compare(&point([1, 0, 1, 3])), Ordering::Less);
    }
}
