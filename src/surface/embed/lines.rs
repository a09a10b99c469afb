//! Makes a line between two vertices a chain of edges.
//!
//! A *piece* of the line is split wherever it meets something, until it is an edge of the surface or meets nothing:
//!
//! | It passes | So |
//! |---|---|
//! | A vertex | The vertex moves onto the piece. If it is pinned, the line bends to it |
//! | A crease, or another line | Both are split at a new vertex |
//! | Edges inside the flat face that it lies in | They flip out of its way, as in Sloan 1993 |
//! | Along an edge, from a vertex beside its end | The line steps over to that edge |
//! | Through a triangle | Both are split at a new vertex |
//!
//! What cannot be done is left undone, for the exact test to find.

use super::check::passes_through;
use super::host::{Host, NOISE};
use super::points::attach;
use crate::kernel::Vertex;
use crate::kernel::geometry::{accurate_normal, nearest_on_segment};
use glam::DVec3;
use std::collections::VecDeque;

/// A line meets each edge and triangle at most once, so it needs fewer splits than this for each vertex that there is.
const SPLITS_PER_VERTEX: usize = 8;
/// Flips clear n edges away in about n² tries at worst. After this many times that, the rest are split.
const FLIP_MARGIN: usize = 4;

/// Within reach of its end, a piece meets only what is nearer to it than this share of the way from that end.
const GRAZING_SLOPE: f64 = 0.01;

type Piece = [Vertex; 2];

pub(super) fn add_line(host: &mut Host, ends: [Vertex; 2]) {
    let mut splits = 0..SPLITS_PER_VERTEX * host.vertex_count();
    let mut waiting = vec![ends];
    while let Some(piece) = waiting.pop() {
        if host.chains.joins(piece) {
            continue;
        }
        match splits.next().and_then(|_| find_split(host, piece, &mut waiting)) {
            Some(middle) => waiting.extend(host.chains.split(piece, middle)),
            None => host.add_line_edge(piece),
        }
    }
}

/// The vertex to split a piece at, if it needs one. The halves of another line that is split there join `waiting`.
fn find_split(host: &mut Host, piece: Piece, waiting: &mut Vec<Piece>) -> Option<Vertex> {
    if !host.triangles_on(piece).is_empty() {
        return None;
    }
    if let Some(vertex) = meet_vertex(host, piece) {
        return Some(vertex);
    }
    let mut crossings = find_crossings(host, piece);
    let flatness = host.flatness_at(crossings.iter().map(|crossing| crossing.gap).fold(0.0, f64::max));
    let mut firm = crossings.iter().find(|crossing| !can_give_way(host, piece, crossing.edge, flatness));
    if firm.is_none() && !crossings.is_empty() {
        flip_away(host, piece, &crossings, flatness);
        if !host.triangles_on(piece).is_empty() {
            return None;
        }
        crossings = find_crossings(host, piece);
        firm = crossings.first();
    }
    firm.and_then(|crossing| meet_edge(host, crossing, waiting))
        .or_else(|| detour(host, piece))
        .or_else(|| meet_triangle(host, piece))
}

/// Whether a point is further than `margin` from both ends of a piece.
pub(super) fn is_clear_of_ends(host: &Host, piece: Piece, point: DVec3, margin: f64) -> bool {
    piece.iter().all(|&end| host.at(end).distance(point) > margin)
}

/// How near something must be to a point of a piece to meet it. What is beside an end is only a neighbour of that.
fn reach_at(host: &Host, [from, to]: Piece, point: DVec3) -> f64 {
    let to_end = point.distance(host.at(from)).min(point.distance(host.at(to)));
    if to_end > host.reach { host.reach } else { NOISE.max(GRAZING_SLOPE * to_end) }
}

/// Of the vertices that a piece passes, the nearest to its middle, which keeps the work on a long row of them short.
fn meet_vertex(host: &mut Host, piece: Piece) -> Option<Vertex> {
    let segment @ [from, to] = piece.map(|end| host.at(end));
    let foot = |vertex| nearest_on_segment(host.at(vertex), from, to);
    let is_passed = |&vertex: &Vertex| {
        let (position, length) = (host.at(vertex), from.distance(to));
        let reach = reach_at(host, piece, foot(vertex));
        position.distance(foot(vertex)) <= reach && position.distance(from).max(position.distance(to)) < length
    };
    let passed = host.vertices_near(segment).filter(|vertex| !piece.contains(vertex)).filter(is_passed);
    let vertex = passed.min_by_key(|&vertex| host.at(vertex).distance(from.midpoint(to)).to_bits())?;
    let foot = foot(vertex);
    let gap = host.at(vertex).distance(foot);
    if gap > NOISE && !host.move_vertex(vertex, foot) {
        host.bend.note(gap, foot);
    }
    host.is_pinned[vertex] = true;
    Some(vertex)
}

/// Where a piece passes within reach of an edge.
struct Crossing {
    edge: [Vertex; 2],
    position: DVec3,
    gap: f64,
}

fn find_crossings(host: &Host, piece: Piece) -> Vec<Crossing> {
    let edges = host.edges_near(piece.map(|end| host.at(end)));
    edges.into_iter().filter_map(|edge| crossing_of(host, piece, edge)).collect()
}

