//! Tells when a target above the proved angle is out of reach.
//!
//! Splitting a triangle makes edges of about the new vertex's *insertion radius*, its distance to the nearest vertex.
//! If one of those is the shortest edge of another poor triangle, the vertex has a child, and so on. Up to the proved
//! angle, insertion radii cannot keep shrinking along such a line of descent. Above it they may, and then refinement
//! does not end.
//!
//! Shewchuk 2000, §5, refuses a split whose insertion radius is below its ancestor's. Here there is some give, as
//! radii often dip and recover. Each vertex has a *bound*, and a triangle may be split for its angle only if its
//! shortest edge is as long as the bound of that edge's newer end, the parent.
//!
//! ```text
//!   an edge of length l that          child            grandchild, by an edge of length m ≥ the child's bound
//!   the input accounts for     ⇒   bound ≈ l / 10   ⇒   bound = the child's + m / 200
//! ```
//!
//! The bound only rises, so every line of descent must get coarser or be refused. One refusal ends the attempt.

use crate::kernel::Vertex;
use crate::planar::complex::{Carrier, Graph, SegmentId};
use crate::planar::corners::Radii;

/// A line of descent starts with this share of its first edge as its bound. Less lets higher targets through, with
/// more triangles, and takes longer to give up on the rest.
const FIRST_BOUND: f64 = 0.1;
/// Each generation adds this share of its edge to the bound, so that a line cannot go on for ever just above it.
const RISE: f64 = 0.005;
/// A cut is at the chamfer radius only up to rounding. From this share of the radius on, a vertex counts as there.
const AT_RADIUS: f64 = 0.99;

/// The shortest edge for whose sake a vertex may have a child.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bound(f64);

impl Bound {
    /// That of a vertex that is owed to the input or to a size bound, and not to a small angle.
    pub const NONE: Self = Self(0.0);
}

pub(super) struct Guard<'a> {
    radii: &'a Radii,
    /// For each [`Vertex`].
    bounds: Vec<Bound>,
}

impl<'a> Guard<'a> {
    pub fn new(graph: &Graph, radii: &'a Radii) -> Self {
        Self { radii, bounds: vec![Bound::NONE; graph.cdt.vertex_count()] }
    }

    /// The bound of the vertex that splits a triangle with this shortest edge, or none if the split is refused.
    #[inline]
    pub fn admit(&self, graph: &Graph, ends: [Vertex; 2], length: f64) -> Option<Bound> {
        let parent = ends[0].max(ends[1]);
        let inherited = self.bounds[parent];
        let starts_a_line = inherited == Bound::NONE || self.joins_separate_features(graph, ends);
        let least = if starts_a_line { FIRST_BOUND * length } else { inherited.0 };
        (length >= least).then_some(Bound(least + RISE * length))
    }

    /// Takes note of the newest vertex.
    #[inline]
    pub fn record(&mut self, vertex: Vertex, bound: Bound) {
        debug_assert_eq!(vertex.index(), self.bounds.len());
        self.bounds.push(bound);
    }

    /// Whether an edge joins two features that do not meet, so that the input accounts for its length.
    fn joins_separate_features(&self, graph: &Graph, ends @ [a, b]: [Vertex; 2]) -> bool {
        let ends_at = |segment: SegmentId, vertex: Vertex| graph.segments[segment].ends.contains(&vertex);
        match (graph.carriers[a], graph.carriers[b]) {
            (Carrier::Free, _) | (_, Carrier::Free) => false,
            (Carrier::Input, Carrier::Input) => true,
            (Carrier::Input, Carrier::Segment(segment)) => !ends_at(segment, a),
            (Carrier::Segment(segment), Carrier::Input) => !ends_at(segment, b),
            (Carrier::Segment(one), Carrier::Segment(other)) if one == other => false,
            // Beyond the chamfer radius, the sides of an acute corner count as separate.
            (Carrier::Segment(_), Carrier::Segment(_)) => match graph.common_end(ends) {
                Some(corner) => self.is_beyond_radius(graph, corner, a),
                None => true,
            },
        }
    }

    /// Whether `corner` is acute, and `vertex` is no nearer to it than its cuts are.
    fn is_beyond_radius(&self, graph: &Graph, corner: Vertex, vertex: Vertex) -> bool {
        let distance = graph.cdt.point(corner).distance(graph.cdt.point(vertex));
        self.radii.get(&corner).is_some_and(|radius| distance > AT_RADIUS * radius)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::{assert_near, graph_of, spike, split_at};

    #[test]
    fn a_line_of_descent_may_dip_but_not_stay_small() {
        let mut graph = graph_of(&spike());
        let radii = Radii::default();
        let mut guard = Guard::new(&graph, &radii);
        let [apex, base] = [graph.inputs[0], graph.inputs[1]];
        let first = guard.admit(&graph, [apex, base], 10.0).unwrap();
        assert_near(first.0, 1.05);

        let child = split_at(&mut graph, [apex, base], 0.5);
        guard.record(child, first);
        assert_eq!(guard.admit(&graph, [apex, child], 1.0), None);

        // The bound passes 2 after (2 − 1.05) / 0.01 generations of edges of that length.
        let mut generations = 0;
        while let Some(next) = guard.admit(&graph, [child, apex], 2.0) {
            guard.bounds[child] = next;
            generations += 1;
            assert!(generations <= 96);
        }
        assert!(generations >= 95);
    }

    #[test]
    fn features_are_separate_unless_they_meet_nearby() {
        let mut graph = graph_of(&spike());
        let [apex, low, high] = graph.inputs[..] else { panic!("there are three") };
        let [on_lower, on_upper] = [low, high].map(|end| split_at(&mut graph, [apex, end], 0.5));
        let further_on_lower = split_at(&mut graph, [on_lower, low], 0.5);
        let are_separate = |ends, radius: f64| {
            Guard::new(&graph, &Radii::from_iter([(apex, radius)])).joins_separate_features(&graph, ends)
        };
        assert!(are_separate([low, high], 1.0));
        assert!(are_separate([on_lower, high], 1.0) && are_separate([high, on_lower], 1.0));
        assert!(!are_separate([on_lower, apex], 1.0) && !are_separate([apex, on_lower], 1.0));
        assert!(!are_separate([on_lower, further_on_lower], 1.0));
        assert!(are_separate([on_lower, on_upper], 12.0) && !are_separate([on_lower, on_upper], 13.0));
    }
}
