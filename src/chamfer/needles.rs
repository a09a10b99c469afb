//! Cuts the needles at an acute vertex deeper than its other corners.
//!
//! A *needle* is a narrow corner. Its bridge is only as long as the radius times its angle, and refinement grades the
//! mesh down to that. The radius is a third of the local feature size (§4.4), which on a CAD export is often the width
//! of the next needle. The bridge is then a hundred times shorter than anything in the input, and each halving costs as
//! many points as the whole needle would have needed.
//!
//! ```text
//!       B .__                                B .____
//!       |    `.   flank                      |      ````----....____
//!       |      A___________________          |                      A______     The needle's bridge A A' is longer
//!       V<=====|        needle               V<=====================|            on the right, and the hole is a slit.
//!       |      A'------------------          |                      A'-----
//! ```
//!
//! Needles that share arms form a *sheaf*, and get one radius. The other corners on their arms, the *flanks*, keep the
//! vertex's radius, and their bridges run out along the arm to meet the needle's. All that must fit each corner's
//! [`Room`]. No acute angle comes of it: see [`Bridge::deepen`].
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::bridge::Bridge;
use super::corners::{Corner, End};
use super::room::Room;
use crate::complex::SurfaceMesh;
use crate::kernel::Vertex;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A needle is cut where it is this many radii wide. The other bridges then have edges about as short.
const WIDE_ENOUGH: f64 = 0.5;
/// In radians: 20°. A wider corner is nearly wide enough at the radius itself.
const NEEDLE_ANGLE: f64 = 0.35;

/// A depth that does not fit is tried again at this share of it…
const RETREAT: f64 = 0.8;
/// …for as long as it is this many radii. Less would not pay for the points that a flank may need.
const LEAST_DEPTH: f64 = 1.5;

/// How far from its vertex a corner is cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reach {
    pub radius: f64,
    /// Where the bridge ends on each arm. It is more than the radius next to a needle.
    pub depths: [f64; 2],
}

impl Reach {
    pub fn even(radius: f64) -> Self {
        Self { radius, depths: [radius; 2] }
    }
}

/// Indices into the corners of one vertex.
#[derive(Default)]
struct Sheaf {
    needles: Vec<usize>,
    /// Each with its end that is on a needle's arm.
    flanks: Vec<(usize, End)>,
}

/// The reach of each corner of one vertex, which has `radius`. No needle is cut beyond `max_radius`. The bridges of two
/// corners meet on an arm that `is_shared`, which an acute edge is not.
pub(super) fn reaches(
    surface: &SurfaceMesh,
    corners: &[Corner],
    [radius, max_radius]: [f64; 2],
    is_shared: impl Fn(Vertex) -> bool,
) -> Vec<Reach> {
    let mut reaches = vec![Reach::even(radius); corners.len()];
    for sheaf in find_sheaves(corners, is_shared) {
        let Some(depth) = choose_depth(surface, corners, &sheaf, [radius, max_radius]) else { continue };
        for needle in sheaf.needles {
            reaches[needle] = Reach::even(depth);
        }
        for (flank, end) in sheaf.flanks {
            reaches[flank].depths[end as usize] = depth;
        }
    }
    reaches
}

fn is_needle(corner: &Corner) -> bool {
    corner.angle < NEEDLE_ANGLE
}

fn find_sheaves(corners: &[Corner], is_shared: impl Fn(Vertex) -> bool) -> Vec<Sheaf> {
    let shared_arm = |index: usize, end| corners[index].arm(end).filter(|&arm| is_shared(arm));
    let mut on_arm: FxHashMap<Vertex, SmallVec<[(usize, End); 2]>> = FxHashMap::default();
    for (index, end) in (0..corners.len()).flat_map(|index| End::BOTH.map(|end| (index, end))) {
        if let Some(arm) = shared_arm(index, end) {
            on_arm.entry(arm).or_default().push((index, end));
        }
    }

    let mut is_left: Vec<bool> = corners.iter().map(is_needle).collect();
    let mut sheaves = Vec::new();
    for first in 0..corners.len() {
        let mut sheaf = Sheaf::default();
        let mut waiting = vec![first];
        while let Some(needle) = waiting.pop() {
            if !std::mem::take(&mut is_left[needle]) {
                continue;
            }
            sheaf.needles.push(needle);
            let arms = End::BOTH.into_iter().filter_map(|end| shared_arm(needle, end));
            for (other, end) in arms.filter_map(|arm| on_arm.remove(&arm)).flatten() {
                if is_needle(&corners[other]) { waiting.push(other) } else { sheaf.flanks.push((other, end)) }
            }
        }
        sheaves.extend((!sheaf.needles.is_empty()).then_some(sheaf));
    }
    sheaves
}

