//! Exact predicates on any mix of explicit and implicit points.

use super::formulas::{Area, DiametralSphere, Dihedral, Dot, Formula, Sphere, Volume};
use super::handles::Vertex;
use super::numbers::Sign;
use super::points::Points;
use super::{filters, stages};

impl Points {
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
        let base = self.at(d);
        filters::volume(self.at(a) - base, self.at(c) - base, self.at(b) - base, self.delta_squared)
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
        match filters::sphere(
            self.at(a) - base,
            self.at(b) - base,
            self.at(c) - base,
            self.at(d) - base,
            self.delta_squared,
        ) {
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

/// Symbolic perturbation: each vertex is lifted off the paraboloid by infinitely more than any vertex before it.
///
/// Lifting `point` puts it outside. Lifting a corner puts `point` inside if it is on that corner's side of the
/// opposite face, which `orient` tells for the simplex with `point` in the corner's place.
fn break_tie<const N: usize>(simplex: [Vertex; N], point: Vertex, orient: impl Fn([Vertex; N]) -> Sign) -> bool {
    let mut order = simplex;
    order.sort_unstable();
    let later = order.into_iter().rev().take_while(|&corner| corner > point);
    let mut sides = later.map(|corner| orient(simplex.map(|vertex| if vertex == corner { point } else { vertex })));
    sides.find(|side| !side.is_zero()) == Some(Sign::Positive)
}
