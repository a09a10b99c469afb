//! The triangulation together with the planar straight-line graph that it refines.
//!
//! # Invariants
//!
//! - The subsegments are exactly the constrained edges, but for those of the frame.
//! - The ends of a subsegment are within the tolerance of its segment, however often that has been split.
//! - Two triangles with an unconstrained edge between them are in the same part.
//! - Every vertex has a [`Carrier`].

use super::cavity::Cavity;
use super::cdt::{Cdt, PartId};
use super::scale::Scale;
use crate::kernel::handles::handle;
use crate::kernel::{Point, Points, Vertex, ordered, shorten};
use crate::planar::shape::parameter_on_line;
use crate::triangles::HalfEdge;
use glam::DVec2;
use rustc_hash::FxHashMap;

handle! {
    /// One of [`Graph::segments`].
    SegmentId
}

/// A straight line that the mesh must keep. Segments meet only at their ends.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub ends: [Vertex; 2],
    pub patch: Patch,
}

/// A group of segments. They compare in the order in which the mesh lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Patch {
    Marker(i32),
    /// The bridges across chamfered corners.
    Chamfer,
}

impl Patch {
    pub fn name(self) -> String {
        match self {
            Self::Marker(marker) => marker.to_string(),
            Self::Chamfer => "chamfer".to_owned(),
        }
    }
}

/// What the input says of a part of the domain.
#[derive(Clone)]
pub(crate) struct Part {
    /// The name of its region.
    pub name: String,
    /// The bound on the area of its triangles, which may be infinite.
    pub max_area: f64,
}

/// The smallest feature of the graph that a vertex lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// It is a feature itself: a vertex of the domain, a crossing, or the end of a bridge.
    Input,
    /// It is a Steiner point between the ends of this segment.
    Segment(SegmentId),
    /// It is a Steiner point inside a part. Only these are ever removed.
    Free,
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub cdt: Cdt,
    pub scale: Scale,
    /// The vertex that each of the domain's vertices became.
    pub inputs: Vec<Vertex>,
    /// For each [`Vertex`].
    pub carriers: Vec<Carrier>,
    /// For each [`SegmentId`].
    pub segments: Vec<Segment>,
    /// The segment of each subsegment, by its [`ordered`] ends.
    pub subsegments: FxHashMap<[Vertex; 2], SegmentId>,
    /// For each [`PartId`].
    pub parts: Vec<Part>,
}

impl Graph {
    /// A graph with no Steiner points, so that each segment is one constrained edge. Their ends are [`ordered`].
    pub fn new(cdt: Cdt, scale: Scale, inputs: Vec<Vertex>, segments: Vec<Segment>, parts: Vec<Part>) -> Self {
        debug_assert!(segments.iter().all(|segment| segment.ends == ordered(segment.ends)));
        debug_assert!(segments.iter().all(|segment| cdt.find_constrained(segment.ends).is_some()));
        let carriers = vec![Carrier::Input; cdt.vertex_count()];
        let subsegments = SegmentId::enumerate(&segments).map(|(id, segment)| (segment.ends, id)).collect();
        Self { cdt, scale, inputs, carriers, segments, subsegments, parts }
    }

    /// The segment that a subsegment lies on.
    pub fn segment_of(&self, edge: HalfEdge) -> SegmentId {
        self.subsegments[&ordered(self.cdt.ends(edge))]
    }

    pub fn segment_points(&self, segment: SegmentId) -> [DVec2; 2] {
        self.cdt.points_at(self.segments[segment].ends)
    }

    /// The vertex at which the carriers of two vertices meet, if those are two segments that do.
    #[inline]
    pub fn common_end(&self, [a, b]: [Vertex; 2]) -> Option<Vertex> {
        match (self.carriers[a], self.carriers[b]) {
            (Carrier::Segment(one), Carrier::Segment(other)) if one != other => {
                let other_ends = self.segments[other].ends;
                self.segments[one].ends.into_iter().find(|end| other_ends.contains(end))
            }
            _ => None,
        }
    }

