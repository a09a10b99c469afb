//! Bridge simplification: takes out the points of a bridge that are not needed to keep acute angles away.
//!
//! Delaunay refinement is sure to end only on a surface without acute angles, so each vertex V that has one is cut out
//! of its facets. A *bridge* is the new border in one facet. It runs from A on one of the facet's edges at V, an *arm*,
//! to B on the other. As planned, it leaves both arms at right angles, which is always safe but takes three short
//! edges. Refinement grades the mesh down to the shortest edge, so a *shortcut* with longer ones saves many tetrahedra.
//!
//! ```text
//!             B                          B                          B
//!          .´  `Q                     .´ \                       .´ |
//!       .´       \        →        .´     \         or        .´    |
//!    .´           P             .´         P               .´       |
//!   V ____________|____        V __________|____          V ________|____
//!                 A                        A                        A
//! ```
//!
//! The shortcut from end to end is tried first. If that is refused, the inner points are tried one by one. Nothing is
//! tried twice, so it ends. One shortcut can rule out its neighbour's, so the bridges with the shortest edges, which
//! gain most, go first.
//!
//! # Why no acute angle appears
//!
//! The planned bridges have none, and a shortcut is kept only if these angles are still not acute (by more than the
//! little that rounding can bend a right angle):
//!
//! 1. between two edges of the bridge;
//! 2. at A and B, between the bridge and the rest of the arm. Where the arm is an acute edge, a rectangle along it is
//!    cut off too, and the bridge ends at its long side. That is parallel to the arm, so the test is the same;
//! 3. at A and B, between the bridge and those of the other facets on that arm, which start at the same point.
//!
//! These are all the pairs of edges that a shortcut changes. The dihedral angles stay, as no facet moves. Nor can an
//! edge come to lean over a facet. At A, a facet is left with a corner of at most 180° between the arm and its bridge.
//! An edge that makes no acute angle with either of these makes none with any direction between them.
//!
//! Most bridges are convex, so a shortcut runs through what was to be cut off, and cannot meet another cut. Next to a
//! needle it must stay in its corner's room instead. It must also keep clear of V. Bridges of different vertices share
//! no point, so each vertex is simplified on its own.
//!
//! Diazzi, Dai, Panozzo and Attene 2026, "Surface chamfering for robust tetrahedral meshing", §4.4.

use super::acute::is_clearly_acute;
use super::bridge::Bridge;
use super::corners::End;
use crate::kernel::geometry::segment_distance_squared;
use glam::DVec3;
use std::ops::Range;

/// The square of how near a shortcut may come to the vertex, in radii. A nearer one would itself be a small feature
/// once the vertex is back. The chord across 120° is at exactly a half, and must pass in spite of rounding.
const MIN_CLEARANCE_SQUARED: f64 = 0.24;

/// Lengths are compared in steps of a radius over this, so that rounding does not reorder equal bridges. It is a prime,
/// so that round lengths do not fall on the border between two steps.
const LENGTH_STEPS: f64 = 997.0;

/// Simplifies bridges, which must be sorted by vertex.
pub(super) fn simplify(bridges: &mut [Bridge]) {
    debug_assert!(bridges.is_sorted_by_key(|bridge| bridge.corner.vertex));
    for at_vertex in bridges.chunk_by_mut(|a, b| a.corner.vertex == b.corner.vertex) {
        for index in shortest_first(at_vertex) {
            simplify_bridge(at_vertex, index);
        }
    }
}

/// The order in which to simplify the bridges of one vertex. A loop around a vertex inside a facet is left as it is.
fn shortest_first(bridges: &[Bridge]) -> Vec<usize> {
    let coarse_length = |bridge: &Bridge| (bridge.shortest_edge() / bridge.radius * LENGTH_STEPS) as u32;
    let mut order: Vec<usize> = (0..bridges.len()).filter(|&index| bridges[index].corner.arms.is_some()).collect();
    order.sort_by_cached_key(|&index| coarse_length(&bridges[index]));
    order
}

/// Simplifies `bridges[index]`. The others are those at the same vertex.
fn simplify_bridge(bridges: &mut [Bridge], index: usize) {
    let inner_points = 1..bridges[index].path.len() - 1;
    if try_shortcut(bridges, index, inner_points.clone()) {
        return;
    }
    // Backward, so that a removal does not renumber the points that are still to be tried.
    for point in inner_points.rev() {
        try_shortcut(bridges, index, point..point + 1);
    }
}

/// Removes a run of inner points from `bridges[index]` if that is safe. Returns whether it was.
fn try_shortcut(bridges: &mut [Bridge], index: usize, skipped: Range<usize>) -> bool {
    let original = bridges[index].path.clone();
    let shortcut = [original[skipped.start - 1], original[skipped.end]];
    bridges[index].path.drain(skipped);

    let bridge = &bridges[index];
    let is_acute_at = |end| is_acute_with_arm(bridge, end) || is_acute_with_neighbour(bridges, index, end);
    let is_safe = passes_around_vertex(bridge, shortcut)
        && bridge.has_room_for(shortcut)
        && !has_acute_bend(bridge)
        && !End::BOTH.into_iter().any(is_acute_at);
    if !is_safe {
        bridges[index].path = original;
    }
    is_safe
}

/// Whether a shortcut keeps its distance from the vertex, and has it on its left as the bridge has. One that skips more
/// than 180° of a wide corner would pass on the other side, outside the facet.
fn passes_around_vertex(bridge: &Bridge, [from, to]: [DVec3; 2]) -> bool {
    // A path is relative to its vertex.
    let squared_distance = segment_distance_squared(DVec3::ZERO, from, to);
    let is_clear = squared_distance > MIN_CLEARANCE_SQUARED * bridge.radius * bridge.radius;
    let [x, y] = bridge.corner.axes;
    let turns_counter_clockwise = from.cross(to).dot(x.cross(y)) > 0.0;
    is_clear && turns_counter_clockwise
}

