//! Flips and splits that keep each facet's triangulation constrained Delaunay.

use super::{Carrier, Edge, EdgeKind, FacetTriangle, Place, State, SurfaceMesh, key};
use crate::kernel::{FacetId, Sign, Triangle, Vertex};
use glam::DVec3;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The two triangles on a free edge `a b`.
///
/// ```text
///        c
///      /   \        `left` is a b c, and `right` is b a d.
///     a --- b       A flip makes them c a d and d b c.
///      \   /
///        d
/// ```
pub(crate) struct Quad {
    pub corners: [Vertex; 4],
    left: Triangle,
    right: Triangle,
}

impl SurfaceMesh {
    pub(super) fn add_triangle(&mut self, triangle: FacetTriangle) {
        self.triangles.push(triangle);
        self.attach(Triangle::new(self.triangles.len() - 1));
    }

    fn attach(&mut self, index: Triangle) {
        for ends in self.triangle(index).edges() {
            self.edges.entry(key(ends)).or_default().triangles.push(index);
        }
        self.note_change(index);
    }

    fn note_change(&mut self, index: Triangle) {
        self.homes.resize(self.homes.len().max(self.points.len()), Triangle(0));
        self.triangle(index).corners.into_iter().for_each(|corner| self.homes[corner] = index);
        self.touched.push(index);
    }

    /// Gives a triangle other corners, and mends the edges that it leaves and joins.
    fn reshape(&mut self, index: Triangle, corners: [Vertex; 3]) {
        let old = self.triangle(index);
        self.triangles[index].corners = corners;
        for ends in old.edges().into_iter().filter(|ends| !ends.iter().all(|end| corners.contains(end))) {
            self.edges.entry(key(ends)).and_modify(|edge| edge.triangles.retain(|&mut other| other != index));
        }
        for ends in
            self.triangle(index).edges().into_iter().filter(|ends| !ends.iter().all(|end| old.corners.contains(end)))
        {
            self.edges.entry(key(ends)).or_default().triangles.push(index);
        }
        self.note_change(index);
    }

    /// Positive if the corners turn the way that the facet's triangles do.
    #[inline]
    pub fn turn(&self, facet: FacetId, corners: [Vertex; 3]) -> Sign {
        let facet = &self.facets[facet];
        self.points.orient2d(corners, facet.axis) * facet.facing
    }

    /// The quadrilateral around an edge, if the edge is free.
    pub fn quad(&self, [a, b]: [Vertex; 2]) -> Option<Quad> {
        let edge = self.edge([a, b]).filter(|edge| edge.kind == EdgeKind::Free)?;
        let (s, t) = (edge.triangles[0], edge.triangles[1]);
        let (left, right) = if self.triangle(s).starting_at(a)[1] == b { (s, t) } else { (t, s) };
        Some(Quad { corners: [a, b, self.triangle(left).apex([a, b]), self.triangle(right).apex([a, b])], left, right })
    }

    pub fn can_flip(&self, quad: &Quad) -> bool {
        let ([a, b, c, d], facet) = (quad.corners, self.triangle(quad.left).facet);
        self.turn(facet, [c, a, d]).is_positive()
            && self.turn(facet, [d, b, c]).is_positive()
            && self.edge([c, d]).is_none()
    }

    pub fn flip(&mut self, quad: &Quad) {
        let [a, b, c, d] = quad.corners;
        self.edges.remove(&key([a, b]));
        self.reshape(quad.left, [c, a, d]);
        self.reshape(quad.right, [d, b, c]);
    }

    pub(super) fn should_flip(&self, quad: &Quad) -> bool {
        let ([a, b, c, d], facet) = (quad.corners, self.facet_of(quad.left));
        if facet.is_planar || self.folds_frozen {
            return self.points.in_circle([a, b, c], d, facet.axis);
        }
        // With no common plane there is no circle. Flip when the opposite angles clearly sum to more than 180°.
        let corner = |apex: Vertex| {
            let (u, v) = (self.points.offset(apex, a), self.points.offset(apex, b));
            let scale = (u.length_squared() * v.length_squared()).sqrt();
            (u.cross(v).length() / scale, u.dot(v) / scale)
        };
        let ((sin_c, cos_c), (sin_d, cos_d)) = (corner(c), corner(d));
        (sin_c * cos_d + cos_c * sin_d < -1e-9 || cos_c + cos_d < -1e-9) && self.can_flip(quad)
    }

    /// Lawson's flips, from these edges outward.
    fn legalise(&mut self, mut suspects: Vec<[Vertex; 2]>) {
        while let Some(ends) = suspects.pop() {
            if let Some(quad) = self.quad(ends).filter(|quad| self.should_flip(quad)) {
                self.flip(&quad);
                let [a, b, c, d] = quad.corners;
                suspects.extend([[a, d], [d, b], [b, c], [c, a]]);
            }
        }
    }

    pub(super) fn make_delaunay(&mut self) {
        self.legalise(self.edges().filter(|(_, edge)| edge.kind == EdgeKind::Free).map(|(ends, _)| ends).collect());
        self.touched.clear();
    }

