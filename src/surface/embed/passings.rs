//! Gives two loose lines that pass close by each other a vertex each, where they are nearest.
//!
//! ```text
//!         \                    \
//!    ------\------   →    ------o------      Seen from above. The one line is a little higher than the other.
//!           \                    \
//! ```
//!
//! Two long edges there would span a sliver, which no single new point removes. Two vertices span a short edge
//! instead, and refinement grades the mesh down to that.

use super::host::Host;
use super::lines::{is_clear_of_ends, nearest_points};
use crate::api::Result;
use crate::kernel::Vertex;
use glam::DVec3;

/// Edges are close if their gap is under this share of the shorter one. They then span a tetrahedron of about 10°.
const CLOSE: f64 = 0.05;

struct Passing {
    edges: [[Vertex; 2]; 2],
    points: [DVec3; 2],
    gap: f64,
}

/// Each split makes edges shorter, and those must be many gaps long, so this ends.
pub(super) fn mark_passings(host: &mut Host, checkpoint: impl Fn(usize) -> Result<()>) -> Result<()> {
    let mut next = 0;
    while let Some(&edge) = host.loose_edges().get(next) {
        checkpoint(next)?;
        next += 1;
        let Some(Passing { edges, points, .. }) = closest_passing(host, edge) else { continue };
        for (edge, point) in edges.into_iter().zip(points) {
            let vertex = host.add_vertex(point);
            host.chains.split(edge, vertex).into_iter().for_each(|half| host.add_line_edge(half));
        }
    }
    Ok(())
}

fn closest_passing(host: &Host, edge: [Vertex; 2]) -> Option<Passing> {
    if !host.chains.has_edge(edge) {
        return None;
    }
    let length = |[a, b]: [Vertex; 2]| host.at(a).distance(host.at(b));
    let passing = |other| {
        let points = nearest_points(host, edge, other)?;
        let gap = points[0].distance(points[1]);
        let is_close = gap > host.reach && gap < CLOSE * length(edge).min(length(other));
        let is_inside = is_clear_of_ends(host, edge, points[0], gap) && is_clear_of_ends(host, other, points[1], gap);
        (is_close && is_inside).then_some(Passing { edges: [edge, other], points, gap })
    };
    let others = host.loose_edges_near(edge.map(|end| host.at(end)), CLOSE * length(edge));
    others.filter_map(passing).min_by(|a, b| a.gap.total_cmp(&b.gap))
}