/// Where a piece passes an edge: a point of each. None if they share an end, are parallel, or are nearest beyond the
/// ends of the piece.
pub(super) fn nearest_points(host: &Host, piece: Piece, edge: [Vertex; 2]) -> Option<[DVec3; 2]> {
    let ([from, to], [a, b]) = (piece.map(|end| host.at(end)), edge.map(|end| host.at(end)));
    let across = (to - from).cross(b - a);
    let share = (a - from).cross(b - a).dot(across) / across.length_squared();
    let on_piece = from + (to - from) * share;
    let is_passing = !edge.iter().any(|end| piece.contains(end)) && (0.0..1.0).contains(&share);
    is_passing.then(|| [on_piece, nearest_on_segment(on_piece, a, b)])
}

fn crossing_of(host: &Host, piece: Piece, edge: [Vertex; 2]) -> Option<Crossing> {
    let [on_piece, on_edge] = nearest_points(host, piece, edge)?;
    let [a, b] = edge.map(|end| host.at(end));
    let gap = on_piece.distance(on_edge);
    // If either will do, the point of the edge keeps a face that is square to an axis exactly flat.
    let position = if gap <= NOISE { on_edge } else { on_piece };
    let shortens_edge = position.distance(a).max(position.distance(b)) < a.distance(b);
    let is_crossing =
        gap <= reach_at(host, piece, position) && shortens_edge && is_clear_of_ends(host, piece, position, NOISE);
    is_crossing.then_some(Crossing { edge, position, gap })
}

/// Whether an edge is inside a flat face that the piece lies in.
fn can_give_way(host: &Host, piece: Piece, edge: [Vertex; 2], flatness: f64) -> bool {
    host.flat_quad(edge, flatness).is_some_and(|quad| {
        piece
            .iter()
            .all(|&end| host.is_on_surface(end) && host.height_over(quad.larger, host.at(end)).abs() <= host.reach)
    })
}

/// Flips each edge that can be, and comes back to those that cannot yet, or that still cross the piece.
fn flip_away(host: &mut Host, piece: Piece, crossings: &[Crossing], flatness: f64) {
    let mut edges: VecDeque<_> = crossings.iter().map(|crossing| crossing.edge).collect();
    for _ in 0..FLIP_MARGIN * crossings.len() * crossings.len() {
        let Some(edge) = edges.pop_front() else { return };
        match host.flat_quad(edge, flatness) {
            Some(quad) if host.flip(&quad, host.reach) => {
                edges.extend(crossing_of(host, piece, quad.tips).map(|_| quad.tips))
            }
            _ => edges.push_back(edge),
        }
    }
}

fn meet_edge(
    host: &mut Host,
    &Crossing { edge, position, gap }: &Crossing,
    waiting: &mut Vec<Piece>,
) -> Option<Vertex> {
    let vertex = host.add_vertex(position);
    if !host.triangles_on(edge).is_empty() && !host.split_edge(edge, vertex, gap) {
        return None;
    }
    if host.chains.has_edge(edge) {
        host.bend.note(gap, position);
        waiting.extend(host.chains.split(edge, vertex));
    }
    Some(vertex)
}

/// The start of an edge of the surface that ends where a piece does, and starts within reach of where the piece does.
fn detour(host: &mut Host, piece @ [from, to]: Piece) -> Option<Vertex> {
    let distance = |a, b| host.at(a).distance(host.at(b));
    // The step must be shorter than any piece that takes one, so that no edge is part of itself.
    if distance(from, to) <= host.reach {
        return None;
    }
    let step = |[start, end]: Piece| {
        let is_beside = |&other: &Vertex| !piece.contains(&other) && distance(start, other) <= host.reach;
        let mut neighbours = host.vertices_near([host.at(start); 2]).filter(is_beside);
        neighbours
            .find(|&other| !host.triangles_on([other, end]).is_empty())
            .map(|other| (other, distance(start, other)))
    };
    let (vertex, gap) = step([from, to]).or_else(|| step([to, from]))?;
    host.bend.note(gap, host.at(vertex));
    host.is_pinned[vertex] = true;
    Some(vertex)
}

fn meet_triangle(host: &mut Host, piece: Piece) -> Option<Vertex> {
    let segment @ [from, to] = piece.map(|end| host.at(end));
    let position = host.triangles_near(segment).find_map(|triangle| {
        let shape = host.shape(triangle);
        if host.corners(triangle).iter().any(|corner| piece.contains(corner)) || !passes_through(segment, shape) {
            return None;
        }
        let [before, after] = segment.map(|end| host.height_over(triangle, end).abs());
        let rough = from + (to - from) * (before / (before + after));
        // A step back into the plane lets the triangles at the point stay one facet.
        let position = rough - accurate_normal(shape).normalize_or_zero() * host.height_over(triangle, rough);
        is_clear_of_ends(host, piece, position, NOISE).then_some(position)
    })?;
    let vertex = host.add_vertex(position);
    attach(host, vertex).then_some(vertex)
}
