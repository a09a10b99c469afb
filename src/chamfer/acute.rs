//! Finds the acute angles among the active facets, at which Delaunay refinement might never end (§4, §4.3.2).
//!
//! An *edge* is acute if two of its facets make an acute dihedral angle. A *vertex* is acute if
//!
//! - one of its edges is acute,
//! - two of its segments make an acute angle, or
//! - one of its segments leans over one of its facets: the segment's projection falls inside the facet's corner.
//!
//! Unlike in the paper, an angle that is only just under 90° does not count. See [`RIGHT_ANGLE_SLACK`].
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::corners::{Corner, End, find_corners};
use crate::complex::{State, SurfaceMesh};
use crate::kernel::{Points, Triangle, Vertex, ordered};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::f64::consts::TAU;

/// An angle within this many radians of 90° is a right angle that rounding has bent. Refinement converges on it,
/// and cutting it would give a rotated model many more elements than the upright one.
const RIGHT_ANGLE_SLACK: f64 = 1e-3;

/// A segment within this many radians of a facet's normal stands upright on it. The slack is doubled because it may be
/// used up toward both arms of the corner at once.
const UPRIGHT_SLACK: f64 = 2.0 * RIGHT_ANGLE_SLACK;

/// The fewest corners that are worth handing to a thread.
const CORNERS_PER_TASK: usize = 4096;

/// Whether the angle between two vectors is under 90° by more than [`RIGHT_ANGLE_SLACK`].
pub(super) fn is_clearly_acute(u: DVec3, v: DVec3) -> bool {
    u.dot(v) > RIGHT_ANGLE_SLACK * u.length() * v.length()
}

pub(super) struct AcuteFeatures {
    /// Sorted.
    pub vertices: Vec<Vertex>,
    /// Each with its lesser vertex first.
    pub edges: FxHashSet<[Vertex; 2]>,
}

/// How many vertices and edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features {
    pub vertices: usize,
    pub edges: usize,
}

pub(crate) fn count_acute(surface: &SurfaceMesh) -> Features {
    let acute = AcuteFeatures::find(surface, &find_corners(surface));
    Features { vertices: acute.vertices.len(), edges: acute.edges.len() }
}

impl AcuteFeatures {
    /// `corners` are those of all active facets, sorted by vertex.
    pub fn find(surface: &SurfaceMesh, corners: &[Corner]) -> Self {
        // Each segment is the first arm of a corner in each of its facets.
        let segments = corners.par_iter().with_min_len(CORNERS_PER_TASK).filter_map(|corner| corner.edge(End::First));
        let edges: FxHashSet<_> =
            segments.map(|edge| ordered(edge.ends)).filter(|&ends| is_acute_edge(surface, ends)).collect();

        let by_vertex = corners.chunk_by(|a, b| a.vertex == b.vertex);
        let acute_corners = by_vertex.filter(|corners| has_acute_segment(&surface.points, corners));
        let mut vertices: Vec<Vertex> = acute_corners.map(|corners| corners[0].vertex).collect();
        vertices.extend(edges.iter().flatten());
        vertices.sort_unstable();
        vertices.dedup();
        Self { vertices, edges }
    }
}

/// Whether two active triangles on the edge make an acute dihedral angle.
fn is_acute_edge(surface: &SurfaceMesh, ends @ [a, b]: [Vertex; 2]) -> bool {
    let points = &surface.points;
    let normal = |apex| points.offset(a, b).cross(points.offset(a, apex));
    let are_acute = |one: Triangle, other: Triangle| {
        let triangles = [surface.triangle(one), surface.triangle(other)];
        let [c, d] = triangles.map(|triangle| triangle.apex(ends));
        // The normal of a needle is noise, so the exact sign must agree.
        triangles.iter().all(|triangle| triangle.state == State::Active)
            && points.dihedral_sign(ends, c, d).is_positive()
            && is_clearly_acute(normal(c), normal(d))
    };
    any_pair(surface.triangles_on(ends), are_acute)
}

/// Whether a segment at the vertex of these `corners` makes an acute angle with another, or leans over a corner.
fn has_acute_segment(points: &Points, corners: &[Corner]) -> bool {
    let vertex = corners[0].vertex;
    let mut far_ends: Vec<Vertex> = corners.iter().filter_map(|corner| corner.arms).flatten().collect();
    far_ends.sort_unstable();
    far_ends.dedup();

    let are_acute = |a, b| {
        points.dot_sign(vertex, a, b).is_positive()
            && is_clearly_acute(points.offset(vertex, a), points.offset(vertex, b))
    };
    let is_leaned_over = |corner: &Corner| far_ends.iter().any(|&far_end| leans_over(points, far_end, corner));
    any_pair(&far_ends, are_acute) || corners.iter().any(is_leaned_over)
}

