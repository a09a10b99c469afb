//! The loop of Delaunay refinement: subsegments first, then triangles.

use super::queue::Queue;
use super::rules::{Fault, Rules, shortest_edge};
use crate::api::{Result, Stage};
use crate::kernel::plane::encroaches;
use crate::kernel::{Triangle, Vertex};
use crate::planar::api::options::Options;
use crate::planar::complex::cdt::Cavity;
use crate::planar::complex::graph::{Graph, Place};
use crate::planar::refine::sizes::unreachable_size;
use crate::planar::shape::Shape;
use crate::triangles::{Constraints, HalfEdge, Stop};
use std::collections::VecDeque;

/// A subsegment is split when it is this much longer than the ideal edge.
const LONGEST_SUBSEGMENT: f64 = 1.12;
/// Beyond the proved angle, refinement is given up when an edge is under this share of the feature that set it off.
const FLOOR: f64 = 0.1;
/// That floor rises by this share of the edge with each generation, so that the mesh must coarsen away from a feature.
const FLOOR_RISE: f64 = 0.005;

/// When refinement stops early.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub triangles: usize,
    /// How many more triangles may be split for their angle than for their size.
    pub angle_steps: i64,
}

impl Budget {
    fn charge(&mut self, fault: Fault) {
        self.angle_steps += if fault == Fault::Size { 1 } else { -1 };
    }
}

pub(super) struct Refiner<'a> {
    graph: Graph,
    options: &'a Options,
    rules: Rules<'a>,
    budget: Budget,
    cavity: Cavity,
    subsegments: VecDeque<([Vertex; 2], Fault)>,
    triangles: Queue,
    /// For each vertex, the guard on insertion radii of Shewchuk 2000, §5, with some give. Zero if it has none.
    floors: Vec<f64>,
    /// The number of triangles inside.
    count: usize,
}

impl<'a> Refiner<'a> {
    pub fn new(graph: Graph, options: &'a Options, rules: Rules<'a>, budget: Budget) -> Self {
        Self {
            floors: vec![0.0; graph.places.len()],
            count: graph.mesh.inside().count(),
            graph,
            options,
            rules,
            budget,
            cavity: Cavity::default(),
            subsegments: VecDeque::new(),
            triangles: Queue::new(),
        }
    }

    /// Returns none if the budget runs out, or if the goal is out of reach.
    pub fn run(mut self) -> Result<Option<Graph>> {
        self.graph.mesh.slots().for_each(|triangle| self.examine(triangle));
        for step in 0usize.. {
            if self.count > self.budget.triangles || self.budget.angle_steps < 0 {
                return Ok(None);
            }
            if step % 4096 == 0 {
                self.options.checkpoint(Stage::Refine, self.count)?;
            }
            if let Some((ends, fault)) = self.subsegments.pop_front() {
                if let Some(edge) = self.graph.mesh.find_edge(ends).filter(|&edge| self.graph.mesh.is_constrained(edge))
                {
                    if self.ideal_edges_in(edge) > self.budget.triangles as f64 {
                        return Ok(None);
                    }
                    self.budget.charge(fault);
                    self.split_subsegment(edge, 0.0)?;
                }
            } else if let Some(triangle) = self.triangles.pop() {
                if !self.split_triangle(triangle)? {
                    return Ok(None);
                }
            } else {
                break;
            }
        }
        Ok(Some(self.graph))
    }

    /// Queues a new triangle if it is bad, and its subsegments if they are.
    #[inline]
    fn examine(&mut self, triangle: Triangle) {
        let mesh = &self.graph.mesh;
        if !mesh.is_inside(triangle) {
            return;
        }
        let shape = Shape::of(mesh.points_of(triangle));
        match self.rules.fault(&self.graph, triangle, &shape) {
            Some(fault) => self.triangles.push(triangle, self.rules.rank(&shape, fault, mesh.region(triangle))),
            None => self.triangles.remove(triangle),
        }
        if mesh.has_constrained_edge(triangle) {
            for edge in triangle.edges().into_iter().filter(|&edge| mesh.is_constrained(edge)) {
                let [a, b] = mesh.end_points(edge);
                if self.ideal_edges_in(edge) > LONGEST_SUBSEGMENT {
                    self.subsegments.push_back((mesh.ends(edge), Fault::Size));
                } else if self.options.follows_ruppert()
                    && encroaches(mesh.point(mesh.apex(edge)), a, b)
                    && (self.options.delaunay || !self.rules.is_in_small_feature(&self.graph, triangle, &shape))
                {
                    self.subsegments.push_back((mesh.ends(edge), Fault::Angle));
                }
            }
        }
    }

    /// The length of an edge over the ideal length on its finer side.
    fn ideal_edges_in(&self, edge: HalfEdge) -> f64 {
        let mesh = &self.graph.mesh;
        let [a, b] = mesh.end_points(edge);
        let sides = [edge, mesh.twin(edge)].map(HalfEdge::triangle).into_iter().filter(|&side| mesh.is_inside(side));
        let ideals = sides.map(|side| self.rules.sizes.ideal(a.midpoint(b), mesh.region(side)));
        a.distance(b) / ideals.fold(f64::INFINITY, f64::min)
    }

    /// Takes note of a vertex that has just filled the cavity.
    #[inline]
    fn adopt(&mut self, floor: f64) {
        self.floors.push(floor);
        (0..self.cavity.triangles().len()).for_each(|index| self.examine(self.cavity.triangles()[index]));
    }

