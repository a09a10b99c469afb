//! What the kernel's tests compare with: rational arithmetic and textbook determinants that share nothing with it.

use super::sign::Sign;
use glam::DVec3;
pub(super) use num_rational::BigRational as Q;
use num_traits::{One, Zero};

pub(super) type Exact = [Q; 3];

pub(super) fn q(value: f64) -> Q {
    Q::from_float(value).unwrap()
}

pub(super) fn exact(point: DVec3) -> Exact {
    point.to_array().map(q)
}

pub(super) fn sign(value: &Q) -> Sign {
    value.cmp(&Q::zero()).into()
}

pub(super) fn sub(a: &Exact, b: &Exact) -> Exact {
    std::array::from_fn(|k| &a[k] - &b[k])
}

pub(super) fn dot(a: &Exact, b: &Exact) -> Q {
    (0..3).map(|k| &a[k] * &b[k]).sum()
}

/// By Gaussian elimination.
pub(super) fn determinant(mut rows: Vec<Vec<Q>>) -> Q {
    let mut product = Q::one();
    for column in 0..rows.len() {
        let Some(pivot) = (column..rows.len()).find(|&row| !rows[row][column].is_zero()) else { return Q::zero() };
        rows.swap(pivot, column);
        let top = rows[column].clone();
        product *= if pivot == column { top[column].clone() } else { -top[column].clone() };
        for row in &mut rows[column + 1..] {
            let factor = &row[column] / &top[column];
            row.iter_mut().zip(&top).for_each(|(entry, above)| *entry -= above * &factor);
        }
    }
    product
}

/// Twice the signed area of a triangle, seen from the tip of the z axis.
pub(super) fn area([a, b, c]: [&Exact; 3]) -> Q {
    determinant([b, c].map(|corner| sub(corner, a)[..2].to_vec()).to_vec())
}

/// Six times the signed volume of a tetrahedron.
pub(super) fn volume([a, b, c, d]: [&Exact; 4]) -> Q {
    determinant([b, c, d].map(|corner| sub(corner, a).to_vec()).to_vec())
}

/// A row for each corner: its first `dimension` coordinates, from `point`, and the sum of their squares.
fn lifted(corners: &[&Exact], point: &Exact, dimension: usize) -> Vec<Vec<Q>> {
    let row = |corner: &&Exact| {
        let mut row = sub(corner, point)[..dimension].to_vec();
        row.push(row.iter().map(|x| x * x).sum());
        row
    };
    corners.iter().map(row).collect()
}

/// Positive if, seen from the tip of the z axis, `point` is inside the circle of a counter-clockwise triangle.
pub(super) fn circle_depth([a, b, c, point]: [&Exact; 4]) -> Q {
    determinant(lifted(&[a, b, c], point, 2))
}

/// Positive if `point` is inside the sphere of a positive tetrahedron.
pub(super) fn sphere_depth([a, b, c, d, point]: [&Exact; 5]) -> Q {
    -determinant(lifted(&[a, b, c, d], point, 3))
}
