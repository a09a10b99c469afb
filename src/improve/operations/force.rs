//! Forced insertion: adds a point at a bad tetrahedron whether or not that pays at once, for the edits that follow.
//!
//! A tetrahedron that all cheaper edits have left is nearly always pinned by the boundary. What it needs depends on
//! what is small about it:
//!
//! ```text
//!                           ◦
//!     +..__           +---------•--------+            +------•-----+
//!     | ◦  ``--+       `--.._       _.-'               `-.  _:_  .-'
//!     +--''``                `-+-'                        +` ◦ `+
//!
//!     a short edge         a corner near an edge        two edges near each other
//! ```
//!
//! At a short edge of length w, in a tetrahedron of length L, some angle is about w / L. A point at the distance
//! √(w L) leaves two steps of √(w / L) each, so a few points bridge any gap of scale. In the other two cases a point
//! splits a long edge where the rest comes nearest to it (•), or stands beside that place (◦).

use super::apex::{Apex, better_apex};
use super::carve::carve;
use super::cavity::Cavity;
use super::fill::fill_if_sound;
use super::site::Site;
use super::split::insert_delaunay;
use crate::improve::editor::Editor;
use crate::kernel::geometry::{normal, parameter_on_line, squared_lengths};
use crate::tets::{EDGES, FACES, Tet};
use glam::DVec3;

/// An edge is short if the longest is this many times as long. Under that, points beside the tetrahedron serve.
const SHORT_EDGE_RATIO: f64 = 3.0;
/// The distances from a short edge to try, as multiples of √(w L).
const STEPS_FROM_SHORT_EDGE: [f64; 2] = [1.0, 0.3];
/// The distances from a flat tetrahedron to try, as multiples of its width.
const STEPS_BESIDE: [f64; 2] = [0.5, 2.0];
/// An edge is split no nearer to an end than this share of its length.
const LEAST_PIECE: f64 = 0.02;
/// How many steps a point takes to suit its cavity. Each gains about a third of the worst angle.
const SMOOTHING_STEPS: usize = 3;

/// A point to insert.
#[derive(Clone)]
pub(in crate::improve) struct Candidate {
    site: Site,
    /// What it would add to the cost, before it has moved.
    loss: f64,
}

/// The points that could be inserted in place of `tet`, the most promising first.
pub(in crate::improve) fn candidates(editor: &mut Editor, tet: Tet) -> Vec<Candidate> {
    if !editor.has_room() {
        return Vec::new();
    }
    let shape = editor.mesh.shape(tet);
    let in_space = points_off_short_edge(editor, tet).into_iter().chain(points_beside(shape));
    let mut sites: Vec<_> = in_space.filter(|point| point.is_finite()).map(|at| Site::in_space(at, tet)).collect();
    sites.extend(sites_on_edges(editor, tet));

    let rate = |site: Site| Some(Candidate { loss: carve(&mut Cavity::new(editor, site.clone()))?, site });
    let mut candidates: Vec<_> = sites.into_iter().filter_map(rate).collect();
    candidates.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    candidates
}

/// Inserts a candidate, after moving it and its cavity to suit each other, unless that loses more than `most_loss`.
pub(in crate::improve) fn insert_by_force(editor: &mut Editor, candidate: Candidate, most_loss: f64) -> bool {
    // Once the point has moved, another cavity may suit it better.
    let Some(moved) = fit(editor, candidate.site).map(|(cavity, _)| cavity.site.clone()) else { return false };
    fit(editor, moved).is_some_and(|(cavity, loss)| loss <= most_loss && fill_if_sound(cavity))
}

/// Carves the cavity of a point, and moves the point to suit it. Also returns what filling it would add to the cost.
fn fit<'e, 'a>(editor: &'e mut Editor<'a>, site: Site) -> Option<(Cavity<'e, 'a>, f64)> {
    let mut cavity = Cavity::new(editor, site);
    carve(&mut cavity)?;
    cavity.trace();
    let loss = smooth_point(&mut cavity) - cavity.cost();
    Some((cavity, loss))
}

/// Splits one of the [`EDGES`] of `tet` where the opposite edge comes nearest, and takes the Delaunay cavity. Where many
/// flat tetrahedra are stacked, that is far larger than any that a search by cost would reach.
pub(in crate::improve) fn split_edge_by_force(editor: &mut Editor, tet: Tet, edge: [usize; 4]) -> bool {
    editor.has_room() && site_on_edge(editor, tet, edge).is_some_and(|site| insert_delaunay(editor, site, 0.0))
}

