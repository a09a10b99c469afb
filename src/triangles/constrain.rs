//! Makes a straight line between two vertices an edge, by flipping away the edges that cross it (Sloan's method).
//!
//! ```text
//!          o-------o                     o-------o
//!        / | \     | \                 /   `--.__  \         First `trace` lists the edges that cross the line.
//!   from . | . \ . | . to     ⇒    from ============ to      Then `flip_away` takes them in turn. One whose
//!        \ |     \ | /                 \ `--.__    /         quadrilateral is not convex waits for its next turn.
//!          o-------o                     o-------o           One whose flip still crosses goes back in the queue.
//! ```
//!
//! While any edge crosses the line, at least one of them has a convex quadrilateral, so the queue never stands still.

use super::flip::sides_of;
use super::half_edge::HalfEdge;
use super::predicates::Predicates;
use super::triangulation::{Lookup, Triangulation};
use crate::kernel::{Sign, Vertex};
use std::collections::VecDeque;

/// What lies on the straight way from one vertex to another.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Trace {
    /// Only these unconstrained edges, each from the right of the way to its left.
    Clear(VecDeque<[Vertex; 2]>),
    /// The first thing in the way is this vertex.
    Vertex(Vertex),
    /// The first thing in the way is this constrained edge.
    Constraint(HalfEdge),
    /// No triangle at the first vertex opens toward the second.
    Outside,
}

impl<Label: Copy, L: Lookup> Triangulation<Label, L> {
    /// Follows the line from `from` to `to`. The `spokes` are the half-edges that start at `from`.
    ///
    /// A vertex exactly on the line is in the way. So is a vertex beside it that the caller says `is_near`.
    pub fn trace(
        &self,
        predicates: &impl Predicates<Label>,
        [from, to]: [Vertex; 2],
        mut spokes: impl Iterator<Item = HalfEdge> + Clone,
        is_near: impl Fn(Vertex) -> bool,
    ) -> Trace {
        let is_in_the_way = |&vertex: &Vertex| vertex != to && is_near(vertex);
        if let Some(edge) = self.find_either_way([from, to]) {
            let halves = [edge, self.twin(edge)].into_iter().filter(|half| half.is_some());
            let beside = halves.map(|half| self.apex(half)).find(is_in_the_way);
            return beside.map_or(Trace::Clear(VecDeque::new()), Trace::Vertex);
        }
        if let Some(neighbour) = spokes.clone().map(|spoke| self.tip(spoke)).find(is_in_the_way) {
            return Trace::Vertex(neighbour);
        }

        let side = |edge: HalfEdge, vertex: Vertex| predicates.orient(self.label(edge.triangle()), [from, to, vertex]);
        let opens_ahead = |&spoke: &HalfEdge| {
            !side(spoke, self.tip(spoke)).is_positive() && !side(spoke, self.apex(spoke)).is_negative()
        };
        let Some(spoke) = spokes.find(opens_ahead) else { return Trace::Outside };
        let mut edge = spoke.next();
        if let Some(end) = self.ends(edge).into_iter().find(|&end| side(edge, end).is_zero()) {
            return Trace::Vertex(end);
        }

        let mut crossed = VecDeque::new();
        while !self.is_constrained(edge) {
            crossed.push_back(self.ends(edge));
            let entry = self.twin(edge);
            let apex = self.apex(entry);
            if apex == to {
                return Trace::Clear(crossed);
            }
            edge = match side(entry, apex) {
                _ if is_near(apex) => return Trace::Vertex(apex),
                Sign::Zero => return Trace::Vertex(apex),
                Sign::Positive => entry.next(),
                Sign::Negative => entry.previous(),
            };
        }
        Trace::Constraint(edge)
    }

    /// Flips away the edges that a clear trace `crossed`, and returns the edge between `ends`, for the caller to
    /// constrain. Adds the edges that may no longer be Delaunay to `suspects`.
    ///
    /// It fails only where a flip would repeat an edge of another facet.
    pub fn flip_away(
        &mut self,
        predicates: &impl Predicates<Label>,
        ends @ [from, to]: [Vertex; 2],
        mut crossed: VecDeque<[Vertex; 2]>,
        suspects: &mut Vec<[Vertex; 2]>,
    ) -> Option<HalfEdge> {
        let mut turns_without_a_flip = 0;
        while let Some(crossing) = crossed.pop_front() {
            let edge = self.find_edge(crossing)?;
            if !self.can_flip(predicates, edge) {
                crossed.push_back(crossing);
                turns_without_a_flip += 1;
                if turns_without_a_flip > crossed.len() {
                    return None;
                }
                continue;
            }
            turns_without_a_flip = 0;
            let quadrilateral @ [_, _, c, d] = self.quadrilateral(edge);
            let label = self.label(edge.triangle());
            self.flip(edge);
            suspects.extend(sides_of(quadrilateral));
            suspects.push([c, d]);
            // The line's own ends are on it, which the predicate could only find out the slow way.
            let side = |vertex: Vertex| match ends.contains(&vertex) {
                true => Sign::Zero,
                false => predicates.orient(label, [from, to, vertex]),
            };
            if (side(c) * side(d)).is_negative() {
                crossed.push_back([c, d]);
            }
        }
        self.find_either_way(ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::triangles::tests::Drawing;

    /// The drawing above, with `from` and `to` as 0 and 1, and vertex 3 at `lower_left`.
    fn strip(lower_left: [i32; 2]) -> Drawing {
        let points = [[0, 0], [12, 0], [4, 4], lower_left, [8, 4], [8, -4]];
        Drawing::of(&points, &[[0, 3, 2], [3, 5, 2], [2, 5, 4], [5, 1, 4]])
    }

    fn trace(drawing: &Drawing, is_near: impl Fn(Vertex) -> bool) -> Trace {
        drawing.mesh.trace(&drawing.points, [0, 1].map(Vertex), [drawing.edge(0, 3)].into_iter(), is_near)
    }

    #[test]
    fn a_clear_trace_lists_its_edges_from_right_to_left() {
        let edges = [[3, 2], [5, 2], [5, 4]].map(|ends| ends.map(Vertex));
        assert_eq!(trace(&strip([4, -4]), |_| false), Trace::Clear(edges.into()));
    }

    #[test]
    fn a_trace_stops_at_the_first_thing_in_its_way() {
        assert_eq!(trace(&strip([4, 0]), |_| false), Trace::Vertex(Vertex(3)));
        assert_eq!(trace(&strip([4, 1]), |_| false), Trace::Outside);
        let mut strip = strip([4, -4]);
        assert_eq!(trace(&strip, |vertex| vertex == Vertex(4)), Trace::Vertex(Vertex(4)));
        strip.mesh.set_constrained(strip.edge(5, 2), true);
        assert_eq!(trace(&strip, |_| false), Trace::Constraint(strip.edge(5, 2)));
    }

    #[test]
    fn the_line_becomes_an_edge_even_if_a_crossing_edge_must_wait() {
        // Vertex 3 is so near the line that the first quadrilateral is not convex.
        let (mut strip, mut suspects) = (strip([4, -1]), Vec::new());
        assert!(!strip.mesh.can_flip(&strip.points, strip.edge(3, 2)));
        let Trace::Clear(crossed) = trace(&strip, |_| false) else { panic!("the way is clear") };
        let edge = strip.mesh.flip_away(&strip.points, [0, 1].map(Vertex), crossed, &mut suspects).unwrap();
        strip.mesh.set_constrained(edge, true);
        strip.mesh.legalize(&strip.points, suspects);
        assert!(strip.mesh.is_constrained(strip.edge(0, 1)));
        strip.assert_delaunay();
    }
}
