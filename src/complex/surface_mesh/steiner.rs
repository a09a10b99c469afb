//! Makes Steiner points, which are exactly on their segment or facet. They are in no triangle until they are inserted.
//!
//! Each may move by a given `slack`. That is spent on parameters with few bits, with which the point is often a plain
//! f64 point, and its predicates cheap.

use super::structure::{EdgeKind, SurfaceMesh};
use crate::complex::carrier::Carrier;
use crate::kernel::{FacetId, Point, Vertex, ordered, shorten};
use glam::DVec3;

/// More than the rounding error of a parameter along an input segment.
const PARAMETER_NOISE: f64 = 8.0 * f64::EPSILON;
/// A point that is defined on the input segment must be this many slacks from both ends of the subsegment that it
/// splits, so that slack and noise together cannot carry it past one.
const ROOM_IN_SLACKS: f64 = 4.0;

impl SurfaceMesh {
    pub fn add_point(&mut self, point: Point, carrier: Carrier) -> Vertex {
        self.carriers.push(carrier);
        self.points.push(point)
    }

    /// Takes back the newest point, which no triangle may use.
    pub fn pop_point(&mut self) {
        self.carriers.pop();
        self.points.pop();
    }

    /// Adds a point in the plane of a facet, within about `slack` of `position`.
    pub fn add_facet_point(&mut self, facet: FacetId, position: DVec3, slack: f64) -> Vertex {
        self.add_point(self.facets[facet].point_near(position, slack), Carrier::Facet(facet))
    }

    /// Adds the point at about `t` along a constrained edge, give or take `slack` of its length.
    pub fn add_edge_point(&mut self, ends: [Vertex; 2], t: f64, slack: f64) -> Vertex {
        let carrier = self.carrier_of_edge(ends);
        let mut point = Point::OnEdge { ends, t: shorten(t, slack) };
        // A row of points that are each defined on the one before would grow longer with every one.
        if let Carrier::Segment(segment) = carrier
            && ends.iter().any(|&end| self.points.is_long(end))
        {
            point = self.define_on_segment(segment, ends, t, slack).unwrap_or(point);
        }
        self.add_point(point, carrier)
    }

    fn carrier_of_edge(&self, ends: [Vertex; 2]) -> Carrier {
        debug_assert!(self.is_constrained(ends) || self.is_free(ends), "a point is only put on an edge that exists");
        if let Some(edge) = self.edge(ends).filter(|edge| edge.kind != EdgeKind::Segment) {
            return Carrier::Facet(self.triangle(edge.triangles[0]).facet);
        }
        // A subsegment with no Steiner point at either end is the whole segment.
        match ends.map(|end| self.carriers[end]) {
            [segment @ Carrier::Segment(_), _] | [_, segment @ Carrier::Segment(_)] => segment,
            _ => Carrier::Segment(ordered(ends)),
        }
    }

    /// The point at `t` between `ends`, defined on their input segment, if one f64 can place it well enough.
    fn define_on_segment(&self, segment: [Vertex; 2], ends: [Vertex; 2], t: f64, slack: f64) -> Option<Point> {
        let along = self.points.offset(segment[0], segment[1]);
        let [from, to] = ends.map(|end| self.points.offset(segment[0], end).dot(along) / along.length_squared());
        let room = t.min(1.0 - t) * (to - from).abs();
        let slack = slack * (to - from).abs();
        let fits = slack > PARAMETER_NOISE && room > ROOM_IN_SLACKS * slack;
        fits.then(|| Point::OnEdge { ends: segment, t: shorten(from + t * (to - from), slack) })
    }
}

#[cfg(test)]
mod tests {
    use crate::complex::{Carrier, Merge, Place, SurfaceMesh};
    use crate::kernel::ordered;
    use crate::testing::shapes;
    use fastrand::Rng;

    #[test]
    fn a_row_of_points_on_a_segment_stays_short() {
        let wedge = shapes::wedge(40.0).rotated(&mut Rng::with_seed(3));
        let mut surface = SurfaceMesh::new(&wedge.plc(), Merge::UpToRounding);
        let segment = surface.edges().map(|(ends, _)| ends).find(|&ends| surface.is_constrained(ends)).unwrap();
        let [mut from, to] = segment;
        for left in (2..300).rev() {
            let point = surface.add_edge_point([from, to], 1.0 / f64::from(left), 1e-9);
            assert!(surface.points.dot_sign(point, from, to).is_negative() && surface.points.bits(point) < 200);
            assert_eq!(surface.carriers[point], Carrier::Segment(ordered(segment)));
            surface.insert(Place::Edge([from, to]), point);
            from = point;
        }
        surface.validate().unwrap();
    }
}
