//! Where a Steiner point goes: in a bad triangle's circle, or on a subsegment.

use super::rules::{Rules, safe_tangent};
use crate::kernel::Triangle;
use crate::planar::complex::Graph;
use crate::planar::shape::Shape;
use crate::triangles::HalfEdge;
use glam::DVec2;

/// An off-centre's angle over the target. Nearer to 1 makes larger triangles, but rounding must not make them bad.
const OFF_CENTRE_MARGIN: f64 = 1.05;
/// The mesh grows by ideal edges from any edge whose square is under this many squared ideals. The triangle on a
/// longer edge would be too flat to be worth keeping.
const LONGEST_BASE_SQUARED: f64 = 1.6;

/// A subsegment may be this many ideal edges long. That is still a little under the bound on edges.
pub(super) const LONGEST_SUBSEGMENT: f64 = 1.12;
/// A segment is divided as if it were this much longer, so that a point that is a little off leaves no piece too long.
const DIVISION_MARGIN: f64 = 1.02;
/// A point may be off by one in this many parts of a piece, for the sake of a short parameter.
const SLACK_DIVISOR: f64 = 256.0;
/// More pieces than this could not be counted in f64.
const MOST_PIECES: f64 = 1e15;

/// The shell that splits a subsegment is between these shares of its length. One is twice the other, so that there
/// always is such a shell, and neither half is much under a third.
const NEAREST_SHELL: f64 = 0.34;
const FARTHEST_SHELL: f64 = 0.68;

/// Places the points for bad triangles.
///
/// ```text
///             apex
///             /  \
///            / c  \          The circumcentre c of a very thin triangle is far from its shortest edge, and leaves
///           /  :   \         another poor triangle on that edge. An off-centre o is only as far up the bisector as
///          /   o    \        makes `from to o` good, so one point mends the edge (Üngör's; see Rand 2011, §4).
///         /  / : \   \
///       from --+-- to
/// ```
pub(super) struct OffCentres {
    /// The tangent of half the angle at an off-centre.
    half_tangent: f64,
}

impl OffCentres {
    pub fn new(target_degrees: f64) -> Self {
        Self { half_tangent: safe_tangent((target_degrees * OFF_CENTRE_MARGIN) / 2.0) }
    }

    /// The lowest of the circumcentre, the off-centre, and the point at the ideal distance from `from` and `to`.
    /// All of the bisector up to the centre is in the triangle's circle, so any of them removes the triangle.
    #[inline]
    pub fn point_for(&self, graph: &Graph, rules: &Rules, triangle: Triangle, shape: &Shape) -> DVec2 {
        // The centre of a flat triangle may be anywhere, but the walk to the point must stay in the frame.
        let diagonal = graph.scale.bounds.high.distance(graph.scale.bounds.low);
        let mut height = shape.centre_height().min(diagonal);
        // An off-centre would refine to the scale of the shortest edge, which an excuse rules out.
        if !rules.is_excused(graph, triangle, shape) {
            height = height.min(shape.height_for(self.half_tangent));
        }
        let ideal = rules.sizes.ideal(shape.midpoint(), graph.cdt.part(triangle));
        if shape.shortest_squared < LONGEST_BASE_SQUARED * ideal * ideal {
            let half_base_squared = 0.25 * shape.shortest_squared;
            height = height.min((ideal * ideal - half_base_squared).sqrt());
        }
        shape.on_bisector(height)
    }
}

/// The point at which to split a subsegment.
pub(super) fn split_point(graph: &Graph, rules: &Rules, edge: HalfEdge) -> DVec2 {
    if let Some(share) = share_near_corner(graph, rules, edge) {
        return graph.point_along(edge, share, 0.0);
    }
    // Halving the length could end in edges of little over half the ideal. Halving a whole number of pieces ends in
    // edges that are all near it. With no size bound there are two pieces, and this is the midpoint.
    let ideals = rules.sizes.length_in_ideals(&graph.cdt, edge);
    let pieces = (ideals / LONGEST_SUBSEGMENT * DIVISION_MARGIN).ceil().clamp(2.0, MOST_PIECES);
    graph.point_along(edge, (pieces / 2.0).floor() / pieces, 1.0 / (SLACK_DIVISOR * pieces))
}

/// The share of the way at which to split a subsegment that ends at an acute corner, or lies within its radius.
///
/// ```text
///                     ____x--
///           ___x___x--    :         The sides must be split at the same distances from the apex, or they would
///   apex  <    :   :      :         split each other without end. So the subsegment at the apex is split on a
///           ---x---x__    :         concentric shell, a circle of the chamfer radius r times a power of two, and
///            r/4  r/2 ----x--       halving does the rest (Shewchuk 2000, §5).
///                         r
/// ```
fn share_near_corner(graph: &Graph, rules: &Rules, edge: HalfEdge) -> Option<f64> {
    let [from, to] = graph.cdt.ends(edge);
    let [a, b] = graph.cdt.end_points(edge);
    for apex in graph.segments[graph.segment_of(edge)].ends {
        let Some(&radius) = rules.radii.get(&apex) else { continue };
        if apex == from {
            return Some(shell_share(radius, a.distance(b)));
        } else if apex == to {
            return Some(1.0 - shell_share(radius, a.distance(b)));
        } else if a.midpoint(b).distance(graph.cdt.point(apex)) < radius {
            return Some(0.5);
        }
    }
    None
}

