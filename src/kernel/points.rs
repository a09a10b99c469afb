//! The store of explicit and implicit points.
//!
//! A point that splits an edge or a triangle must lie exactly on it, or the surface would get a dent, and rounded
//! coordinates rarely do. So such a point is *implicit*: it is defined by its parents and one or two parameters
//! (Diazzi, Dai, Panozzo and Attene 2026, §4.3.1). Unlike in the paper, the parents may be implicit too.
//!
//! A definition has no division, so its value is a [`Dyadic`] number. It is worked out once, when the point is made,
//! and predicates never see the parents:
//!
//! ```text
//!   coordinate = rounded + low + rest
//!                   |       |     └─ mostly zero. If not, the point is *long*, and the whole number is kept too
//!                   |       └─ the nearest f64 to what is left. Zero for an explicit point
//!                   └─ the nearest f64: what static filters and constructions use, and what is written
//! ```

use super::handles::Vertex;
use super::numbers::{Dyadic, Ring, binary_exponent, power_of_two};
use super::operand::Operand;
use super::powers::Powers;
use glam::DVec3;

/// How a point is defined. The implicit kinds lie exactly on the line or plane of their parents.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Point {
    Explicit(DVec3),
    /// `a + t (b − a)`: the paper's linear combination, or LNC.
    OnEdge {
        ends: [Vertex; 2],
        t: f64,
    },
    /// `a + u (b − a) + v (c − a)`: its barycentric point on a triangle, or BPT.
    OnTriangle {
        corners: [Vertex; 3],
        u: f64,
        v: f64,
    },
}

/// The points of a mesh, by vertex. Each part has a table of its own, since the hot loops read only the first.
#[derive(Clone, Default)]
pub(crate) struct Points {
    rounded: Vec<DVec3>,
    low: Vec<DVec3>,
    long: Vec<Option<Box<[Dyadic; 3]>>>,
    delta_squared: f64,
}

impl Points {
    /// A store of plain f64 points, numbered in order.
    pub fn explicit(positions: impl IntoIterator<Item = DVec3>) -> Self {
        let rounded: Vec<_> = positions.into_iter().collect();
        Self { low: vec![DVec3::ZERO; rounded.len()], long: vec![None; rounded.len()], rounded, delta_squared: 0.0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.rounded.len()
    }

    /// The point rounded to f64.
    #[inline(always)]
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.rounded[vertex]
    }

    /// The rounded corners of a tetrahedron.
    #[inline(always)]
    pub fn shape(&self, [a, b, c, d]: [Vertex; 4]) -> [DVec3; 4] {
        [self.at(a), self.at(b), self.at(c), self.at(d)]
    }

    /// All points, rounded to f64.
    pub fn rounded(&self) -> &[DVec3] {
        &self.rounded
    }

    /// δ², where δ bounds what rounding did to any coordinate of any point. The static filters allow for it.
    #[inline(always)]
    pub(super) fn delta_squared(&self) -> f64 {
        self.delta_squared
    }

    /// `to − from`, accurate even where the two round to the same point.
    #[inline]
    pub fn offset(&self, from: Vertex, to: Vertex) -> DVec3 {
        (self.at(to) - self.at(from)) + (self.low[to] - self.low[from])
    }

