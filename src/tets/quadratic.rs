//! The 10-node tetrahedron, and bounds on its Jacobian.
//!
//! In barycentric coordinates λ, it is x(λ) = Σ λᵢ pᵢ + Σ 4 λᵢ λⱼ bᵢⱼ, where the *bulge* bᵢⱼ is the way from the middle
//! of an edge to its node. The Jacobian matrix is linear in λ, so it is known from those at the four corners. Its
//! determinant is a cubic, which lies between the least and the greatest of its 20 Bézier coefficients. Where that is
//! too loose, the element is halved: the matrix at the new corner is the mean of two.
//!
//! Source: Johnen, Remacle and Geuzaine 2013, "Geometrical validity of curvilinear finite elements".

use glam::{DMat3, DVec3};

/// The corners of each edge, in the order in which most formats list the mid-edge nodes. That is not the order of
/// [`EDGES`](super::EDGES).
pub(crate) const NODE_EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];

/// The lower bound is taken to be tight once it is within this share of a value that the Jacobian has.
const PRECISION: f64 = 0.01;
/// A Jacobian that so many halvings do not tell from zero counts as not positive.
const MOST_HALVINGS: usize = 400;
/// What rounding can change a coefficient by, as a share of the product of the greatest sizes of the three columns. Each
/// halving adds an ulp to the entries.
const ROUNDING: f64 = 8.0 * MOST_HALVINGS as f64 * f64::EPSILON;

/// For each choice of a corner for the three columns, the coefficient that its determinant goes into, and its share.
const TERMS: [(usize, f64); 64] = {
    let mut terms = [(0, 0.0); 64];
    let mut choice = 0;
    while choice < 64 {
        let (i, j, k) = (choice / 16, choice / 4 % 4, choice % 4);
        let (low, high) = if i < j { (i, j) } else { (j, i) };
        let (a, b, c) = if k < low {
            (k, low, high)
        } else if k < high {
            (low, k, high)
        } else {
            (low, high, k)
        };
        let orders = if a == c {
            1.0
        } else if a == b || b == c {
            3.0
        } else {
            6.0
        };
        terms[choice] = (a + b * (b + 1) / 2 + c * (c + 1) * (c + 2) / 6, 1.0 / orders);
        choice += 1;
    }
    terms
};

#[derive(Clone, Copy)]
pub(crate) struct QuadraticTet {
    pub corners: [DVec3; 4],
    /// In the order of [`NODE_EDGES`].
    pub bulges: [DVec3; 6],
}

impl QuadraticTet {
    /// The element with these corners and mid-edge nodes, moved to the origin and multiplied by `scale`.
    pub fn through(nodes: [DVec3; 10], scale: f64) -> Self {
        let nodes = nodes.map(|node| (node - nodes[0]) * scale);
        let bulge = |edge: usize| nodes[4 + edge] - nodes[NODE_EDGES[edge][0]].midpoint(nodes[NODE_EDGES[edge][1]]);
        Self { corners: std::array::from_fn(|corner| nodes[corner]), bulges: std::array::from_fn(bulge) }
    }

    /// The Jacobian with straight edges, which is six times the volume.
    pub fn straight_jacobian(&self) -> f64 {
        self.straight_matrix().determinant()
    }

    /// Each is an affine function of any one node.
    pub fn coefficients(&self) -> [f64; 20] {
        coefficients(&self.matrices())
    }

    pub fn volume(&self) -> f64 {
        self.coefficients().iter().sum::<f64>() / 120.0
    }

    /// A lower bound on the Jacobian throughout, over the size of the straight one. It is tight unless it is over `enough`.
    pub fn least_scaled_jacobian(&self, enough: f64) -> f64 {
        let whole = self.matrices();
        let straight = self.straight_jacobian().abs().max(f64::MIN_POSITIVE);
        let size = |column| whole.iter().map(|matrix| matrix.col(column).abs().element_sum()).fold(0.0, f64::max);
        let rounding = ROUNDING * size(0) * size(1) * size(2);
        let (mut bound, mut least_value) = (f64::INFINITY, f64::INFINITY);
        let mut halvings = 0..MOST_HALVINGS;
        let mut waiting: smallvec::SmallVec<[_; 2]> = smallvec::smallvec![whole];
        while let Some(part) = waiting.pop() {
            let least = coefficients(&part).into_iter().fold(f64::INFINITY, f64::min);
            least_value = part.iter().map(DMat3::determinant).fold(least_value, f64::min);
            let is_settled =
                least - rounding >= enough * straight || least >= least_value - PRECISION * least_value.abs();
            if is_settled || halvings.next().is_none() {
                bound = bound.min(least);
            } else {
                waiting.extend(halves(part));
            }
        }
        // What overflowed has proved nothing.
        if rounding.is_finite() { ((bound - rounding) / straight).clamp(f64::MIN, f64::MAX) } else { f64::MIN }
    }