    /// Inserts `vertex` where [`Self::locate`] found it to be.
    pub fn insert(&mut self, place: Place, vertex: Vertex) {
        let mut suspects = Vec::with_capacity(16);
        match place {
            Place::Triangle(index) => {
                let triangle = self.triangle(index);
                let [a, b, c] = triangle.corners;
                self.reshape(index, [a, b, vertex]);
                self.add_triangle(FacetTriangle { corners: [b, c, vertex], ..triangle });
                self.add_triangle(FacetTriangle { corners: [c, a, vertex], ..triangle });
                suspects.extend(triangle.edges());
            }
            Place::Edge(ends) => {
                let Edge { triangles, kind } = self.edges.remove(&key(ends)).unwrap_or_default();
                for end in ends {
                    self.edges.insert(key([end, vertex]), Edge { kind, ..Edge::default() });
                }
                for index in triangles {
                    let triangle = self.triangle(index);
                    let [apex, a, b] = triangle.starting_at(triangle.apex(ends));
                    self.reshape(index, [apex, a, vertex]);
                    self.add_triangle(FacetTriangle { corners: [apex, vertex, b], ..triangle });
                    suspects.extend([[apex, a], [apex, b]]);
                }
            }
        }
        self.legalise(suspects);
    }

    /// Halves each piece of these input segments for as long as `is_too_long` holds for its ends.
    pub fn subdivide(&mut self, segments: &FxHashSet<[Vertex; 2]>, is_too_long: impl Fn([DVec3; 2]) -> bool) {
        let is_listed = |ends: [Vertex; 2]| {
            Carrier::segment_between(ends.map(|end| self.carriers[end])).is_some_and(|whole| segments.contains(&whole))
        };
        let mut pieces: Vec<_> = self
            .edges()
            .filter(|&(ends, edge)| edge.kind == EdgeKind::Segment && is_listed(ends))
            .map(|(ends, _)| ends)
            .collect();
        while let Some(ends) = pieces.pop() {
            if is_too_long(ends.map(|end| self.points.at(end))) {
                let middle = self.add_edge_point(ends, 0.5, 0.0);
                self.insert(Place::Edge(ends), middle);
                pieces.extend(ends.map(|end| [end, middle]));
            }
        }
    }

    /// Makes `ends` a seam of `facet`, by flipping away what crosses it. False if something held is in the way.
    pub fn insert_seam(&mut self, facet: FacetId, ends: [Vertex; 2]) -> bool {
        let Some(crossing) = self.crossing_edges(facet, ends) else { return false };
        let (mut crossing, mut suspects, mut stalled) = (VecDeque::from(crossing), Vec::new(), 0);
        while let Some(quad) = crossing.pop_front().and_then(|edge| self.quad(edge)) {
            let [a, b, c, d] = quad.corners;
            if !self.can_flip(&quad) {
                crossing.push_back([a, b]);
                stalled += 1;
                if stalled > crossing.len() {
                    break;
                }
                continue;
            }
            stalled = 0;
            self.flip(&quad);
            suspects.extend([[a, d], [d, b], [b, c], [c, a], [c, d]]);
            if (self.turn(facet, [ends[0], ends[1], c]) * self.turn(facet, [ends[0], ends[1], d])).is_negative() {
                crossing.push_back([c, d]);
            }
        }
        let edge = self.edges.get_mut(&key(ends)).filter(|edge| edge.kind == EdgeKind::Free);
        let is_sewn = edge.map(|edge| edge.kind = EdgeKind::Seam).is_some();
        self.legalise(suspects);
        is_sewn
    }

    /// Gives `state` to the triangle `seed` and all that free edges connect it with.
    pub fn flood(&mut self, seed: Triangle, state: State) {
        let mut stack = vec![seed];
        while let Some(index) = stack.pop() {
            if std::mem::replace(&mut self.triangles[index].state, state) != state {
                stack.extend(self.triangle(index).edges().into_iter().filter_map(|ends| self.across(index, ends)));
            }
        }
    }

    /// Puts back what the filter and the chamfers held back. Their points stay, and their seams go.
    pub fn restore(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.state = State::Active);
        let mut seams = Vec::new();
        for (&key, edge) in self.edges.iter_mut().filter(|(_, edge)| edge.kind == EdgeKind::Seam) {
            edge.kind = EdgeKind::Free;
            seams.push([Vertex((key >> 32) as u32), Vertex(key as u32)]);
        }
        seams.sort_unstable();
        self.legalise(seams);
    }

    /// Turns each free edge of a facet that is not exactly planar into a seam, and returns these.
    /// Each of its triangles is then a plane piece of its own, as the theory of the CDT needs.
    pub fn freeze_folds(&mut self) -> Vec<[Vertex; 2]> {
        let folds = self.folds();
        for &ends in &folds {
            self.edges.entry(key(ends)).and_modify(|edge| edge.kind = EdgeKind::Seam);
        }
        self.folds_frozen = true;
        folds
    }

    /// The free edges of the facets that are not exactly planar.
    pub fn folds(&self) -> Vec<[Vertex; 2]> {
        let bent = self.triangles.iter().filter(|triangle| !self.facets[triangle.facet].is_planar);
        bent.flat_map(FacetTriangle::edges).filter(|&[a, b]| a < b && !self.is_constrained([a, b])).collect()
    }
}
