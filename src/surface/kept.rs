//! Finds the triangles of a PLC that are to stay as they are, and makes sure that they are the input's own.

use super::plc::Plc;
use crate::api::{Error, Options, Result, Surface};
use crate::kernel::RegionId;
use crate::kernel::geometry::position_key;
use glam::DVec3;
use rustc_hash::FxHashSet;

/// Keeps all but the box of an enclosure.
///
/// `surface` has the embedded sheets too. It is an error if repair or embedding has made a triangle.
pub(super) fn keep_triangles(plc: &mut Plc, surface: &Surface, options: &Options) -> Result<()> {
    let given: FxHashSet<_> =
        (0..surface.triangles.len()).map(|index| triangle_key(surface.positions(index))).collect();
    let is_box = |sides: &[RegionId; 2]| options.enclosure.is_some() && sides[1] == RegionId::OUTSIDE;
    plc.kept = plc.sides.iter().map(|sides| !is_box(sides)).collect();
    let mut kept = (0..plc.triangles.len()).filter(|&index| plc.is_kept(index)).map(|index| plc.positions(index));
    match kept.find(|&corners| !given.contains(&triangle_key(corners))) {
        Some([a, b, c]) => {
            let message = "--keep-surface needs a surface that is valid as it is, and embedded parts that meet it only \
                           at its vertices and edges; `tetcham inspect --repaired` writes one; new triangles are needed";
            Err(Error::input(message).at((a + b + c) / 3.0))
        }
        None => Ok(()),
    }
}

/// The same for the same three points, in any order.
pub(super) fn triangle_key(corners: [DVec3; 3]) -> [[u64; 3]; 3] {
    let mut key = corners.map(position_key);
    key.sort_unstable();
    key
}

/// Says so if the vertices of a surface that has numbered them do not keep their numbers.
pub(super) fn renumbering_warning(plc: &Plc, surface: &Surface) -> Option<String> {
    // An STL file has no numbers: each triangle has corners of its own.
    let has_numbers = surface.vertices.len() < 3 * surface.triangles.len();
    let has_moved = |&number: &usize| plc.vertices.get(number) != Some(&DVec3::from(surface.vertices[number]));
    let first = (0..surface.vertices.len()).find(has_moved).filter(|_| has_numbers)?;
    Some(format!("vertex {first}, counted from 0, is unused or repeats another, so those after it get lower numbers"))
}