    #[inline]
    pub(super) fn operand(&self, vertex: Vertex) -> Operand<'_> {
        let index = vertex.index();
        Operand { rounded: self.rounded[index], low: self.low[index], long: self.long[index].as_deref() }
    }

    /// Whether predicates on the point need unbounded integers once the filters fail.
    pub fn is_long(&self, vertex: Vertex) -> bool {
        self.long[vertex].is_some()
    }

    /// How many bits the point's longest coordinate has.
    pub fn bits(&self, vertex: Vertex) -> usize {
        (0..3).map(|axis| self.operand(vertex).exact(axis).bits()).max().unwrap_or(0)
    }

    /// Adds a point, as the next vertex.
    pub fn push(&mut self, point: Point) -> Vertex {
        match point {
            Point::Explicit(position) => self.store(position, DVec3::ZERO, None),
            Point::OnEdge { ends: [a, b], t } => self.combine(a, &[(b, t)]),
            Point::OnTriangle { corners: [a, b, c], u, v } => self.combine(a, &[(b, u), (c, v)]),
        }
    }

    /// Takes back the newest point. δ stays, which is safe: it is only a bound.
    pub fn pop(&mut self) {
        self.rounded.pop();
        self.low.pop();
        self.long.pop();
    }

    /// Adds the point `origin` + Σ weight × (tip − `origin`).
    fn combine(&mut self, origin: Vertex, terms: &[(Vertex, f64)]) -> Vertex {
        /// A low part is itself rounded, and so is its square.
        const MARGIN: f64 = 1.001;

        let exact = std::array::from_fn(|axis| self.combine_along(axis, origin, terms));
        let mut rounded = DVec3::ZERO;
        let mut low = DVec3::ZERO;
        let mut is_long = false;
        for (axis, coordinate) in exact.iter().enumerate() {
            rounded[axis] = coordinate.round();
            let left = coordinate.minus(&rounded[axis].into());
            low[axis] = left.round();
            let rest = left.minus(&low[axis].into());
            is_long |= !rest.sign().is_zero();
        }
        self.delta_squared = self.delta_squared.max(low.abs().max_element().squared() * MARGIN);
        self.store(rounded, low, is_long.then(|| Box::new(exact)))
    }

    fn combine_along(&self, axis: usize, origin: Vertex, terms: &[(Vertex, f64)]) -> Dyadic {
        let start = self.operand(origin).exact(axis);
        let mut sum = start.clone();
        for &(tip, weight) in terms {
            let step = self.operand(tip).exact(axis).minus(&start);
            sum = sum.plus(&step.times(&weight.into()));
        }
        sum
    }

    fn store(&mut self, rounded: DVec3, low: DVec3, long: Option<Box<[Dyadic; 3]>>) -> Vertex {
        self.rounded.push(rounded);
        self.low.push(low);
        self.long.push(long);
        Vertex::new(self.rounded.len() - 1)
    }
}

/// `value`, rounded to a multiple of the greatest power of two that is at most `slack`.
///
/// A point with short parameters has short coordinates. Mostly they are plain f64 numbers, and else its predicates
/// need fewer bits.
#[inline]
pub(crate) fn shorten(value: f64, slack: f64) -> f64 {
    if !slack.is_normal() || slack < value.abs() * f64::EPSILON {
        return value;
    }
    let grid = power_of_two(binary_exponent(slack));
    (value / grid).round_ties_even() * grid
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The segment from x = 1 to x = 2.
    fn segment() -> (Points, [Vertex; 2]) {
        (Points::explicit([DVec3::X, 2.0 * DVec3::X]), [Vertex(0), Vertex(1)])
    }

    #[test]
    fn a_point_takes_only_the_parts_that_it_needs() {
        let (mut points, ends) = segment();
        let short = points.push(Point::OnEdge { ends, t: 0.375 });
        assert_eq!((points.at(short).x, points.delta_squared()), (1.375, 0.0));

        let near_end = points.push(Point::OnEdge { ends, t: 1e-20 });
        assert_eq!(points.at(near_end), points.at(ends[0]));
        assert_eq!(points.offset(ends[0], near_end).x, 1e-20);
        assert!(!points.is_long(near_end));
        assert!((1e-20 * 1e-20..1.01e-40).contains(&points.delta_squared()));

        let nested = points.push(Point::OnEdge { ends: [ends[0], near_end], t: 0.1 });
        assert!(points.is_long(nested));
    }

    #[test]
    fn a_point_that_is_taken_back_leaves_nothing_to_the_next() {
        let (mut points, ends) = segment();
        let first = points.push(Point::OnEdge { ends, t: 1e-20 });
        points.pop();
        assert_eq!(points.push(Point::Explicit(DVec3::X)), first);
        assert_eq!(points.offset(ends[0], first), DVec3::ZERO);
    }

    #[test]
    fn short_parameters_stay_within_their_slack() {
        assert_eq!(shorten(0.3, 0.07), 0.3125);
        assert_eq!(shorten(0.3, 0.0), 0.3);
        assert_eq!(shorten(0.3, 1e-300), 0.3);
        assert_eq!(shorten(0.3, f64::NAN), 0.3);
    }
}
