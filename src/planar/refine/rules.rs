//! Which triangles are bad, and which of those go first.
//!
//! A triangle is bad if it is too large, or if it has a small angle for which it has no excuse. There are two excuses:
//! it lies in a feature that is too small to refine, or it lies across an acute corner.
//!
//! ```text
//!                    from __---
//!              ___--- | \           The wedge rule. A shortest edge that goes straight across an acute corner is
//!   corner  <         |  apex       short because of the corner. Splitting its triangle would only make a shorter
//!              ---___ | /           one nearer in. The rule is Miller, Pav and Walkington's; see Rand 2011, §7.
//!                     to  ---__
//! ```

use super::goals::Goal;
use super::sizes::Sizes;
use crate::kernel::{Powers, Triangle};
use crate::planar::complex::{Carrier, Graph, PartId};
use crate::planar::corners::{ACUTE, Radii};
use crate::planar::shape::{Shape, degrees_between};

/// This is far above the error of a computed tangent, so a triangle that passes is good exactly.
const TANGENT_MARGIN: f64 = 1.0 + 1e-12;
/// A corner within rounding of the target counts as under it, since its triangle may come out on either side.
const CORNER_MARGIN: f64 = 1.0 + 1e-9;
/// A corner that is acute but wider than the target can often be meshed well, so refinement tries. It gives up within
/// this share of the chamfer radius, which is four shells further in.
const WIDE_CORNER_REACH: f64 = 1.0 / 16.0;
/// An edge goes straight across a corner if the distances of its ends from there differ by at most this share of it.
/// Ends on one shell differ only by rounding.
const MOST_SLANT: f64 = 0.1;
/// A large triangle whose shortest edge is under half the ideal waits by that edge. This is the square of that half.
const SHORT_SQUARED: f64 = 0.25;
/// How fast any other's rank rises as that edge departs from the ideal. More spreads them over more buckets.
const RANK_SLOPE: f64 = 4.0;

/// Why a triangle or a subsegment must be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Size,
    Angle,
}

/// The tangent of an angle, rounded well up.
pub(super) fn safe_tangent(degrees: f64) -> f64 {
    libm::tan(degrees.to_radians()) * TANGENT_MARGIN
}

/// Its methods take a triangle together with its [`Shape`], which the caller works out once for all of them.
pub(super) struct Rules<'a> {
    pub sizes: &'a Sizes<'a>,
    pub radii: &'a Radii,
    pub goal: Goal,
    target_tangent: f64,
}

impl<'a> Rules<'a> {
    pub fn new(sizes: &'a Sizes<'a>, radii: &'a Radii, goal: Goal) -> Self {
        Self { sizes, radii, goal, target_tangent: safe_tangent(goal.degrees) }
    }

