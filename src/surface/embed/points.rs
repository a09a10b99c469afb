//! Makes a point a vertex: of the surface if that is within reach, and else a loose one.
//!
//! A vertex is tried first, then an edge, and then a triangle, since a point beside a vertex or an edge would make a
//! feature as small as the reach. Where the surface cannot be led through the point, it stays loose.

use super::host::{Host, NOISE};
use crate::kernel::Vertex;
use crate::kernel::geometry::{nearest_on_segment, nearest_on_triangle};
use glam::DVec3;

/// Points nearer to each other than this are one, as are the ends of a computed circle. No element fits between them.
const SAME_POINT: f64 = 1e-12;

/// The vertex that is exactly at `position` from now on, or else an earlier point that is the same but for the
/// rounding of f64. Points go in before any line does.
pub(super) fn add_point(host: &mut Host, position: DVec3) -> Vertex {
    let distance = |&vertex: &Vertex| host.at(vertex).distance(position);
    let near = within_reach(host, host.vertices_near([position; 2]), distance);
    let is_same = |&&(distance, vertex): &&(f64, Vertex)| {
        host.at(vertex) == position || host.is_pinned[vertex] && distance <= SAME_POINT
    };
    if let Some(&(_, vertex)) = near.iter().find(is_same) {
        host.is_pinned[vertex] = true;
        return vertex;
    }
    if let Some(&(_, vertex)) = near.iter().find(|&&(_, vertex)| host.move_vertex(vertex, position)) {
        return vertex;
    }
    let vertex = host.add_vertex(position);
    attach(host, vertex);
    vertex
}

/// Leads the surface through a new vertex, if it is within reach. The edges of lines are left as they are.
pub(super) fn attach(host: &mut Host, vertex: Vertex) -> bool {
    let position = host.at(vertex);
    let to_triangle = |&triangle: &_| nearest_on_triangle(position, host.shape(triangle)).distance(position);
    let triangles = within_reach(host, host.triangles_near([position; 2]), to_triangle);
    let Some(&(to_surface, nearest)) = triangles.first() else { return false };
    // Across a face, the foot has the errors of its coordinates, and the height has not.
    let to_surface = to_surface.min(host.height_over(nearest, position).abs());

    let to_edge = |&[a, b]: &[Vertex; 2]| nearest_on_segment(position, host.at(a), host.at(b)).distance(position);
    let edges = host.edges_near([position; 2]).into_iter().filter(|&ends| !host.chains.has_edge(ends));
    let is_on_edge = within_reach(host, edges, to_edge).into_iter().any(|(to_edge, ends)| {
        // An edge inside a flat face can move sideways, and the surface stay where it is.
        let gap = if host.flat_quad(ends, NOISE).is_some() { to_surface } else { to_edge };
        host.split_edge(ends, vertex, gap)
    });
    is_on_edge
        || triangles.into_iter().any(|(_, triangle)| {
            let gap = host.height_over(triangle, position).abs();
            host.split_triangle(triangle, vertex, gap)
        })
}

/// Each with its distance, the nearest first.
fn within_reach<T>(host: &Host, items: impl Iterator<Item = T>, distance: impl Fn(&T) -> f64) -> Vec<(f64, T)> {
    let mut near: Vec<_> = items.map(|item| (distance(&item), item)).filter(|entry| entry.0 <= host.reach).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    near
}
