//! The 2D mesher's constrained Delaunay triangulation: [`crate::triangles`] on f64 points, with a part as the label.
//!
//! Every decision is exact on the coordinates that will be written, so the triangulation is valid as written.
//!
//! It fills a *frame*, a large triangle around the domain. So every edge has a twin, every vertex has a full ring of
//! triangles, and the outside of the domain is triangles like any others.

use crate::api::{Error, Result};
use crate::kernel::handles::handle;
use crate::kernel::plane::orient;
use crate::kernel::{Triangle, Vertex};
use crate::triangles::{self, Constraints, HalfEdge, Spokes, Stop, Trace, Triangulation};
use glam::DVec2;
use std::collections::VecDeque;

/// The number of vertices of the frame. They come first.
pub(crate) const FRAME_VERTICES: usize = 3;

/// The corners of a frame that holds the unit disc with room to spare.
const UNIT_FRAME: [[f64; 2]; FRAME_VERTICES] = [[-8.0, -4.0], [8.0, -4.0], [0.0, 8.0]];

handle! {
    /// A part of the domain: triangles that reach one another without crossing a segment.
    /// The parts that have the same name make one region of the mesh.
    PartId
}

impl PartId {
    /// The label of a triangle that is not to be meshed, and of a vacant slot.
    pub const OUTSIDE: Self = Self::NONE;
}

/// It dereferences to its connectivity, to be read. Edits go through its own methods, which know the points.
#[derive(Clone)]
pub(crate) struct Cdt {
    points: Vec<DVec2>,
    triangles: Triangulation<PartId, Spokes>,
}

impl std::ops::Deref for Cdt {
    type Target = Triangulation<PartId, Spokes>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.triangles
    }
}

impl Cdt {
    /// An empty frame about the disc of `radius` at `centre`.
    pub fn new(centre: DVec2, radius: f64) -> Self {
        let points = UNIT_FRAME.map(|corner| centre + DVec2::from(corner) * radius).to_vec();
        Self { points, triangles: Triangulation::framed(PartId::OUTSIDE) }
    }

