//! The PLC under edit. Each edit of its triangles is made only if the exact test finds the new ones sound.
//!
//! Coordinates are at most 1 on the surface. An edit adds its triangles at the end, and marks the old ones as gone.

use super::chains::Chains;
use super::forest::Forest;
use crate::kernel::box_tree::Bounds;
use crate::kernel::explicit::orient2d;
use crate::kernel::geometry::{accurate_normal, angle, area, is_narrow};
use crate::kernel::{Triangle, Vertex, edges_of, ordered, third_corner};
use crate::surface::intersect::{View, meeting};
use crate::surface::plc::Plc;
use glam::DVec3;
use smallvec::SmallVec;
use std::f64::consts::PI;

/// A distance up to this is the rounding of f64, and moves nothing.
pub(super) const NOISE: f64 = 8.0 * f64::EPSILON;
/// Opposite angles must sum to this many radians over 180° before an edge flips, so that rounding does not decide.
const CLEAR_EXCESS: f64 = 1e-9;

/// The furthest that something has moved, and where.
#[derive(Clone, Copy, Default)]
pub(super) struct Shift {
    pub distance: f64,
    pub place: DVec3,
}

impl Shift {
    pub fn note(&mut self, distance: f64, place: DVec3) {
        if distance > self.distance.max(NOISE) {
            *self = Self { distance, place };
        }
    }
}

/// A triangle that is to be, and the one that it takes its regions, its patch and its facing from.
type Child = ([Vertex; 3], Triangle);

pub(super) struct Host {
    plc: Plc,
    /// How near two things must be to count as meeting.
    pub reach: f64,
    pub chains: Chains,
    /// How far the surface has moved, and how far lines have.
    pub dent: Shift,
    pub bend: Shift,
    /// For each vertex, whether it is an embedded point or on a line, and so may not move.
    pub is_pinned: Vec<bool>,
    stars: Vec<SmallVec<[Triangle; 8]>>,
    is_gone: Vec<bool>,
    /// The edges that were loose when they were added. Some have been split since.
    loose_edges: Vec<[Vertex; 2]>,
    vertex_boxes: Forest,
    triangle_boxes: Forest,
    loose_edge_boxes: Forest,
}

/// What is there.
impl Host {
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.plc.vertices[vertex]
    }

    pub fn corners(&self, triangle: Triangle) -> [Vertex; 3] {
        self.plc.triangles[triangle]
    }

    pub fn shape(&self, triangle: Triangle) -> [DVec3; 3] {
        self.plc.positions(triangle.index())
    }

    pub fn vertex_count(&self) -> usize {
        self.plc.vertices.len()
    }

    pub fn loose_edges(&self) -> &[[Vertex; 2]] {
        &self.loose_edges
    }

    pub fn is_on_surface(&self, vertex: Vertex) -> bool {
        !self.stars[vertex].is_empty()
    }

    pub fn triangles_on(&self, mut ends: [Vertex; 2]) -> SmallVec<[Triangle; 4]> {
        // The hub of a fan may have thousands.
        ends.sort_by_key(|&end| self.stars[end].len());
        self.stars[ends[0]].iter().copied().filter(|&triangle| self.corners(triangle).contains(&ends[1])).collect()
    }

    /// Those within reach of a segment, and some more. So it is with the next three.
    pub fn vertices_near(&self, segment: [DVec3; 2]) -> impl Iterator<Item = Vertex> {
        // A vertex may have moved out of its box, by one reach.
        self.vertex_boxes.along(segment, 2.0 * self.reach).into_iter().map(Vertex::new)
    }

    pub fn triangles_near(&self, segment: [DVec3; 2]) -> impl Iterator<Item = Triangle> {
        let found = self.triangle_boxes.along(segment, self.reach).into_iter().map(Triangle::new);
        found.filter(|&triangle| !self.is_gone[triangle])
    }

    pub fn loose_edges_near(&self, segment: [DVec3; 2], reach: f64) -> impl Iterator<Item = [Vertex; 2]> {
        let found = self.loose_edge_boxes.along(segment, reach).into_iter().map(|index| self.loose_edges[index]);
        found.filter(|&ends| self.chains.has_edge(ends))
    }

    /// Edges of the surface and loose ones, once each.
    pub fn edges_near(&self, segment: [DVec3; 2]) -> Vec<[Vertex; 2]> {
        let on_surface = self.triangles_near(segment).flat_map(|triangle| edges_of(self.corners(triangle)));
        let mut edges: Vec<_> = self.loose_edges_near(segment, self.reach).chain(on_surface).map(ordered).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The quadrilateral on an edge that means nothing: one that is on no line, and inside a face of one patch that is
    /// flat within `flatness`.
    pub fn flat_quad(&self, ends: [Vertex; 2], flatness: f64) -> Option<Quad> {
        let [one, other] = self.triangles_on(ends)[..] else { return None };
        let runs_forward = |triangle| edges_of(self.corners(triangle)).contains(&ends);
        let class = |triangle: Triangle| (self.plc.sides[triangle], self.plc.patches[triangle]);
        if runs_forward(one) == runs_forward(other) || class(one) != class(other) || self.chains.has_edge(ends) {
            return None;
        }
        let triangles = if runs_forward(one) { [one, other] } else { [other, one] };
        let tips = triangles.map(|triangle| third_corner(self.corners(triangle), ends));
        // The plane of a needle is noise.
        let larger = if area(self.shape(one)) >= area(self.shape(other)) { one } else { other };
        let height = tips.map(|tip| self.height_over(larger, self.at(tip)).abs()).into_iter().fold(0.0, f64::max);
        (height <= flatness).then_some(Quad { ends, tips, triangles, larger, height })
    }

    pub fn height_over(&self, triangle: Triangle, point: DVec3) -> f64 {
        let shape = self.shape(triangle);
        (point - shape[0]).dot(accurate_normal(shape).normalize_or_zero())
    }
}