    /// Whether the Jacobian is sure to be positive throughout.
    pub fn is_positive(&self) -> bool {
        self.least_scaled_jacobian(f64::EPSILON) > 0.0
    }

    fn straight_matrix(&self) -> DMat3 {
        let [a, b, c, d] = self.corners;
        DMat3::from_cols(b - a, c - a, d - a)
    }

    /// The Jacobian matrix at each corner.
    fn matrices(&self) -> [DMat3; 4] {
        let mut between = [[DVec3::ZERO; 4]; 4];
        for ([i, j], bulge) in NODE_EDGES.into_iter().zip(self.bulges) {
            (between[i][j], between[j][i]) = (bulge, bulge);
        }
        let straight = self.straight_matrix();
        between.map(|[first, u, v, w]| straight + DMat3::from_cols(u - first, v - first, w - first) * 4.0)
    }
}

fn coefficients(matrices: &[DMat3; 4]) -> [f64; 20] {
    let mut sums = [0.0; 20];
    for pair in 0..16 {
        let cross = matrices[pair / 4].x_axis.cross(matrices[pair % 4].y_axis);
        for (matrix, &(coefficient, share)) in matrices.iter().zip(&TERMS[4 * pair..]) {
            sums[coefficient] += share * cross.dot(matrix.z_axis);
        }
    }
    sums
}

/// Halves the edge along which the matrix changes most.
fn halves(part: [DMat3; 4]) -> [[DMat3; 4]; 2] {
    let change =
        |&[i, j]: &[usize; 2]| (part[i] - part[j]).to_cols_array().map(|x| x * x).iter().sum::<f64>().to_bits();
    let ends @ [i, j] = NODE_EDGES.into_iter().max_by_key(change).unwrap_or_default();
    ends.map(|end| {
        let mut half = part;
        half[end] = (part[i] + part[j]) * 0.5;
        half
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use glam::dvec3;
    use proptest::prelude::*;

    fn unit(bulges: [DVec3; 6]) -> QuadraticTet {
        QuadraticTet { corners: [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z], bulges }
    }

    fn with_first_bulge(bulge: DVec3) -> QuadraticTet {
        unit(std::array::from_fn(|edge| if edge == 0 { bulge } else { DVec3::ZERO }))
    }

    /// By central differences of the map itself, which are exact for a quadratic.
    fn jacobian_at(element: &QuadraticTet, place: DVec3) -> f64 {
        let map = |place: DVec3| {
            let weights = [1.0 - place.element_sum(), place.x, place.y, place.z];
            let bends =
                NODE_EDGES.iter().zip(element.bulges).map(|(&[i, j], bulge)| 4.0 * weights[i] * weights[j] * bulge);
            place + bends.sum::<DVec3>()
        };
        let [u, v, w] = DVec3::AXES.map(|axis| (map(place + axis) - map(place - axis)) / 2.0);
        u.cross(v).dot(w)
    }

    #[test]
    fn a_node_at_the_quarter_point_makes_the_jacobian_vanish() {
        let least = |shift| with_first_bulge(dvec3(shift, 0.0, 0.0)).least_scaled_jacobian(f64::INFINITY);
        assert!((least(0.0) - 1.0).abs() < 1e-9 && (least(0.125) - 0.5).abs() < 1e-9);
        let is_positive = |shift| with_first_bulge(dvec3(shift, 0.0, 0.0)).is_positive();
        assert_eq!([0.2499, 0.25, -0.25, 0.3].map(is_positive), [true, false, false, false]);
    }

    #[test]
    fn a_bulge_adds_a_third_of_itself_times_the_area_that_it_lifts() {
        let volume = with_first_bulge(dvec3(0.0, 0.0, -0.3)).volume();
        assert!((volume - (1.0 / 6.0 + 0.3 * 0.5 / 3.0)).abs() < 1e-15);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_bound_is_under_every_sample_and_near_the_least(bulges: [[i8; 3]; 6]) {
            let element = unit(bulges.map(|bulge| DVec3::from(bulge.map(f64::from)) / 800.0));
            let grid = (0..13 * 13 * 13).map(|index| [index % 13, index / 13 % 13, index / 169]);
            let places = grid.filter(|place| place.iter().sum::<i32>() <= 12).map(|place| DVec3::from(place.map(f64::from)));
            let least = places.map(|place| jacobian_at(&element, place / 12.0)).fold(f64::INFINITY, f64::min);
            let bound = element.least_scaled_jacobian(f64::INFINITY);
            prop_assert!(bound <= least && bound > least - 0.05, "{bound} and {least}");
        }
    }
}
