//! A PLC that can be searched: for the triangle across an edge, and for the triangle nearest to a point.
//!
//! Searches come in runs of points that are close together, so each first walks over the surface from where the last
//! one ended. Only if that finds nothing near enough does it ask the box tree, which is slow among needles.

use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::{accurate_normal, nearest_on_triangle, segment_distance_squared};
use crate::kernel::wide_tree::WideTree;
use crate::kernel::{RegionId, Triangle, Vertex, edges_of};
use crate::surface::plc::Plc;
use crate::surface::soup::Groups;
use glam::DVec3;
use std::ops::{ControlFlow, Range};

/// A walk that is longer than this costs more than the box tree does.
const MOST_STEPS: usize = 100;

/// What a triangle may stand for: only triangles between the same regions, in the same named patch or in none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Class {
    pub sides: [RegionId; 2],
    named_patch: Option<u32>,
}

/// A point of the surface, and how far it is from the point that was looked for.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub triangle: Triangle,
    pub position: DVec3,
    pub distance: f64,
}

/// An edge that is not between just two triangles of one class that face the same way.
#[derive(Clone, Copy)]
pub(super) struct Border {
    /// The lesser first.
    pub ends: [Vertex; 2],
    pub triangle_count: usize,
}

/// A PLC that can be walked over.
pub(super) struct Adjacency<'a> {
    pub plc: &'a Plc,
    /// Of unit length, or zero where f64 cannot tell.
    pub normals: Vec<DVec3>,
    /// The triangle across each edge, in the order of [`edges_of`]. There is none across a border.
    pub neighbours: Vec<[Triangle; 3]>,
    /// In the order of their ends.
    pub borders: Vec<Border>,
}

impl<'a> Adjacency<'a> {
    pub fn new(plc: &'a Plc) -> Self {
        let normals = shapes(plc).map(|shape| accurate_normal(shape).normalize_or_zero()).collect();
        let (neighbours, borders) = pair_up(plc);
        Self { plc, normals, neighbours, borders }
    }

    #[inline]
    pub fn shape(&self, triangle: Triangle) -> [DVec3; 3] {
        self.plc.positions(triangle.index())
    }

    #[inline]
    pub fn class(&self, triangle: Triangle) -> Class {
        class_of(self.plc, triangle)
    }

    pub fn euler_characteristic(&self) -> isize {
        let edges = self.inner_edges().count() + self.borders.len();
        (self.plc.vertices.len() + self.plc.triangles.len()) as isize - edges as isize
    }

    /// Each edge that is no border, once: its ends as the first triangle has them, and both triangles.
    pub fn inner_edges(&self) -> impl Iterator<Item = ([Vertex; 2], [Triangle; 2])> {
        Triangle::enumerate(&self.plc.triangles).flat_map(|(triangle, &corners)| {
            let edges = edges_of(corners).into_iter().zip(self.neighbours[triangle]);
            let first_uses = edges.filter(move |&(_, other)| other.is_some() && triangle < other);
            first_uses.map(move |(ends, other)| (ends, [triangle, other]))
        })
    }

    #[inline]
    pub fn foot_on(&self, triangle: Triangle, point: DVec3) -> Foot {
        let position = nearest_on_triangle(point, self.shape(triangle));
        Foot { triangle, position, distance: position.distance(point) }
    }

    /// Walks from `start` to a triangle that `point` is above or below. It stays within one class, and may stop short.
    pub fn walk(&self, start: Triangle, point: DVec3) -> Foot {
        let (mut previous, mut triangle) = (Triangle::NONE, start);
        for _ in 0..MOST_STEPS {
            let [a, b, c] = self.shape(triangle);
            let normal = self.normals[triangle];
            let beyond = |from: DVec3, to: DVec3| (point - from).cross(to - from).dot(normal);
            let excesses = DVec3::new(beyond(a, b), beyond(b, c), beyond(c, a));
            let next = self.neighbours[triangle][excesses.max_position()];
            if excesses.max_element() <= 0.0 && normal != DVec3::ZERO {
                let height = (point - a).dot(normal);
                return Foot { triangle, position: point - normal * height, distance: height.abs() };
            }
            if excesses.max_element() <= 0.0 || next.is_none() || next == previous {
                break;
            }
            (previous, triangle) = (triangle, next);
        }
        self.foot_on(triangle, point)
    }
}

/// The same with a box tree.
pub(super) struct Indexed<'a> {
    adjacency: Adjacency<'a>,
    tree: WideTree,
}

impl<'a> std::ops::Deref for Indexed<'a> {
    type Target = Adjacency<'a>;

    fn deref(&self) -> &Adjacency<'a> {
        &self.adjacency
    }
}

impl<'a> Indexed<'a> {
    pub fn new(plc: &'a Plc) -> Self {
        let (adjacency, tree) = rayon::join(|| Adjacency::new(plc), || WideTree::new(shapes(plc).map(Bounds::of)));
        Self { adjacency, tree }
    }

