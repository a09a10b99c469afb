//! Exact predicates on any mix of explicit and implicit points.
//!
//! They are about the true points, and not the rounded ones. The two that Delaunay insertion calls in its inner loops
//! have a static filter inline. The others go straight to [`stages`].
//!
//! [`Points::in_circle`] and [`Points::in_sphere`] never answer "on it". [`break_tie`] decides, so that a set of points
//! has one Delaunay triangulation, whatever the order of insertion.

use super::formulas::{Area, DiametralSphere, Dihedral, Dot, Formula, Sphere, Volume};
use super::handles::Vertex;
use super::points::Points;
use super::sign::Sign;
use super::{filters, stages};

impl Points {
    /// Kept out of line, so that the loops around the filters stay small.
    #[inline(never)]
    fn sign<const N: usize>(&self, formula: &impl Formula<N>, base: Vertex, others: [Vertex; N]) -> Sign {
        stages::sign(formula, self.operand(base), others.map(|vertex| self.operand(vertex)))
    }

    /// Positive if `a b c` is counter-clockwise when seen from the tip of `axis`.
    pub fn orient2d(&self, [a, b, c]: [Vertex; 3], axis: usize) -> Sign {
        self.sign(&Area { axis }, a, [b, c])
    }

    /// Positive if `d` sees `a b c` counter-clockwise.
    #[inline]
    pub fn orient3d(&self, [a, b, c]: [Vertex; 3], d: Vertex) -> Sign {
        // Vectors from `d` see the triangle from its other side, so two corners change places.
        let base = self.at(d);
        filters::volume(self.at(a) - base, self.at(c) - base, self.at(b) - base, self.delta_squared())
            .unwrap_or_else(|| self.sign(&Volume, d, [a, c, b]))
    }

    /// Positive if the angle at `apex` between `a` and `b` is acute. Negative if `apex` encroaches on the segment.
    pub fn dot_sign(&self, apex: Vertex, a: Vertex, b: Vertex) -> Sign {
        self.sign(&Dot, apex, [a, b])
    }

    /// Positive if `c` and `d` make an acute dihedral angle about the edge.
    pub fn dihedral_sign(&self, [a, b]: [Vertex; 2], c: Vertex, d: Vertex) -> Sign {
        self.sign(&Dihedral, a, [b, c, d])
    }

    /// Positive if `point` encroaches on the triangle: it is inside the smallest sphere through the corners.
    pub fn in_diametral_sphere(&self, [a, b, c]: [Vertex; 3], point: Vertex) -> Sign {
        self.sign(&DiametralSphere, a, [b, c, point])
    }

    /// Whether `point` is inside the sphere of a positive tetrahedron, with ties broken by [`break_tie`].
    #[inline(always)]
    pub fn in_sphere(&self, tet: [Vertex; 4], point: Vertex) -> bool {
        let base = self.at(point);
        let [a, b, c, d] = tet;
        let [a, b, c, d] = [self.at(a) - base, self.at(b) - base, self.at(c) - base, self.at(d) - base];
        match filters::sphere(a, b, c, d, self.delta_squared()) {
            Some(sign) => sign.is_positive(),
            None => self.in_sphere_exactly(tet, point),
        }
    }

    #[inline(never)]
    fn in_sphere_exactly(&self, tet: [Vertex; 4], point: Vertex) -> bool {
        match self.sign(&Sphere, point, tet) {
            Sign::Zero => break_tie(tet, point, |[a, b, c, d]| self.orient3d([a, b, c], d)),
            sign => sign.is_positive(),
        }
    }

    /// Whether `point`, in the triangle's plane, is inside its circle. The plane must not be parallel to `axis`.
    /// Ties break as in [`Self::in_sphere`], so a facet's own triangulation agrees with the one in space.
    pub fn in_circle(&self, triangle: [Vertex; 3], point: Vertex, axis: usize) -> bool {
        match self.in_diametral_sphere(triangle, point) {
            Sign::Zero => {
                let facing = self.orient2d(triangle, axis);
                break_tie(triangle, point, |corners| self.orient2d(corners, axis) * facing)
            }
            sign => sign.is_positive(),
        }
    }
}