/// The share of `length` that is near a half, and is `radius` times a power of two.
fn shell_share(radius: f64, length: f64) -> f64 {
    // A radius that has underflowed to zero would never grow.
    let mut shell = radius.max(f64::MIN_POSITIVE);
    while shell < NEAREST_SHELL * length {
        shell *= 2.0;
    }
    while shell > FARTHEST_SHELL * length {
        shell /= 2.0;
    }
    shell / length
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::api::Options;
    use crate::planar::corners::Radii;
    use crate::planar::refine::goals::Goal;
    use crate::planar::refine::sizes::Sizes;
    use crate::planar::shape::degrees_between;
    use crate::planar::tests::*;
    use glam::dvec2;

    /// The point for the spike's one triangle, whose shortest edge is from (24, −3) to (24, 3).
    fn point_in_spike(options: &Options, goal: Goal) -> DVec2 {
        let graph = graph_of(&spike());
        let edge_bounds = options.edge_bounds();
        let sizes = Sizes::new(&graph, options, &edge_bounds).unwrap();
        let triangle = graph.cdt.inside().next().unwrap();
        let shape = Shape::of(graph.cdt.points_of(triangle));
        OffCentres::new(goal.degrees).point_for(&graph, &Rules::new(&sizes, &Radii::default(), goal), triangle, &shape)
    }

    fn split_point_of(graph: &Graph, options: &Options, radii: &Radii, edge: HalfEdge) -> DVec2 {
        let edge_bounds = options.edge_bounds();
        let sizes = Sizes::new(graph, options, &edge_bounds).unwrap();
        split_point(graph, &Rules::new(&sizes, radii, Goal { degrees: 20.0, min_feature: 0.0 }), edge)
    }

    #[test]
    fn a_radius_of_zero_still_has_shells() {
        assert_eq!(shell_share(0.0, 1.0), 0.5);
    }

    #[test]
    fn the_point_is_the_nearest_of_centre_off_centre_and_ideal() {
        let [from, to] = [dvec2(24.0, -3.0), dvec2(24.0, 3.0)];
        let goal = |degrees, min_feature| Goal { degrees, min_feature };

        // The centre sees the edge under 28.5°, which is enough for a target of 20°, and for an excused triangle.
        for goal in [goal(20.0, 0.0), goal(30.0, 7.0)] {
            let centre = point_in_spike(&Options::default(), goal);
            assert_near(centre.length(), centre.distance(from));
        }
        let off_centre = point_in_spike(&Options::default(), goal(30.0, 0.0));
        assert_near(degrees_between(from - off_centre, to - off_centre), 31.5);
        let at_ideal = point_in_spike(&options(|o| o.max_edge = Some(10.0.into())), goal(30.0, 0.0));
        assert_near(at_ideal.distance(from), 8.7);
        assert_near(at_ideal.distance(to), 8.7);
    }

    #[test]
    fn a_subsegment_is_split_between_whole_pieces() {
        let graph = graph_of(&rectangle(10.0, 10.0));
        let bottom = edge_at(&graph.cdt, [0.0, 0.0], [10.0, 0.0]);
        assert_eq!(split_point_of(&graph, &Options::default(), &Radii::default(), bottom), dvec2(5.0, 0.0));
        // Five pieces of 2 keep this bound, where halving would end in eight.
        let point = split_point_of(&graph, &options(|o| o.max_edge = Some(2.2.into())), &Radii::default(), bottom);
        assert!(point.distance(dvec2(4.0, 0.0)) <= 2.0 / SLACK_DIVISOR, "{point}");
    }

    #[test]
    fn sides_of_different_lengths_are_split_on_one_shell_from_either_end() {
        let graph = graph_of(&ring(&[[0.0, 0.0], [10.0, 0.0], [12.0, 5.0]]));
        let radii = Radii::from_iter([(graph.inputs[0], 1.5)]);
        for end in [[10.0, 0.0], [12.0, 5.0]] {
            let outward = edge_at(&graph.cdt, [0.0, 0.0], end);
            for edge in [outward, graph.cdt.twin(outward)] {
                assert_near(split_point_of(&graph, &Options::default(), &radii, edge).length(), 6.0);
            }
        }
    }

    #[test]
    fn there_is_a_shell_near_the_middle_of_any_length() {
        for length in (1..200).map(|step| f64::from(step) / 16.0) {
            let share = shell_share(3.0, length);
            assert!((0.33..0.69).contains(&share));
            let doublings = (share * length / 3.0).log2();
            assert_near(doublings, doublings.round());
        }
    }
}
