//! Finds the vertices that nearly touch a face.
//!
//! Each vertex has a *reach*: the widest gap that matters at it. A reach of zero leaves the vertex out.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{segment_distance_squared, triangle_distance_squared};
use crate::kernel::{Powers, Triangle, Vertex};
use crate::surface::soup::{Face, Soup, rotations};
use rayon::prelude::*;
use std::ops::ControlFlow;

/// How many vertices one face takes in one search, which keeps a dense cluster from costing quadratic memory.
const MOST_PER_FACE: usize = 1024;
/// A ball that is larger than this share of a face's box seldom misses the face, and is not worth the test.
const TESTED_SHARE: f64 = 0.25;

/// The same reach for all vertices that are in use.
pub(super) fn uniform_reach(soup: &Soup, width: f64) -> Vec<f64> {
    soup.used_vertices().into_iter().map(|is_used| if is_used { width } else { 0.0 }).collect()
}

/// Whether a vertex is within `width` of a face or an edge that does not have it.
pub(super) fn has_gap(soup: &Soup, width: f64) -> bool {
    !near_pairs(soup, &uniform_reach(soup, width)).is_empty()
}

/// Whether a corner of a face that `is_chosen` is within `width` of a face or an edge that does not have it.
pub(super) fn has_gap_at(soup: &Soup, is_chosen: impl Fn(&Face) -> bool, width: f64) -> bool {
    // A face is looked at only if it has a corner with some reach.
    let mut reach = uniform_reach(soup, f64::MIN_POSITIVE);
    for corner in soup.faces.iter().filter(|face| is_chosen(face)).flat_map(|face| face.corners) {
        reach[corner] = width;
    }
    near_pairs(soup, &reach).iter().any(|&(vertex, _)| reach[vertex] == width)
}

/// The vertices and faces whose [gap](gap_squared) is within the reach of the vertex, in the order of the faces.
/// A face none of whose corners has any reach is left out.
pub(super) fn near_pairs(soup: &Soup, reach: &[f64]) -> Vec<(Vertex, Triangle)> {
    Reaching::new(soup, reach).near_pairs(soup, reach, |_| true)
}

/// The vertices that have some reach, in a tree. It holds for as long as they are the same, and none moves.
pub(super) struct Reaching {
    vertices: Vec<Vertex>,
    tree: BoxTree,
}

fn with_reach(reach: &[f64]) -> impl Iterator<Item = Vertex> {
    Vertex::range(reach.len()).filter(|&vertex| reach[vertex] > 0.0)
}

impl Reaching {
    pub fn new(soup: &Soup, reach: &[f64]) -> Self {
        let vertices: Vec<_> = with_reach(reach).collect();
        Self { tree: BoxTree::new(vertices.iter().map(|&vertex| Bounds::of([soup.at(vertex)]))), vertices }
    }

    pub fn holds_for(&self, reach: &[f64]) -> bool {
        with_reach(reach).eq(self.vertices.iter().copied())
    }

    /// [`near_pairs`] for the faces that have a corner which `is_suspect`.
    pub fn near_pairs(
        &self,
        soup: &Soup,
        reach: &[f64],
        is_suspect: impl Fn(Vertex) -> bool + Sync,
    ) -> Vec<(Vertex, Triangle)> {
        let Self { vertices, tree } = self;
        let widest = reach.iter().fold(0.0, |most, &reach| reach.max(most));
        let pairs_with = |face: Triangle| {
            let corners = soup.faces[face].corners;
            let mut found = Vec::new();
            if corners.iter().all(|&corner| reach[corner] == 0.0) || !corners.into_iter().any(&is_suspect) {
                return found;
            }
            let triangle = soup.points(corners);
            let window = Bounds::of(triangle).grown(widest);
            // The box of a slanted needle holds much that is far from it, so the ball around each node is tested too.
            let largest_tested = (window.high - window.low).length_squared() * TESTED_SHARE.squared();
            let may_be_near = |node: &Bounds| {
                let size = (node.high - node.low).length_squared();
                let is_ball_near =
                    || triangle_distance_squared(node.centre(), triangle) <= (size.sqrt() / 2.0 + widest).squared();
                node.overlaps(&window) && (size > largest_tested || is_ball_near())
            };
            tree.search::<()>(may_be_near, |item| {
                let vertex = vertices[item as usize];
                if gap_squared(soup, vertex, corners) <= reach[vertex].squared() {
                    found.push((vertex, face));
                }
                if found.len() < MOST_PER_FACE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            found
        };
        Triangle::par_range(soup.faces.len()).flat_map_iter(pairs_with).collect()
    }
}

/// The squared distance from a vertex to a face or, if it is a corner of that, to the opposite edge.
pub(super) fn gap_squared(soup: &Soup, vertex: Vertex, corners: [Vertex; 3]) -> f64 {
    match rotations(corners).into_iter().find(|rotated| rotated[0] == vertex) {
        Some([_, a, b]) => segment_distance_squared(soup.at(vertex), soup.at(a), soup.at(b)),
        None => triangle_distance_squared(soup.at(vertex), soup.points(corners)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    #[test]
    fn a_needle_is_a_gap_and_an_unused_vertex_is_none() {
        let soup = indexed_soup(&[[0.0; 3], [2.0, 0.0, 0.0], [1.0, 0.25, 0.0], [1.0, 0.1, 0.01]], &[[0, 1, 2]]);
        assert_eq!([0.24, 0.25].map(|width| has_gap(&soup, width)), [false, true]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn the_search_agrees_with_a_scan(boxes in grid_boxes(1..4)) {
            let soup = soup(&cuboids(&boxes));
            let mut found = near_pairs(&soup, &uniform_reach(&soup, 1.1));
            found.sort_unstable();
            let with_each_face = |vertex| soup.face_handles().map(move |face| (vertex, face));
            let all = Vertex::range(soup.vertices.len()).flat_map(with_each_face);
            let near = all.filter(|&(vertex, face)| gap_squared(&soup, vertex, soup.faces[face].corners).sqrt() <= 1.1);
            prop_assert_eq!(found, near.collect::<Vec<_>>());
        }
    }
}