/// Whether `point`, which is exactly on the sphere of `simplex`, counts as inside it.
///
/// This is symbolic perturbation. Lift each vertex p to the height |p|²: a point is inside the sphere if it is below
/// the hyperplane through the lifted corners. Now raise each vertex by a hair, and by infinitely more than any vertex
/// before it. The latest vertex whose raising has any effect decides:
///
/// - Raising `point` puts it above the hyperplane, and so outside.
/// - Raising a corner tilts the hyperplane about the opposite face. That puts `point` inside if it is on the corner's
///   side of that face, outside if it is on the other, and does nothing if it is in the face's plane. `orient` tells
///   which, for the simplex with `point` in the corner's place.
fn break_tie<const N: usize>(simplex: [Vertex; N], point: Vertex, orient: impl Fn([Vertex; N]) -> Sign) -> bool {
    let mut corners = simplex;
    corners.sort_unstable();
    for corner in corners.into_iter().rev().take_while(|&corner| corner > point) {
        let side = orient(simplex.map(|vertex| if vertex == corner { point } else { vertex }));
        if !side.is_zero() {
            return side.is_positive();
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::points::Point;
    use glam::{DVec3, dvec3};
    use proptest::prelude::*;

    #[test]
    fn signs_are_as_the_kernel_draws_them() {
        let points = Points::explicit([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z, DVec3::splat(0.5)]);
        let [a, b, c, d, middle] = [0, 1, 2, 3, 4].map(Vertex);
        assert_eq!(points.orient2d([a, b, c], 2), Sign::Positive);
        assert_eq!(points.orient3d([a, b, c], d), Sign::Positive);
        assert_eq!([points.dot_sign(a, b, c), points.dot_sign(b, a, c)], [Sign::Zero, Sign::Positive]);
        assert_eq!(points.dihedral_sign([a, b], c, middle), Sign::Positive);
        assert_eq!(points.in_diametral_sphere([a, b, c], middle), Sign::Positive);
        assert!(points.in_sphere([a, b, c, d], middle));
    }

    #[test]
    fn implicit_points_stay_in_their_plane_though_rounding_takes_them_out() {
        // The triangle is small and far away, so rounding moves its points by far more than arithmetic errs.
        let corners = [dvec3(1.0, 0.0, 0.0), dvec3(0.0, 1.0, 0.0), dvec3(0.0, 0.0, 1.0)];
        let mut points = Points::explicit(corners.map(|corner| corner + 1e9));
        let corners = [0, 1, 2].map(Vertex);
        let [a, b, c, d] = [(0.1, 0.1), (0.7, 0.2), (0.2, 0.7), (0.3, 0.3)]
            .map(|(u, v)| points.push(Point::OnTriangle { corners, u, v }));
        assert_ne!(Points::explicit(points.rounded().to_vec()).orient3d([a, b, c], d), Sign::Zero);
        assert_eq!(points.orient3d([a, b, c], d), Sign::Zero);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        /// If two tetrahedra on a face disagreed on whether it is locally Delaunay, flips could go on for ever.
        #[test]
        fn both_sides_of_a_face_break_a_tie_alike(positions in crate::testing::grid_points(2, 5..6)) {
            let points = Points::explicit(positions);
            for shift in 0..5 {
                let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|index| Vertex((index + shift) % 5));
                for [b, c] in [[b, c], [c, b]] {
                    if points.orient3d([a, b, c], d).is_positive() && points.orient3d([a, c, b], e).is_positive() {
                        prop_assert_eq!(points.in_sphere([a, b, c, d], e), points.in_sphere([a, c, b, e], d));
                    }
                }
            }
        }
    }
}
