//! Puts a domain into a triangulation, and so resolves its duplicate points and crossing segments.
//!
//! The triangulation itself finds the defects, so no other search is needed. A duplicate of a point is among the
//! vertices of its cavity. What a segment meets is found by tracing it through the triangles:
//!
//! ```text
//!   nothing           a . . . . . b     ⇒    a ========= b     It becomes a constrained edge.
//!
//!   a vertex on it,   a . . v . . b     ⇒    a . . v . . b     It goes on as two pieces.
//!   or very near
//!                           c                      c
//!   a constrained           ‖                      :           That edge loses its constraint. Both go on as two
//!   edge              a . . ‖ . . b     ⇒    a . . x . . b     pieces, through a new vertex x.
//!                           ‖                      :
//!                           d                      d
//! ```
//!
//! A crossing is rounded to f64, so the four pieces bend a little, and may then meet something that the straight
//! segments missed. That is why each piece is traced afresh. Nothing proves that this ends, or that the pieces stay
//! near their segment, so the work is limited and the result is checked.

use super::defects::{Defect, Defects};
use super::hull::convex_hull;
use super::order::insertion_order;
use crate::api::{Error, Result, Stage};
use crate::kernel::handles::handle;
use crate::kernel::plane::orient;
use crate::kernel::{Triangle, Vertex, ordered};
use crate::planar::api::{Domain, Options};
use crate::planar::complex::{Cavity, Cdt, Scale};
use crate::planar::shape::segment_distance;
use crate::triangles::{Constraints, HalfEdge, Stop, Trace};
use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// One segment may set off this many traces, and [`TRACES_PER_VERTEX`] more for each vertex that there is. A segment
/// that runs through or between all vertices needs a few for each, so only bending without end should use them up.
const BASE_TRACES: usize = 1000;
const TRACES_PER_VERTEX: usize = 32;
/// The points and pieces between two calls of the progress hook.
const CHECKPOINT_INTERVAL: usize = 4096;

handle! {
    /// One of [`Domain::segments`].
    InputSegment
}

/// The input segments that run along an edge. An edge of the convex hull may have none.
pub(super) type Sources = SmallVec<[InputSegment; 2]>;

/// What closes the domain off from the outside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enclosure {
    Segments,
    /// The edges of the hull are added to the segments.
    ConvexHull,
}

/// The constrained Delaunay triangulation of a domain. No triangle has a part yet.
pub(super) struct Resolved {
    pub cdt: Cdt,
    pub scale: Scale,
    pub enclosure: Enclosure,
    /// The vertex that each of the domain's vertices became.
    pub inputs: Vec<Vertex>,
    /// The constrained edges, by their [`ordered`] ends.
    pub constraints: FxHashMap<[Vertex; 2], Sources>,
    pub warnings: Vec<String>,
}

pub(super) fn resolve(domain: &Domain, options: &Options, enclosure: Enclosure) -> Result<Resolved> {
    let points: Vec<DVec2> = domain.vertices.iter().map(|&point| point.into()).collect();
    let scale = Scale::of(&points)?;
    let mut resolver = Resolver::new(&scale, options);
    let inputs = resolver.add_input_vertices(&points)?;
    resolver.add_input_segments(&domain.segments, &points, &inputs)?;
    if enclosure == Enclosure::ConvexHull {
        for ends in convex_hull(inputs.clone(), |vertex| resolver.cdt.point(vertex)) {
            resolver.add_segment(Piece { ends, sources: Sources::new() })?;
        }
    }

    let Resolver { cdt, constraints, defects, .. } = resolver;
    let resolved = Resolved { cdt, scale, enclosure, inputs, constraints, warnings: defects.warnings() };
    resolved.check_segments(domain)?;
    Ok(resolved)
}

impl Resolved {
    /// Fails unless the edges of each input segment lie within the resolution of it, and add up to all of it.
    fn check_segments(&self, domain: &Domain) -> Result<()> {
        let reach = self.scale.resolution();
        let points_of =
            |segment: InputSegment| self.cdt.points_at(domain.segments[segment].map(|end| self.inputs[end as usize]));
        let mut covered = vec![0.0; domain.segments.len()];
        for (&ends, sources) in &self.constraints {
            let [p, q] = self.cdt.points_at(ends);
            for &source in sources {
                let is_near = [p, q].into_iter().all(|end| segment_distance(end, points_of(source)) <= reach);
                // No other edge can make up for one that has strayed.
                covered[source] += if is_near { p.distance(q) } else { f64::NEG_INFINITY };
            }
        }
        for (segment, length) in InputSegment::enumerate(covered) {
            let [start, end] = points_of(segment);
            if length < start.distance(end) - reach {
                let message = format!("segment {} cannot be kept in place in f64; it starts", segment.index());
                return Err(Error::input(message).at(start.extend(0.0)));
            }
        }
        Ok(())
    }
}

