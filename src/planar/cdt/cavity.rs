//! Insertion in two steps: find the cavity of a point without changing anything, then fill it.

use super::triangulation::{Edge, Triangulation, Vertex, Wall};
use crate::kernel::plane::{in_circle, orient};
use glam::DVec2;

/// The triangles that a point can see and whose circles hold it. The buffers are reused.
#[derive(Default)]
pub(in crate::planar) struct Cavity {
    point: DVec2,
    triangles: Vec<u32>,
    /// The border, counter-clockwise, with the region before each wall.
    walls: Vec<(Wall, u32)>,
    /// The ends of the fixed edge that the point splits.
    split: Option<[Vertex; 2]>,
    stack: Vec<Edge>,
}

impl Cavity {
    /// For a point in `triangle` or on its border, but on no fixed edge.
    #[inline]
    pub fn open(&mut self, mesh: &Triangulation, point: DVec2, triangle: u32) {
        let [a, b, c] = Edge::all_of(triangle);
        self.start(point, &[triangle], &[c, b, a], None);
        self.grow(mesh);
    }

    /// For a point that rounding has moved off the fixed `edge`, if at all.
    ///
    /// Returns false if a triangle beside the edge is too flat to take the point. The walls are then those two's.
    pub fn open_on(&mut self, mesh: &Triangulation, point: DVec2, edge: Edge) -> bool {
        let twin = mesh.twin(edge);
        let (triangles, border) =
            ([edge, twin].map(Edge::triangle), [edge.previous(), edge.next(), twin.previous(), twin.next()]);
        self.start(point, &triangles, &border, Some(mesh.ends(edge)));
        let fits = border.iter().map(|&side| mesh.end_points(side)).all(|[a, b]| orient(a, b, point).is_positive())
            && triangles.iter().all(|&triangle| in_circle(mesh.points_of(triangle), point));
        if fits {
            self.grow(mesh);
        } else {
            self.walls.extend(border.map(|side| (mesh.wall(side), mesh.region(side.triangle()))));
        }
        fits
    }

    #[inline(always)]
    fn start(&mut self, point: DVec2, triangles: &[u32], clockwise: &[Edge], split: Option<[Vertex; 2]>) {
        (self.point, self.split) = (point, split);
        self.walls.clear();
        self.triangles.clear();
        self.triangles.extend_from_slice(triangles);
        self.stack.clear();
        self.stack.extend_from_slice(clockwise);
    }

    /// A cavity has no inner vertex, so its triangles form a tree and need no marks.
    #[inline]
    fn grow(&mut self, mesh: &Triangulation) {
        while let Some(edge) = self.stack.pop() {
            let wall = mesh.wall(edge);
            if !wall.fixed && in_circle(mesh.points_of(wall.twin.triangle()), self.point) {
                self.triangles.push(wall.twin.triangle());
                self.stack.extend([wall.twin.previous(), wall.twin.next()]);
            } else {
                self.walls.push((wall, mesh.region(edge.triangle())));
            }
        }
    }

    /// The vertices that the point would be joined to.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.walls.iter().map(|(wall, _)| wall.from)
    }

    /// The fixed edges of the border, seen from behind.
    pub fn fixed_walls(&self) -> impl Iterator<Item = Edge> {
        self.walls.iter().filter(|(wall, _)| wall.fixed).map(|(wall, _)| wall.twin)
    }

    /// The nearest of [`Self::vertices`] that is within `reach` of the point.
    #[inline]
    pub fn vertex_within(&self, mesh: &Triangulation, reach: f64) -> Option<Vertex> {
        let distance = |vertex: &Vertex| mesh.point(*vertex).distance_squared(self.point);
        let near = self.vertices().filter(|vertex| distance(vertex) <= reach * reach);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Joins the point to every wall. It must not be at a vertex.
    #[inline]
    pub fn fill(&mut self, mesh: &mut Triangulation) -> Vertex {
        let vertex = mesh.add_vertex(self.point);
        self.triangles.extend([mesh.add_triangle(), mesh.add_triangle()]);
        let is_fixed = |end: Vertex| self.split.is_some_and(|[a, b]| end == a || end == b);
        let last = self.walls.len() - 1;
        for (index, &(wall, region)) in self.walls.iter().enumerate() {
            let (before, after) = (index.checked_sub(1).unwrap_or(last), if index == last { 0 } else { index + 1 });
            let to = self.walls[after].0.from;
            let inward = Wall { from: to, twin: Edge::new(self.triangles[after], 2), fixed: is_fixed(to) };
            let outward = Wall { from: vertex, twin: Edge::new(self.triangles[before], 1), fixed: is_fixed(wall.from) };
            mesh.set(self.triangles[index], [wall, inward, outward], region);
        }
        vertex
    }

    /// After [`Self::fill`], the new triangles.
    pub fn triangles(&self) -> &[u32] {
        &self.triangles
    }
}
