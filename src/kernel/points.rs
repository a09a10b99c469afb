//! The store of explicit and implicit points.

use super::dyadic::Dyadic;
use super::handles::Vertex;
use super::numbers::{Ring, power_of_two};
use super::stages::Operand;
use glam::DVec3;

/// How a point is defined. The implicit kinds lie exactly on the line or plane of their parents.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Point {
    Explicit(DVec3),
    /// `a + t (b − a)`: the LNC of Diazzi, Dai, Panozzo and Attene 2026, §4.3.1.
    OnEdge {
        ends: [Vertex; 2],
        t: f64,
    },
    /// `a + u (b − a) + v (c − a)`: their BPT.
    OnTriangle {
        corners: [Vertex; 3],
        u: f64,
        v: f64,
    },
}

/// A definition has no division, so it is expanded once, without loss, into a rounded part and a low-order part.
/// The few points that do not fit those keep a long form too.
#[derive(Clone, Default)]
pub(crate) struct Points {
    rounded: Vec<DVec3>,
    low: Vec<DVec3>,
    long: Vec<Option<Box<[Dyadic; 3]>>>,
    /// The square of a bound on what rounding did to any coordinate.
    pub(super) delta_squared: f64,
}

impl Points {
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

    #[inline(always)]
    pub fn shape(&self, [a, b, c, d]: [Vertex; 4]) -> [DVec3; 4] {
        [self.at(a), self.at(b), self.at(c), self.at(d)]
    }

    pub fn rounded(&self) -> &[DVec3] {
        &self.rounded
    }

    /// `to − from`, accurate even where the two round to the same point.
    #[inline]
    pub fn offset(&self, from: Vertex, to: Vertex) -> DVec3 {
        (self.at(to) - self.at(from)) + (self.low[to] - self.low[from])
    }

    #[inline]
    pub(crate) fn operand(&self, vertex: Vertex) -> Operand<'_> {
        let index = vertex.index();
        Operand { rounded: self.rounded[index], low: self.low[index], long: self.long[index].as_deref() }
    }

    /// Whether predicates on the point need unbounded integers once the filters fail.
    pub fn is_long(&self, vertex: Vertex) -> bool {
        self.long[vertex].is_some()
    }

    /// How many bits the point's longest coordinate has.
    #[cfg(test)]
    pub fn bits(&self, vertex: Vertex) -> usize {
        (0..3).map(|axis| self.operand(vertex).exact(axis).bits()).max().unwrap_or(0)
    }

    pub fn push(&mut self, point: Point) -> Vertex {
        match point {
            Point::Explicit(position) => self.store(position, DVec3::ZERO, None),
            Point::OnEdge { ends: [a, b], t } => self.combine(a, &[(b, t)]),
            Point::OnTriangle { corners: [a, b, c], u, v } => self.combine(a, &[(b, u), (c, v)]),
        }
    }

    /// Takes back the newest point.
    pub fn pop(&mut self) {
        self.rounded.pop();
        self.low.pop();
        self.long.pop();
    }

    fn combine(&mut self, origin: Vertex, terms: &[(Vertex, f64)]) -> Vertex {
        let (mut rounded, mut low, mut fits) = (DVec3::ZERO, DVec3::ZERO, true);
        let exact = std::array::from_fn(|axis| {
            let start = self.operand(origin).exact(axis);
            let sum = terms.iter().fold(start.clone(), |sum, &(tip, weight)| {
                sum.plus(&self.operand(tip).exact(axis).minus(&start).times(&weight.into()))
            });
            rounded[axis] = sum.round();
            let rest = sum.minus(&rounded[axis].into());
            low[axis] = rest.round();
            fits &= rest.minus(&low[axis].into()).sign().is_zero();
            sum
        });
        self.delta_squared = self.delta_squared.max(low.abs().max_element().powi(2) * 1.001);
        self.store(rounded, low, (!fits).then(|| Box::new(exact)))
    }

    fn store(&mut self, rounded: DVec3, low: DVec3, long: Option<Box<[Dyadic; 3]>>) -> Vertex {
        self.rounded.push(rounded);
        self.low.push(low);
        self.long.push(long);
        Vertex::new(self.rounded.len() - 1)
    }
}

/// `value` with as few bits as keep it within `slack`. Points with short parameters are mostly exact f64 numbers.
#[inline]
pub(crate) fn shorten(value: f64, slack: f64) -> f64 {
    if !slack.is_normal() || slack < value.abs() * f64::EPSILON {
        return value;
    }
    let grid = power_of_two((slack.to_bits() >> 52) as i32 - 1023);
    (value / grid).round_ties_even() * grid
}