/// Moves the point of a traced cavity, and returns what its star then costs.
fn smooth_point(cavity: &mut Cavity) -> f64 {
    let mut apex = Apex { position: cavity.site.position, cost: cavity.load_star() };
    let Editor { mesh, scratch, context, .. } = &mut *cavity.editor;
    for _ in 0..SMOOTHING_STEPS {
        let Some(better) = better_apex(&mut scratch.star, context, &mesh.positions, cavity.site.carrier, apex) else {
            break;
        };
        apex = better;
    }
    cavity.site.position = apex.position;
    apex.cost
}

/// Points off the middle of the shortest edge, if that is short, on the side of the tetrahedron and within the solid.
fn points_off_short_edge(editor: &Editor, tet: Tet) -> Vec<DVec3> {
    let (shape, corners) = (editor.mesh.shape(tet), editor.mesh.tets.corners(tet));
    let lengths = squared_lengths(shape).map(f64::sqrt);
    let shortest = (0..6).min_by(|&a, &b| lengths[a].total_cmp(&lengths[b])).unwrap_or(0);
    let [i, j, k, l] = EDGES[shortest];
    let middle = shape[i].midpoint(shape[j]);
    let reach = middle.distance(shape[k]).min(middle.distance(shape[l]));
    if middle.distance(shape[k]).max(middle.distance(shape[l])) < SHORT_EDGE_RATIO * lengths[shortest] {
        return Vec::new();
    }
    let toward_tet = (shape[k] - middle).normalize_or_zero() + (shape[l] - middle).normalize_or_zero();
    let mut directions = vec![toward_tet];
    // On the boundary, the direction that is clear of both subfacets on the edge suits all tetrahedra there.
    let ring = editor.mesh.tets.ring(tet, [corners[i], corners[j]]);
    if !ring.is_closed() {
        let subfacets = [ring.faces[0], ring.faces[ring.faces.len() - 1]];
        directions.push(subfacets.iter().map(|&face| normal(editor.base(face)).normalize_or_zero()).sum());
    }
    let step = (lengths[shortest] * reach).sqrt();
    let along = |direction: DVec3| STEPS_FROM_SHORT_EDGE.map(|times| middle + direction.normalize() * times * step);
    directions.into_iter().flat_map(along).collect()
}

/// Points on both sides of the largest face, at the tetrahedron's middle.
fn points_beside(shape: [DVec3; 4]) -> impl Iterator<Item = DVec3> {
    let normals = FACES.map(|face| normal(face.map(|slot| shape[slot])));
    let largest =
        normals.into_iter().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
    let longest = squared_lengths(shape).into_iter().fold(0.0, f64::max).sqrt();
    // A doubled area over a length is a width.
    let across = largest / longest;
    let centroid = shape.iter().sum::<DVec3>() / 4.0;
    STEPS_BESIDE.into_iter().flat_map(move |times| [centroid + across * times, centroid - across * times])
}

/// A point on each edge that is not short.
fn sites_on_edges(editor: &Editor, tet: Tet) -> impl Iterator<Item = Site> {
    let lengths = squared_lengths(editor.mesh.shape(tet));
    let longest = lengths.into_iter().fold(0.0, f64::max);
    let long = EDGES
        .into_iter()
        .zip(lengths)
        .filter(move |&(_, length)| SHORT_EDGE_RATIO * SHORT_EDGE_RATIO * length > longest);
    long.filter_map(move |(edge, _)| site_on_edge(editor, tet, edge))
}

/// The point of an edge that is nearest to the opposite edge, or its middle if that is at an end. None if it is locked.
fn site_on_edge(editor: &Editor, tet: Tet, [i, j, k, l]: [usize; 4]) -> Option<Site> {
    let shape = editor.mesh.shape(tet);
    let nearest = nearest_parameter([shape[i], shape[j]], [shape[k], shape[l]]);
    let t = if (LEAST_PIECE..1.0 - LEAST_PIECE).contains(&nearest) { nearest } else { 0.5 };
    let ends = [i, j].map(|slot| editor.mesh.tets.corners(tet)[slot]);
    Site::on_edge(editor, ends, &editor.mesh.tets.ring(tet, ends), shape[i].lerp(shape[j], t))
}

/// Where the line `a b` comes nearest to the segment `c d`: 0 at `a`, 1 at `b`.
fn nearest_parameter([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> f64 {
    // Seen along the line, it is a point, and the segment is still a segment.
    let along = (b - a).normalize();
    let [from, to] = [c, d].map(|end| (end - a).reject_from_normalized(along));
    let on_segment = parameter_on_line(DVec3::ZERO, from, to).clamp(0.0, 1.0);
    parameter_on_line(c.lerp(d, on_segment), a, b)
}
