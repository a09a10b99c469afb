//! The loop of Delaunay refinement: one attempt at one goal.
//!
//! It takes a bad subsegment while there is one, and else a bad triangle. A triangle gets a free vertex in its circle,
//! unless a subsegment is in the way, which is then split instead. The two methods differ in what is in the way:
//!
//! ```text
//!       Chew's second method (Rand 2011, §3)              Ruppert's method (Shewchuk 2000, §3)
//!
//!                 triangle                                           .  -  .
//!                    |                                            '     p     '
//!         a =========|========= b                                a ============= b
//!                    p
//!   A subsegment that hides the point p from its       Also a subsegment that p *encroaches*: that has p in its
//!   triangle. The free vertices in its diametral       diametral circle. One that a vertex encroaches is bad in
//!   circle are removed before it is split.             itself, so no vertex stays in such a circle.
//! ```
//!
//! # Invariants
//!
//! Between steps the graph is valid, and every bad triangle and subsegment waits in its queue. The exception is one
//! that f64 has no room to split. That is dropped, and the checks after refinement tell of it.

use super::budget::Budget;
use super::guard::{Bound, Guard};
use super::placement::{LONGEST_SUBSEGMENT, OffCentres, split_point};
use super::queue::Queue;
use super::rules::{Flaw, Rules};
use super::sizes::unreachable_size;
use crate::api::{Result, Stage};
use crate::kernel::plane::encroaches;
use crate::kernel::{Powers, Triangle, Vertex};
use crate::planar::api::Options;
use crate::planar::complex::{Carrier, Cavity, Graph};
use crate::planar::shape::Shape;
use crate::triangles::{Constraints, HalfEdge, Stop};
use glam::DVec2;
use std::collections::VecDeque;

/// The steps between two calls of the progress hook.
const CHECKPOINT_INTERVAL: usize = 4096;

/// How the attempt stands after a step.
#[derive(PartialEq, Eq)]
enum Attempt {
    GoesOn,
    IsHopeless,
}

/// What came of trying to split a subsegment.
#[derive(Debug, PartialEq, Eq)]
enum Split {
    Made,
    /// It is too short for f64, or too near a vertex that may not be removed.
    NoRoom,
}

pub(super) struct Refiner<'a> {
    graph: Graph,
    rules: Rules<'a>,
    options: &'a Options,
    off_centres: OffCentres,
    guard: Guard<'a>,
    budget: Budget,
    /// By their ends, since half-edges are renumbered while they wait. Some will have been split by their turn.
    bad_subsegments: VecDeque<([Vertex; 2], Flaw)>,
    bad_triangles: Queue,
    /// That of the point in hand.
    cavity: Cavity,
    /// The number of triangles inside the domain.
    triangle_count: usize,
}

impl<'a> Refiner<'a> {
    pub fn new(graph: Graph, rules: Rules<'a>, options: &'a Options, budget: Budget) -> Self {
        Self {
            off_centres: OffCentres::new(rules.goal.degrees),
            guard: Guard::new(&graph, rules.radii),
            triangle_count: graph.cdt.inside().count(),
            graph,
            rules,
            options,
            budget,
            bad_subsegments: VecDeque::new(),
            bad_triangles: Queue::new(),
            cavity: Cavity::default(),
        }
    }

    /// Returns none if the budget runs out, or if the goal is out of reach.
    pub fn run(mut self) -> Result<Option<Graph>> {
        for triangle in self.graph.cdt.slots() {
            self.examine(triangle);
        }
        for step in 0usize.. {
            if self.budget.is_spent(self.triangle_count) {
                return Ok(None);
            }
            if step.is_multiple_of(CHECKPOINT_INTERVAL) {
                self.options.checkpoint(Stage::Refine, self.triangle_count)?;
            }
            let attempt = if let Some((ends, flaw)) = self.bad_subsegments.pop_front() {
                self.mend_subsegment(ends, flaw)?
            } else if let Some(triangle) = self.bad_triangles.pop() {
                self.mend_triangle(triangle)?
            } else {
                break;
            };
            if attempt == Attempt::IsHopeless {
                return Ok(None);
            }
        }
        debug_assert_eq!(self.triangle_count, self.graph.cdt.inside().count());
        Ok(Some(self.graph))
    }