    /// The point `share` of the way along a subsegment, give or take `slack` of that way.
    ///
    /// It is defined on the whole segment and rounded once, so that errors do not add up from split to split. The
    /// slack goes into a parameter of few bits, with which the point is often exactly on the segment.
    pub fn point_along(&self, edge: HalfEdge, share: f64, slack: f64) -> DVec2 {
        let whole = self.segment_points(self.segment_of(edge));
        let [from, to] = self.cdt.end_points(edge).map(|end| parameter_on_line(end, whole));
        let t = shorten(from + (to - from) * share, (to - from).abs() * slack);

        let mut points = Points::explicit(whole.map(|end| end.extend(0.0)));
        let point = points.push(Point::OnEdge { ends: [0, 1].map(Vertex), t });
        points.at(point).truncate()
    }

    /// Inserts the point of a cavity that was opened in a triangle.
    #[inline]
    pub fn insert_free(&mut self, cavity: &mut Cavity) -> Vertex {
        self.insert(cavity, Carrier::Free)
    }

    /// Inserts the point of a cavity that was opened on the subsegment `edge`, which becomes two.
    pub fn split(&mut self, edge: HalfEdge, cavity: &mut Cavity) -> Vertex {
        let ends = self.cdt.ends(edge);
        let segment = self.segment_of(edge);
        let vertex = self.insert(cavity, Carrier::Segment(segment));
        self.subsegments.remove(&ordered(ends));
        self.subsegments.extend(ends.map(|end| (ordered([end, vertex]), segment)));
        vertex
    }

    #[inline]
    fn insert(&mut self, cavity: &mut Cavity, carrier: Carrier) -> Vertex {
        let vertex = cavity.fill(&mut self.cdt);
        debug_assert_eq!(vertex.index(), self.carriers.len());
        self.carriers.push(carrier);
        vertex
    }

    /// Makes a segment of the constrained edge `bridge`, and leaves the triangle on its left out of the domain.
    pub fn cut_off(&mut self, bridge: HalfEdge) {
        debug_assert!(bridge.triangle().edges().into_iter().all(|edge| self.cdt.is_constrained(edge)));
        let ends = self.cdt.ends(bridge);
        self.cdt.set_part(bridge.triangle(), PartId::OUTSIDE);
        self.subsegments.insert(ordered(ends), SegmentId::new(self.segments.len()));
        self.segments.push(Segment { ends, patch: Patch::Chamfer });
        for end in ends {
            self.carriers[end] = Carrier::Input;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::shape::segment_distance;
    use crate::planar::tests::{assert_valid, edge_at, graph_of, rectangle, ring, split_at};
    use glam::dvec2;

    #[test]
    fn a_share_counts_from_the_start_of_the_half_edge_and_slack_makes_it_round() {
        let graph = graph_of(&rectangle(8.0, 8.0));
        let bottom = edge_at(&graph.cdt, [0.0, 0.0], [8.0, 0.0]);
        assert_eq!(graph.point_along(bottom, 0.25, 0.0), dvec2(2.0, 0.0));
        assert_eq!(graph.point_along(graph.cdt.twin(bottom), 0.25, 0.0), dvec2(6.0, 0.0));
        assert_eq!(graph.point_along(bottom, 0.37, 0.125), dvec2(3.0, 0.0));
    }

    #[test]
    fn repeated_splits_stay_within_one_rounding_of_the_segment() {
        let corners = [[0.1, 0.2], [7.3, 2.9], [1.0, 6.0]];
        let mut graph = graph_of(&ring(&corners));
        let segment = graph.segment_of(edge_at(&graph.cdt, corners[0], corners[1]));
        let [mut from, to] = graph.segments[segment].ends;
        for _ in 0..100 {
            from = split_at(&mut graph, [from, to], 0.03);
            assert_eq!(graph.carriers[from], Carrier::Segment(segment));
            assert!(segment_distance(graph.cdt.point(from), graph.segment_points(segment)) <= 8.0 * f64::EPSILON);
        }
        assert_eq!(graph.subsegments.len(), 103);
        assert_valid(&graph);
    }

    #[test]
    fn only_vertices_on_two_segments_that_meet_have_a_common_end() {
        let mut graph = graph_of(&rectangle(8.0, 8.0));
        let [a, corner, c, d] = graph.inputs[..] else { panic!("there are four") };
        let [bottom, right, top] = [[a, corner], [corner, c], [c, d]].map(|side| split_at(&mut graph, side, 0.5));
        assert_eq!(graph.common_end([bottom, right]), Some(corner));
        assert_eq!(graph.common_end([bottom, top]), None);
        assert_eq!(graph.common_end([bottom, corner]), None);
    }
}
