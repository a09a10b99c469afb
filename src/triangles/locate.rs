//! Finds where a point is, by crossing edges that have the point on their far side.
//!
//! The point need not be a vertex yet, so the caller gives a test for it: `side(edge)` is positive if the point is
//! left of the half-edge, where its triangle is.
//!
//! [`Triangulation::walk`] is the fast way, for a convex triangulation. [`Triangulation::search`] also finds its way
//! around holes and bays, as a facet has them.

use super::half_edge::HalfEdge;
use super::triangulation::{Lookup, Triangulation};
use crate::kernel::{Sign, Triangle};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

/// Most searches end within this many steps, so only longer ones pay for the set that rules out cycles.
const STEPS_BEFORE_MARKING: usize = 16;

/// What a walk does about constrained inner edges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Constraints {
    /// There are none. The triangulation is Delaunay, so no walk can go round in a circle.
    Absent,
    Pass,
    Block,
}

/// Where a walk ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The point is in the closed triangle of this half-edge, and on no constrained inner edge.
    /// With [`Constraints::Absent`], it is the half-edge by which the walk came in.
    Inside(HalfEdge),
    /// The point is on this constrained inner edge, or behind an edge that the walk may not cross.
    At(HalfEdge),
}

/// What a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Triangle(Triangle),
    Edge(HalfEdge),
    Vertex,
    /// The point cannot be reached. This is the first constrained edge that was in the way, if any was.
    Nothing(Option<HalfEdge>),
}

impl<Label: Copy, L: Lookup> Triangulation<Label, L> {
    /// The visibility walk, from the triangle of `start`.
    #[inline]
    pub fn walk(&self, start: HalfEdge, constraints: Constraints, side: impl Fn(HalfEdge) -> Sign) -> Stop {
        let mut first = start;
        let mut dice = Dice::default();
        'walk: loop {
            // Where edges are constrained, a walk that always tries the edges in one order can go round in circles.
            if constraints != Constraints::Absent {
                first = first.triangle().edge(dice.roll());
            }
            let mut stop = Stop::Inside(first);
            let mut edge = first;
            for _ in 0..3 {
                match side(edge) {
                    Sign::Negative if self.twin(edge).is_none() => return Stop::At(edge),
                    Sign::Negative if constraints == Constraints::Block && self.is_constrained(edge) => {
                        return Stop::At(edge);
                    }
                    Sign::Negative => {
                        first = self.twin(edge);
                        continue 'walk;
                    }
                    Sign::Zero if self.is_constrained(edge) && self.twin(edge).is_some() => stop = Stop::At(edge),
                    _ => {}
                }
                edge = edge.next();
            }
            return stop;
        }
    }

    /// A depth-first search toward the point that crosses no constrained edge. It backs up where a walk would stop.
    pub fn search(&self, start: Triangle, side: impl Fn(HalfEdge) -> Sign) -> Found {
        let mut stack: SmallVec<[Triangle; 8]> = smallvec![start];
        let mut obstacle = None;
        let (mut steps, mut seen) = (0, FxHashSet::default());
        while let Some(triangle) = stack.pop() {
            steps += 1;
            if steps > STEPS_BEFORE_MARKING && !seen.insert(triangle) {
                continue;
            }
            let edges = triangle.edges();
            let sides = edges.map(&side);
            let edges_with = |sign: Sign| edges.into_iter().zip(sides).filter(move |&(_, side)| side == sign);
            if !sides.contains(&Sign::Negative) {
                let mut touched = edges_with(Sign::Zero);
                return match (touched.next(), touched.next()) {
                    (None, _) => Found::Triangle(triangle),
                    (Some((edge, _)), None) => Found::Edge(edge),
                    (Some(_), Some(_)) => Found::Vertex,
                };
            }
            for (edge, _) in edges_with(Sign::Negative) {
                match self.is_constrained(edge) {
                    true => obstacle = obstacle.or(Some(edge)),
                    false => stack.push(self.twin(edge).triangle()),
                }
            }
        }
        Found::Nothing(obstacle)
    }
}

/// Picks corners in an irregular order that is the same for every walk: a linear congruential generator.
#[derive(Default)]
struct Dice(u32);

impl Dice {
    #[inline(always)]
    fn roll(&mut self) -> usize {
        // Its low bits have short periods.
        let corner = (self.0 >> 16) as usize % 3;
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        corner
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::triangles::tests::Drawing;

    /// Two squares side by side, with a constraint between them.
    fn domino() -> Drawing {
        let points = [[0, 0], [4, 0], [8, 0], [0, 4], [4, 4], [8, 4]];
        let mut domino = Drawing::of(&points, &[[0, 4, 3], [0, 1, 4], [1, 5, 4], [1, 2, 5]]);
        domino.mesh.set_constrained(domino.edge(1, 4), true);
        domino
    }

    #[test]
    fn a_walk_passes_a_constraint_or_stops_at_it() {
        let domino = domino();
        let walk = |point, constraints| domino.mesh.walk(Triangle(0).edge(0), constraints, domino.side_of(point));
        assert!(matches!(walk([7, 1], Constraints::Pass), Stop::Inside(edge) if edge.triangle() == Triangle(3)));
        assert_eq!(walk([7, 1], Constraints::Block), Stop::At(domino.edge(1, 4)));
        assert_eq!(walk([4, 2], Constraints::Pass), Stop::At(domino.edge(1, 4)));
        assert_eq!(walk([9, 2], Constraints::Pass), Stop::At(domino.edge(2, 5)));
    }

    #[test]
    fn a_search_tells_triangles_edges_and_vertices_apart() {
        let domino = domino();
        let search = |point| domino.mesh.search(Triangle(0), domino.side_of(point));
        assert_eq!(search([3, 1]), Found::Triangle(Triangle(1)));
        assert_eq!(search([2, 2]), Found::Edge(domino.edge(0, 4)));
        assert_eq!(search([4, 0]), Found::Vertex);
        assert_eq!(search([7, 1]), Found::Nothing(Some(domino.edge(1, 4))));
    }

    #[test]
    fn a_search_goes_around_the_end_of_a_constraint() {
        let points = [[0, 0], [4, 0], [0, 4], [8, 0], [8, 4], [4, -4], [0, -4]];
        let mut bend = Drawing::of(&points, &[[0, 1, 2], [1, 4, 2], [1, 3, 4], [1, 5, 3], [0, 5, 1], [0, 6, 5]]);
        bend.mesh.set_constrained(bend.edge(0, 1), true);
        assert_eq!(bend.mesh.search(Triangle(0), bend.side_of([6, -1])), Found::Triangle(Triangle(3)));
    }
}