    /// Queues a new triangle if it is bad, and its subsegments if they are.
    #[inline]
    fn examine(&mut self, triangle: Triangle) {
        let cdt = &self.graph.cdt;
        if !cdt.is_inside(triangle) {
            return;
        }
        let shape = Shape::of(cdt.points_of(triangle));
        match self.rules.flaw(&self.graph, triangle, &shape) {
            Some(flaw) => self.bad_triangles.push(triangle, self.rules.rank(&shape, flaw, cdt.part(triangle))),
            // The triangle that had this slot before may still be waiting.
            None => self.bad_triangles.remove(triangle),
        }
        // Few triangles have a subsegment, and one test finds that out.
        if cdt.has_constrained_edge(triangle) {
            for edge in triangle.edges().into_iter().filter(|&edge| cdt.is_constrained(edge)) {
                if let Some(flaw) = self.subsegment_flaw(edge, &shape) {
                    self.bad_subsegments.push_back((cdt.ends(edge), flaw));
                }
            }
        }
    }

    /// Why a subsegment is bad, seen from its triangle, whose shape is given.
    #[inline]
    fn subsegment_flaw(&self, edge: HalfEdge, shape: &Shape) -> Option<Flaw> {
        let cdt = &self.graph.cdt;
        if self.rules.sizes.length_in_ideals(cdt, edge) > LONGEST_SUBSEGMENT {
            return Some(Flaw::Size);
        }
        // If any vertex that it can see on this side encroaches it, the apex does.
        if !self.options.follows_ruppert() || !self.is_encroached(edge, cdt.point(cdt.apex(edge))) {
            return None;
        }
        let is_excused = !self.options.delaunay && self.rules.is_in_small_feature(&self.graph, edge.triangle(), shape);
        (!is_excused).then_some(Flaw::Angle)
    }

    #[inline]
    fn is_encroached(&self, edge: HalfEdge, point: DVec2) -> bool {
        let [a, b] = self.graph.cdt.end_points(edge);
        encroaches(point, a, b)
    }

    /// Takes note of the vertex that has just filled the cavity, and of its triangles.
    #[inline]
    fn examine_star(&mut self, vertex: Vertex, bound: Bound) {
        self.guard.record(vertex, bound);
        for index in 0..self.cavity.triangles().len() {
            self.examine(self.cavity.triangles()[index]);
        }
    }

    /// One step for a triangle from the queue.
    fn mend_triangle(&mut self, triangle: Triangle) -> Result<Attempt> {
        // A slot falls vacant, and so outside, when a vertex is removed.
        if !self.graph.cdt.is_inside(triangle) {
            return Ok(Attempt::GoesOn);
        }
        let shape = Shape::of(self.graph.cdt.points_of(triangle));
        let Some(flaw) = self.rules.flaw(&self.graph, triangle, &shape) else { return Ok(Attempt::GoesOn) };
        if flaw == Flaw::Size && shape.longest_squared < self.graph.scale.resolution().squared() {
            return Err(unreachable_size(shape.from));
        }
        self.budget.charge(flaw);
        let Some(bound) = self.ask_guard(triangle, &shape, flaw) else { return Ok(Attempt::IsHopeless) };

        let point = self.off_centres.point_for(&self.graph, &self.rules, triangle, &shape);
        if let Some(obstacle) = self.open_cavity_or_find_obstacle(point, triangle) {
            // The triangle may outlive the split, and must then wait again.
            if self.split_subsegment(obstacle, bound)? == Split::Made {
                self.examine(triangle);
            }
        } else if self.cavity.has_room(&self.graph.cdt, self.graph.scale.tolerance) {
            let vertex = self.graph.insert_free(&mut self.cavity);
            self.triangle_count += 2;
            self.examine_star(vertex, bound);
        }
        Ok(Attempt::GoesOn)
    }

    /// The bound of the vertex that splits a triangle, or none if the guard refuses the split.
    #[inline]
    fn ask_guard(&self, triangle: Triangle, shape: &Shape, flaw: Flaw) -> Option<Bound> {
        let is_sure_to_end = flaw == Flaw::Size || self.rules.goal.degrees <= self.options.proved_angle();
        if is_sure_to_end {
            return Some(Bound::NONE);
        }
        let ends = shape.shortest_edge(self.graph.cdt.corners(triangle));
        self.guard.admit(&self.graph, ends, shape.shortest_squared.sqrt())
    }

