//! The 2D mesher's constrained Delaunay triangulation: [`crate::triangles`] on f64 points, with a region as the label.
//!
//! Every decision is exact on the coordinates that will be written, so the triangulation is valid as written.

use crate::api::{Error, Result};
use crate::kernel::plane::{in_circle, orient};
use crate::kernel::{RegionId, Triangle, Vertex};
use crate::triangles::{self, Constraints, HalfEdge, Spokes, Stop, Trace, Triangulation};
use glam::DVec2;
use std::collections::VecDeque;

/// The number of vertices of the frame, a large triangle around everything. They come first.
pub(crate) const FRAME: usize = 3;

/// The corners of a frame that holds the unit disc with room to spare.
const UNIT_FRAME: [[f64; 2]; FRAME] = [[-8.0, -4.0], [8.0, -4.0], [0.0, 8.0]];

/// It dereferences to its connectivity, to be read. Edits go through its own methods, which know the points.
#[derive(Clone)]
pub(crate) struct Cdt {
    points: Vec<DVec2>,
    triangles: Triangulation<RegionId, Spokes>,
}

impl std::ops::Deref for Cdt {
    type Target = Triangulation<RegionId, Spokes>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.triangles
    }
}

impl Cdt {
    /// An empty frame about the disc of `radius` at `centre`.
    pub fn new(centre: DVec2, radius: f64) -> Self {
        let points = UNIT_FRAME.map(|corner| centre + DVec2::from(corner) * radius).to_vec();
        Self { points, triangles: Triangulation::framed(RegionId::OUTSIDE) }
    }

    /// The number of vertices ever added.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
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
    pub fn end_points(&self, edge: HalfEdge) -> [DVec2; 2] {
        [self.point(self.origin(edge)), self.point(self.tip(edge))]
    }

    #[inline(always)]
    pub fn region(&self, triangle: Triangle) -> RegionId {
        self.label(triangle)
    }

    /// Whether the triangle is part of the mesh.
    #[inline(always)]
    pub fn is_inside(&self, triangle: Triangle) -> bool {
        self.region(triangle) != RegionId::OUTSIDE
    }

    pub fn inside(&self) -> impl Iterator<Item = Triangle> {
        self.slots().filter(|&triangle| self.is_inside(triangle))
    }

    pub fn set_region(&mut self, triangle: Triangle, region: RegionId) {
        self.triangles.set_label(triangle, region);
    }

    /// Gives `region` to all the triangles that `seed` reaches without crossing a constrained edge.
    pub fn flood(&mut self, seed: Triangle, region: RegionId) {
        self.triangles.flood(seed, |_| region);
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
        let edge = edge.ok_or_else(|| self.fault("an edge is lost", ends[0]))?;
        self.triangles.set_constrained(edge, true);
        self.triangles.legalize(&self.points, suspects);
        Ok(())
    }

    /// Frees a constrained edge, which may then flip.
    pub fn free(&mut self, edge: HalfEdge) {
        let ends = self.ends(edge);
        self.triangles.set_constrained(edge, false);
        self.triangles.legalize(&self.points, vec![ends]);
    }

    /// Removes a vertex that has no constrained edge, and returns the triangles that changed.
    pub fn remove(&mut self, vertex: Vertex) -> Result<Vec<Triangle>> {
        let changed = self.triangles.remove(&self.points, vertex, RegionId::OUTSIDE);
        changed.ok_or_else(|| self.fault("a ring has no ear", vertex))
    }

    /// An internal error at a vertex.
    pub fn fault(&self, what: &str, vertex: Vertex) -> Error {
        Error::internal(what).at(self.point(vertex).extend(0.0))
    }
}

/// A point that may be inserted, and the triangles that it can see and whose circles hold it.
#[derive(Default)]
pub(crate) struct Cavity {
    point: DVec2,
    inner: triangles::Cavity<RegionId>,
}

impl Cavity {
    /// For a point in `triangle` or on its border, but on no constrained edge.
    #[inline]
    pub fn open(&mut self, mesh: &Cdt, point: DVec2, triangle: Triangle) {
        self.point = point;
        self.inner.start_in(triangle.edge(0));
        self.grow(mesh);
    }

    /// For a point on the constrained `edge`, or as near to it as rounding allows.
    ///
    /// Returns false if a triangle beside the edge is too flat to take the point. The cavity is then just those two,
    /// to be looked at and not filled.
    pub fn open_on(&mut self, mesh: &Cdt, point: DVec2, edge: HalfEdge) -> bool {
        let twin = mesh.twin(edge);
        let sees = |side: HalfEdge| matches!(mesh.end_points(side), [a, b] if orient(a, b, point).is_positive());
        let fits = [edge, twin].into_iter().all(|half| {
            sees(half.next()) && sees(half.previous()) && in_circle(mesh.points_of(half.triangle()), point)
        });
        self.point = point;
        self.inner.start_on(edge, mesh);
        if fits {
            self.grow(mesh);
        } else {
            self.inner.grow(mesh, |_| false);
        }
        fits
    }

    #[inline]
    fn grow(&mut self, mesh: &Cdt) {
        let point = self.point;
        self.inner.grow(mesh, |edge| in_circle(mesh.points_of(mesh.twin(edge).triangle()), point));
    }

    /// The vertices that the point would be joined to.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.inner.boundary().map(|[origin, _]| origin)
    }

    /// The constrained edges of the boundary, seen from behind.
    pub fn constraints(&self) -> impl Iterator<Item = HalfEdge> {
        self.inner.constraints()
    }

    /// The nearest of [`Self::vertices`] that is within `reach` of the point.
    #[inline]
    pub fn vertex_within(&self, mesh: &Cdt, reach: f64) -> Option<Vertex> {
        let distance = |vertex: &Vertex| mesh.point(*vertex).distance_squared(self.point);
        let near = self.vertices().filter(|vertex| distance(vertex) <= reach * reach);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Inserts the point, which must not be at a vertex.
    #[inline]
    pub fn fill(&mut self, mesh: &mut Cdt) -> Vertex {
        mesh.points.push(self.point);
        let vertex = mesh.triangles.lookup.add_vertex();
        self.inner.fill(&mut mesh.triangles, vertex);
        vertex
    }

    /// After [`Self::fill`], the new triangles.
    pub fn triangles(&self) -> &[Triangle] {
        self.inner.triangles()
    }
}
