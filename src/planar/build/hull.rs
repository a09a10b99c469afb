//! The convex hull, by monotone chains.
//!
//! Going through the points from left to right, and dropping each at which the way turns right, leaves the lower side
//! of the hull. Going back in the same way leaves the upper side.

use crate::kernel::Vertex;
use crate::kernel::plane::orient;
use glam::DVec2;

/// The edges of the hull, counter-clockwise. A vertex on a straight side ends an edge too.
pub(super) fn convex_hull(mut vertices: Vec<Vertex>, point_of: impl Fn(Vertex) -> DVec2) -> Vec<[Vertex; 2]> {
    vertices.sort_unstable_by(|&a, &b| {
        // Adding zero turns −0 into 0, which `total_cmp` would tell apart.
        let [p, q] = [point_of(a) + 0.0, point_of(b) + 0.0];
        p.x.total_cmp(&q.x).then_with(|| p.y.total_cmp(&q.y))
    });
    vertices.dedup();
    let lower = chain_without_right_turns(vertices.iter().copied(), &point_of);
    let upper = chain_without_right_turns(vertices.iter().rev().copied(), &point_of);
    lower.windows(2).chain(upper.windows(2)).map(|pair| [pair[0], pair[1]]).collect()
}

fn chain_without_right_turns(sorted: impl Iterator<Item = Vertex>, point_of: impl Fn(Vertex) -> DVec2) -> Vec<Vertex> {
    let mut chain = Vec::new();
    for next in sorted {
        while let [.., before, last] = chain[..]
            && orient(point_of(before), point_of(last), point_of(next)).is_negative()
        {
            chain.pop();
        }
        chain.push(next);
    }
    chain
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_points_2d, seeded};
    use proptest::prelude::*;

    fn hull_of(points: &[DVec2]) -> Vec<[Vertex; 2]> {
        let twice = Vertex::range(points.len()).chain(Vertex::range(points.len()));
        convex_hull(twice.collect(), |vertex| points[vertex])
    }

    #[test]
    fn a_point_on_a_side_is_kept_and_one_inside_is_not() {
        let points = [[0.0, 0.0], [4.0, 0.0], [-0.0, 4.0], [0.0, 2.0], [1.0, 1.0]].map(DVec2::from);
        assert_eq!(hull_of(&points), [[0, 1], [1, 2], [2, 3], [3, 0]].map(|ends| ends.map(Vertex)));
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_edges_close_up_and_have_no_point_on_their_right(points in grid_points_2d(5, 3..12)) {
            let edges = hull_of(&points);
            prop_assert!(edges.len() >= 3);
            for (index, &[from, to]) in edges.iter().enumerate() {
                prop_assert_eq!(to, edges[(index + 1) % edges.len()][0]);
                prop_assert!(points.iter().all(|&point| !orient(points[from], points[to], point).is_negative()));
            }
        }
    }
}
