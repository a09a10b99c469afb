//! The outline of the active facets, and the local feature size that it leaves around a vertex or a segment.
//!
//! The *local feature size* is the distance to the nearest feature that is not incident (§4.1), and bounds the size of
//! a cut. The features here are vertices and segments. A cut stays in its own facets, so all that it can run into is
//! their borders and other cuts, and the inside of a facet that passes close by does not count.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::corners::{Corner, find_corners};
use crate::complex::SurfaceMesh;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{Points, Vertex, ordered};

pub(super) struct Outline<'a> {
    /// Sorted by vertex.
    pub corners: Vec<Corner>,
    /// The arms of all corners, once each. A vertex inside a facet is listed as a segment of no length.
    segments: Vec<[Vertex; 2]>,
    /// Over `segments`.
    tree: BoxTree,
    points: &'a Points,
}

impl<'a> Outline<'a> {
    pub fn new(surface: &'a SurfaceMesh) -> Self {
        let corners = find_corners(surface);
        let mut segments = Vec::with_capacity(2 * corners.len());
        for corner in &corners {
            let far_ends = corner.arms.unwrap_or([corner.vertex; 2]);
            segments.extend(far_ends.map(|far_end| ordered([corner.vertex, far_end])));
        }
        segments.sort_unstable();
        segments.dedup();

        let points = &surface.points;
        let tree = BoxTree::new(segments.iter().map(|ends| Bounds::of(ends.map(|end| points.at(end)))));
        Self { corners, segments, tree, points }
    }

    /// The distance from `vertex` to the nearest other vertex or segment that it is not on, up to `limit`.
    pub fn feature_size_at_vertex(&self, vertex: Vertex, limit: f64) -> f64 {
        let position = self.points.at(vertex);
        let squared_distance = |item: u32| {
            let ends = self.segments[item as usize];
            let [a, b] = ends.map(|end| self.points.at(end));
            if ends == [vertex; 2] {
                f64::INFINITY
            } else if ends.contains(&vertex) {
                // Of one of its own segments, only the far end counts.
                a.distance_squared(b)
            } else {
                segment_distance_squared(position, a, b)
            }
        };
        self.tree.nearest(position, limit * limit, squared_distance).map_or(limit, |(_, squared)| squared.sqrt())
    }

    /// The distance from a segment to the nearest vertex that is not one of its ends, up to `limit`.
    ///
    /// Segments of one facet do not cross, so two of them are nearest at an end. Where that is an end of this one,
    /// [`Self::feature_size_at_vertex`] sees it.
    pub fn feature_size_at_segment(&self, ends: [Vertex; 2], limit: f64) -> f64 {
        let [a, b] = ends.map(|end| self.points.at(end));
        let mut least_squared = limit * limit;
        self.tree.overlapping(&Bounds::of([a, b]).grown(limit), |item| {
            for &other in self.segments[item as usize].iter().filter(|other| !ends.contains(other)) {
                least_squared = least_squared.min(segment_distance_squared(self.points.at(other), a, b));
            }
        });
        least_squared.sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::tests::cube_with_vertex_in_bottom;
    use crate::testing::complexes::{surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::dvec3;

    #[test]
    fn the_far_end_of_the_shortest_edge_bounds_a_corner_of_a_block() {
        let surface = surface_of(&shapes::block(dvec3(1.0, 0.5, 0.25)));
        let outline = Outline::new(&surface);
        assert_eq!(outline.segments.len(), 12);
        assert_eq!(outline.feature_size_at_vertex(Vertex(0), 1.0), 0.25);
        assert_eq!(outline.feature_size_at_vertex(Vertex(0), 0.125), 0.125);
    }

    #[test]
    fn a_vertex_inside_a_facet_and_the_nearest_segment_bound_each_other() {
        let (surface, vertex) = cube_with_vertex_in_bottom();
        let outline = Outline::new(&surface);
        let along_x = [0.0, 1.0].map(|x| vertex_at(&surface, [x, 0.0, 0.0]));
        assert_eq!(outline.feature_size_at_vertex(vertex, 1.0), 0.25);
        assert_eq!(outline.feature_size_at_segment(along_x, 1.0), 0.25);
        assert_eq!(outline.feature_size_at_segment(along_x, 0.125), 0.125);
    }
}
