//! Points with rational coordinates. They exist only while a face is being cut.

use crate::kernel::Sign;
use crate::kernel::explicit::orient2d;
use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, DivRem, UnsignedAbs};
use glam::DVec3;
use std::array::from_fn;
use std::borrow::Cow;
use std::cmp::Ordering;

/// x, y and z, times the fourth number, which is positive.
type Homogeneous = [IBig; 4];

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

fn sign(value: &IBig) -> Sign {
    value.cmp(&IBig::ZERO).into()
}

fn determinant([a, b, c]: [[&IBig; 3]; 3]) -> IBig {
    a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])
}

fn homogeneous(point: DVec3) -> Homogeneous {
    let parts = [point.x, point.y, point.z, 1.0].map(|value| {
        let (field, fraction) = ((value.to_bits() >> 52) as i32 & 0x7ff, value.to_bits() as i64 & ((1 << 52) - 1));
        let mantissa = if field == 0 { fraction } else { fraction | 1 << 52 };
        let zeros = mantissa.trailing_zeros().min(63);
        let exponent = if mantissa == 0 { 1023 + 52 } else { field.max(1) + zeros as i32 };
        ((mantissa >> zeros) * if value < 0.0 { -1 } else { 1 }, exponent)
    });
    let least = parts.iter().fold(i32::MAX, |least, part| least.min(part.1));
    parts.map(|(mantissa, exponent)| IBig::from(mantissa) << (exponent - least) as usize)
}

/// The f64 nearest to a quotient, and whether it is exact.
fn divide(numerator: &IBig, denominator: &IBig) -> (f64, bool) {
    if numerator.is_zero() {
        return (0.0, true);
    }
    let (top, bottom) = (numerator.unsigned_abs(), denominator.unsigned_abs());
    let shift = 63 + bottom.bit_len() as i32 - top.bit_len() as i32;
    let (quotient, remainder) = (top << shift.max(0) as usize).div_rem(bottom << (-shift).max(0) as usize);
    let bits = u64::try_from(quotient).expect("the shift leaves 63 or 64 bits") | u64::from(!remainder.is_zero());
    let scale = |exponent: i32| f64::from_bits(((1023 + exponent.clamp(-1022, 1023)) as u64) << 52);
    let value = bits as f64 * scale(-shift / 2) * scale(-shift + shift / 2);
    (
        if sign(numerator).is_negative() { -value } else { value },
        value.is_normal() && bits as f64 as u128 == bits.into(),
    )
}

impl Rational {
    fn homogeneous(&self) -> Cow<'_, Homogeneous> {
        self.exact.as_deref().map_or_else(|| Cow::Owned(homogeneous(self.near)), Cow::Borrowed)
    }

    /// Orders by x, then y, then z.
    pub fn compare(&self, other: &Self) -> Ordering {
        let along = |axis: usize| match self.near[axis].partial_cmp(&other.near[axis]) {
            Some(Ordering::Equal) if self.exact.is_some() || other.exact.is_some() => {
                let (a, b) = (self.homogeneous(), other.homogeneous());
                (&a[axis] * &b[3]).cmp(&(&b[axis] * &a[3]))
            }
            order => order.unwrap_or(Ordering::Equal),
        };
        along(0).then_with(|| along(1)).then_with(|| along(2))
    }
}

/// The zeros of a linear function.
pub(crate) struct Plane(Homogeneous);

impl Plane {
    pub fn through(corners: [DVec3; 3]) -> Self {
        let rows = corners.map(homogeneous);
        let minor = |columns: [usize; 3]| determinant(from_fn(|row| columns.map(|column| &rows[row][column])));
        Self([minor([1, 2, 3]), minor([2, 0, 3]), minor([0, 1, 3]), minor([1, 0, 2])])
    }

    /// The plane through two points that is parallel to `axis`.
    pub fn upright([a, b]: [&Rational; 2], axis: usize) -> Self {
        let (a, b, x, y) = (a.homogeneous(), b.homogeneous(), (axis + 1) % 3, (axis + 2) % 3);
        let minor = |i: usize, j: usize| &a[i] * &b[j] - &a[j] * &b[i];
        let mut factors = [IBig::ZERO; 4];
        (factors[x], factors[y], factors[3]) = (minor(y, 3), minor(3, x), minor(x, y));
        Self(factors)
    }