/// A straight stretch of one or more segments, which is yet to become constrained edges.
struct Piece {
    ends: [Vertex; 2],
    sources: Sources,
}

impl Piece {
    /// Whether the caller gave it. What the convex hull meets is no defect of the domain.
    fn is_from_input(&self) -> bool {
        !self.sources.is_empty()
    }
}

/// Every stretch of a segment that has been added is either in `constraints` or in `pending`.
struct Resolver<'a> {
    options: &'a Options,
    tolerance: f64,
    cdt: Cdt,
    cavity: Cavity,
    constraints: FxHashMap<[Vertex; 2], Sources>,
    /// A stack.
    pending: Vec<Piece>,
    defects: Defects,
    steps: usize,
}

impl<'a> Resolver<'a> {
    fn new(scale: &Scale, options: &'a Options) -> Self {
        Self {
            options,
            tolerance: scale.tolerance,
            cdt: Cdt::new(scale.bounds.centre().truncate(), scale.diagonal()),
            cavity: Cavity::default(),
            constraints: FxHashMap::default(),
            pending: Vec::new(),
            defects: Defects::new(options.strict),
            steps: 0,
        }
    }

    /// Returns the vertex that each point became.
    fn add_input_vertices(&mut self, points: &[DVec2]) -> Result<Vec<Vertex>> {
        let mut inputs = vec![Vertex::NONE; points.len()];
        let mut start = Triangle(0);
        for index in insertion_order(points) {
            let point = points[index as usize];
            let count_before = self.cdt.vertex_count();
            let vertex = self.add_point(point, start)?;
            if self.cdt.vertex_count() == count_before {
                self.defects.note(Defect::DuplicateVertex, point)?;
            }
            inputs[index as usize] = vertex;
            start = self.cdt.spoke(vertex).triangle();
        }
        Ok(inputs)
    }

    fn add_input_segments(&mut self, segments: &[[u32; 2]], points: &[DVec2], inputs: &[Vertex]) -> Result<()> {
        // In the input's order, a fan of segments would first cross between neighbours. Those are nearly parallel, so
        // rounding moves their crossing most.
        let starts: Vec<DVec2> = segments.iter().map(|&[start, _]| points[start as usize]).collect();
        for segment in insertion_order(&starts).into_iter().map(InputSegment) {
            let ends = segments[segment].map(|end| inputs[end as usize]);
            if ends[0] == ends[1] {
                self.defects.note(Defect::SegmentWithoutLength, self.cdt.point(ends[0]))?;
            }
            self.add_segment(Piece { ends, sources: smallvec![segment] })?;
        }
        Ok(())
    }

    /// Gives the vertex that is within the tolerance of `point`, or else a new one. The search begins at `start`.
    fn add_point(&mut self, point: DVec2, mut start: Triangle) -> Result<Vertex> {
        self.checkpoint()?;
        let triangle = loop {
            match self.cdt.locate(point, start, Constraints::Pass) {
                Stop::Inside(edge) => break edge.triangle(),
                // The point is on a constrained edge. When that is traced again, it will run into the new vertex.
                Stop::At(edge) => {
                    start = edge.triangle();
                    let piece = self.unconstrain(edge);
                    self.pending.push(piece);
                }
            }
        };
        self.cavity.open_in(&self.cdt, point, triangle);
        match self.cavity.vertex_within(&self.cdt, self.tolerance) {
            Some(existing) => Ok(existing),
            None => Ok(self.cavity.fill(&mut self.cdt)),
        }
    }

    /// Makes constrained edges of a segment, and again of all that it displaces.
    fn add_segment(&mut self, segment: Piece) -> Result<()> {
        self.pending.push(segment);
        let mut traces_left = BASE_TRACES + TRACES_PER_VERTEX * self.cdt.vertex_count();
        while let Some(piece) = self.pending.pop() {
            self.checkpoint()?;
            let [from, to] = piece.ends;
            if traces_left == 0 {
                let place = self.cdt.point(from).extend(0.0);
                return Err(Error::input("segments cross too near one another for f64").at(place));
            }
            traces_left -= 1;
            if from != to {
                self.trace(piece)?;
            }
        }
        Ok(())
    }

