//! The worst angles of a tetrahedron, from its lengths and areas, without a square root or a trigonometric function.
//!
//! ```text
//!   sin(dihedral angle at an edge) = 6 volume × length of the edge / (doubled area × doubled area of its two faces)
//!   sin(least angle of a face)     = doubled area / (longest edge × second longest edge)
//! ```
//!
//! Both are used squared, so all lengths, areas and sines in this file are squares.

use super::numbering::EDGES;
use crate::kernel::geometry::{angle, normal};
use glam::DVec3;

pub(crate) struct Measures {
    /// Of the edges, in the order of [`crate::tets::EDGES`].
    lengths: [f64; 6],
    /// The doubled areas of the faces opposite each corner.
    areas: [f64; 4],
    /// Six times the volume. This one is not squared.
    volume: f64,
}

impl Measures {
    #[inline(always)]
    pub fn new([a, b, c, d]: [DVec3; 4]) -> Self {
        let (u, v, w) = (b - a, c - a, d - a);
        let [n0, n1, n2, n3] = [(c - b).cross(d - b), v.cross(w), w.cross(u), u.cross(v)];
        Self {
            lengths: [
                u.length_squared(),
                v.length_squared(),
                w.length_squared(),
                c.distance_squared(b),
                d.distance_squared(b),
                d.distance_squared(c),
            ],
            areas: [n0.length_squared(), n1.length_squared(), n2.length_squared(), n3.length_squared()],
            volume: u.dot(n1),
        }
    }

    /// Whether the height above the largest face is at most `height`.
    #[inline(always)]
    pub fn is_lower_than(&self, height: f64) -> bool {
        let [a, b, c, d] = self.areas;
        self.volume * self.volume <= height * height * greater(greater(a, b), greater(c, d))
    }

    /// One over the least squared sine of a dihedral angle.
    #[inline(always)]
    pub fn inverse_dihedral_sine(&self) -> f64 {
        let [a, b, c, d] = self.areas;
        let [ab, ac, ad, bc, bd, cd] = self.lengths;
        // Over the common denominator of all four areas, the six sines can be compared with a single division.
        let first_two = lesser(ab * a * b, ac * a * c);
        let least = lesser(lesser(first_two, lesser(ad * a * d, bc * b * c)), lesser(bd * b * d, cd * c * d));
        (a * b) * (c * d) / (self.volume * self.volume * least)
    }

    /// The least squared sine of a dihedral angle. A face of no area gives a NaN, and `max` makes that 0.
    #[inline(always)]
    pub fn least_dihedral_sine(&self) -> f64 {
        self.inverse_dihedral_sine().recip().max(0.0)
    }

    /// Whether the least angle of some face has a squared sine under `target`.
    #[inline(always)]
    pub fn has_face_sine_under(&self, target: f64) -> bool {
        let products = self.long_edge_products();
        // `|` makes one branch of four.
        (0..4).fold(false, |is_under, face| is_under | (target * products[face] > self.areas[face]))
    }

    /// One over the squared sine of the least face angle.
    #[inline(always)]
    pub fn inverse_face_sine(&self) -> f64 {
        let products = self.long_edge_products();
        (0..4).fold(0.0, |most, face| greater(products[face] / self.areas[face], most))
    }

    /// For each face, the product of its two greatest lengths.
    #[inline(always)]
    fn long_edge_products(&self) -> [f64; 4] {
        let [ab, ac, ad, bc, bd, cd] = self.lengths;
        let product = |p: f64, q: f64, r: f64| greater(p * q, greater(p, q) * r);
        [product(bc, bd, cd), product(ac, ad, cd), product(ab, ad, bd), product(ab, ac, bc)]
    }
}

pub(crate) fn sine_squared(degrees: f64) -> f64 {
    let sine = libm::sin(degrees.to_radians());
    sine * sine
}

/// The least squared sine of a tetrahedron's dihedral angles. It is 0 if that cannot be told.
#[inline]
pub(crate) fn least_sine_squared(shape: [DVec3; 4]) -> f64 {
    Measures::new(shape).least_dihedral_sine()
}

/// The least dihedral angle itself, in radians. Unlike the sine, it overlooks angles near 180°.
pub(crate) fn least_dihedral_angle(shape: [DVec3; 4]) -> f64 {
    let at_edge = |[i, j, k, l]: [usize; 4]| {
        let [one, other] = [k, l].map(|tip| normal([shape[i], shape[j], shape[tip]]));
        angle(one, other)
    };
    EDGES.into_iter().map(at_edge).fold(f64::INFINITY, f64::min)
}

/// One instruction, where `f64::min` takes several to pass over a NaN.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// One instruction, where `f64::max` takes several to pass over a NaN.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
