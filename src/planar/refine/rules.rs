//! Which triangles are bad, and where the point that removes one goes.

use crate::kernel::{RegionId, Triangle, Vertex};
use crate::planar::complex::graph::{Graph, Place};
use crate::planar::corners::{ACUTE, Radii};
use crate::planar::refine::sizes::Sizes;
use crate::planar::shape::{Shape, degrees_between};
use glam::DVec2;

/// How far above the target an off-centre's angle is. Rounding must not make the new triangle bad.
const OFF_CENTRE: f64 = 1.05;
/// The share of the chamfer radius within which a corner that is wider than the target is given up too.
const GIVE_UP: f64 = 1.0 / 16.0;

/// What refinement tries to reach.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub degrees: f64,
    /// A triangle with an edge shorter than this is not split for its angle.
    pub min_feature: f64,
}

/// Why a triangle is bad.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    Size,
    Angle,
}

pub(super) struct Rules<'a> {
    pub sizes: &'a Sizes<'a>,
    pub radii: &'a Radii,
    pub goal: Goal,
    target_tangent: f64,
    off_centre_tangent: f64,
}

impl<'a> Rules<'a> {
    pub fn new(sizes: &'a Sizes<'a>, radii: &'a Radii, goal: Goal) -> Self {
        // The margin is far above the error of a computed tangent, so a triangle that passes is good exactly.
        let tangent = |degrees: f64| degrees.to_radians().tan() * (1.0 + 1e-12);
        Self {
            sizes,
            radii,
            goal,
            target_tangent: tangent(goal.degrees),
            off_centre_tangent: tangent((goal.degrees * OFF_CENTRE) / 2.0),
        }
    }

    #[inline(always)]
    pub fn fault(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> Option<Fault> {
        if self.sizes.is_too_large(shape, graph.mesh.region(triangle)) {
            return Some(Fault::Size);
        }
        (shape.tangent() < self.target_tangent && !self.is_excused(graph, triangle, shape)).then_some(Fault::Angle)
    }

    pub fn is_poor(&self, shape: &Shape) -> bool {
        shape.tangent() < self.target_tangent && shape.min_angle() < self.goal.degrees
    }

    /// Whether a triangle's small angle is not allowed to drive refinement.
    #[inline]
    fn is_excused(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> bool {
        self.is_in_small_feature(graph, triangle, shape) || self.is_in_corner(graph, triangle, shape)
    }

    /// Whether a triangle has an edge, or lies in a gap, that is under the least feature size.
    #[inline]
    pub fn is_in_small_feature(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> bool {
        let least = self.goal.min_feature * self.goal.min_feature;
        shape.shortest_squared < least
            || 4.0 * shape.area * shape.area < least * shape.longest_squared
                && graph.mesh.corners(triangle).iter().all(|&corner| graph.places[corner] != Place::Free)
    }

    /// An edge straight across an acute corner is short because of the corner: splitting would only make a shorter
    /// one nearer to the apex (Miller, Pav and Walkington's rule, which Rand 2011 calls the wedge method).
    #[inline]
    pub fn is_in_corner(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> bool {
        let Some(corner) = shared_end(graph, shortest_edge(graph, triangle, shape)) else { return false };
        let Some(&radius) = self.radii.get(&corner) else { return false };
        let [u, v, w] = [shape.from, shape.to, shape.apex].map(|point| point - graph.mesh.point(corner));
        let reach = match degrees_between(u, v) {
            degrees if degrees < self.goal.degrees * (1.0 + 1e-9) => radius,
            degrees if degrees < ACUTE => radius * GIVE_UP,
            _ => return false,
        };
        (u.length() - v.length()).abs() <= 0.1 * shape.shortest_squared.sqrt()
            && [u, v, w].iter().all(|arm| arm.length() <= reach + graph.scale.resolution())
    }

    /// The square of the length by which a bad triangle waits: that of its shortest edge, unless it is too large and
    /// that edge is near the ideal. Then the nearest go first, so that the mesh does not grow from its own flaws.
    #[inline]
    pub fn rank(&self, shape: &Shape, fault: Fault, face: RegionId) -> f64 {
        let shortest = shape.shortest_squared;
        if fault != Fault::Size {
            return shortest;
        }
        let ideal = self.sizes.ideal(shape.from.midpoint(shape.to), face).powi(2);
        if shortest < 0.25 * ideal { shortest } else { 0.25 * ideal + 4.0 * (shortest - ideal).abs() }
    }

    /// The circumcentre, or a point nearer to the shortest edge that makes a triangle of the wanted angle or size.
    #[inline]
    pub fn point_for(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> DVec2 {
        let mut height = shape.centre_height().min(graph.scale.bounds.high.distance(graph.scale.bounds.low));
        if !self.is_excused(graph, triangle, shape) {
            height = height.min(shape.height_for(self.off_centre_tangent));
        }
        // Growing the mesh from edges that have the ideal length makes it mostly equilateral.
        let ideal = self.sizes.ideal(shape.from.midpoint(shape.to), graph.mesh.region(triangle));
        if shape.shortest_squared < 1.6 * ideal * ideal {
            height = height.min((ideal * ideal - 0.25 * shape.shortest_squared).sqrt());
        }
        shape.on_bisector(height)
    }

    /// Whether an edge joins two features that do not meet, so that the input accounts for its length.
    pub fn spans_features(&self, graph: &Graph, ends: [Vertex; 2]) -> bool {
        let ends_at = |segment: u32, vertex| graph.segments[segment as usize].ends.contains(&vertex);
        match ends.map(|end| graph.places[end]) {
            [Place::Free, _] | [_, Place::Free] => false,
            [Place::Input, Place::Input] => true,
            [Place::Input, Place::Segment(segment)] => !ends_at(segment, ends[0]),
            [Place::Segment(segment), Place::Input] => !ends_at(segment, ends[1]),
            [one, other] => {
                // Beyond the chamfer radius, the sides of an acute corner count as apart.
                let is_far = |corner| {
                    let distance = graph.mesh.point(corner).distance(graph.mesh.point(ends[0]));
                    self.radii.get(&corner).is_some_and(|radius| distance > 0.99 * radius)
                };
                one != other && shared_end(graph, ends).is_none_or(is_far)
            }
        }
    }
}

#[inline]
pub(super) fn shortest_edge(graph: &Graph, triangle: Triangle, shape: &Shape) -> [Vertex; 2] {
    let corners = graph.mesh.corners(triangle);
    [corners[shape.first], corners[(shape.first + 1) % 3]]
}

/// Where the segments of two vertices meet, if they are inside two that do.
#[inline]
fn shared_end(graph: &Graph, [a, b]: [Vertex; 2]) -> Option<Vertex> {
    match (graph.places[a], graph.places[b]) {
        (Place::Segment(one), Place::Segment(other)) if one != other => {
            let others = graph.segments[other as usize].ends;
            graph.segments[one as usize].ends.into_iter().find(|end| others.contains(end))
        }
        _ => None,
    }
}