    /// Returns false if the guard refuses.
    fn split_triangle(&mut self, triangle: Triangle) -> Result<bool> {
        let mesh = &self.graph.mesh;
        if !mesh.is_inside(triangle) {
            return Ok(true);
        }
        let shape = Shape::of(mesh.points_of(triangle));
        let Some(fault) = self.rules.fault(&self.graph, triangle, &shape) else { return Ok(true) };
        if fault == Fault::Size && shape.longest_squared < self.graph.scale.resolution().powi(2) {
            return Err(unreachable_size(shape.from));
        }
        self.budget.charge(fault);
        let Some(floor) = self.floor_after(triangle, &shape, fault) else { return Ok(false) };
        let (mesh, point) = (&self.graph.mesh, self.rules.point_for(&self.graph, triangle, &shape));
        // The point is in the triangle's circle, so the walk is straight, and what stops it is encroached.
        let obstacle = match mesh.locate(point, triangle, Constraints::Block) {
            Stop::At(edge) => Some(edge),
            Stop::Inside(edge) => {
                self.cavity.open(mesh, point, edge.triangle());
                let is_encroached =
                    |&edge: &HalfEdge| matches!(mesh.end_points(edge), [a, b] if encroaches(point, a, b));
                self.options.follows_ruppert().then(|| self.cavity.constraints().find(is_encroached)).flatten()
            }
        };
        if let Some(edge) = obstacle {
            if self.split_subsegment(edge, floor)? {
                self.examine(triangle);
            }
        } else if self.cavity.vertex_within(mesh, self.graph.scale.tolerance).is_none() {
            self.cavity.fill(&mut self.graph.mesh);
            self.graph.places.push(Place::Free);
            self.count += 2;
            self.adopt(floor);
        }
        Ok(true)
    }

    /// The floor of the vertex that splits a triangle, or none if the guard refuses the split.
    #[inline]
    fn floor_after(&self, triangle: Triangle, shape: &Shape, fault: Fault) -> Option<f64> {
        if fault == Fault::Size || self.rules.goal.degrees <= self.options.proved_angle() {
            return Some(0.0);
        }
        let (ends, length) = (shortest_edge(&self.graph, triangle, shape), shape.shortest_squared.sqrt());
        let inherited = self.floors[ends[0].max(ends[1])];
        let is_root = inherited == 0.0 || self.rules.spans_features(&self.graph, ends);
        let floor = if is_root { FLOOR * length } else { inherited };
        (length >= floor).then_some(floor + FLOOR_RISE * length)
    }

    /// Returns false if f64 has no room for the new vertex.
    fn split_subsegment(&mut self, mut edge: HalfEdge, floor: f64) -> Result<bool> {
        let (ends, [a, b]) = (self.graph.mesh.ends(edge), self.graph.mesh.end_points(edge));
        if a.distance(b) < self.graph.scale.resolution() {
            return Ok(false);
        }
        let (share, slack) = self.where_to_split(edge);
        let point = self.graph.point_along(edge, share, slack);
        loop {
            let fits = self.cavity.open_on(&self.graph.mesh, point, edge);
            let Graph { mesh, places, scale, .. } = &mut self.graph;
            // Chew's method clears the diametral circle of the vertices that refinement has put there.
            let is_in_the_way =
                |&vertex: &Vertex| places[vertex] == Place::Free && encroaches(mesh.point(vertex), a, b);
            let Some(vertex) = self.cavity.vertices().find(is_in_the_way) else {
                if !fits || self.cavity.vertex_within(mesh, scale.tolerance).is_some() {
                    return Ok(false);
                }
                break;
            };
            let changed = mesh.remove(vertex)?;
            edge = mesh.find_edge(ends).ok_or_else(|| mesh.fault("a subsegment is lost", ends[0]))?;
            self.count -= 2;
            changed.into_iter().for_each(|triangle| self.examine(triangle));
        }
        let mesh = &self.graph.mesh;
        self.count += [edge, mesh.twin(edge)].iter().filter(|side| mesh.is_inside(side.triangle())).count();
        self.graph.split(edge, &mut self.cavity);
        self.adopt(floor);
        Ok(true)
    }

    /// The share of the way along a subsegment at which to split it, and by how much that may be off.
    ///
    /// Near an acute corner the sides must be split at the same distances from it, or they would split each other
    /// without end. The first split is on a concentric shell (Shewchuk 2000, §5), and halving does the rest.
    fn where_to_split(&self, edge: HalfEdge) -> (f64, f64) {
        let mesh = &self.graph.mesh;
        let ([from, to], [a, b]) = (mesh.ends(edge), mesh.end_points(edge));
        for apex in self.graph.segments[self.graph.segment_of(edge) as usize].ends {
            let Some(&radius) = self.rules.radii.get(&apex) else { continue };
            if apex == from || apex == to {
                let (length, mut shell) = (a.distance(b), radius);
                while shell < 0.34 * length {
                    shell *= 2.0;
                }
                while shell > 0.68 * length {
                    shell /= 2.0;
                }
                return (if apex == from { shell / length } else { 1.0 - shell / length }, 0.0);
            } else if a.midpoint(b).distance(mesh.point(apex)) < radius {
                return (0.5, 0.0);
            }
        }
        // Halving a whole number of parts, rather than the length, ends in edges that are all near the ideal.
        let parts = (self.ideal_edges_in(edge) / LONGEST_SUBSEGMENT * 1.02).ceil().clamp(2.0, 1e15);
        ((parts / 2.0).floor() / parts, 1.0 / (256.0 * parts))
    }
}
