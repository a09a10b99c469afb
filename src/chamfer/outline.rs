//! The corners and segments of the active facets, and the room that there is around them.

use crate::complex::{State, SurfaceMesh};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::{Triangle, Vertex, geometry, ordered};
use glam::DVec3;

/// The part of a facet around one of its vertices, counter-clockwise from one held edge to the next.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub vertex: Vertex,
    /// The far ends of its first and last edge. There are none where the facet is all around the vertex.
    pub arms: Option<[Vertex; 2]>,
    /// The triangle on its first edge.
    pub triangle: Triangle,
    /// The direction of that edge, and the direction in the facet that is square to it.
    pub axes: [DVec3; 2],
    pub angle: f64,
}

impl Corner {
    /// The direction in the facet at `angle` from the first edge.
    pub fn direction(&self, angle: f64) -> DVec3 {
        let (sin, cos) = angle.sin_cos();
        self.axes[0] * cos + self.axes[1] * sin
    }
}

pub(super) struct Outline {
    /// Sorted by vertex.
    pub corners: Vec<Corner>,
    /// Sorted. A vertex inside a facet is listed as a segment of no length.
    pub segments: Vec<[Vertex; 2]>,
    tree: BoxTree,
}

impl Outline {
    pub fn new(surface: &SurfaceMesh) -> Self {
        let mut corners = Vec::new();
        let mut is_walked = vec![[false; 3]; surface.triangle_count()];
        // Corners that start at a held edge go first. What they leave over is all around its vertex.
        for needs_border in [true, false] {
            for (index, triangle) in
                surface.numbered_triangles().filter(|(_, triangle)| triangle.state == State::Active)
            {
                for (slot, ends) in triangle.edges().into_iter().enumerate() {
                    if !is_walked[index][slot] && (!needs_border || surface.is_constrained(ends)) {
                        corners.push(walk_corner(surface, index, ends, &mut is_walked));
                    }
                }
            }
        }
        corners.sort_by_key(|corner| corner.vertex);
        let arms = corners
            .iter()
            .flat_map(|corner| corner.arms.unwrap_or([corner.vertex; 2]).map(|arm| ordered([corner.vertex, arm])));
        let mut segments: Vec<_> = arms.collect();
        segments.sort_unstable();
        segments.dedup();
        let tree = BoxTree::new(segments.iter().map(|ends| Bounds::of(ends.map(|end| surface.points.at(end)))));
        Self { corners, segments, tree }
    }

    /// The distance from `vertex` to the nearest other vertex or segment that it is not on, up to `limit`.
    pub fn room_at_vertex(&self, surface: &SurfaceMesh, vertex: Vertex, limit: f64) -> f64 {
        let position = surface.points.at(vertex);
        let distance = |item: u32| {
            let ends = self.segments[item as usize];
            let [a, b] = ends.map(|end| surface.points.at(end));
            match ends {
                _ if ends == [vertex; 2] => f64::INFINITY,
                _ if ends.contains(&vertex) => a.distance_squared(b),
                _ => geometry::segment_distance_squared(position, a, b),
            }
        };
        self.tree.nearest(position, limit * limit, distance).map_or(limit, |(_, squared)| squared.sqrt())
    }

    /// The distance from a segment to the nearest vertex that is not one of its ends, up to `limit`.
    pub fn room_at_segment(&self, surface: &SurfaceMesh, ends: [Vertex; 2], limit: f64) -> f64 {
        let [a, b] = ends.map(|end| surface.points.at(end));
        let mut least = limit * limit;
        self.tree.overlapping(&Bounds::of([a, b]).grown(limit), |item| {
            for &other in self.segments[item as usize].iter().filter(|other| !ends.contains(other)) {
                least = least.min(geometry::segment_distance_squared(surface.points.at(other), a, b));
            }
        });
        least.sqrt()
    }
}

fn walk_corner(
    surface: &SurfaceMesh,
    start: Triangle,
    [vertex, first]: [Vertex; 2],
    is_walked: &mut [[bool; 3]],
) -> Corner {
    let (mut index, mut angle) = (start, 0.0);
    let arms = loop {
        let triangle = surface.triangle(index);
        let [_, from, to] = triangle.starting_at(vertex);
        is_walked[index][triangle.corners.iter().position(|&corner| corner == vertex).unwrap_or(0)] = true;
        angle += geometry::angle(surface.points.offset(vertex, from), surface.points.offset(vertex, to));
        match surface.across(index, [vertex, to]) {
            Some(next) if next == start => break None,
            Some(next) => index = next,
            None => break Some([first, to]),
        }
    };
    let along = surface.points.offset(vertex, first).normalize_or_zero();
    Corner { vertex, arms, triangle: start, axes: [along, surface.facet_of(start).normal.cross(along)], angle }
}