    /// Returns the subsegment that is in the way of a triangle's point. If there is none, the point's cavity is open.
    #[inline]
    fn open_cavity_or_find_obstacle(&mut self, point: DVec2, triangle: Triangle) -> Option<HalfEdge> {
        // The point is in the triangle's circle, so the walk is straight, and what stops it hides the point.
        let holder = match self.graph.cdt.locate(point, triangle, Constraints::Block) {
            Stop::At(subsegment) => return Some(subsegment),
            Stop::Inside(edge) => edge.triangle(),
        };
        self.cavity.open_in(&self.graph.cdt, point, holder);
        if !self.options.follows_ruppert() {
            return None;
        }
        self.cavity.constraints().find(|&edge| self.is_encroached(edge, point))
    }

    /// One step for a subsegment from the queue.
    fn mend_subsegment(&mut self, ends: [Vertex; 2], flaw: Flaw) -> Result<Attempt> {
        let Some(edge) = self.graph.cdt.find_constrained(ends) else { return Ok(Attempt::GoesOn) };
        // Each piece will have a triangle. This finds a bound that is far too fine before the budget is spent on it.
        if !self.budget.allows(self.rules.sizes.length_in_ideals(&self.graph.cdt, edge)) {
            return Ok(Attempt::IsHopeless);
        }
        self.budget.charge(flaw);
        self.split_subsegment(edge, Bound::NONE)?;
        Ok(Attempt::GoesOn)
    }

    fn split_subsegment(&mut self, edge: HalfEdge, bound: Bound) -> Result<Split> {
        let [a, b] = self.graph.cdt.end_points(edge);
        if a.distance(b) < self.graph.scale.resolution() {
            return Ok(Split::NoRoom);
        }
        let point = split_point(&self.graph, &self.rules, edge);
        let edge = self.open_cleared_cavity(edge, point)?;
        if !self.cavity.has_room(&self.graph.cdt, self.graph.scale.tolerance) {
            return Ok(Split::NoRoom);
        }
        self.triangle_count += self.graph.cdt.inner_sides(edge).count();
        let vertex = self.graph.split(edge, &mut self.cavity);
        self.examine_star(vertex, bound);
        Ok(Split::Made)
    }

    /// Opens the cavity of a point on a subsegment, once no free vertex of that cavity encroaches the subsegment.
    /// Returns the subsegment's half-edge, which the removals may have renumbered.
    ///
    /// ```text
    ///         .  -  .                    .  -  .
    ///      '     *     '      ⇒       '           '         Left there, the free vertex * could be far nearer to the
    ///     a ============= b          a ====== x ====== b    new vertex x than to any other, and edges would shrink.
    /// ```
    fn open_cleared_cavity(&mut self, mut edge: HalfEdge, point: DVec2) -> Result<HalfEdge> {
        let ends = self.graph.cdt.ends(edge);
        loop {
            self.cavity.open_on(&self.graph.cdt, point, edge);
            let must_go = |&vertex: &Vertex| {
                self.graph.carriers[vertex] == Carrier::Free && self.is_encroached(edge, self.graph.cdt.point(vertex))
            };
            let Some(vertex) = self.cavity.vertices().find(must_go) else { return Ok(edge) };
            self.remove_free_vertex(vertex)?;
            let cdt = &self.graph.cdt;
            edge = cdt.find_edge(ends).ok_or_else(|| cdt.internal_error("a subsegment is lost", ends[0]))?;
        }
    }