    /// The axis nearest to the normal. It is the same for all triangles in one plane.
    pub fn axis(&self) -> usize {
        (0..3).max_by_key(|&axis| (&self.0[axis]).unsigned_abs()).unwrap_or_default()
    }

    /// Where the segment between two points on opposite sides meets the plane.
    pub fn crossing(&self, ends: [&Rational; 2]) -> Rational {
        let [a, b] = ends.map(Rational::homogeneous);
        let height = |point: &Homogeneous| (0..4).map(|i| &self.0[i] * &point[i]).sum::<IBig>().abs();
        let (a_height, b_height) = (height(&a), height(&b));
        let exact: Homogeneous = from_fn(|i| &a[i] * &b_height + &b[i] * &a_height);
        let rounded: [_; 3] = from_fn(|axis| divide(&exact[axis], &exact[3]));
        let near = DVec3::from(rounded.map(|(value, _)| value));
        Rational { near, exact: rounded.iter().any(|(_, is_exact)| !is_exact).then(|| Box::new(exact)) }
    }
}

/// The points as seen along `axis` from the last of them, and a bound on the error of those numbers.
fn flatten<const N: usize>(points: [&Rational; N], axis: usize) -> ([[f64; 2]; N], f64) {
    let flat = points.map(|point| [point.near[(axis + 1) % 3], point.near[(axis + 2) % 3]]);
    let error = 2.0 * f64::EPSILON * largest(&flat) + 1e-60;
    (flat.map(|[x, y]| [x - flat[N - 1][0], y - flat[N - 1][1]]), error)
}

fn largest(points: &[[f64; 2]]) -> f64 {
    points.as_flattened().iter().fold(0.0, |most, value| value.abs().max(most))
}

/// Positive if the points turn counter-clockwise when seen from the tip of `axis`.
pub(crate) fn turn(points: [&Rational; 3], axis: usize) -> Sign {
    if points.iter().all(|point| point.exact.is_none()) {
        return orient2d(points[0].near, points[1].near, points[2].near, axis);
    }
    let ([a, b, _], error) = flatten(points, axis);
    let estimate = a[0] * b[1] - a[1] * b[0];
    if estimate.is_finite() && estimate.abs() > 8.0 * error * (largest(&[a, b]) + error) {
        return Sign::of(estimate);
    }
    let rows = points.map(Rational::homogeneous);
    sign(&determinant(from_fn(|row| [(axis + 1) % 3, (axis + 2) % 3, 3].map(|column| &rows[row][column]))))
}

/// Positive if, seen along `axis`, the last point is in the circle through the others, which turn counter-clockwise.
pub(crate) fn in_circle(points: [&Rational; 4], axis: usize) -> Sign {
    let ([a, b, c, _], error) = flatten(points, axis);
    let term = |p: [f64; 2], q: [f64; 2], r: [f64; 2]| (p[0] * p[0] + p[1] * p[1]) * (q[0] * r[1] - q[1] * r[0]);
    let estimate = term(a, b, c) + term(b, c, a) + term(c, a, b);
    // Twelve products of four factors, each off by `error`, and as much again for rounding.
    let [p, q, r] = [a, b, c].map(|point| largest(&[point]) + error);
    if estimate.is_finite() && estimate.abs() > 32.0 * error * (p * q + q * r + r * p) * (p + q + r) {
        return Sign::of(estimate);
    }
    let origin = points[3].homogeneous();
    let rows: [[IBig; 3]; 3] = from_fn(|row| {
        let point = points[row].homogeneous();
        let [x, y] = [(axis + 1) % 3, (axis + 2) % 3].map(|i| &point[i] * &origin[3] - &origin[i] * &point[3]);
        let scale = &point[3] * &origin[3];
        [&x * &scale, &y * &scale, &x * &x + &y * &y]
    });
    sign(&determinant(from_fn(|row| rows[row].each_ref())))
}
