//! The shape of a bridge: the path that cuts a facet's corner off without making an acute angle (§4.2).
//!
//! ```text
//!             B                 A and B are on the arms, at the chamfer radius from the vertex V. AP and BQ are
//!          .´  `Q               square to the arms, and AP, PQ and QB are equally long. The pentagon is cut off.
//!       .´       \
//!    .´           P             What is left of the facet has right angles at A and B, and angles of 180° + α/2 at
//!   V  α _________|________     P and Q, so none is acute (Appendix B).
//!                 A
//! ```
//!
//! The *arms* are the facet's two segments at V. If one is an acute edge, a *rectangle* along it is cut off too. The
//! bridge then ends at P, which moves toward A until it is on the rectangle's long side. The angle that is left at P is
//! still over 90°.
//!
//! ```text
//!             B
//!          .´  `Q
//!       .´       \
//!    .´           P________________P'
//!   V ____________:___rectangle____:______ V'
//! ```
//!
//! The paper's corners are those of triangles. A facet's can be as wide as 360°, and P would be far from V. Such a
//! corner is divided into equal *sectors*, each with a P and a Q of its own. The Q of one sector and the P of the next
//! are joined by one straight edge.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::corners::{Corner, End};
use super::room::Room;
use crate::kernel::Vertex;
use glam::DVec3;
use smallvec::SmallVec;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3};

/// The widest sector that three edges can bridge and stay convex when a rectangle moves P: 120°. The little more keeps
/// rounding from dividing a corner of just that angle.
const WIDEST_SECTOR: f64 = 2.0 * FRAC_PI_3 + 1e-3;

pub(super) struct Bridge {
    pub corner: Corner,
    pub radius: f64,
    /// From the first arm to the last, relative to the vertex. If the corner has no arms, it is a loop whose last edge
    /// is implied.
    pub path: SmallVec<[DVec3; 6]>,
    /// How far from the vertex each end is along its arm.
    depths: [f64; 2],
    /// Of a bridge that was [deepened](Self::deepen), and so is not convex.
    room: Option<Room>,
    /// For each end, whether it is at a rectangle, and so not on the arm.
    has_rectangle: [bool; 2],
    arm_directions: [DVec3; 2],
}

impl Bridge {
    /// `widths` has the width of the rectangle on each arm, where there is one. It is at most the length of AP.
    pub fn new(corner: Corner, radius: f64, widths: [Option<f64>; 2]) -> Self {
        let sectors = sector_count(corner.angle);
        let edge = radius * unit_edge_length(corner.angle);
        // The point of the circle at `angle`, moved counter-clockwise along its tangent.
        let point =
            |angle: f64, shift: f64| corner.direction(angle) * radius + corner.direction(angle + FRAC_PI_2) * shift;
        let is_on_arm = widths.map(|width| corner.arms.is_some() && width.is_none());

        let mut path = SmallVec::new();
        if End::First.of(is_on_arm) {
            path.push(point(0.0, 0.0));
        }
        for sector in 0..sectors {
            let [from, to] = [sector, sector + 1].map(|border| corner.angle * border as f64 / sectors as f64);
            let to_p = if sector == 0 { End::First.of(widths).unwrap_or(edge) } else { edge };
            let to_q = if sector == sectors - 1 { End::Last.of(widths).unwrap_or(edge) } else { edge };
            path.extend([point(from, to_p), point(to, -to_q)]);
        }
        if End::Last.of(is_on_arm) {
            path.push(point(corner.angle, 0.0));
        }

        let has_rectangle = widths.map(|width| width.is_some());
        let arm_directions = [corner.axes[0], corner.direction(corner.angle)];
        Self { corner, radius, path, depths: [radius; 2], room: None, has_rectangle, arm_directions }
    }

    /// Moves an end of a new bridge out along its arm, to meet the bridge of a needle there.
    ///
    /// ```text
    ///       .´           P__________P'     This is a rectangle that ends part of the way, so the angle at P is over
    ///      V ____________:__________|___   90° as it is there. The angles at P' and A' are right ones.
    ///                    A          A'
    /// ```
    pub fn deepen(&mut self, end: End, depth: f64, room: Room) {
        let [on_arm, above_it, _] = self.run_along_arm(end, depth);
        match end {
            End::First => {
                self.path[0] = above_it;
                self.path.insert(0, on_arm);
            }
            End::Last => {
                self.path.pop();
                self.path.extend([above_it, on_arm]);
            }
        }
        self.depths[end as usize] = depth;
        self.room = Some(room);
    }

    /// The points A', P' and P of [`Self::deepen`].
    pub fn run_along_arm(&self, end: End, depth: f64) -> [DVec3; 3] {
        let [near, far] = [self.radius, depth].map(|distance| self.arm_direction(end) * distance);
        [far, far + self.edge_from(end), near + self.edge_from(end)]
    }

    pub fn depth(&self, end: End) -> f64 {
        end.of(self.depths)
    }

    /// Whether an edge between two of its points cannot meet another cut.
    pub fn has_room_for(&self, shortcut: [DVec3; 2]) -> bool {
        self.room.as_ref().is_none_or(|room| room.holds(&shortcut))
    }

    pub fn has_rectangle(&self, end: End) -> bool {
        end.of(self.has_rectangle)
    }

