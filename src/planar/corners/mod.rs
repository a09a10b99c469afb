//! Finds the acute corners of a domain, and keeps them from driving refinement.
//!
//! A point on one side of an acute corner is near the other side, which is then split, nearer to the apex, and so on
//! without end (Shewchuk 2000, §5). Two points at the same distance from the apex do not do that to each other. So
//! both sides are split at one radius, as in Diazzi, Dai, Panozzo and Attene 2026, §3.
//!
//! ```text
//!                   p _____
//!            ___--- |
//!   apex  <         | bridge
//!            ---___ |
//!                   q -----
//! ```
//!
//! A chamfered mesh leaves the triangle `apex p q` out. The bridge makes obtuse angles with the sides, and nothing can
//! be seen through it, so what is left has no acute corner. In an exact mesh there is no bridge and the triangle
//! stays. Refinement is told the radius, and leaves the small angles within it alone.

mod cuts;
mod wedges;

use super::api::Options;
use super::complex::Graph;
use crate::api::{Length, Result, Stage};
use crate::kernel::Vertex;
use cuts::Cuts;
use rustc_hash::FxHashMap;
pub(super) use wedges::ACUTE;
use wedges::{Wedge, wedges_at};

/// The bound on the radius in a chamfered mesh, if none is given. Less loses less of the domain, but a shorter bridge
/// takes more triangles.
const DEFAULT_CHAMFER_RADIUS: Length = Length::Percent(2.0);
/// A radius is at most the shortest edge at its apex over this. Cuts from both ends then leave a third of that edge.
const EDGE_OVER_RADIUS: f64 = 3.0;
/// The corners between two calls of the progress hook.
const CHECKPOINT_INTERVAL: usize = 1024;

/// The chamfer radius at each apex.
pub(super) type Radii = FxHashMap<Vertex, f64>;

pub(super) struct Corners {
    /// The number of vertices at which the domain had an acute angle.
    pub count: usize,
    /// The radii of those that it still has: all in an exact mesh, and none in a chamfered one.
    pub radii: Radii,
}

pub(super) fn protect(graph: &mut Graph, options: &Options) -> Result<Corners> {
    // All are found before any is cut, so that no radius depends on the cuts of another corner.
    let corners = find_corners(graph);
    let bound = radius_bound(graph, options);
    let mut radii = Radii::default();
    for (index, (apex, wedges)) in corners.iter().enumerate() {
        if index.is_multiple_of(CHECKPOINT_INTERVAL) {
            options.checkpoint(Stage::Chamfer, graph.cdt.slot_count())?;
        }
        let radius = wedges.iter().map(|wedge| wedge.shortest_edge / EDGE_OVER_RADIUS).fold(bound, f64::min);
        let mut cuts = Cuts::new(*apex, radius);
        for wedge in wedges {
            if options.is_chamfered() {
                cuts.chamfer(graph, wedge)?;
            } else if wedge.degrees < options.target_angle() {
                // A side that f64 cannot split stays whole, and the triangles that this leaves poor are reported.
                cuts.split_sides(graph, wedge);
            }
        }
        if !options.is_chamfered() {
            radii.insert(*apex, radius);
        }
    }
    Ok(Corners { count: corners.len(), radii })
}

/// Each vertex that has acute wedges, with those.
fn find_corners(graph: &Graph) -> Vec<(Vertex, Vec<Wedge>)> {
    let candidates = graph.cdt.vertices().map(|apex| (apex, wedges_at(graph, apex)));
    candidates.filter(|(_, wedges)| !wedges.is_empty()).collect()
}

/// What the options allow of any radius.
fn radius_bound(graph: &Graph, options: &Options) -> f64 {
    let default = options.is_chamfered().then_some(DEFAULT_CHAMFER_RADIUS);
    options.chamfer_radius.or(default).map_or(f64::INFINITY, |length| length.resolve(graph.scale.diagonal()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Boundary;
    use crate::planar::tests::*;
    use proptest::prelude::*;

    #[test]
    fn the_radius_is_a_third_of_the_way_to_the_nearest_neighbour_unless_bounded() {
        let mut domain = spike();
        domain.vertices.push([6.0, 0.0]);
        for (bound, expected) in [(None, 2.0), (Some(5.0), 2.0), (Some(0.5), 0.5)] {
            let mut graph = graph_of(&domain);
            let corners = protect(&mut graph, &options(|o| o.chamfer_radius = bound.map(Length::from))).unwrap();
            assert_eq!(Vec::from_iter(corners.radii), [(graph.inputs[0], expected)]);
        }
    }

    #[test]
    fn an_exact_mesh_splits_only_the_corners_under_its_target() {
        for (target, subsegments) in [(15.0, 5), (14.0, 3)] {
            let mut graph = graph_of(&spike());
            let corners = protect(&mut graph, &options(|o| o.min_angle = Some(target))).unwrap();
            assert_eq!([corners.count, corners.radii.len(), graph.subsegments.len()], [1, 1, subsegments]);
            assert_near(area_of(&graph.cdt), 72.0);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn chamfering_leaves_no_acute_corner(domain in tangle()) {
            let mut graph = graph_of(&domain);
            let corners = protect(&mut graph, &options(|o| o.boundary = Boundary::Chamfered)).unwrap();
            assert_valid(&graph);
            prop_assert!(corners.radii.is_empty() && find_corners(&graph).is_empty());
        }
    }
}
