//! Finds what breaks the projection condition (§4) among the active facets.

use super::outline::{Corner, Outline};
use crate::complex::{State, SurfaceMesh};
use crate::kernel::Vertex;
use glam::DVec3;
use rustc_hash::FxHashSet;
use std::f64::consts::TAU;

/// An angle within this many radians of 90° is a right angle that rounding has bent. Refinement converges on it,
/// and cutting it would give a rotated model many more elements than the upright one.
pub(super) const RIGHT_ANGLE_SLACK: f64 = 1e-3;

pub(super) fn is_clearly_acute(u: DVec3, v: DVec3) -> bool {
    u.dot(v) > RIGHT_ANGLE_SLACK * u.length() * v.length()
}

pub(super) struct Acute {
    /// Sorted.
    pub vertices: Vec<Vertex>,
    pub edges: FxHashSet<[Vertex; 2]>,
}

pub(super) fn find(surface: &SurfaceMesh, outline: &Outline) -> Acute {
    let edges: FxHashSet<_> = outline.segments.iter().copied().filter(|&ends| is_acute_edge(surface, ends)).collect();
    let at_vertices = outline.corners.chunk_by(|a, b| a.vertex == b.vertex);
    let mut vertices: Vec<_> =
        at_vertices.filter(|corners| is_acute_vertex(surface, corners)).map(|corners| corners[0].vertex).collect();
    vertices.extend(edges.iter().flatten());
    vertices.sort_unstable();
    vertices.dedup();
    Acute { vertices, edges }
}

fn any_pair<T: Copy>(items: &[T], test: impl Fn(T, T) -> bool) -> bool {
    (0..items.len()).any(|i| items[..i].iter().any(|&other| test(items[i], other)))
}

fn is_acute_edge(surface: &SurfaceMesh, ends @ [a, b]: [Vertex; 2]) -> bool {
    let points = &surface.points;
    any_pair(surface.triangles_on(ends), |s, t| {
        let (s, t) = (surface.triangle(s), surface.triangle(t));
        let [c, d] = [s.apex(ends), t.apex(ends)];
        let square = |apex| points.offset(a, b).cross(points.offset(a, apex));
        s.state == State::Active
            && t.state == State::Active
            && points.dihedral_sign(ends, c, d).is_positive()
            && is_clearly_acute(square(c), square(d))
    })
}

fn is_acute_vertex(surface: &SurfaceMesh, corners: &[Corner]) -> bool {
    let (points, vertex) = (&surface.points, corners[0].vertex);
    let mut arms: Vec<Vertex> = corners.iter().filter_map(|corner| corner.arms).flatten().collect();
    arms.sort_unstable();
    arms.dedup();
    let are_acute = |a, b| {
        points.dot_sign(vertex, a, b).is_positive()
            && is_clearly_acute(points.offset(vertex, a), points.offset(vertex, b))
    };
    let leans_over = |corner: &Corner, arm: Vertex| {
        let direction = points.offset(vertex, arm).normalize_or_zero();
        let [x, y] = corner.axes.map(|axis| axis.dot(direction));
        let bearing = y.atan2(x).rem_euclid(TAU);
        let is_within = corner.arms.is_none_or(|own| {
            !own.contains(&arm) && bearing > RIGHT_ANGLE_SLACK && bearing < corner.angle - RIGHT_ANGLE_SLACK
        });
        x.hypot(y) > 2.0 * RIGHT_ANGLE_SLACK && is_within
    };
    any_pair(&arms, are_acute) || corners.iter().any(|corner| arms.iter().any(|&arm| leans_over(corner, arm)))
}