    fn remove_free_vertex(&mut self, vertex: Vertex) -> Result<()> {
        let changed = self.graph.cdt.remove(vertex)?;
        self.triangle_count -= 2;
        for triangle in changed {
            self.examine(triangle);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::api::{Domain, Method};
    use crate::planar::corners::protect;
    use crate::planar::refine::goals::Goals;
    use crate::planar::refine::sizes::Sizes;
    use crate::planar::tests::*;
    use glam::dvec2;
    use proptest::prelude::*;

    /// Hands over a refiner that is about to try for what the options ask.
    fn with_refiner<T>(domain: &Domain, options: &Options, work: impl FnOnce(Refiner) -> T) -> T {
        let mut graph = graph_of(domain);
        let edge_bounds = options.edge_bounds();
        let sizes = Sizes::new(&graph, options, &edge_bounds).unwrap();
        let corners = protect(&mut graph, options).unwrap();
        let rules = Rules::new(&sizes, &corners.radii, Goals::new(&graph.scale, options).at(0));
        work(Refiner::new(graph, rules, options, Budget::new(options, domain.vertices.len())))
    }

    /// Finds the obstacle for a point, from the triangle on the bottom of a square of side 8.
    fn obstacle(refiner: &mut Refiner, point: DVec2) -> Option<HalfEdge> {
        let start = edge_at(&refiner.graph.cdt, [0.0, 0.0], [8.0, 0.0]).triangle();
        refiner.open_cavity_or_find_obstacle(point, start)
    }

    fn insert_free(refiner: &mut Refiner, point: DVec2) -> Vertex {
        assert_eq!(obstacle(refiner, point), None);
        let vertex = refiner.graph.insert_free(&mut refiner.cavity);
        refiner.triangle_count += 2;
        refiner.examine_star(vertex, Bound::NONE);
        vertex
    }

    #[test]
    fn a_hidden_point_stops_both_methods_and_an_encroaching_one_only_rupperts() {
        for method in [Method::Chew, Method::Ruppert] {
            with_refiner(&rectangle(8.0, 8.0), &options(|o| o.method = method), |mut refiner| {
                let bottom = edge_at(&refiner.graph.cdt, [0.0, 0.0], [8.0, 0.0]);
                let from_behind = refiner.graph.cdt.twin(bottom);
                assert_eq!(obstacle(&mut refiner, dvec2(4.0, -1.0)), Some(bottom));
                assert_eq!(obstacle(&mut refiner, dvec2(4.0, 3.0)), (method == Method::Ruppert).then_some(from_behind));
                assert_eq!(obstacle(&mut refiner, dvec2(4.0, 4.0)), None);
            });
        }
    }

    #[test]
    fn a_split_removes_the_free_vertices_in_the_diametral_circle_and_no_others() {
        let mut domain = rectangle(8.0, 8.0);
        domain.vertices.push([6.0, 1.0]);
        with_refiner(&domain, &Options::default(), |mut refiner| {
            let free =
                [dvec2(4.0, 4.5), dvec2(3.0, 1.0), dvec2(3.0, 2.5)].map(|point| insert_free(&mut refiner, point));
            let bottom = edge_at(&refiner.graph.cdt, [0.0, 0.0], [8.0, 0.0]);
            assert_eq!(refiner.split_subsegment(bottom, Bound::NONE).unwrap(), Split::Made);

            let cdt = &refiner.graph.cdt;
            assert_eq!(free.map(|vertex| cdt.ring(vertex).next().is_some()), [true, false, false]);
            assert!(!cdt.is_constrained(edge_at(cdt, [4.0, 0.0], [6.0, 1.0])));
            assert_eq!(refiner.triangle_count, cdt.inside().count());
            assert_valid(&refiner.graph);
        });
    }

    #[test]
    fn a_subsegment_under_the_resolution_stays_whole() {
        with_refiner(&rectangle(1.0, 1e-13), &Options::default(), |mut refiner| {
            let [_, low, high, _] = refiner.graph.inputs[..] else { panic!("there are four") };
            let short = refiner.graph.cdt.find_constrained([low, high]).unwrap();
            assert_eq!(refiner.split_subsegment(short, Bound::NONE).unwrap(), Split::NoRoom);
        });
    }

    #[test]
    fn an_attempt_ends_when_the_budget_or_the_guard_says_so() {
        let succeeds = |options| with_refiner(&spike(), &options, |refiner| refiner.run().unwrap().is_some());
        assert!(succeeds(Options::default()));
        assert!(!succeeds(options(|o| o.max_triangles = Some(4))));

        // The default budget would allow a million steps, so it is the guard that ends this within a few thousand.
        let mut hopeless = options(|o| o.min_angle = Some(50.0));
        hopeless.set_progress_hook(|progress| progress.elements < 20_000);
        assert!(!succeeds(hopeless));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn no_bad_triangle_or_subsegment_is_left(domain in tangle(), is_ruppert: bool, is_sized: bool) {
            let options = options(|o| {
                o.method = if is_ruppert { Method::Ruppert } else { Method::Chew };
                o.max_area = is_sized.then_some(0.2);
            });
            with_refiner(&domain, &options, |refiner| {
                let rules = Rules::new(refiner.rules.sizes, refiner.rules.radii, refiner.rules.goal);
                let budget = refiner.budget;
                let refined = refiner.run().unwrap().unwrap();
                assert_valid(&refined);
                assert_near(area_of(&refined.cdt), TANGLE_AREA);

                let mut again = Refiner::new(refined, rules, &options, budget);
                again.graph.cdt.slots().for_each(|triangle| again.examine(triangle));
                assert_eq!(again.bad_triangles.pop(), None);
                assert_eq!(again.bad_subsegments.pop_front(), None);
            });
        }
    }
}
