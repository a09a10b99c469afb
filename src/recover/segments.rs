//! Splits held edges until each is Delaunay. The CDT then exists with no further points (Shewchuk 1998).

use crate::api::{Error, Options, Result, Stage};
use crate::complex::{Carrier, Complex, Place};
use crate::kernel::{Points, Vertex, ordered};
use crate::tets::{EDGES, Face, Tet};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// How many encroaching vertices are compared before the best so far is taken.
const CANDIDATES: usize = 12;

/// For each point added here, the ends of the whole edge that it is on.
type Wholes = FxHashMap<Vertex, [Vertex; 2]>;

/// Recovers `suspects`, and every held edge that doing so destroys.
pub(super) fn recover(
    complex: &mut Complex,
    suspects: Vec<[Vertex; 2]>,
    max_points: usize,
    options: &Options,
) -> Result<()> {
    let mut queued: FxHashSet<[Vertex; 2]> = FxHashSet::default();
    let mut queue: VecDeque<_> = suspects.into_iter().filter(|&ends| complex.find_edge(ends).is_none()).collect();
    let (mut wholes, mut star) = (Wholes::default(), Vec::new());
    while let Some(ends) = queue.pop_front() {
        queued.remove(&ordered(ends));
        if !complex.surface.is_constrained(ends) || complex.find_edge(ends).is_some() {
            continue;
        }
        let location = complex.surface.points.at(ends[0]);
        if complex.surface.points.len() >= max_points {
            return Err(Error::limit("keeping the surface's edges takes too many points").at(location));
        }
        if wholes.len() % 4096 == 0 {
            options.checkpoint(Stage::Cdt, complex.delaunay.tets.len())?;
        }
        let whole = ends
            .iter()
            .find_map(|end| whole_of(*end, complex, &wholes).filter(|whole| spans(*whole, ends, complex, &wholes)));
        let whole = whole.unwrap_or(ordered(ends));
        let (ends, t, slack) = match deepest_encroacher(complex, ends, &mut star, |_, _| true) {
            Some(vertex) => {
                let apex = whole_of(vertex, complex, &wholes)
                    .and_then(|other| whole.into_iter().find(|end| other.contains(end)));
                let apex =
                    apex.or_else(|| whole.into_iter().find(|&end| complex.surface.is_constrained([end, vertex])));
                split_opposite(&complex.surface.points, ends, vertex, apex)
            }
            None => (ends, 0.5, 0.0),
        };
        let vertex = complex.surface.add_edge_point(ends, t, slack);
        if !complex.propose(vertex, ends[0]) {
            return Err(Error::internal("an edge of the surface passes through a vertex").at(location));
        }
        queue.extend(threatened_edges(complex).filter(|&ends| queued.insert(ordered(ends))));
        queue.extend(ends.map(|end| [end, vertex]));
        wholes.insert(vertex, whole);
        complex.delaunay.commit(vertex);
        complex.surface.insert(Place::Edge(ends), vertex);
        complex.surface.forget_changes();
    }
    Ok(())
}

/// The held edges that the proposed point may destroy, some more than once.
pub(super) fn threatened_edges(complex: &Complex) -> impl Iterator<Item = [Vertex; 2]> {
    let (surface, tets) = (&complex.surface, &complex.delaunay.tets);
    // An edge goes only if all its tetrahedra are in the cavity, so both of its faces in each are inside.
    let is_inner = move |face: Face| tets.across(face).is_some() && tets.is_marked(tets.across(face).tet());
    let edges = complex.delaunay.cavity.iter().flat_map(move |&tet| {
        let corners = tets.corners(tet);
        EDGES
            .into_iter()
            .filter(move |&[.., k, l]| is_inner(tet.face(k)) & is_inner(tet.face(l)))
            .map(move |[i, j, ..]| [corners[i], corners[j]])
    });
    edges.filter(|&ends| surface.is_constrained(ends))
}

fn whole_of(vertex: Vertex, complex: &Complex, wholes: &Wholes) -> Option<[Vertex; 2]> {
    match complex.surface.carriers[vertex] {
        Carrier::Segment(whole) => Some(whole),
        _ => wholes.get(&vertex).copied(),
    }
}

/// Whether both `ends` are on `whole`. A seam can start on a segment without being part of it.
fn spans(whole: [Vertex; 2], ends: [Vertex; 2], complex: &Complex, wholes: &Wholes) -> bool {
    ends.iter().all(|&end| whole.contains(&end) || whole_of(end, complex, wholes) == Some(whole))
}

/// Of the vertices in the edge's diametral ball that count, one that sees it under a wide angle.
/// Those vertices and the edge's ends are connected by Delaunay edges, so a search from the ends finds them.
pub(super) fn deepest_encroacher(
    complex: &mut Complex,
    [a, b]: [Vertex; 2],
    star: &mut Vec<Tet>,
    counts: impl Fn(Vertex, DVec3) -> bool,
) -> Option<Vertex> {
    let (points, tets) = (&complex.surface.points, &mut complex.delaunay.tets);
    let (mut found, mut next) = (vec![a, b], 0);
    let (from, to) = (points.at(a), points.at(b));
    let reach = from.distance_squared(to) * 1e-9 + 1e-15 * from.distance(to);
    while next < found.len() && (next < 2 || found.len() < CANDIDATES) {
        let centre = found[next];
        tets.star(centre, star);
        next += 1;
        for &tet in &*star {
            for vertex in tets.corners(tet) {
                let position = points.at(vertex);
                let is_near = (vertex != centre) & ((from - position).dot(to - position) <= reach);
                if is_near && !found.contains(&vertex) && !points.dot_sign(vertex, a, b).is_positive() {
                    found.push(vertex);
                }
            }
        }
    }
    let cotangent = |&vertex: &Vertex| {
        let (u, v) = (points.offset(vertex, a), points.offset(vertex, b));
        u.dot(v) / u.cross(v).length().max(f64::MIN_POSITIVE)
    };
    found[2..]
        .iter()
        .copied()
        .filter(|&vertex| counts(vertex, points.at(vertex)))
        .min_by(|p, q| cotangent(p).total_cmp(&cotangent(q)))
}

/// Where to split an edge so that `encroacher` leaves both halves alone: ends, parameter and slack.
///
/// That is its foot on the edge. But if it is on an edge that shares an `apex` with this one, feet would chase each
/// other into the apex for ever, so the point is as far from the apex as the encroacher is (concentric shells).
fn split_opposite(
    points: &Points,
    [a, b]: [Vertex; 2],
    encroacher: Vertex,
    apex: Option<Vertex>,
) -> ([Vertex; 2], f64, f64) {
    let is_nearer_a = points.offset(a, encroacher).length_squared() <= points.offset(b, encroacher).length_squared();
    let ends @ [near, far] = if is_nearer_a { [a, b] } else { [b, a] };
    let (edge, reach) = (points.offset(near, far), points.offset(near, encroacher));
    let height = edge.cross(reach).length() / edge.length_squared();
    let t = match apex {
        Some(apex) => {
            let radius = points.offset(apex, near);
            let gain = reach.dot(reach + 2.0 * radius) / ((radius + reach).length() + radius.length());
            gain.abs() / edge.length()
        }
        None => edge.dot(reach) / edge.length_squared(),
    };
    let is_at_apex = apex.is_some_and(|apex| ends.contains(&apex));
    let is_useful = t > 0.0 && t < 1.0 && (is_at_apex || t > 0.3 * height);
    if is_useful { (ends, t, (height * height).min(t).min(1.0 - t) / 64.0) } else { (ends, 0.5, 0.0) }
}
