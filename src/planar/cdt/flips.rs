//! Edits that are made of flips: fixing an edge, freeing one, and removing a vertex.

use super::triangulation::{Edge, Triangulation, Vertex, Wall};
use crate::api::{Error, Result};
use crate::kernel::plane::{in_circle, orient};
use glam::DVec2;
use std::collections::VecDeque;

/// What lies on the straight way from one vertex to another.
pub(in crate::planar) enum Trace {
    /// Only these free edges.
    Clear(VecDeque<[Vertex; 2]>),
    Vertex(Vertex),
    Fixed(Edge),
}

impl Triangulation {
    /// ```text
    ///     c           c
    ///   /   \       / | \
    ///  a --> b  ⇒  a  |  b
    ///   \   /       \ | /
    ///     d           d
    /// ```
    /// Returns the edge from `d` to `c`.
    fn flip(&mut self, edge: Edge) -> Edge {
        let twin = self.twin(edge);
        let [bc, ca, ad, db] = [edge.next(), edge.previous(), twin.next(), twin.previous()].map(|side| self.wall(side));
        let (left, right, region) = (edge.triangle(), twin.triangle(), self.region(edge.triangle()));
        self.set(left, [Wall { from: db.from, twin: Edge::new(right, 0), fixed: false }, ca, ad], region);
        self.set(right, [Wall { from: ca.from, twin: Edge::new(left, 0), fixed: false }, db, bc], region);
        Edge::new(left, 0)
    }

    /// The points `a b c d` of the drawing above.
    fn quadrilateral(&self, edge: Edge) -> [DVec2; 4] {
        [self.origin(edge), self.tip(edge), self.apex(edge), self.apex(self.twin(edge))]
            .map(|vertex| self.point(vertex))
    }

    /// Flips until the `changed` triangles are Delaunay, and adds those that this changes.
    fn legalize(&mut self, changed: &mut Vec<u32>) {
        let mut index = 0;
        while let Some(&triangle) = changed.get(index) {
            index += 1;
            let is_illegal = |&edge: &Edge| {
                !self.is_fixed(edge) && in_circle(self.points_of(triangle), self.point(self.apex(self.twin(edge))))
            };
            if let Some(edge) = Edge::all_of(triangle).into_iter().find(is_illegal) {
                changed.extend([triangle, self.twin(edge).triangle()]);
                self.flip(edge);
            }
        }
    }

    /// Follows the segment until it meets a fixed edge, or a vertex that `is_on` it. That test must accept every
    /// point that is exactly on the open segment.
    pub fn trace(&self, [from, to]: [Vertex; 2], is_on: impl Fn(DVec2) -> bool) -> Result<Trace> {
        let stop_at = |vertex: Vertex| (vertex != to && is_on(self.point(vertex))).then_some(Trace::Vertex(vertex));
        if let Some(edge) = self.find_edge([from, to]) {
            let stop = [edge, self.twin(edge)].into_iter().find_map(|side| stop_at(self.apex(side)));
            return Ok(stop.unwrap_or(Trace::Clear(VecDeque::new())));
        }
        if let Some(stop) = self.ring(from).find_map(|spoke| stop_at(self.tip(spoke))) {
            return Ok(stop);
        }
        let side = |vertex: Vertex| orient(self.point(from), self.point(to), self.point(vertex));
        let ahead =
            self.ring(from).find(|&spoke| side(self.tip(spoke)).is_negative() && side(self.apex(spoke)).is_positive());
        // The edge to cross always goes from the right of the segment to its left.
        let mut edge = ahead.ok_or_else(|| self.fault("a segment has no first triangle", from))?.next();
        let mut crossed = VecDeque::new();
        while !self.is_fixed(edge) {
            crossed.push_back(self.ends(edge));
            let twin = self.twin(edge);
            let apex = self.apex(twin);
            if let Some(stop) = stop_at(apex) {
                return Ok(stop);
            } else if apex == to {
                return Ok(Trace::Clear(crossed));
            }
            edge = if side(apex).is_positive() { twin.next() } else { twin.previous() };
        }
        Ok(Trace::Fixed(edge))
    }

    /// Flips away the `crossed` edges of a clear trace, and fixes the edge between `ends`.
    ///
    /// Among the edges that cross a segment, one can always be flipped so that fewer do in the end.
    pub fn fix(&mut self, ends: [Vertex; 2], mut crossed: VecDeque<[Vertex; 2]>) -> Result<()> {
        let [from, to] = ends.map(|end| self.point(end));
        let find =
            |mesh: &Self, ends: [Vertex; 2]| mesh.find_edge(ends).ok_or_else(|| mesh.fault("an edge is lost", ends[0]));
        let mut changed = Vec::new();
        while let Some(pair) = crossed.pop_front() {
            let edge = find(self, pair)?;
            let [a, b, c, d] = self.quadrilateral(edge);
            if orient(d, c, a).is_positive() && orient(c, d, b).is_positive() {
                changed.extend([edge.triangle(), self.twin(edge).triangle()]);
                let flipped = self.flip(edge);
                if (orient(from, to, c) * orient(from, to, d)).is_negative() {
                    crossed.push_back(self.ends(flipped));
                }
            } else {
                crossed.push_back(pair);
            }
        }
        self.set_fixed(find(self, ends)?, true);
        self.legalize(&mut changed);
        Ok(())
    }

    pub fn free(&mut self, edge: Edge) {
        self.set_fixed(edge, false);
        self.legalize(&mut vec![edge.triangle()]);
    }

    /// Removes a vertex that has no fixed edge, and returns the triangles that changed.
    ///
    /// Each flip cuts an ear off the ring. It may leave a flat triangle at the vertex, which goes with the last three.
    pub fn remove(&mut self, vertex: Vertex) -> Result<Vec<u32>> {
        let mut changed = Vec::new();
        for _ in 3..self.ring(vertex).count() {
            let is_ear = |&spoke: &Edge| {
                let [a, b, c, d] = self.quadrilateral(spoke);
                orient(c, d, b).is_positive() && !orient(d, c, a).is_negative()
            };
            let spoke = self.ring(vertex).find(is_ear).ok_or_else(|| self.fault("a ring has no ear", vertex))?;
            let flipped = self.flip(spoke);
            changed.push(self.twin(flipped).triangle());
        }
        let first = self.spoke(vertex);
        let second = self.twin(first.previous());
        let third = self.twin(second.previous());
        let walls = [first, second, third].map(|spoke| self.wall(spoke.next()));
        self.set(first.triangle(), walls, self.region(first.triangle()));
        self.remove_triangle(second.triangle());
        self.remove_triangle(third.triangle());
        changed.push(first.triangle());
        self.legalize(&mut changed);
        Ok(changed)
    }

    pub fn fault(&self, what: &str, vertex: Vertex) -> Error {
        Error::internal(what).at(self.point(vertex).extend(0.0))
    }
}