/// The depth at which the narrowest needle is wide enough, or as much of that as fits.
fn choose_depth(
    surface: &SurfaceMesh,
    corners: &[Corner],
    sheaf: &Sheaf,
    [radius, max_radius]: [f64; 2],
) -> Option<f64> {
    let room = |index: usize| Room::of(surface, &corners[index]);
    let needles: Vec<_> = sheaf.needles.iter().map(|&needle| (corners[needle], room(needle))).collect();
    let flanks: Vec<_> = sheaf.flanks.iter().map(|&(flank, end)| (corners[flank], end, room(flank))).collect();
    let fits = |&depth: &f64| {
        let plain = |corner: Corner, radius| Bridge::new(corner, radius, [None; 2]);
        needles.iter().all(|(corner, room)| room.holds(&plain(*corner, depth).path))
            && flanks.iter().all(|(corner, end, room)| room.holds(&plain(*corner, radius).run_along_arm(*end, depth)))
    };

    let narrowest = needles.iter().map(|(corner, _)| corner.angle).fold(f64::INFINITY, f64::min);
    let wanted = (WIDE_ENOUGH * radius / narrowest).min(max_radius);
    let depths = std::iter::successors(Some(wanted), |depth| Some(RETREAT * depth));
    depths.take_while(|&depth| depth >= LEAST_DEPTH * radius).find(fits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::corners::find_corners;
    use crate::testing::complexes::{surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::{DVec2, DVec3};

    /// At the tip of a wedge: the needle at its bottom, and then its two upright sides.
    fn at_tip(surface: &SurfaceMesh, limits: [f64; 2], is_shared: bool) -> Vec<Reach> {
        let tip = vertex_at(surface, DVec3::ZERO);
        let mut corners: Vec<_> = find_corners(surface).into_iter().filter(|corner| corner.vertex == tip).collect();
        corners.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        reaches(surface, &corners, limits, |_| is_shared)
    }

    #[test]
    fn a_needle_is_cut_where_it_is_wide_enough_and_its_flanks_meet_it_there() {
        let surface = surface_of(&shapes::wedge(0.01_f64.to_degrees()));
        let [needle, flanks @ ..] = &at_tip(&surface, [0.002, 1.0], true)[..] else { panic!() };
        assert!((needle.radius - 0.1).abs() < 1e-12, "{needle:?}");
        assert_eq!(flanks.len(), 2);
        for flank in flanks {
            let depths = DVec2::from(flank.depths);
            assert_eq!([flank.radius, depths.min_element(), depths.max_element()], [0.002, 0.002, needle.radius]);
        }
    }

    #[test]
    fn the_room_and_the_largest_radius_limit_the_depth() {
        let surface = surface_of(&shapes::wedge(0.01_f64.to_degrees()));
        let depth = |limits| at_tip(&surface, limits, true)[0].radius;
        assert!((0.3..0.46).contains(&depth([0.02, 1.0])), "{}", depth([0.02, 1.0]));
        assert_eq!([depth([0.02, 0.05]), depth([0.02, 0.025])], [0.05, 0.02]);
    }

    #[test]
    fn a_wide_corner_and_one_across_an_acute_edge_keep_the_radius() {
        assert_eq!(at_tip(&surface_of(&shapes::wedge(30.0)), [0.01, 1.0], true), [Reach::even(0.01); 3]);
        assert_eq!(at_tip(&surface_of(&shapes::wedge(1.0)), [0.01, 1.0], false)[1..], [Reach::even(0.01); 2]);
    }
}