/// Two triangles on an edge. The first runs along it.
pub(super) struct Quad {
    ends: [Vertex; 2],
    pub tips: [Vertex; 2],
    triangles: [Triangle; 2],
    pub larger: Triangle,
    /// How far it is from flat.
    height: f64,
}

/// The edits. Each that returns false has changed nothing.
impl Host {
    pub fn new(plc: Plc, reach: f64) -> Self {
        let mut stars = vec![SmallVec::new(); plc.vertices.len()];
        for (triangle, corners) in Triangle::enumerate(&plc.triangles) {
            corners.iter().for_each(|&corner| stars[corner].push(triangle));
        }
        Self {
            reach,
            chains: Chains::default(),
            dent: Shift::default(),
            bend: Shift::default(),
            is_pinned: vec![false; plc.vertices.len()],
            stars,
            is_gone: vec![false; plc.triangles.len()],
            loose_edges: Vec::new(),
            vertex_boxes: Forest::new(plc.vertices.iter().map(|&vertex| Bounds::of([vertex]))),
            triangle_boxes: Forest::new((0..plc.triangles.len()).map(|triangle| Bounds::of(plc.positions(triangle)))),
            loose_edge_boxes: Forest::default(),
            plc,
        }
    }

    /// It is pinned, and in no triangle yet.
    pub fn add_vertex(&mut self, position: DVec3) -> Vertex {
        self.plc.vertices.push(position);
        self.is_pinned.push(true);
        self.stars.push(SmallVec::new());
        self.vertex_boxes.push(Bounds::of([position]));
        Vertex::new(self.vertex_count() - 1)
    }

    /// Makes an edge part of a line.
    pub fn add_line_edge(&mut self, ends: [Vertex; 2]) {
        self.chains.add(ends);
        if self.triangles_on(ends).is_empty() {
            self.loose_edges.push(ends);
            self.loose_edge_boxes.push(Bounds::of(ends.map(|end| self.at(end))));
        }
    }

    /// Moves a vertex of the surface that is not pinned, and pins it.
    pub fn move_vertex(&mut self, vertex: Vertex, position: DVec3) -> bool {
        let star = self.stars[vertex].clone();
        let children: Vec<_> = star.iter().map(|&triangle| (self.corners(triangle), triangle)).collect();
        let at = |other| if other == vertex { position } else { self.at(other) };
        if self.is_pinned[vertex] || !self.are_sound(&star, &children, at) {
            return false;
        }
        self.dent.note(self.at(vertex).distance(position), position);
        self.plc.vertices[vertex] = position;
        self.is_pinned[vertex] = true;
        self.replace(&star, &children);
        true
    }

    /// Splits all triangles on an edge at a new vertex, which is `gap` from where the surface was.
    pub fn split_edge(&mut self, ends: [Vertex; 2], vertex: Vertex, gap: f64) -> bool {
        let old = self.triangles_on(ends);
        let halves = old.iter().flat_map(|&triangle| ends.map(|end| self.child(triangle, end, vertex)));
        self.split(&old, &halves.collect::<Vec<_>>(), vertex, gap)
    }

    /// Likewise for one triangle.
    pub fn split_triangle(&mut self, triangle: Triangle, vertex: Vertex, gap: f64) -> bool {
        self.split(&[triangle], &self.corners(triangle).map(|corner| self.child(triangle, corner, vertex)), vertex, gap)
    }

    fn child(&self, parent: Triangle, replaced: Vertex, vertex: Vertex) -> Child {
        (self.corners(parent).map(|corner| if corner == replaced { vertex } else { corner }), parent)
    }

    fn split(&mut self, old: &[Triangle], children: &[Child], vertex: Vertex, gap: f64) -> bool {
        if !self.are_sound(old, children, |corner| self.at(corner)) {
            return false;
        }
        self.replace(old, children);
        self.dent.note(gap, self.at(vertex));
        self.flip_around(vertex, self.flatness_at(gap));
        true
    }

