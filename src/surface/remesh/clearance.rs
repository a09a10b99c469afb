//! Keeps an edit from bringing two sheets very near to each other.
//!
//! The parts of a design line up: a corner of one lies in the plane of another's face. An edit that stretches that face
//! past the corner misses it by rounding alone, which the exact test allows, and no mesh can fill.

use super::edit::Edit;
use super::sheets::{Face, Sheets};
use crate::kernel::{Powers, Vertex};
use crate::surface::intersect::gaps;
use crate::surface::plc::Plc;
use glam::DVec3;

/// As shares of the tolerance. The first is far under the width of a good triangle, so that it refuses few edits. But
/// the dust that repair leaves of other models is thinner than that, so there only misses by rounding are refused.
const CAD_CLEARANCE: f64 = 0.03;
const OTHER_CLEARANCE: f64 = 1e-6;
/// Sheets that are nearer than that already keep this share of their distance.
const KEPT_SHARE: f64 = 0.7;

/// The test takes time, and only in an assembly do sheets come near by design. So a single body gets zero.
pub(super) fn clearance(input: &Plc, tolerance: f64) -> f64 {
    let share = if input.has_cad_faces() { CAD_CLEARANCE } else { OTHER_CLEARANCE };
    if input.region_names.len() > 1 { share * tolerance } else { 0.0 }
}

/// Whether the `new` triangle is within `clearance` of the `other`, and notably nearer than the old ones were.
pub(super) fn crowds(sheets: &Sheets, edit: &Edit, new: &Face, other: &Face, clearance: f64) -> bool {
    let at = |vertex| edit.at(sheets, vertex);
    let shared = new.corners.iter().filter(|corner| other.corners.contains(corner)).count();
    // Two with a common edge make a wedge, which has its own check.
    if shared > 1 || is_clear_of_plane(at, new, other, clearance) || is_clear_of_plane(at, other, new, clearance) {
        return false;
    }
    let after = least(gaps(at, new.corners, other.corners, clearance));
    if after >= clearance.squared() {
        return false;
    }
    let before = |old: [Vertex; 3]| least(gaps(|vertex| sheets.at(vertex), old, other.corners, 2.0 * clearance));
    let olds = edit.old.iter().map(|&triangle| sheets.faces[triangle].corners);
    olds.map(before).all(|before| after < KEPT_SHARE.squared() * before)
}

/// Whether the corners of `one` that it does not share are all on one side of the other's plane, and not near it.
fn is_clear_of_plane(at: impl Fn(Vertex) -> DVec3, one: &Face, other: &Face, clearance: f64) -> bool {
    let unshared = one.corners.into_iter().filter(|corner| !other.corners.contains(corner));
    let mut heights = unshared.map(|corner| (at(corner) - at(other.corners[0])).dot(other.normal));
    heights.clone().all(|height| height > clearance) || heights.all(|height| height < -clearance)
}

fn least(gaps: impl Iterator<Item = (f64, DVec3)>) -> f64 {
    gaps.fold(f64::INFINITY, |least, (squared, _)| least.min(squared))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::{vertex_at, with_remesher};
    use crate::testing::shapes::cube;
    use glam::dvec3;

    /// Whether a corner of one cube, moved to `x`, crowds another cube whose near side is at `side`.
    fn is_crowded(side: f64, x: f64) -> bool {
        let cubes = cube().with(cube().mapped(|point| point + dvec3(side, 0.5, 0.5)));
        with_remesher(&cubes, 1.0, |remesher| {
            let sheets = &remesher.sheets;
            let corner = vertex_at(sheets, DVec3::ONE);
            let edit = Edit::gather(sheets, &[corner], corner, dvec3(x, 1.0, 1.0));
            let others = || sheets.faces.iter().filter(|face| sheets.at(face.corners[0]).x >= side);
            edit.sectors.iter().any(|sector| {
                let new = Face::new(edit.corners(sector), edit.shape(sheets, sector), 0, sector.parent);
                others().any(|other| crowds(sheets, &edit, &new, other, 0.01))
            })
        })
    }

    #[test]
    fn a_corner_keeps_its_clearance_or_most_of_the_gap_that_it_has() {
        assert_eq!([1.08, 1.095, 1.1_f64.next_down()].map(|x| is_crowded(1.1, x)), [false, true, true]);
        assert_eq!([1.0001, 1.0005].map(|x| is_crowded(1.001, x)), [false, true]);
    }
}
