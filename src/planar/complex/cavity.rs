//! Inserts a point in two steps, so that the caller can look at what would change, and refuse.
//!
//! The cavity of a point is the triangles that it can see and whose circles hold it. Joining the point to the
//! cavity's boundary gives a constrained Delaunay triangulation again ([`crate::triangles::Cavity`] has the drawing).
//!
//! A point that splits a subsegment is rounded, and so is usually a little to one side of it:
//!
//! ```text
//!         c                   c
//!       /   \               / | \
//!      /  v  \             / _v_ \          The subsegment bends through v. That is right only if all four new
//!     a ===== b     ⇒     a=  |  =b         triangles are positive, which fails where c or d is about as near to
//!      \     /             \  |  /          the subsegment as v is.
//!         d                   d
//! ```

use super::cdt::{Cdt, PartId};
use crate::kernel::plane::{in_circle, orient};
use crate::kernel::{Triangle, Vertex};
use crate::triangles::{self, HalfEdge};
use glam::DVec2;

/// A point that may be inserted, and its cavity. One value serves for many points, which saves allocations.
#[derive(Default)]
pub(crate) struct Cavity {
    point: DVec2,
    inner: triangles::Cavity<PartId>,
    /// Whether a triangle beside the edge to be split is too flat to take the point. The cavity is then just the two
    /// on that edge, to be looked at and not filled.
    is_too_flat: bool,
}

impl Cavity {
    /// For a point in `triangle` or on its border, but on no constrained edge.
    #[inline]
    pub fn open_in(&mut self, cdt: &Cdt, point: DVec2, triangle: Triangle) {
        self.point = point;
        self.is_too_flat = false;
        self.inner.start_in(triangle.edge(0));
        self.grow(cdt);
    }

    /// For a point on the constrained `edge`, or as near to it as rounding allows.
    pub fn open_on(&mut self, cdt: &Cdt, point: DVec2, edge: HalfEdge) {
        self.point = point;
        self.is_too_flat = !(can_take(cdt, edge, point) && can_take(cdt, cdt.twin(edge), point));
        self.inner.start_on(edge, cdt);
        if self.is_too_flat {
            self.inner.grow(cdt, |_| false);
        } else {
            self.grow(cdt);
        }
    }

    #[inline]
    fn grow(&mut self, cdt: &Cdt) {
        let point = self.point;
        self.inner.grow(
            cdt,
            #[inline(always)]
            |edge| in_circle(cdt.points_of(cdt.twin(edge).triangle()), point),
        );
    }

    /// The vertices that the point would be joined to.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.inner.vertices()
    }

    /// The constrained edges of the boundary, seen from behind.
    pub fn constraints(&self) -> impl Iterator<Item = HalfEdge> {
        self.inner.constraints()
    }

    /// The nearest of [`Self::vertices`] that is within `reach` of the point.
    #[inline]
    pub fn vertex_within(&self, cdt: &Cdt, reach: f64) -> Option<Vertex> {
        let distance = |vertex: &Vertex| cdt.point(*vertex).distance_squared(self.point);
        let near = self.vertices().filter(|vertex| distance(vertex) <= reach * reach);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Whether the point can be inserted, and would be more than `tolerance` from every vertex that it can see.
    #[inline]
    pub fn has_room(&self, cdt: &Cdt, tolerance: f64) -> bool {
        !self.is_too_flat && self.vertex_within(cdt, tolerance).is_none()
    }

    /// Inserts the point, which must have room.
    #[inline]
    pub fn fill(&mut self, cdt: &mut Cdt) -> Vertex {
        debug_assert!(!self.is_too_flat);
        cdt.insert(self.point, &mut self.inner)
    }

    /// The triangles of the cavity, or after [`Self::fill`], the new ones.
    #[inline]
    pub fn triangles(&self) -> &[Triangle] {
        self.inner.triangles()
    }
}

/// Whether the triangle of `edge` belongs in the cavity of `point`, and the point sees its other two edges.
fn can_take(cdt: &Cdt, edge: HalfEdge, point: DVec2) -> bool {
    let sees = |side: HalfEdge| {
        let [from, to] = cdt.end_points(side);
        orient(from, to, point).is_positive()
    };
    sees(edge.next()) && sees(edge.previous()) && in_circle(cdt.points_of(edge.triangle()), point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::{assert_delaunay, edge_at, graph_of, rectangle, vertex_at};
    use glam::dvec2;

    #[test]
    fn the_cavity_of_the_middle_of_a_square_stops_at_its_sides() {
        let mut cdt = graph_of(&rectangle(4.0, 4.0)).cdt;
        let mut cavity = Cavity::default();
        cavity.open_in(&cdt, dvec2(2.0, 2.0), cdt.inside().next().unwrap());
        assert_eq!([cavity.triangles().len(), cavity.constraints().count()], [2, 4]);
        let vertex = cavity.fill(&mut cdt);
        assert_eq!([cdt.ring(vertex).count(), cdt.inside().count()], [4, 4]);
        assert_delaunay(&cdt);
    }

    #[test]
    fn a_point_near_a_vertex_has_no_room() {
        let cdt = graph_of(&rectangle(4.0, 4.0)).cdt;
        let mut cavity = Cavity::default();
        cavity.open_on(&cdt, dvec2(3.0, 0.0), edge_at(&cdt, [0.0, 0.0], [4.0, 0.0]));
        assert!(cavity.has_room(&cdt, 0.9) && !cavity.has_room(&cdt, 1.0));
        assert_eq!(cavity.vertex_within(&cdt, 3.5), Some(vertex_at(&cdt, [4.0, 0.0])));
    }

    #[test]
    fn a_subsegment_bends_through_a_point_unless_that_passes_a_vertex() {
        let mut domain = rectangle(4.0, 4.0);
        domain.vertices.push([2.0, 0.01]);
        let mut cdt = graph_of(&domain).cdt;
        let bottom = edge_at(&cdt, [0.0, 0.0], [4.0, 0.0]);
        let mut cavity = Cavity::default();

        cavity.open_on(&cdt, dvec2(1.0, 0.006), bottom);
        assert!(!cavity.has_room(&cdt, 0.0));

        cavity.open_on(&cdt, dvec2(1.0, 0.004), bottom);
        assert!(cavity.has_room(&cdt, 0.0));
        cavity.fill(&mut cdt);
        assert_eq!(assert_delaunay(&cdt).len(), 5);
    }
}