    /// How flat a face must be for its edges to flip, near something that is `gap` from it. Where the surface stays
    /// exact, so do its creases, however slight.
    pub fn flatness_at(&self, gap: f64) -> f64 {
        if gap > NOISE { self.reach } else { NOISE }
    }

    /// Makes the flat faces at a new vertex Delaunay. The edges of a dent are creases, which no later stage may flip.
    fn flip_around(&mut self, vertex: Vertex, flatness: f64) {
        let is_opposite = |ends: &[Vertex; 2]| !ends.contains(&vertex);
        let edges = self.stars[vertex].iter().flat_map(|&triangle| edges_of(self.corners(triangle)));
        let mut suspects: Vec<_> = edges.filter(is_opposite).collect();
        // Each flip gives the vertex another edge, so this ends.
        while let Some(ends) = suspects.pop() {
            let Some(quad) = self.flat_quad(ends, flatness).filter(|quad| quad.tips.contains(&vertex)) else {
                continue;
            };
            let angle_at = |tip: Vertex| angle(self.at(ends[0]) - self.at(tip), self.at(ends[1]) - self.at(tip));
            if angle_at(quad.tips[0]) + angle_at(quad.tips[1]) > PI + CLEAR_EXCESS && self.flip(&quad, NOISE) {
                suspects.extend(ends.into_iter().flat_map(|end| quad.tips.map(|tip| [end, tip])).filter(is_opposite));
            }
        }
    }

    /// Swaps the edge of a quadrilateral for the one between its tips, if both new triangles are wider than `width`.
    pub fn flip(&mut self, quad: &Quad, width: f64) -> bool {
        let Quad { ends: [a, b], tips: tips @ [c, d], triangles, larger, height } = *quad;
        let children = [([a, d, c], larger), ([b, c, d], larger)];
        let is_new = self.triangles_on(tips).is_empty() && !self.chains.joins(tips);
        let are_wide = children.iter().all(|(corners, _)| !is_narrow(corners.map(|corner| self.at(corner)), width));
        if !(is_new && are_wide && self.are_sound(&triangles, &children, |corner| self.at(corner))) {
            return false;
        }
        self.replace(&triangles, &children);
        self.dent.note(height, self.at(a).midpoint(self.at(b)));
        true
    }

    /// Whether triangles in place of `old` turn as their parents do, and intersect no other.
    /// `at` has the new positions.
    fn are_sound(&self, old: &[Triangle], children: &[Child], at: impl Fn(Vertex) -> DVec3 + Copy) -> bool {
        let is_upright = |&(corners, parent): &Child| {
            let [a, b, c] = corners.map(at);
            View::of(self.shape(parent)).is_some_and(|View { axis, turn }| orient2d(a, b, c, axis) == turn)
        };
        let is_clear = |(index, &(corners, _)): (usize, &Child)| {
            let own = Bounds::of(corners.map(at));
            let near = self.triangle_boxes.find(|bounds| bounds.overlaps(&own)).into_iter().map(Triangle::new);
            let staying = near.filter(|triangle| !self.is_gone[*triangle] && !old.contains(triangle));
            let mut others =
                staying.map(|other| self.corners(other)).chain(children[..index].iter().map(|child| child.0));
            others.all(|other| {
                !other.iter().all(|corner| corners.contains(corner)) && meeting(at, corners, other).is_none()
            })
        };
        children.iter().all(is_upright) && children.iter().enumerate().all(is_clear)
    }

    fn replace(&mut self, old: &[Triangle], children: &[Child]) {
        for &triangle in old {
            self.is_gone[triangle] = true;
            for corner in self.corners(triangle) {
                self.stars[corner].retain(|other| *other != triangle);
            }
        }
        for &(corners, parent) in children {
            let triangle = Triangle::new(self.plc.triangles.len());
            self.plc.triangles.push(corners);
            self.plc.sides.push(self.plc.sides[parent]);
            self.plc.patches.push(self.plc.patches[parent]);
            self.is_gone.push(false);
            self.triangle_boxes.push(Bounds::of(self.shape(triangle)));
            corners.into_iter().for_each(|corner| self.stars[corner].push(triangle));
        }
    }

    /// The PLC without the triangles that are gone. It still has every vertex.
    pub fn into_plc(self) -> Plc {
        fn staying<T>(items: Vec<T>, is_gone: &[bool]) -> Vec<T> {
            items.into_iter().zip(is_gone).filter(|(_, is_gone)| !**is_gone).map(|(item, _)| item).collect()
        }
        let Self { plc, is_gone, .. } = self;
        Plc {
            triangles: staying(plc.triangles, &is_gone),
            sides: staying(plc.sides, &is_gone),
            patches: staying(plc.patches, &is_gone),
            ..plc
        }
    }
}
