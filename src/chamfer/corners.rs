//! The corners of the active facets: what a facet looks like from one of its vertices.
//!
//! ```text
//!          last arm
//!         /    .
//!        /   .      facet        A corner turns counter-clockwise, seen from the front, from one constrained edge
//!       /  .     . ´             to the next. These are its *arms*. The free edges between them (dotted) only
//!      / .  . ´                  triangulate the facet, and make no angle that matters.
//!     V ____________ first arm
//! ```
//!
//! A corner can be wider than 180°, and a facet can have several at one vertex. Around a vertex inside a facet, the
//! corner is a full turn and has no arms. Each corner of each active triangle is part of exactly one [`Corner`].

use crate::complex::{State, SurfaceMesh};
use crate::kernel::{FacetId, Triangle, Vertex, geometry};
use glam::DVec3;

/// One of a corner's two arms, or the end of a bridge that is on that side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::First, Self::Last];

    /// This end's item of a pair.
    pub fn of<T>(self, [first, last]: [T; 2]) -> T {
        match self {
            Self::First => first,
            Self::Last => last,
        }
    }
}

/// An edge as one facet has it, with a direction. A segment is a different one for each of its facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FacetEdge {
    pub facet: FacetId,
    pub ends: [Vertex; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub vertex: Vertex,
    pub facet: FacetId,
    /// The far ends of its first and last arm.
    pub arms: Option<[Vertex; 2]>,
    /// Its first triangle.
    pub triangle: Triangle,
    /// Unit vectors in the facet: along its first edge, and a quarter turn on from there.
    pub axes: [DVec3; 2],
    /// In radians.
    pub angle: f64,
}

impl Corner {
    /// The direction in the facet at `angle` from the first edge.
    pub fn direction(&self, angle: f64) -> DVec3 {
        let (sin, cos) = libm::sincos(angle);
        self.axes[0] * cos + self.axes[1] * sin
    }

    /// The far end of an arm.
    pub fn arm(&self, end: End) -> Option<Vertex> {
        self.arms.map(|arms| end.of(arms))
    }

    /// An arm, directed to have the facet on its left. The corner at its other end gives the same edge.
    pub fn edge(&self, end: End) -> Option<FacetEdge> {
        let [first, last] = self.arms?;
        Some(FacetEdge { facet: self.facet, ends: end.of([[self.vertex, first], [last, self.vertex]]) })
    }
}

/// The corners of all active facets, sorted by vertex.
pub(super) fn find_corners(surface: &SurfaceMesh) -> Vec<Corner> {
    let mut walker = Walker { surface, is_walked: vec![[false; 3]; surface.triangle_count()], corners: Vec::new() };
    walker.walk_from(|ends| surface.is_constrained(ends));
    // What the corners with arms have left over is all around its vertex, so any edge will do as a start.
    walker.walk_from(|_| true);
    walker.corners.sort_by_key(|corner| corner.vertex);
    walker.corners
}

struct Walker<'a> {
    surface: &'a SurfaceMesh,
    /// For each corner of each triangle, whether it is a part of one of `corners`.
    is_walked: Vec<[bool; 3]>,
    corners: Vec<Corner>,
}

impl Walker<'_> {
    /// Adds each new corner whose first edge `can_start`.
    fn walk_from(&mut self, can_start: impl Fn([Vertex; 2]) -> bool) {
        for (index, triangle) in self.surface.numbered_triangles() {
            if triangle.state != State::Active {
                continue;
            }
            for (slot, ends) in triangle.edges().into_iter().enumerate() {
                if !self.is_walked[index][slot] && can_start(ends) {
                    let corner = self.walk(index, ends);
                    self.corners.push(corner);
                }
            }
        }
    }

    /// Turns about `vertex` from the edge to `first`, until a constrained edge stops it or it is back at `start`.
    fn walk(&mut self, start: Triangle, [vertex, first]: [Vertex; 2]) -> Corner {
        let surface = self.surface;
        let mut current = start;
        let mut angle = 0.0;
        let arms = loop {
            let triangle = surface.triangle(current);
            let slot = triangle.corners.iter().position(|&corner| corner == vertex).unwrap_or(0);
            self.is_walked[current][slot] = true;

            let [_, from, to] = triangle.starting_at(vertex);
            angle += geometry::angle(surface.points.offset(vertex, from), surface.points.offset(vertex, to));
            match surface.across(current, [vertex, to]) {
                Some(next) if next == start => break None,
                Some(next) => current = next,
                None => break Some([first, to]),
            }
        };
        let along = surface.points.offset(vertex, first).normalize_or_zero();
        let axes = [along, surface.facet_of(start).normal.cross(along)];
        Corner { vertex, facet: surface.triangle(start).facet, arms, triangle: start, axes, angle }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::tests::cube_with_vertex_in_bottom;
    use crate::testing::complexes::{surface_of, vertex_at};
    use crate::testing::{grid_points, seeded, shapes};
    use proptest::prelude::*;

    fn degrees_at(surface: &SurfaceMesh, position: [f64; 3]) -> Vec<i32> {
        let vertex = vertex_at(surface, position);
        let corners = find_corners(surface).into_iter().filter(|corner| corner.vertex == vertex);
        let mut degrees: Vec<_> = corners.map(|corner| corner.angle.to_degrees().round() as i32).collect();
        degrees.sort_unstable();
        degrees
    }

    #[test]
    fn a_corner_spans_the_triangles_between_two_segments() {
        assert_eq!(degrees_at(&surface_of(&shapes::wedge(30.0)), [0.0; 3]), [30, 90, 90]);
        assert_eq!(degrees_at(&surface_of(&shapes::slit(45.0).mapped(|at| at / 2.0)), [0.0; 3]), [90, 90, 315]);
    }

    #[test]
    fn a_vertex_inside_a_facet_has_a_full_turn_without_arms() {
        let (surface, vertex) = cube_with_vertex_in_bottom();
        assert_eq!(degrees_at(&surface, surface.points.at(vertex).into()), [360]);
        assert!(find_corners(&surface).iter().all(|corner| corner.arms.is_none() == (corner.vertex == vertex)));
    }

    #[test]
    fn a_filtered_facet_has_no_corners() {
        let mut surface = surface_of(&shapes::cube());
        surface.flood(Triangle(0), State::Filtered);
        assert_eq!(find_corners(&surface).len(), 5 * 4);
    }

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn corners_share_out_all_angles_and_turn_from_arm_to_arm(cells in grid_points(2, 1..8)) {
            let cells: Vec<_> = cells.iter().map(|cell| cell.as_ivec3()).collect();
            let surface = surface_of(&shapes::voxels(&cells).mapped(|point| point / 2.0));
            let corners = find_corners(&surface);
            let total: f64 = corners.iter().map(|corner| corner.angle.to_degrees()).sum();
            prop_assert!((total - 180.0 * surface.triangle_count() as f64).abs() < 1e-9);
            for corner in &corners {
                let Some([first, last]) = corner.arms else { continue };
                for (arm, angle) in [(first, 0.0), (last, corner.angle)] {
                    let direction = surface.points.offset(corner.vertex, arm).normalize();
                    prop_assert!(direction.distance(corner.direction(angle)) < 1e-12);
                }
            }
        }
    }
}
