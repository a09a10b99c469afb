//! Where the edges of two triangles pass close to each other, in f64.

use crate::kernel::geometry::segment_distance_squared;
use crate::surface::soup::{Soup, rotations};
use glam::DVec3;

/// Two edges without a common end, whose nearest points are inside both.
pub(in crate::surface) struct Passing {
    /// Each with its lesser end first, and the lesser edge first.
    pub edges: [[u32; 2]; 2],
    /// The nearest point on the first edge.
    pub point: DVec3,
    pub distance_squared: f64,
}

pub(in crate::surface) fn passings(soup: &Soup, first: [u32; 3], second: [u32; 3]) -> impl Iterator<Item = Passing> {
    let edges = |corners: [u32; 3]| rotations(corners).into_iter().map(|[a, b, _]| [a.min(b), a.max(b)]);
    let pairs = edges(first).flat_map(move |p| edges(second).map(move |q| [p.min(q), p.max(q)]));
    pairs.filter(|[p, q]| !p.iter().any(|end| q.contains(end))).filter_map(|edges| {
        let [[a, b], [c, d]] = edges.map(|ends| ends.map(|end| soup.at(end)));
        let across = (b - a).cross(d - c);
        let shares = [d - c, b - a].map(|other| (c - a).cross(other).dot(across) / across.length_squared());
        shares.iter().all(|&share| share > 0.0 && share < 1.0).then(|| {
            let point = a + (b - a) * shares[0];
            Passing { edges, point, distance_squared: segment_distance_squared(point, c, d) }
        })
    })
}