    /// Why a triangle is bad, if it is. Every new triangle is asked, so the cheap tests come first.
    #[inline(always)]
    pub fn flaw(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> Option<Flaw> {
        if self.sizes.is_too_large(shape, graph.cdt.part(triangle)) {
            Some(Flaw::Size)
        } else if shape.tangent() < self.target_tangent && !self.is_excused(graph, triangle, shape) {
            Some(Flaw::Angle)
        } else {
            None
        }
    }

    /// Whether the report will show an angle under the target. The first test spares most triangles the second.
    pub fn is_poor(&self, shape: &Shape) -> bool {
        shape.tangent() < self.target_tangent && shape.min_angle() < self.goal.degrees
    }

    /// Whether a triangle's small angle is not allowed to drive refinement.
    #[inline]
    pub fn is_excused(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> bool {
        self.is_in_small_feature(graph, triangle, shape) || self.is_in_corner(graph, triangle, shape)
    }

    /// Whether a triangle has an edge, or spans a gap between features, that is under the least feature size.
    #[inline]
    pub fn is_in_small_feature(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> bool {
        let least_squared = self.goal.min_feature * self.goal.min_feature;
        if shape.shortest_squared < least_squared {
            return true;
        }
        // Its least height is twice its area over its longest edge.
        let is_low = 4.0 * shape.area * shape.area < least_squared * shape.longest_squared;
        is_low && graph.cdt.corners(triangle).iter().all(|&corner| graph.carriers[corner] != Carrier::Free)
    }

    /// The wedge rule, for the triangles within the chamfer radius alone. Further out the target holds.
    #[inline]
    pub fn is_in_corner(&self, graph: &Graph, triangle: Triangle, shape: &Shape) -> bool {
        let Some(corner) = graph.common_end(shape.shortest_edge(graph.cdt.corners(triangle))) else { return false };
        let Some(&radius) = self.radii.get(&corner) else { return false };
        let arms @ [one_side, other_side, _] =
            [shape.from, shape.to, shape.apex].map(|point| point - graph.cdt.point(corner));

        let reach = match degrees_between(one_side, other_side) {
            degrees if degrees < self.goal.degrees * CORNER_MARGIN => radius,
            degrees if degrees < ACUTE => radius * WIDE_CORNER_REACH,
            _ => return false,
        };
        let slant = (one_side.length() - other_side.length()).abs();
        let goes_straight_across = slant <= MOST_SLANT * shape.shortest_squared.sqrt();
        goes_straight_across && arms.iter().all(|arm| arm.length() <= reach + graph.scale.resolution())
    }

    /// The place of a bad triangle in the queue, as the square of a length. The lowest goes first.
    ///
    /// Short edges go first, so that the mesh grows outward from small features. Then come the large triangles whose
    /// shortest edge is nearest to the ideal, so that the mesh grows from its best edges and not from its flaws.
    #[inline]
    pub fn rank(&self, shape: &Shape, flaw: Flaw, part: PartId) -> f64 {
        if flaw != Flaw::Size {
            return shape.shortest_squared;
        }
        let ideal_squared = self.sizes.ideal(shape.midpoint(), part).squared();
        let short_squared = SHORT_SQUARED * ideal_squared;
        if shape.shortest_squared < short_squared {
            shape.shortest_squared
        } else {
            short_squared + RANK_SLOPE * (shape.shortest_squared - ideal_squared).abs()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::api::Options;
    use crate::planar::tests::{graph_of, options, ring, spike, split_at};
    use glam::dvec2;

    /// The flaw of the triangle at the domain's first vertex, whose chamfer radius is given.
    fn flaw(graph: &Graph, options: &Options, [degrees, min_feature]: [f64; 2], radius: Option<f64>) -> Option<Flaw> {
        let edge_bounds = options.edge_bounds();
        let sizes = Sizes::new(graph, options, &edge_bounds).unwrap();
        let radii = Radii::from_iter(radius.map(|radius| (graph.inputs[0], radius)));
        let triangle = graph.cdt.inside().find(|&triangle| graph.cdt.corners(triangle).contains(&graph.inputs[0]));
        let shape = Shape::of(graph.cdt.points_of(triangle.unwrap()));
        Rules::new(&sizes, &radii, Goal { degrees, min_feature }).flaw(graph, triangle.unwrap(), &shape)
    }

    /// The spike with its long sides split at these shares. A third is at a radius of 8.06.
    fn cut_spike(shares: [f64; 2]) -> Graph {
        let mut graph = graph_of(&spike());
        let [apex, low, high] = graph.inputs[..] else { panic!("there are three") };
        split_at(&mut graph, [apex, low], shares[0]);
        split_at(&mut graph, [apex, high], shares[1]);
        graph
    }

    #[test]
    fn size_counts_before_angle_and_has_no_excuse() {
        let graph = graph_of(&spike());
        assert_eq!(flaw(&graph, &Options::default(), [14.2, 0.0], None), None);
        assert_eq!(flaw(&graph, &Options::default(), [14.3, 0.0], None), Some(Flaw::Angle));
        for min_feature in [0.0, 100.0] {
            assert_eq!(
                flaw(&graph, &options(|o| o.max_area = Some(71.0)), [14.3, min_feature], None),
                Some(Flaw::Size)
            );
        }
    }

    #[test]
    fn a_gap_under_the_least_feature_size_is_excused_though_its_edges_are_long() {
        let graph = graph_of(&ring(&[[0.0, 0.0], [20.0, 0.0], [10.0, 1.0]]));
        assert_eq!(flaw(&graph, &Options::default(), [20.0, 0.9], None), Some(Flaw::Angle));
        assert_eq!(flaw(&graph, &Options::default(), [20.0, 1.1], None), None);
    }

    #[test]
    fn the_wedge_rule_needs_an_edge_straight_across_and_within_the_radius() {
        let is_excused = |shares, radius| flaw(&cut_spike(shares), &Options::default(), [28.6, 0.0], radius).is_none();
        assert!(is_excused([1.0 / 3.0; 2], Some(8.1)));
        assert!(!is_excused([1.0 / 3.0; 2], Some(8.0)));
        assert!(!is_excused([1.0 / 3.0; 2], None));
        assert!(!is_excused([1.0 / 3.0, 0.3], Some(8.1)));
    }

    #[test]
    fn a_corner_wider_than_the_target_is_given_up_only_far_inside_the_radius() {
        let graph = cut_spike([1.0 / 3.0; 2]);
        let edge_bounds = Options::default().edge_bounds();
        let sizes = Sizes::new(&graph, &Options::default(), &edge_bounds).unwrap();
        for (radius, count) in [(15.0 * 8.1, 0), (16.0 * 8.1, 1)] {
            let radii = Radii::from_iter([(graph.inputs[0], radius)]);
            let rules = Rules::new(&sizes, &radii, Goal { degrees: 10.0, min_feature: 0.0 });
            let is_in_corner =
                |&triangle: &Triangle| rules.is_in_corner(&graph, triangle, &Shape::of(graph.cdt.points_of(triangle)));
            assert_eq!(graph.cdt.inside().filter(is_in_corner).count(), count);
        }
    }

    #[test]
    fn large_triangles_go_by_short_edges_first_and_then_by_nearness_to_the_ideal() {
        let graph = graph_of(&spike());
        let options = options(|o| o.max_edge = Some(1.0.into()));
        let edge_bounds = options.edge_bounds();
        let sizes = Sizes::new(&graph, &options, &edge_bounds).unwrap();
        let radii = Radii::default();
        let rules = Rules::new(&sizes, &radii, Goal { degrees: 20.0, min_feature: 0.0 });
        let part = graph.cdt.part(graph.cdt.inside().next().unwrap());
        let rank =
            |edge: f64, flaw| rules.rank(&Shape::of([dvec2(0.0, 0.0), dvec2(edge, 0.0), dvec2(0.0, 9.0)]), flaw, part);
        // The ideal is 0.87.
        assert!([0.1, 0.4, 0.87, 0.95, 0.6, 2.0].map(|edge| rank(edge, Flaw::Size)).is_sorted());
        assert_eq!(rank(0.5, Flaw::Angle), 0.25);
    }
}
