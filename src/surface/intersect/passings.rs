//! Where the edges of two triangles pass close to each other, in f64.
//!
//! Two disjoint triangles are nearest either at a corner of one, or where two edges pass. This is the second case.

use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::{segment_distance_squared, triangle_distance_squared};
use crate::kernel::{Vertex, edges_of, ordered};
use glam::DVec3;

/// Two edges without a common end, whose nearest points are inside both.
pub(crate) struct Passing {
    /// Each with its lesser end first, and the lesser edge first, so that all faces on them find the same passing.
    pub edges: [[Vertex; 2]; 2],
    /// The nearest point on the first edge.
    pub point: DVec3,
    pub distance_squared: f64,
}

/// The passings between the edges of one triangle and those of another that are nearer than `distance`, and perhaps
/// others.
pub(crate) fn passings(
    at: impl Fn(Vertex) -> DVec3 + Copy,
    first: [Vertex; 3],
    second: [Vertex; 3],
    distance: f64,
) -> Vec<Passing> {
    let with_box = |ends: [Vertex; 2]| (ordered(ends), Bounds::of(ends.map(at)).grown(distance));
    let others = edges_of(second).map(with_box);
    let mut found = Vec::new();
    for (edge, bounds) in edges_of(first).map(with_box) {
        for (other, other_bounds) in &others {
            if bounds.overlaps(other_bounds) && !other.contains(&edge[0]) && !other.contains(&edge[1]) {
                found.extend(passing(at, [edge.min(*other), edge.max(*other)]));
            }
        }
    }
    found
}

/// The squared distances from the corners and the edges of each triangle to the other, but for the parts that they share,
/// each with its place. The least is their gap, if that is within `reach`.
pub(crate) fn gaps(
    at: impl Fn(Vertex) -> DVec3 + Copy,
    first: [Vertex; 3],
    second: [Vertex; 3],
    reach: f64,
) -> impl Iterator<Item = (f64, DVec3)> {
    let from_corners = move |own: [Vertex; 3], other: [Vertex; 3]| {
        let unshared = own.into_iter().filter(move |corner| !other.contains(corner)).map(at);
        unshared.map(move |place| (triangle_distance_squared(place, other.map(at)), place))
    };
    let between_edges =
        passings(at, first, second, reach).into_iter().map(|found| (found.distance_squared, found.point));
    from_corners(first, second).chain(from_corners(second, first)).chain(between_edges)
}

fn passing(at: impl Fn(Vertex) -> DVec3, edges: [[Vertex; 2]; 2]) -> Option<Passing> {
    let [[a, b], [c, d]] = edges.map(|ends| ends.map(&at));
    let across = (b - a).cross(d - c);
    // How far along each edge the two lines are nearest. For parallel edges it is not a number, and so not inside.
    let shares = [d - c, b - a].map(|other| (c - a).cross(other).dot(across) / across.length_squared());
    shares.iter().all(|&share| share > 0.0 && share < 1.0).then(|| {
        let point = a + (b - a) * shares[0];
        Passing { edges, point, distance_squared: segment_distance_squared(point, c, d) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::indexed_soup;

    /// How an edge passes the one from the origin to (4, 0, 0).
    fn against_x_axis(from: [f64; 3], to: [f64; 3]) -> Option<(DVec3, f64)> {
        let soup = indexed_soup(&[[0.0; 3], [4.0, 0.0, 0.0], from, to], &[]);
        passing(|end| soup.at(end), [[0, 1].map(Vertex), [2, 3].map(Vertex)])
            .map(|found| (found.point, found.distance_squared))
    }

    #[test]
    fn edges_pass_only_where_the_nearest_points_are_inside_both() {
        assert_eq!(against_x_axis([1.0, -1.0, 3.0], [1.0, 3.0, 3.0]), Some((DVec3::X, 9.0)));
        assert_eq!(against_x_axis([5.0, -1.0, 3.0], [5.0, 3.0, 3.0]), None);
        assert_eq!(against_x_axis([1.0, 0.0, 3.0], [1.0, 3.0, 3.0]), None);
        assert_eq!(against_x_axis([1.0, 0.0, 3.0], [2.0, 0.0, 3.0]), None);
    }
}
