//! The constrained Delaunay triangulation of rational points in a triangle, as seen along an axis.

use crate::kernel::Sign;
use crate::kernel::rational::{Rational, in_circle, turn};
use crate::surface::soup::rotations;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Ties go by the order of the points, so two triangulations agree wherever their points and segments do.
pub(in crate::surface) struct Triangulation<'a> {
    points: &'a [Rational],
    axis: usize,
    /// For each point, the other two corners of its triangles, counter-clockwise.
    fans: Vec<SmallVec<[[u32; 2]; 8]>>,
    segments: FxHashSet<[u32; 2]>,
}

impl<'a> Triangulation<'a> {
    /// The points must look distinct and lie in the counter-clockwise triangle `hull`. `None` if segments cross.
    pub fn new(points: &'a [Rational], axis: usize, hull: [u32; 3], segments: &[[u32; 2]]) -> Option<Self> {
        let mut this = Self { points, axis, fans: vec![SmallVec::new(); points.len()], segments: FxHashSet::default() };
        this.add(hull);
        // Coarse to fine: points in a row would take a quadratic number of flips.
        let mut order: Vec<_> = (0..points.len() as u32).filter(|point| !hull.contains(point)).collect();
        order.sort_by_key(|point| std::cmp::Reverse(point.trailing_zeros()));
        order.into_iter().try_fold(hull[0], |previous, point| this.insert(point, previous).map(|()| point))?;
        for &[mut from, to] in segments {
            while from != to {
                from = this.recover(from, to)?;
            }
        }
        this.make_delaunay(this.triangles().flat_map(|corners| rotations(corners).map(|[a, b, _]| [a, b])).collect());
        Some(this)
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let all = self.fans.iter().zip(0..).flat_map(|(fan, a)| fan.iter().map(move |&[b, c]| [a, b, c]));
        all.filter(|&[a, b, c]| a < b && a < c)
    }

    /// The third corner of the triangle to the left of an edge.
    pub fn left_of(&self, a: u32, b: u32) -> Option<u32> {
        let (first, second) = (&self.fans[a as usize], &self.fans[b as usize]);
        if first.len() <= second.len() {
            first.iter().find(|far| far[0] == b).map(|far| far[1])
        } else {
            second.iter().find(|far| far[1] == a).map(|far| far[0])
        }
    }

    /// The triangles that can be reached from `starts` without crossing a segment, each with its least corner first.
    pub fn flood(&self, mut starts: Vec<[u32; 3]>) -> FxHashSet<[u32; 3]> {
        let mut reached = FxHashSet::default();
        while let Some(triangle) = starts.pop() {
            if reached.insert(rotations(triangle).into_iter().min().unwrap_or(triangle)) {
                let open = rotations(triangle).into_iter().filter(|&[a, b, _]| !self.is_segment(a, b));
                starts.extend(open.filter_map(|[a, b, _]| Some([b, a, self.left_of(b, a)?])));
            }
        }
        reached
    }

    pub fn holds(&self, triangle: [u32; 3], point: &Rational) -> bool {
        let is_outside = |[a, b, _]: [u32; 3]| turn([self.at(a), self.at(b), point], self.axis).is_negative();
        !rotations(triangle).into_iter().any(is_outside)
    }

    fn at(&self, point: u32) -> &Rational {
        &self.points[point as usize]
    }

    fn turn(&self, corners: [u32; 3]) -> Sign {
        turn(corners.map(|corner| self.at(corner)), self.axis)
    }

    fn is_segment(&self, a: u32, b: u32) -> bool {
        self.segments.contains(&[a.min(b), a.max(b)])
    }

    fn add(&mut self, triangle: [u32; 3]) {
        rotations(triangle).into_iter().for_each(|[a, b, c]| self.fans[a as usize].push([b, c]));
    }

    fn remove(&mut self, triangle: [u32; 3]) {
        for [a, b, c] in rotations(triangle) {
            let fan = &mut self.fans[a as usize];
            fan.iter().rposition(|&far| far == [b, c]).map(|index| fan.swap_remove(index));
        }
    }