    /// The arm that an end of the bridge is on, known by its far vertex. An end at a rectangle is on none.
    pub fn arm_under(&self, end: End) -> Option<Vertex> {
        if self.has_rectangle(end) { None } else { self.corner.arm(end) }
    }

    /// The direction of an arm, away from the vertex.
    pub fn arm_direction(&self, end: End) -> DVec3 {
        end.of(self.arm_directions)
    }

    /// The edge at an end of the bridge, as a vector from that end.
    pub fn edge_from(&self, end: End) -> DVec3 {
        let last = self.path.len() - 1;
        match end {
            End::First => self.path[1] - self.path[0],
            End::Last => self.path[last - 1] - self.path[last],
        }
    }

    pub fn shortest_edge(&self) -> f64 {
        self.path.windows(2).map(|pair| pair[0].distance(pair[1])).fold(f64::INFINITY, f64::min)
    }
}

/// The length of AP, PQ and QB in a corner of this angle, for a radius of 1.
pub(super) fn unit_edge_length(angle: f64) -> f64 {
    // In a sector of angle α, PQ = 2 (sin α/2 − AP cos α/2). This solves AP = PQ.
    let (sin, cos) = libm::sincos(angle / sector_count(angle) as f64 / 2.0);
    2.0 * sin / (1.0 + 2.0 * cos)
}

fn sector_count(angle: f64) -> usize {
    (angle / WIDEST_SECTOR).ceil().max(1.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::corners::find_corners;
    use crate::chamfer::tests::flat_corner;
    use crate::testing::complexes::surface_of;
    use crate::testing::{seeded, shapes};
    use glam::dvec3;
    use proptest::prelude::*;
    use std::f64::consts::SQRT_2;

    #[track_caller]
    fn assert_path(bridge: &Bridge, expected: &[[f64; 2]]) {
        let is_near = |(point, &[x, y]): (&DVec3, &[f64; 2])| point.distance(dvec3(x, y, 0.0)) < 1e-14;
        assert!(
            bridge.path.len() == expected.len() && bridge.path.iter().zip(expected).all(is_near),
            "{:?}",
            bridge.path
        );
    }

    #[test]
    fn a_right_angle_gets_three_equal_edges() {
        let edge = 2.0 - SQRT_2;
        let bridge = Bridge::new(flat_corner(90.0), 1.0, [None; 2]);
        assert_path(&bridge, &[[1.0, 0.0], [1.0, edge], [edge, 1.0], [0.0, 1.0]]);
        assert!(bridge.path.windows(2).all(|pair| (pair[0].distance(pair[1]) - edge).abs() < 1e-14));
    }

    #[test]
    fn a_rectangle_takes_the_place_of_the_point_on_its_arm() {
        let bridge = Bridge::new(flat_corner(90.0), 1.0, [Some(0.25), None]);
        assert_path(&bridge, &[[1.0, 0.25], [2.0 - SQRT_2, 1.0], [0.0, 1.0]]);
        assert_eq!(End::BOTH.map(|end| bridge.arm_under(end)), [None, Some(Vertex(2))]);
    }

    #[test]
    fn a_deepened_bridge_runs_along_its_arms() {
        let (cube, edge) = (surface_of(&shapes::cube()), 2.0 - SQRT_2);
        let room = Room::of(&cube, &find_corners(&cube)[0]);
        let mut bridge = Bridge::new(flat_corner(90.0), 1.0, [None; 2]);
        bridge.deepen(End::First, 5.0, room.clone());
        bridge.deepen(End::Last, 3.0, room);
        assert_path(&bridge, &[[5.0, 0.0], [5.0, edge], [1.0, edge], [edge, 1.0], [edge, 3.0], [0.0, 3.0]]);
        assert_eq!(End::BOTH.map(|end| bridge.depth(end)), [5.0, 3.0]);
    }

    #[test]
    fn wide_corners_are_divided_into_sectors() {
        let points = |degrees| Bridge::new(flat_corner(degrees), 1.0, [None; 2]).path.len();
        assert_eq!([120.0, 121.0, 240.0, 241.0, 360.0].map(points), [4, 6, 6, 8, 8]);
        assert_eq!(Bridge::new(Corner { arms: None, ..flat_corner(360.0) }, 1.0, [None; 2]).path.len(), 6);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// Under 1.5 radii, so that the cuts at two vertices that are 3 radii apart cannot meet.
        #[test]
        fn a_bridge_is_convex_and_stays_near_its_vertex(degrees in 1..=360, quarters in [0..=4, 0..=4]) {
            let corner = flat_corner(f64::from(degrees));
            let widest = unit_edge_length(corner.angle);
            let width = |quarters: i32| (quarters > 0).then(|| widest * f64::from(quarters) / 4.0);
            let bridge = Bridge::new(corner, 1.0, quarters.map(width));
            prop_assert!(bridge.path.iter().all(|point| (0.999..1.33).contains(&point.length())));
            prop_assert!(bridge.path.windows(3).all(|run| (run[1] - run[0]).cross(run[2] - run[1]).z > 0.0));
            for end in End::BOTH {
                prop_assert!(bridge.edge_from(end).dot(bridge.arm_direction(end)) < 1e-12);
            }
        }
    }
}