    /// The nearest point on the triangles that pass `accepts`, if one is nearer than the end of `range`. The first
    /// that is nearer than its start will do, which spares a search among thousands of needles.
    pub fn nearest(&self, point: DVec3, range: Range<f64>, accepts: impl Fn(Triangle) -> bool) -> Option<Foot> {
        let distance_squared = |triangle: u32| {
            if !accepts(Triangle(triangle)) {
                return f64::INFINITY;
            }
            let squared = nearest_on_triangle(point, self.shape(Triangle(triangle))).distance_squared(point);
            if squared < range.start * range.start { 0.0 } else { squared }
        };
        let triangle = self.tree.nearest(point, range.end * range.end, distance_squared)?;
        Some(self.foot_on(Triangle(triangle), point))
    }

    /// At what share of `way` from `origin` some triangle that passes `accepts` is pierced. It is not exact.
    pub fn hit(&self, origin: DVec3, way: DVec3, accepts: impl Fn(Triangle) -> bool) -> Option<f64> {
        let piercing = |triangle: Triangle| {
            let [a, b, c] = self.shape(triangle).map(|corner| corner - origin);
            let turns = DVec3::new(a.cross(b).dot(way), b.cross(c).dot(way), c.cross(a).dot(way));
            let is_on_line = turns.min_element() >= 0.0 || turns.max_element() <= 0.0;
            Some(a.cross(b).dot(c) / turns.element_sum()).filter(|share| is_on_line && (0.0..=1.0).contains(share))
        };
        let visit = |item| {
            let share = Some(Triangle(item)).filter(|&triangle| accepts(triangle)).and_then(piercing);
            share.map_or(ControlFlow::Continue(()), ControlFlow::Break)
        };
        self.tree.search(&Bounds::of([origin, origin + way]), visit)
    }

    /// Some point within `limit` on a triangle of the class of `start`.
    pub fn within(&self, limit: f64, start: Triangle, point: DVec3) -> Option<Foot> {
        let foot = self.walk(start, point);
        if foot.distance <= limit {
            return Some(foot);
        }
        let class = self.class(start);
        self.nearest(point, limit..limit, |triangle| self.class(triangle) == class)
    }
}

fn shapes(plc: &Plc) -> impl Iterator<Item = [DVec3; 3]> {
    (0..plc.triangles.len()).map(|triangle| plc.positions(triangle))
}

#[inline]
fn class_of(plc: &Plc, triangle: Triangle) -> Class {
    let patch = plc.patches[triangle];
    Class { sides: plc.sides[triangle], named_patch: plc.patch_stems[patch as usize].is_given().then_some(patch) }
}

/// The neighbours of each triangle, and the edges across which it has none.
fn pair_up(plc: &Plc) -> (Vec<[Triangle; 3]>, Vec<Border>) {
    let uses = Triangle::range(plc.triangles.len()).flat_map(|triangle| {
        let edges = edges_of(plc.triangles[triangle]).into_iter().zip(0_u8..);
        edges.map(move |([a, b], slot)| (a.min(b), ([a.min(b), a.max(b)], triangle, slot)))
    });
    let uses = Groups::new(plc.vertices.len(), uses).into_sorted(|&(ends, triangle, _)| (ends, triangle));

    let mut neighbours = vec![[Triangle::NONE; 3]; plc.triangles.len()];
    let mut borders = Vec::new();
    let start = |triangle: Triangle, slot: u8| plc.triangles[triangle][usize::from(slot)];
    for edge in uses.chunk_by(|a, b| a.0 == b.0) {
        match *edge {
            [(_, one, slot), (_, other, other_slot)]
                if class_of(plc, one) == class_of(plc, other) && start(one, slot) != start(other, other_slot) =>
            {
                neighbours[one][usize::from(slot)] = other;
                neighbours[other][usize::from(other_slot)] = one;
            }
            _ => borders.push(Border { ends: edge[0].0, triangle_count: edge.len() }),
        }
    }
    (neighbours, borders)
}

/// Segments that can be searched for the nearest.
pub(super) struct Segments {
    ends: Vec<[DVec3; 2]>,
    tree: WideTree,
}

impl Segments {
    pub fn new(plc: &Plc, edges: impl Iterator<Item = [Vertex; 2]>) -> Self {
        Self::between(edges.map(|edge| edge.map(|end| plc.vertices[end])).collect())
    }

    pub fn between(ends: Vec<[DVec3; 2]>) -> Self {
        Self { tree: WideTree::new(ends.iter().copied().map(Bounds::of)), ends }
    }

    /// The segment nearest to `point`, if one is nearer than `limit`.
    pub fn nearest(&self, point: DVec3, limit: f64) -> Option<[DVec3; 2]> {
        self.nearest_of(point, limit, |_| true)
    }

    /// The same among those whose index passes `accepts`.
    pub fn nearest_of(&self, point: DVec3, limit: f64, accepts: impl Fn(usize) -> bool) -> Option<[DVec3; 2]> {
        let distance_squared = |index: u32| {
            let [a, b] = self.ends[index as usize];
            if accepts(index as usize) { segment_distance_squared(point, a, b) } else { f64::INFINITY }
        };
        self.tree.nearest(point, limit * limit, distance_squared).map(|index| self.ends[index as usize])
    }
}
