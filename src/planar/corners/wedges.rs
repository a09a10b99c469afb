//! The acute angles at a vertex.
//!
//! ```text
//!      second side  o
//!                 // \
//!               //  __o        A wedge is the triangles from one subsegment at the apex, counter-clockwise, to
//!             // _--  |        the next. Its angle is the sum of theirs, so one of over 180° is not mistaken for
//!        apex ======= o        the rest of the circle.
//!           first side
//! ```

use crate::kernel::Vertex;
use crate::planar::complex::{Graph, SegmentId};
use crate::planar::shape::degrees_between;
use crate::triangles::HalfEdge;

/// Sides that meet at 60° or more cannot drive each other's splitting. The margin is for rounded input.
pub(crate) const ACUTE: f64 = 59.999;

/// An acute angle inside the domain, between two segments with no other between them.
pub(super) struct Wedge {
    /// Counter-clockwise.
    pub sides: [SegmentId; 2],
    pub degrees: f64,
    /// The length of its shortest edge at the apex. The far edges of its triangles, and so all other features in the
    /// wedge, are at least cos 30° of that away.
    pub shortest_edge: f64,
}

pub(super) fn wedges_at(graph: &Graph, apex: Vertex) -> Vec<Wedge> {
    let cdt = &graph.cdt;
    let first_sides = cdt.ring(apex).filter(|&edge| cdt.is_constrained(edge) && cdt.is_inside(edge.triangle()));
    first_sides.filter_map(|first| wedge_from(graph, first)).collect()
}

/// Turns about the origin of `first` until the next subsegment, or until the angle is no longer acute.
fn wedge_from(graph: &Graph, first: HalfEdge) -> Option<Wedge> {
    let cdt = &graph.cdt;
    let vector = |edge: HalfEdge| cdt.point(cdt.tip(edge)) - cdt.point(cdt.origin(edge));
    let mut degrees = 0.0;
    let mut shortest_edge = vector(first).length();
    let mut edge = first;
    loop {
        let next = cdt.twin(edge.previous());
        degrees += degrees_between(vector(edge), vector(next));
        if degrees >= ACUTE {
            return None;
        }
        shortest_edge = shortest_edge.min(vector(next).length());
        if cdt.is_constrained(next) {
            return Some(Wedge { sides: [first, next].map(|side| graph.segment_of(side)), degrees, shortest_edge });
        }
        edge = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::api::Domain;
    use crate::planar::tests::{assert_near, graph_of, rectangle, ring, spike, vertex_at};

    fn wedges(domain: &Domain, apex: [f64; 2]) -> Vec<Wedge> {
        let graph = graph_of(domain);
        wedges_at(&graph, vertex_at(&graph.cdt, apex))
    }

    #[test]
    fn a_wedge_spans_the_unconstrained_edges_in_it() {
        let mut domain = spike();
        domain.vertices.push([6.0, 0.0]);
        let [wedge] = &wedges(&domain, [0.0, 0.0])[..] else { panic!("there is one wedge") };
        assert_eq!(wedge.sides, [0, 2].map(SegmentId));
        assert_near(wedge.degrees, 2.0 * 0.125f64.atan().to_degrees());
        assert_eq!(wedge.shortest_edge, 6.0);
    }

    #[test]
    fn an_inner_segment_makes_a_wedge_on_each_side_that_is_acute() {
        for (end, count) in [([3.0, 3.0], 2), ([3.0, 1.0], 1)] {
            let mut domain = rectangle(4.0, 4.0);
            domain.vertices.push(end);
            domain.segments.push([0, 4]);
            assert_eq!(wedges(&domain, [0.0, 0.0]).len(), count);
            assert!(wedges(&domain, end).is_empty());
        }
    }

    #[test]
    fn a_notch_and_a_rounded_sixty_degrees_are_not_acute() {
        let notched = ring(&[[0.0, 0.0], [8.0, 1.0], [-4.0, 8.0], [-4.0, -8.0], [8.0, -1.0]]);
        assert!(wedges(&notched, [0.0, 0.0]).is_empty());
        let with_height = |height: f64| ring(&[[0.0, 0.0], [2.0, 0.0], [1.0, height]]);
        assert!(wedges(&with_height(1.73205), [0.0, 0.0]).is_empty());
        assert_eq!(wedges(&with_height(1.73), [0.0, 0.0]).len(), 1);
    }
}