    /// The number of vertices ever added, with those of the frame. A vertex's number is never used again.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// The vertices that were added to the frame, oldest first, even those that were removed again.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        (FRAME_VERTICES..self.vertex_count()).map(Vertex::new)
    }

    #[inline(always)]
    pub fn point(&self, vertex: Vertex) -> DVec2 {
        self.points[vertex]
    }

    #[inline(always)]
    pub fn points_of(&self, triangle: Triangle) -> [DVec2; 3] {
        let [a, b, c] = self.corners(triangle);
        [self.point(a), self.point(b), self.point(c)]
    }

    #[inline(always)]
    pub fn points_at(&self, [a, b]: [Vertex; 2]) -> [DVec2; 2] {
        [self.point(a), self.point(b)]
    }

    #[inline(always)]
    pub fn end_points(&self, edge: HalfEdge) -> [DVec2; 2] {
        self.points_at(self.ends(edge))
    }

    #[inline(always)]
    pub fn part(&self, triangle: Triangle) -> PartId {
        self.label(triangle)
    }

    /// Whether the triangle is to be in the mesh.
    #[inline(always)]
    pub fn is_inside(&self, triangle: Triangle) -> bool {
        self.part(triangle) != PartId::OUTSIDE
    }

    /// The triangles that are to be in the mesh.
    pub fn inside(&self) -> impl Iterator<Item = Triangle> {
        self.slots().filter(|&triangle| self.is_inside(triangle))
    }

    /// Those of `edge` and its twin whose triangles are inside.
    #[inline]
    pub fn inner_sides(&self, edge: HalfEdge) -> impl Iterator<Item = HalfEdge> {
        [edge, self.twin(edge)].into_iter().filter(|side| self.is_inside(side.triangle()))
    }

    /// The constrained edge from the first of `ends` to the second, if there is one.
    #[inline]
    pub fn find_constrained(&self, ends: [Vertex; 2]) -> Option<HalfEdge> {
        self.find_edge(ends).filter(|&edge| self.is_constrained(edge))
    }

    pub fn set_part(&mut self, triangle: Triangle, part: PartId) {
        self.triangles.set_label(triangle, part);
    }

    /// Gives `part` to all the triangles that `seed` reaches without crossing a constrained edge.
    pub fn flood(&mut self, seed: Triangle, part: PartId) {
        self.triangles.flood(seed, |_| part);
    }

    /// Walks from a triangle to a point within the frame.
    #[inline]
    pub fn locate(&self, point: DVec2, start: Triangle, constraints: Constraints) -> Stop {
        self.walk(start.edge(0), constraints, |edge| {
            let [from, to] = self.end_points(edge);
            orient(from, to, point)
        })
    }

    /// Follows a segment until it meets a constrained edge, or a vertex that is on it or `is_near` it.
    pub fn trace(&self, ends: [Vertex; 2], is_near: impl Fn(DVec2) -> bool) -> Trace {
        self.triangles.trace(&self.points, ends, self.ring(ends[0]), |vertex| is_near(self.point(vertex)))
    }

    /// Makes a constrained edge of a segment whose trace was clear.
    pub fn constrain(&mut self, ends: [Vertex; 2], crossed: VecDeque<[Vertex; 2]>) -> Result<()> {
        let mut suspects = Vec::new();
        let edge = self.triangles.flip_away(&self.points, ends, crossed, &mut suspects);
        let edge = edge.ok_or_else(|| self.internal_error("an edge is lost", ends[0]))?;
        self.triangles.set_constrained(edge, true);
        self.triangles.legalize(&self.points, suspects);
        Ok(())
    }

    /// Takes the constraint off an edge, which may then flip.
    pub fn unconstrain(&mut self, edge: HalfEdge) {
        debug_assert!(self.is_constrained(edge));
        let ends = self.ends(edge);
        self.triangles.set_constrained(edge, false);
        self.triangles.legalize(&self.points, vec![ends]);
    }

    /// Adds a vertex at `point`, and joins it to the boundary of its cavity.
    #[inline]
    pub(super) fn insert(&mut self, point: DVec2, cavity: &mut triangles::Cavity<PartId>) -> Vertex {
        self.points.push(point);
        let vertex = self.triangles.lookup.add_vertex();
        cavity.fill(&mut self.triangles, vertex);
        vertex
    }

    /// Removes a vertex that has no constrained edge, and returns the triangles that changed.
    pub fn remove(&mut self, vertex: Vertex) -> Result<Vec<Triangle>> {
        let changed = self.triangles.remove(&self.points, vertex, PartId::OUTSIDE);
        changed.ok_or_else(|| self.internal_error("a ring has no ear", vertex))
    }

    /// The error for an invariant that is broken at a vertex.
    pub fn internal_error(&self, what: &str, vertex: Vertex) -> Error {
        Error::internal(what).at(self.point(vertex).extend(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::{assert_delaunay, edge_at, graph_of, ring, vertex_at};

    #[test]
    fn a_constraint_holds_a_long_diagonal_only_for_as_long_as_it_lasts() {
        let mut cdt = graph_of(&ring(&[[0.0, 0.0], [4.0, -1.0], [8.0, 0.0], [4.0, 1.0]])).cdt;
        let long = [[0.0, 0.0], [8.0, 0.0]].map(|point| vertex_at(&cdt, point));
        assert_eq!(cdt.find_edge(long), None);

        let Trace::Clear(crossed) = cdt.trace(long, |_| false) else { panic!("the way is clear") };
        cdt.constrain(long, crossed).unwrap();
        assert_eq!(assert_delaunay(&cdt).len(), 5);

        cdt.unconstrain(cdt.find_constrained(long).unwrap());
        assert_eq!(cdt.find_edge(long), None);
        assert_eq!(assert_delaunay(&cdt).len(), 4);
    }

    #[test]
    fn an_edge_of_the_outline_has_one_inner_side_with_the_domain_on_its_left() {
        let cdt = graph_of(&ring(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])).cdt;
        let bottom = edge_at(&cdt, [0.0, 0.0], [4.0, 0.0]);
        assert_eq!(Vec::from_iter(cdt.inner_sides(cdt.twin(bottom))), [bottom]);
    }
}