    /// Takes one of the three steps in the drawing.
    fn trace(&mut self, piece: Piece) -> Result<()> {
        match self.cdt.trace(piece.ends, |point| self.touches(point, &piece)) {
            Trace::Clear(crossed) => {
                self.cdt.constrain(piece.ends, crossed)?;
                self.constraints.entry(ordered(piece.ends)).or_default().extend(piece.sources);
            }
            Trace::Vertex(vertex) => {
                let [a, b] = self.cdt.points_at(piece.ends);
                let point = self.cdt.point(vertex);
                if piece.is_from_input() && !orient(a, b, point).is_zero() {
                    self.defects.note(Defect::VertexNearSegment, point)?;
                }
                self.lead_through(piece, vertex);
            }
            Trace::Constraint(edge) => {
                let other = self.unconstrain(edge);
                let vertex = self.crossing_vertex(&piece, &other)?;
                if piece.is_from_input() && other.is_from_input() {
                    self.defects.note(Defect::Crossing, self.cdt.point(vertex))?;
                }
                self.lead_through(piece, vertex);
                self.lead_through(other, vertex);
            }
            Trace::Outside => return Err(self.cdt.internal_error("a segment has no first triangle", piece.ends[0])),
        }
        Ok(())
    }

    /// The vertex through which to lead two pieces that cross. No end of `other` touches `piece`, or the trace would
    /// have stopped there.
    fn crossing_vertex(&mut self, piece: &Piece, other: &Piece) -> Result<Vertex> {
        if let Some(end) = piece.ends.into_iter().find(|&end| self.touches(self.cdt.point(end), other)) {
            return Ok(end);
        }
        let point = crossing_point(self.cdt.points_at(piece.ends), self.cdt.points_at(other.ends));
        self.add_point(point, self.cdt.spoke(other.ends[0]).triangle())
    }

    /// Whether `point` is between the ends of a piece, and within the tolerance of it.
    fn touches(&self, point: DVec2, piece: &Piece) -> bool {
        let [a, b] = self.cdt.points_at(piece.ends);
        let is_between = (point - a).dot(b - point) > 0.0;
        is_between && segment_distance(point, [a, b]) <= self.tolerance
    }

    /// Replaces a piece by two. The one at its start is traced next.
    fn lead_through(&mut self, Piece { ends: [from, to], sources }: Piece, vertex: Vertex) {
        self.pending.push(Piece { ends: [vertex, to], sources: sources.clone() });
        self.pending.push(Piece { ends: [from, vertex], sources });
    }

    /// Turns a constrained edge back into a piece.
    fn unconstrain(&mut self, edge: HalfEdge) -> Piece {
        let ends = self.cdt.ends(edge);
        self.cdt.unconstrain(edge);
        Piece { ends, sources: self.constraints.remove(&ordered(ends)).unwrap_or_default() }
    }

    fn checkpoint(&mut self) -> Result<()> {
        if self.steps.is_multiple_of(CHECKPOINT_INTERVAL) {
            self.options.checkpoint(Stage::Cdt, self.cdt.slot_count())?;
        }
        self.steps += 1;
        Ok(())
    }
}

