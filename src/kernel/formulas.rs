//! Each predicate's polynomial, written once for every number type.
//!
//! A formula sees only differences of points, so it does not depend on where the origin is. It is homogeneous: all its
//! terms have the same degree, so scaling the points changes no sign, and lets them be taken as whole numbers.
//!
//! The static filters count the roundings of [`Volume`] and [`Sphere`] as they are written here. Whoever changes the
//! order of their operations must count again.

use super::numbers::Ring;

/// A homogeneous polynomial in `N` vectors, each from the predicate's first point to one of its others.
pub(crate) trait Formula<const N: usize> {
    /// How many coordinates each term multiplies.
    const DEGREE: i32;
    fn evaluate<T: Ring>(&self, vectors: &[[T; 3]; N]) -> T;
}

#[inline(always)]
fn dot<T: Ring>(u: &[T; 3], v: &[T; 3]) -> T {
    u[0].times(&v[0]).plus(&u[1].times(&v[1])).plus(&u[2].times(&v[2]))
}

/// The determinant of two vectors on axes `i` and `j`.
#[inline(always)]
fn minor<T: Ring>(u: &[T; 3], v: &[T; 3], i: usize, j: usize) -> T {
    u[i].times(&v[j]).minus(&u[j].times(&v[i]))
}

#[inline(always)]
fn cross<T: Ring>(u: &[T; 3], v: &[T; 3]) -> [T; 3] {
    [minor(u, v, 1, 2), minor(u, v, 2, 0), minor(u, v, 0, 1)]
}

/// Positive if the two vectors turn counter-clockwise when seen from the tip of `axis`.
pub(crate) struct Area {
    pub axis: usize,
}

impl Formula<2> for Area {
    const DEGREE: i32 = 2;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [u, v]: &[[T; 3]; 2]) -> T {
        minor(u, v, (self.axis + 1) % 3, (self.axis + 2) % 3)
    }
}

/// Positive if the three vectors are right-handed.
pub(crate) struct Volume;

impl Formula<3> for Volume {
    const DEGREE: i32 = 3;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [u, v, w]: &[[T; 3]; 3]) -> T {
        dot(u, &cross(v, w))
    }
}

/// Positive if the two vectors make an acute angle.
pub(crate) struct Dot;

impl Formula<2> for Dot {
    const DEGREE: i32 = 2;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [u, v]: &[[T; 3]; 2]) -> T {
        dot(u, v)
    }
}

/// Positive if the last two vectors make an acute dihedral angle about the first. That is the angle between the
/// normals of their two planes.
pub(crate) struct Dihedral;

impl Formula<3> for Dihedral {
    const DEGREE: i32 = 4;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [edge, u, v]: &[[T; 3]; 3]) -> T {
        dot(&cross(u, edge), &cross(v, edge))
    }
}

/// Positive if the origin is inside the sphere through the tips of the vectors, a positive tetrahedron.
///
/// Lifting each point p to the height |p|² turns spheres into hyperplanes, so this is an orientation in four
/// dimensions: minus the determinant with the rows (p, |p|²). It is expanded along its last column, and the four
/// determinants that this leaves share six minors on x and y.
pub(crate) struct Sphere;

impl Formula<4> for Sphere {
    const DEGREE: i32 = 5;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [a, b, c, d]: &[[T; 3]; 4]) -> T {
        let (ab, bc, cd) = (minor(a, b, 0, 1), minor(b, c, 0, 1), minor(c, d, 0, 1));
        let (da, ac, bd) = (minor(d, a, 0, 1), minor(a, c, 0, 1), minor(b, d, 0, 1));
        let abc = a[2].times(&bc).minus(&b[2].times(&ac)).plus(&c[2].times(&ab));
        let bcd = b[2].times(&cd).minus(&c[2].times(&bd)).plus(&d[2].times(&bc));
        let cda = c[2].times(&da).plus(&d[2].times(&ac)).plus(&a[2].times(&cd));
        let dab = d[2].times(&ab).plus(&a[2].times(&bd)).plus(&b[2].times(&da));
        let lifted_c_d = dot(c, c).times(&dab).minus(&dot(d, d).times(&abc));
        let lifted_a_b = dot(a, a).times(&bcd).minus(&dot(b, b).times(&cda));
        lifted_c_d.plus(&lifted_a_b)
    }
}

/// Positive if the tip of the last vector is inside the smallest sphere through the origin and the other two tips.
/// In their plane, that is the in-circle test.
///
/// A sphere through the origin, with its centre at c, holds w if 2 c · w − |w|² > 0. Here, with the normal n = u × v,
/// c = (|u|² v − |v|² u) × n / 2|n|². Multiplying by |n|² takes the division away.
pub(crate) struct DiametralSphere;

impl Formula<3> for DiametralSphere {
    const DEGREE: i32 = 6;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [u, v, w]: &[[T; 3]; 3]) -> T {
        let normal = cross(u, v);
        let across = cross(&normal, w);
        let toward_centre = dot(u, u).times(&dot(v, &across)).minus(&dot(v, v).times(&dot(u, &across)));
        toward_centre.minus(&dot(w, w).times(&dot(&normal, &normal)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VECTORS: [[f64; 3]; 4] = [[1.0, 2.0, -3.0], [4.0, 0.0, 1.0], [-2.0, 5.0, 7.0], [3.0, -1.0, 2.0]];

    fn check_degree<const N: usize, F: Formula<N>>(formula: F) {
        let at = |scale: f64| formula.evaluate(&std::array::from_fn(|i| VECTORS[i].map(|x| x * scale)));
        assert_ne!(at(1.0), 0.0);
        assert_eq!(at(3.0), at(1.0) * 3f64.powi(F::DEGREE));
    }

    /// The fixed-width stage relies on this.
    #[test]
    fn each_formula_is_homogeneous_of_its_degree() {
        check_degree(Area { axis: 1 });
        check_degree(Volume);
        check_degree(Dot);
        check_degree(Dihedral);
        check_degree(Sphere);
        check_degree(DiametralSphere);
    }
}