/// Angle 1: between two edges of the bridge.
fn has_acute_bend(bridge: &Bridge) -> bool {
    bridge.path.windows(3).any(|run| is_clearly_acute(run[0] - run[1], run[2] - run[1]))
}

/// Angle 2: between the bridge and the arm, or the rectangle's side, that goes on from its end.
fn is_acute_with_arm(bridge: &Bridge, end: End) -> bool {
    is_clearly_acute(bridge.edge_from(end), bridge.arm_direction(end))
}

/// Angle 3: between `bridges[index]` and any bridge that has an end at the same point.
fn is_acute_with_neighbour(bridges: &[Bridge], index: usize, end: End) -> bool {
    let Some(arm) = bridges[index].arm_under(end) else { return false };
    let edge = bridges[index].edge_from(end);
    bridges.iter().enumerate().any(|(other_index, other)| {
        End::BOTH.into_iter().any(|other_end| {
            let is_itself = other_index == index && other_end == end;
            let meets = !is_itself && other.arm_under(other_end) == Some(arm);
            meets && is_clearly_acute(edge, other.edge_from(other_end))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::corners::Corner;
    use crate::chamfer::tests::flat_corner;
    use crate::kernel::Vertex;
    use crate::kernel::geometry::angle;
    use crate::testing::{grid_point, seeded};
    use proptest::prelude::*;

    /// The planned bridge of the corner between two of `arms`, which start at the origin.
    fn bridge_between(arms: &[DVec3], [first, last]: [usize; 2]) -> Bridge {
        let along = arms[first].normalize();
        let corner = Corner {
            arms: Some([first, last].map(|arm| Vertex::new(arm + 1))),
            axes: [along, arms[last].reject_from(along).normalize()],
            angle: angle(arms[first], arms[last]),
            ..flat_corner(0.0)
        };
        Bridge::new(corner, 1.0, [None; 2])
    }

    fn edges_after_simplifying<const N: usize>(mut bridges: [Bridge; N]) -> [usize; N] {
        simplify(&mut bridges);
        bridges.map(|bridge| bridge.path.len() - 1)
    }

    #[test]
    fn a_lone_bridge_becomes_one_edge_up_to_120_degrees() {
        let edges = |degrees| edges_after_simplifying([Bridge::new(flat_corner(degrees), 1.0, [None; 2])])[0];
        assert_eq!([10.0, 90.0, 120.0, 130.0].map(edges), [1, 1, 1, 2]);
    }

    #[test]
    fn a_shortcut_does_not_pass_on_the_wrong_side_of_the_vertex() {
        let bridge = Bridge::new(flat_corner(300.0), 1.0, [None; 2]);
        let [first, last] = [bridge.path[0], bridge.path[bridge.path.len() - 1]];
        assert!(!passes_around_vertex(&bridge, [first, last]));
        assert!(passes_around_vertex(&bridge, [last, first]));
    }

    #[test]
    fn a_loop_is_left_as_it_is() {
        let mut bridges = [Bridge::new(Corner { arms: None, ..flat_corner(360.0) }, 1.0, [None; 2])];
        simplify(&mut bridges);
        assert_eq!(bridges[0].path.len(), 6);
    }

    #[test]
    fn the_shorter_of_two_bridges_takes_the_shortcut_that_only_one_can_have() {
        // Two facets at right angles along x. Two chords would make an acute angle there, but one and a square edge do
        // not.
        let arms = [DVec3::X, DVec3::Y, DVec3::X + DVec3::Z];
        let [wide, narrow] = [[0, 1], [2, 0]];
        let bridges = |order: [[usize; 2]; 2]| order.map(|corner| bridge_between(&arms, corner));
        assert_eq!(edges_after_simplifying(bridges([wide, narrow])), [2, 1]);
        assert_eq!(edges_after_simplifying(bridges([narrow, wide])), [1, 2]);
    }

    #[test]
    fn a_bend_or_an_end_that_is_acute_is_noticed() {
        let mut bridge = Bridge::new(flat_corner(90.0), 1.0, [None; 2]);
        assert!(!has_acute_bend(&bridge) && !is_acute_with_arm(&bridge, End::First));
        bridge.path[1] = DVec3::new(3.0, 1.0, 0.0);
        assert!(has_acute_bend(&bridge) && is_acute_with_arm(&bridge, End::First));
        assert!(!is_acute_with_arm(&bridge, End::Last));
    }

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn two_facets_on_an_edge_that_is_not_acute_keep_all_angles_wide(left in grid_point(5), right in grid_point(5)) {
            let arms = [DVec3::X, left - 2.0, right - 2.0];
            let normals = [arms[1], arms[2]].map(|arm| DVec3::X.cross(arm));
            prop_assume!(!normals.contains(&DVec3::ZERO) && normals[0].dot(normals[1]) <= 0.0);

            let mut bridges = [bridge_between(&arms, [0, 1]), bridge_between(&arms, [2, 0])];
            let planned_points = bridges[0].path.len() + bridges[1].path.len();
            simplify(&mut bridges);

            // One border runs along the second bridge, through the point on the shared arm, and along the first.
            let border = [&bridges[1].path[..], &bridges[0].path[1..]].concat();
            prop_assert!(border.len() + 1 < planned_points);
            prop_assert!(bridges[0].path[0].distance(DVec3::X) < 1e-12);
            for run in border.windows(3) {
                prop_assert!(angle(run[0] - run[1], run[2] - run[1]).to_degrees() > 89.9);
            }
        }
    }
}
