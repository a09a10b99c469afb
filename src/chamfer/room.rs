//! The room that a corner has for a deep cut: the near part of its fan of triangles.
//!
//! ```text
//!        w
//!       / `.                 The *link* u v w is the far side of the fan. The room is the fan scaled about V by
//!      /    `v               less than a half (dotted), so the rooms of two vertices never meet, even in a triangle
//!     /.    . \              that they share. Unlike a ball, the room of a needle is as long as the needle allows.
//!    /  `:´    \
//!   V_____:_____u
//! ```

use super::corners::Corner;
use crate::complex::SurfaceMesh;
use glam::{DVec2, DVec3};

/// The share of the way to the link that a cut may take. It is under a half, and over the 1.33 thirds that the bridge
/// of a wide corner takes anyway.
const SHARE: f64 = 0.46;

/// A point on an arm must count as in the fan, though rounding has put it outside by this share of the triangle.
const ROUNDING: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Room {
    axes: [DVec3; 2],
    /// From the first arm to the last, relative to the vertex, and along `axes`.
    link: Vec<DVec2>,
}

impl Room {
    /// The corner must have arms.
    pub fn of(surface: &SurfaceMesh, corner: &Corner) -> Self {
        let Corner { vertex, axes, triangle, .. } = *corner;
        let spokes = |triangle| surface.triangle(triangle).starting_at(vertex);
        let fan = std::iter::successors(Some(triangle), |&other| surface.across(other, [vertex, spokes(other)[2]]));
        let far_ends = std::iter::once(spokes(triangle)[1]).chain(fan.map(|other| spokes(other)[2]));
        Self { axes, link: far_ends.map(|far_end| in_plane(axes, surface.points.offset(vertex, far_end))).collect() }
    }

    /// Whether a path, which is relative to the vertex and between the arms, stays in the room.
    pub fn holds(&self, path: &[DVec3]) -> bool {
        path.windows(2).all(|edge| {
            let ends = [edge[0], edge[1]].map(|end| in_plane(self.axes, end));
            self.link.windows(2).all(|side| stays_near(ends, [side[0], side[1]]))
        })
    }
}

fn in_plane([x, y]: [DVec3; 2], offset: DVec3) -> DVec2 {
    DVec2::new(offset.dot(x), offset.dot(y))
}

/// Whether the part of an edge that is between the spokes `u` and `v` is within [`SHARE`] of the way to their side.
fn stays_near(ends: [DVec2; 2], [u, v]: [DVec2; 2]) -> bool {
    // As multiples of u and v. Both are positive between the spokes, and their sum is 1 on the side.
    let [from, to] = ends.map(|end| DVec2::new(end.perp_dot(v), u.perp_dot(end)) / u.perp_dot(v));
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for spoke in 0..2 {
        let [start, end] = [from[spoke] + ROUNDING, to[spoke] + ROUNDING];
        match [start < 0.0, end < 0.0] {
            [true, true] => return true,
            [true, false] => enters = enters.max(start / (start - end)),
            [false, true] => leaves = leaves.min(start / (start - end)),
            [false, false] => {}
        }
    }
    enters > leaves || [enters, leaves].into_iter().all(|t| from.lerp(to, t).element_sum() <= SHARE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{dvec2, dvec3};

    fn room(link: &[DVec2]) -> Room {
        Room { axes: [DVec3::X, DVec3::Y], link: link.to_vec() }
    }

    #[test]
    fn the_room_of_a_needle_is_long_and_thin() {
        let needle = room(&[dvec2(100.0, 0.0), dvec2(0.0, 1.0)]);
        let holds = |x, y| needle.holds(&[dvec3(x, 0.0, 0.0), dvec3(0.0, y, 0.0)]);
        assert_eq!([holds(45.0, 0.45), holds(47.0, 0.45), holds(45.0, 0.47)], [true, false, false]);
    }

    #[test]
    fn a_path_whose_ends_have_room_may_still_cross_a_dent_of_the_link() {
        let chord = [dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];
        let holds = |dent| room(&[dvec2(10.0, 0.0), DVec2::splat(dent), dvec2(0.0, 10.0)]).holds(&chord);
        assert_eq!([4.4, 4.3].map(holds), [true, false]);
    }
}
