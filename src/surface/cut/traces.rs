//! The traces that one triangle leaves in another: where it meets the other's plane, clipped to the other's edges.

use crate::kernel::Sign;
use crate::kernel::explicit::orient3d;
use crate::kernel::rational::{Plane, Rational, turn};
use crate::surface::soup::rotations;
use glam::DVec3;

/// A segment. Its two ends are the same if the triangles only touch.
pub(super) type Trace = [Rational; 2];

/// Where `other` meets the `plane` of `a b c`: in a point, a segment, or with all three of its edges.
pub(super) fn traces_in_plane(other: [DVec3; 3], [a, b, c]: [DVec3; 3], plane: &Plane) -> Vec<Trace> {
    let corners = other.map(|corner| (corner, orient3d(a, b, c, corner)));
    if corners.iter().all(|(_, side)| side.is_zero()) {
        return rotations(other).map(|[from, to, _]| [from.into(), to.into()]).into();
    }
    // Each edge answers for its first corner and its inside, so there are at most two points.
    let point_of_edge = |[(from, from_side), (to, to_side), _]: [(DVec3, Sign); 3]| match from_side {
        Sign::Zero => Some(from.into()),
        _ => (to_side == -from_side).then(|| plane.crossing([&from.into(), &to.into()])),
    };
    let mut points = rotations(corners).into_iter().filter_map(point_of_edge);
    match (points.next(), points.next()) {
        (Some(first), Some(second)) => vec![[second, first]],
        (Some(only), None) => vec![[only.clone(), only]],
        (None, _) => Vec::new(),
    }
}

/// The part of a trace that is in a triangle of its plane, which is counter-clockwise from the tip of `axis`.
pub(super) fn clip(mut trace: Trace, hull: &[Rational; 3], axis: usize) -> Option<Trace> {
    for [a, b, _] in rotations(hull.each_ref()) {
        let sides = trace.each_ref().map(|end| turn([a, b, end], axis));
        if let Some(outside) = sides.iter().position(|side| side.is_negative()) {
            let other = 1 - outside;
            trace[outside] = match sides[other] {
                Sign::Negative => return None,
                Sign::Zero => trace[other].clone(),
                Sign::Positive => Plane::upright([a, b], axis).crossing(trace.each_ref()),
            };
        }
    }
    Some(trace)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    const BASE: [DVec3; 3] = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];

    fn traces(other: [[f64; 3]; 3]) -> Vec<[[f64; 2]; 2]> {
        let all = traces_in_plane(other.map(DVec3::from), BASE, &Plane::through(BASE));
        let clipped = all.into_iter().filter_map(|trace| clip(trace, &BASE.map(Rational::from), 2));
        clipped.map(|trace| trace.map(|end| [end.near.x, end.near.y])).collect()
    }

    #[test]
    fn a_crossing_triangle_leaves_a_segment_that_ends_at_the_edges() {
        assert_eq!(traces([[-8.0, 1.0, -1.0], [8.0, 1.0, -1.0], [0.0, 1.0, 1.0]]), [[[0.0, 1.0], [3.0, 1.0]]]);
    }

    #[test]
    fn a_touching_corner_leaves_a_point_and_a_triangle_beside_leaves_nothing() {
        assert_eq!(traces([[1.0, 1.0, 0.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]), [[[1.0, 1.0]; 2]]);
        assert!(traces([[5.0, 1.0, -1.0], [8.0, 1.0, -1.0], [6.0, 1.0, 1.0]]).is_empty());
    }

    #[test]
    fn a_coplanar_triangle_leaves_its_edges() {
        assert_eq!(traces([[1.0, 1.0, 0.0], [2.0, 1.0, 0.0], [1.0, 2.0, 0.0]]).len(), 3);
    }
}