/// Whether the segment from a corner's vertex to `far_end` projects to the inside of that corner.
fn leans_over(points: &Points, far_end: Vertex, corner: &Corner) -> bool {
    let direction = points.offset(corner.vertex, far_end).normalize_or_zero();
    let [x, y] = corner.axes.map(|axis| axis.dot(direction));
    let is_slanted = libm::hypot(x, y) > UPRIGHT_SLACK;
    let Some(arms) = corner.arms else { return is_slanted };

    let bearing = libm::atan2(y, x).rem_euclid(TAU);
    let is_between_arms = bearing > RIGHT_ANGLE_SLACK && bearing < corner.angle - RIGHT_ANGLE_SLACK;
    is_slanted && is_between_arms && !arms.contains(&far_end)
}

fn any_pair<T: Copy>(items: &[T], test: impl Fn(T, T) -> bool) -> bool {
    (0..items.len()).any(|i| items[..i].iter().any(|&other| test(items[i], other)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::tests::flat_corner;
    use crate::kernel::ordered;
    use crate::testing::complexes::{surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::dvec3;

    fn find(surface: &SurfaceMesh) -> AcuteFeatures {
        AcuteFeatures::find(surface, &find_corners(surface))
    }

    #[test]
    fn an_edge_under_90_degrees_is_acute_with_its_ends_unless_rounding_explains_it() {
        // The edge of a wedge that is on the z axis.
        let is_acute = |degrees: f64| {
            let surface = surface_of(&shapes::wedge(degrees));
            let ends = [0.0, 0.5].map(|z| vertex_at(&surface, [0.0, 0.0, z]));
            let acute = find(&surface);
            let is_acute = acute.edges.contains(&ordered(ends));
            assert_eq!(ends.map(|end| acute.vertices.contains(&end)), [is_acute; 2]);
            is_acute
        };
        assert_eq!([1.0, 89.9, 89.99, 90.0, 120.0].map(is_acute), [true, true, false, false, false]);
    }

    #[test]
    fn an_angle_on_the_outside_counts_too() {
        let surface = surface_of(&shapes::slit(10.0));
        let ends = [0.0, 1.0].map(|z| vertex_at(&surface, [0.0, 0.0, z]));
        assert!(find(&surface).edges.contains(&ordered(ends)));
    }

    #[test]
    fn an_edge_with_a_filtered_facet_is_not_acute() {
        let mut surface = surface_of(&shapes::wedge(30.0));
        let ends = [0.0, 0.5].map(|z| vertex_at(&surface, [0.0, 0.0, z]));
        assert!(is_acute_edge(&surface, ends));
        surface.flood(surface.triangles_on(ends)[0], State::Filtered);
        assert!(!is_acute_edge(&surface, ends));
    }

    #[test]
    fn the_tip_of_a_cone_is_acute_though_none_of_its_edges_is() {
        let surface = surface_of(&shapes::cone(8, 0.5));
        let tip = vertex_at(&surface, DVec3::Z);
        let acute = find(&surface);
        assert!(acute.vertices.contains(&tip) && !acute.edges.iter().any(|ends| ends.contains(&tip)));
    }

    #[test]
    fn a_segment_leans_over_a_corner_if_it_projects_between_the_arms() {
        let leans = |corner: Corner, direction: DVec3| {
            let points = Points::explicit([DVec3::ZERO, DVec3::X, corner.direction(corner.angle), direction]);
            leans_over(&points, Vertex(3), &corner)
        };
        let wide = flat_corner(270.0);
        assert!(leans(wide, dvec3(-1.0, -0.1, 1.0)));
        assert!(!leans(wide, dvec3(1.0, -1.0, 1.0)), "over the gap");
        assert!(!leans(wide, dvec3(1.0, 0.0, 1.0)), "over an arm");
        assert!(!leans(wide, dvec3(-1e-3, 1e-3, 1.0)), "upright");
        assert!(leans(Corner { arms: None, ..flat_corner(360.0) }, dvec3(1.0, 0.0, 1.0)));
    }
}
