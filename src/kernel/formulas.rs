//! Each predicate's polynomial, written once for every number type.

use super::numbers::Ring;

/// A homogeneous polynomial in `N` vectors, each from the predicate's first point to one of its others.
pub(crate) trait Formula<const N: usize> {
    const DEGREE: i32;
    fn evaluate<T: Ring>(&self, vectors: &[[T; 3]; N]) -> T;
}

#[inline(always)]
fn dot<T: Ring>(u: &[T; 3], v: &[T; 3]) -> T {
    u[0].times(&v[0]).plus(&u[1].times(&v[1])).plus(&u[2].times(&v[2]))
}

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

/// Positive if the last two vectors make an acute dihedral angle about the first.
pub(crate) struct Dihedral;

impl Formula<3> for Dihedral {
    const DEGREE: i32 = 4;
    #[inline(always)]
    fn evaluate<T: Ring>(&self, [edge, u, v]: &[[T; 3]; 3]) -> T {
        dot(&cross(u, edge), &cross(v, edge))
    }
}

/// Positive if the origin is inside the sphere through the tips of the vectors, a positive tetrahedron.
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
        let first = dot(c, c).times(&dab).minus(&dot(d, d).times(&abc));
        first.plus(&dot(a, a).times(&bcd).minus(&dot(b, b).times(&cda)))
    }
}

/// Positive if the tip of the last vector is inside the smallest sphere through the origin and the other two tips.
/// In their plane, that is the in-circle test.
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