    ///     c           c
    ///   a---b  →   a  |  b
    ///     d           d
    fn flip(&mut self, [a, b, c, d]: [u32; 4]) {
        self.remove([a, b, c]);
        self.remove([b, a, d]);
        self.add([a, d, c]);
        self.add([b, c, d]);
    }

    fn insert(&mut self, point: u32, near: u32) -> Option<()> {
        let [b, c] = self.fans[near as usize][0];
        let mut triangle = [near, b, c];
        while let Some([a, b, _]) =
            rotations(triangle).into_iter().find(|&[a, b, _]| self.turn([a, b, point]).is_negative())
        {
            triangle = [b, a, self.left_of(b, a)?];
        }
        self.remove(triangle);
        let mut rim = Vec::new();
        for [a, b, _] in rotations(triangle) {
            if !self.turn([a, b, point]).is_zero() {
                rim.push([a, b]);
            } else if let Some(beyond) = self.left_of(b, a) {
                self.remove([b, a, beyond]);
                rim.extend([[a, beyond], [beyond, b]]);
            }
        }
        rim.iter().for_each(|&[a, b]| self.add([a, b, point]));
        self.make_delaunay(rim);
        Some(())
    }

    fn make_delaunay(&mut self, mut suspects: Vec<[u32; 2]>) {
        while let Some([a, b]) = suspects.pop() {
            let (Some(c), Some(d)) = (self.left_of(a, b), self.left_of(b, a)) else { continue };
            let is_inside = || match in_circle([a, b, c, d].map(|point| self.at(point)), self.axis) {
                // Of four points on a circle the last in order is lifted a little, and so gets no diagonal.
                Sign::Zero => a.max(b) > c.max(d),
                sign => sign.is_positive(),
            };
            if !self.is_segment(a, b) && is_inside() {
                self.flip([a, b, c, d]);
                suspects.extend([[a, d], [d, b], [b, c], [c, a]]);
            }
        }
    }

    /// Makes a segment from `from` to the next point on the way to `to`, by Sloan's flips, and returns that point.
    fn recover(&mut self, from: u32, to: u32) -> Option<u32> {
        let (crossed, end) = self.trace(from, to)?;
        let mut crossed = VecDeque::from(crossed);
        while let Some([a, b]) = crossed.pop_front() {
            let (c, d) = (self.left_of(a, b)?, self.left_of(b, a)?);
            if !(self.turn([a, d, c]).is_positive() && self.turn([b, c, d]).is_positive()) {
                crossed.push_back([a, b]);
                continue;
            }
            self.flip([a, b, c, d]);
            if (self.side([from, end], c) * self.side([from, end], d)).is_negative() {
                crossed.push_back([c, d]);
            }
        }
        self.segments.insert([from.min(end), from.max(end)]);
        Some(end)
    }

    fn side(&self, [from, to]: [u32; 2], point: u32) -> Sign {
        if point == from || point == to { Sign::Zero } else { self.turn([from, to, point]) }
    }

    /// The edges that the way from `from` to `to` crosses before it meets a point, and that point.
    fn trace(&self, from: u32, to: u32) -> Option<(Vec<[u32; 2]>, u32)> {
        if self.left_of(from, to).or(self.left_of(to, from)).is_some() {
            return Some((Vec::new(), to));
        }
        let side = |point: u32| self.side([from, to], point);
        let ahead = |&&[right, left]: &&[u32; 2]| !side(right).is_positive() && !side(left).is_negative();
        let [mut right, mut left] = *self.fans[from as usize].iter().find(ahead)?;
        if let Some(end) = [right, left].into_iter().find(|&point| side(point).is_zero()) {
            return Some((Vec::new(), end));
        }
        let mut crossed = Vec::new();
        while !self.is_segment(right, left) {
            crossed.push([right, left]);
            let next = self.left_of(left, right)?;
            match side(next) {
                Sign::Zero => return Some((crossed, next)),
                Sign::Positive => left = next,
                Sign::Negative => right = next,
            }
        }
        None
    }
}
