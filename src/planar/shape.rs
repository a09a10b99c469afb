//! Approximate measures in f64. They steer quality and describe it, and never decide validity.

use crate::kernel::{Vertex, geometry};
use glam::DVec2;

/// The angle between two vectors, in degrees.
#[inline]
pub(super) fn degrees_between(u: DVec2, v: DVec2) -> f64 {
    geometry::angle(u.extend(0.0), v.extend(0.0)).to_degrees()
}

/// The distance from `point` to the nearest point between `a` and `b`.
pub(super) fn segment_distance(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    geometry::segment_distance_squared(point.extend(0.0), a.extend(0.0), b.extend(0.0)).sqrt()
}

/// Where the point of the line through `a` and `b` nearest to `point` is: 0 at `a`, 1 at `b`.
pub(super) fn parameter_on_line(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    geometry::parameter_on_line(point.extend(0.0), a.extend(0.0), b.extend(0.0))
}

pub(super) fn centroid([a, b, c]: [DVec2; 3]) -> DVec2 {
    (a + b + c) / 3.0
}

/// A counter-clockwise triangle, seen from its shortest edge.
///
/// ```text
///           apex             The smallest angle is opposite the shortest edge. It is at most 60°, so its tangent
///           /  \             grows with it, and angles can be compared with no trigonometry.
///          / c  \
///         /  :   \           The circumcentre c is on the bisector of that edge, and so is every point that
///        /   :    \          refinement tries instead. One number places such a point: its height above the edge.
///    from ---+---> to
/// ```
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// Which of the three corners `from` is.
    first: usize,
    pub from: DVec2,
    pub to: DVec2,
    pub apex: DVec2,
    pub shortest_squared: f64,
    pub longest_squared: f64,
    pub area: f64,
}

impl Shape {
    #[inline(always)]
    pub fn of([a, b, c]: [DVec2; 3]) -> Self {
        let [ab, bc, ca] = [a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)];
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

    /// The vertices at `from` and `to`, given the triangle's `corners`.
    #[inline]
    pub fn shortest_edge(&self, corners: [Vertex; 3]) -> [Vertex; 2] {
        [corners[self.first], corners[(self.first + 1) % 3]]
    }

    /// The middle of the shortest edge.
    #[inline(always)]
    pub fn midpoint(&self) -> DVec2 {
        self.from.midpoint(self.to)
    }

    /// The tangent of the smallest angle: the cross product of the two edges at the apex, over their dot product.
    #[inline(always)]
    pub fn tangent(&self) -> f64 {
        2.0 * self.area / (self.from - self.apex).dot(self.to - self.apex)
    }

    /// The smallest angle, in degrees.
    #[inline]
    pub fn min_angle(&self) -> f64 {
        libm::atan(self.tangent()).to_degrees()
    }

    /// The height from which the shortest edge is seen under an angle, given the tangent of half that angle.
    #[inline]
    pub fn height_for(&self, tangent_of_half: f64) -> f64 {
        0.5 * self.shortest_squared.sqrt() / tangent_of_half
    }

    /// The height of the circumcentre, which sees the edge under twice the angle that the apex does.
    #[inline]
    pub fn centre_height(&self) -> f64 {
        self.height_for(self.tangent())
    }

    /// The point of the bisector at this height.
    #[inline]
    pub fn on_bisector(&self, height: f64) -> DVec2 {
        let edge = self.to - self.from;
        self.from + (edge * 0.5 + edge.perp() * (height / self.shortest_squared.sqrt()))
    }

    pub fn circumcentre(&self) -> DVec2 {
        self.on_bisector(self.centre_height())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_points_2d, seeded};
    use glam::dvec2;
    use proptest::prelude::*;

    #[test]
    fn a_triangle_has_one_shape_from_whichever_corner_it_is_given() {
        let points = [dvec2(0.0, 0.0), dvec2(3.0, 0.0), dvec2(0.0, 4.0)];
        for corners in [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|corners| corners.map(Vertex)) {
            let shape = Shape::of(corners.map(|corner| points[corner.index()]));
            assert_eq!([shape.from, shape.to, shape.apex], points);
            assert_eq!(shape.shortest_edge(corners), [0, 1].map(Vertex));
            assert_eq!([shape.shortest_squared, shape.longest_squared, shape.area], [9.0, 25.0, 6.0]);
            assert_eq!(shape.tangent(), 0.75);
            assert_eq!(shape.circumcentre(), dvec2(1.5, 2.0));
        }
    }

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn the_least_angle_and_the_centre_are_those_of_the_definitions(points in grid_points_2d(7, 3..4)) {
            let turn = (points[1] - points[0]).perp_dot(points[2] - points[0]);
            prop_assume!(turn != 0.0);
            let [a, b, c] = (if turn > 0.0 { [0, 1, 2] } else { [0, 2, 1] }).map(|index| points[index]);
            let shape = Shape::of([a, b, c]);

            let angles = [[a, b, c], [b, c, a], [c, a, b]].map(|[at, p, q]| degrees_between(p - at, q - at));
            prop_assert!((shape.min_angle() - angles.into_iter().fold(180.0, f64::min)).abs() < 1e-9);
            let radii = [a, b, c].map(|corner| corner.distance(shape.circumcentre()));
            prop_assert!(radii.iter().all(|radius| (radius - radii[0]).abs() < 1e-9));
        }
    }
}