/// Where `c d` crosses `a b`: the point that divides it as the heights of its ends over `a b` do.
///
/// Both heights exceed the tolerance and so their own errors. That keeps the point near both lines, even where they
/// are nearly parallel.
fn crossing_point([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> DVec2 {
    let [c_height, d_height] = [c, d].map(|end| (b - a).perp_dot(end - a).abs());
    c + (d - c) * (c_height / (c_height + d_height).max(f64::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::{assert_delaunay, assert_near, tangle, vertex_at};
    use glam::dvec2;
    use proptest::prelude::*;

    fn resolved(points: &[[f64; 2]], segments: &[[u32; 2]]) -> Resolved {
        resolve(&Domain::new(points.to_vec(), segments.to_vec()), &Options::default(), Enclosure::Segments).unwrap()
    }

    /// The input segments along the constrained edge between two points, in order.
    fn sources(resolved: &Resolved, ends: [[f64; 2]; 2]) -> Vec<usize> {
        let ends = ordered(ends.map(|point| vertex_at(&resolved.cdt, point)));
        let mut sources = Vec::from_iter(resolved.constraints[&ends].iter().map(|source| source.index()));
        sources.sort_unstable();
        sources
    }

    #[test]
    fn points_merge_within_the_tolerance_and_no_further() {
        let [near, apart] = [15.0, 17.0].map(|units| [units * f64::EPSILON, 0.0]);
        let merged = resolved(&[[0.0, 0.0], near, [0.0, 1.0]], &[[0, 1]]);
        assert_eq!(merged.inputs[0], merged.inputs[1]);
        assert!(merged.constraints.is_empty());
        assert!(merged.warnings[0].starts_with("duplicate vertices were merged: 1"));
        assert!(merged.warnings[1].starts_with("segments without length were dropped: 1"));

        let kept = resolved(&[[0.0, 0.0], apart, [0.0, 1.0]], &[[0, 1]]);
        assert_eq!([kept.constraints.len(), kept.warnings.len()], [1, 0]);
    }

    #[test]
    fn crossing_segments_share_a_new_vertex() {
        let cross = resolved(&[[0.0, 0.0], [4.0, 0.0], [0.0, -1.0], [4.0, 3.0]], &[[0, 1], [2, 3]]);
        assert_eq!(cross.warnings, ["crossing segments were split: 1, such as at (1.0, 0.0)"]);
        assert_eq!(cross.constraints.len(), 4);
        assert_eq!(sources(&cross, [[1.0, 0.0], [4.0, 0.0]]), [0]);
        assert_eq!(sources(&cross, [[1.0, 0.0], [4.0, 3.0]]), [1]);
    }

    #[test]
    fn three_segments_through_a_point_that_f64_lacks_share_one_vertex() {
        // They meet at (1/3, 1/3).
        let points = [[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [-1.0, 1.0], [0.0, 1.0], [1.0, -1.0]];
        let star = resolved(&points, &[[0, 1], [2, 3], [4, 5]]);
        assert_eq!([star.cdt.vertices().count(), star.constraints.len()], [7, 6]);
    }

    #[test]
    fn segments_that_overlap_share_an_edge_and_that_is_no_defect() {
        let line = resolved(&[[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [3.0, 0.0]], &[[0, 1], [3, 2]]);
        assert_eq!(sources(&line, [[0.0, 0.0], [1.0, 0.0]]), [0]);
        assert_eq!(sources(&line, [[1.0, 0.0], [2.0, 0.0]]), [0, 1]);
        assert!(line.warnings.is_empty());
    }

    #[test]
    fn a_segment_bends_through_a_vertex_within_rounding_of_it() {
        let with_vertex_at = |height: f64| resolved(&[[0.0, 0.0], [1.0, 0.0], [0.5, height]], &[[0, 1]]);
        let bent = with_vertex_at(1e-15);
        assert_eq!(bent.constraints.len(), 2);
        assert!(bent.warnings[0].starts_with("vertices within rounding of a segment"));
        assert_eq!(with_vertex_at(1e-14).constraints.len(), 1);
    }

    #[test]
    fn the_crossing_of_nearly_parallel_lines_is_near_both() {
        let [one, other] = [[dvec2(0.1, 0.2), dvec2(0.9, 0.7)], [dvec2(0.1, 0.2 + 1e-13), dvec2(0.9, 0.7 - 2e-13)]];
        let point = crossing_point(one, other);
        assert!(segment_distance(point, one).max(segment_distance(point, other)) < 2.0 * f64::EPSILON);
    }

    #[test]
    fn the_check_finds_a_segment_with_a_gap_or_a_detour() {
        let domain = Domain::new(vec![[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [1.0, 1.0]], vec![[0, 1]]);
        let mut resolved = resolved(&domain.vertices, &domain.segments);
        let [start, _, middle, above] = resolved.inputs[..] else { panic!("there are four") };

        resolved.constraints.insert(ordered([start, above]), smallvec![InputSegment(0)]);
        assert!(resolved.check_segments(&domain).is_err());
        resolved.constraints.remove(&ordered([start, above]));
        assert!(resolved.check_segments(&domain).is_ok());
        resolved.constraints.remove(&ordered([start, middle]));
        assert!(resolved.check_segments(&domain).is_err());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn every_vertex_stays_and_every_segment_is_covered_once(domain in tangle()) {
            let Resolved { cdt, inputs, constraints, .. } = resolved(&domain.vertices, &domain.segments);
            prop_assert_eq!(assert_delaunay(&cdt), constraints.keys().copied().collect());
            prop_assert!(inputs.iter().map(|&vertex| cdt.point(vertex).to_array()).eq(domain.vertices.clone()));

            let length = |ends: [Vertex; 2]| cdt.point(ends[0]).distance(cdt.point(ends[1]));
            for (segment, ends) in InputSegment::enumerate(&domain.segments) {
                let edges = constraints.iter().filter(|(_, sources)| sources.contains(&segment));
                assert_near(edges.map(|(&ends, _)| length(ends)).sum(), length(ends.map(|end| inputs[end as usize])));
            }
        }
    }
}
