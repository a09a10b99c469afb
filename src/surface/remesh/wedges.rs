//! Wedges: edges at which two triangles meet at a small angle. No tetrahedron in one can have a larger angle.

use super::edit::Edit;
use super::indexed::Adjacency;
use super::sheets::{Face, Sheets};
use crate::kernel::{RegionId, Vertex, edges_of, third_corner};
use glam::DVec3;

/// The cosines of the sharpest wedge that is meshed, and of the sharpest that is empty.
type Sharpest = [f64; 2];

/// An edit may make a wedge of 50° that is meshed, and one of 25° that is not.
const HARMLESS: Sharpest = [0.643, 0.906];
/// An edit along a wedge changes it a little, and may take this share of what its cosine lacks of 1.
const SLACK: f64 = 0.02;

/// Whether the `new` triangles make a wedge that does harm, and is sharper than any that the old ones made.
pub(super) fn sharpens(sheets: &Sheets, input: &Adjacency, edit: &Edit, new: &[Face]) -> bool {
    let after = sharpest_after(sheets, input, edit, new);
    if after == HARMLESS {
        return false;
    }
    let mut before = HARMLESS;
    for face in edit.old.iter().map(|&triangle| &sheets.faces[triangle]) {
        for (ends, other) in neighbours(sheets, face) {
            note_wedge(&mut before, input, |vertex| sheets.at(vertex), ends, face, other);
        }
    }
    after.into_iter().zip(before).any(|(after, before)| after > before + SLACK * (1.0 - before))
}

fn sharpest_after(sheets: &Sheets, input: &Adjacency, edit: &Edit, new: &[Face]) -> Sharpest {
    let mut sharpest = HARMLESS;
    let at = |vertex| edit.at(sheets, vertex);
    // An apex that is new, or moves, has no triangles but the fan's.
    let apex_stays = sheets.positions.get(edit.apex.index()) == Some(&edit.position);
    for (index, face) in new.iter().enumerate() {
        for ends in edges_of(face.corners) {
            let earlier = new[..index].iter().filter(|other| ends.iter().all(|end| other.corners.contains(end)));
            earlier.for_each(|other| note_wedge(&mut sharpest, input, at, ends, face, other));
            if apex_stays || !ends.contains(&edit.apex) {
                let staying = sheets.triangles_on(ends).filter(|triangle| !edit.old.contains(triangle));
                staying.for_each(|other| note_wedge(&mut sharpest, input, at, ends, face, &sheets.faces[other]));
            }
        }
    }
    sharpest
}

/// Each edge of a triangle, with each other triangle on it.
fn neighbours<'a>(sheets: &'a Sheets, face: &'a Face) -> impl Iterator<Item = ([Vertex; 2], &'a Face)> {
    let on_edge = move |ends| sheets.triangles_on(ends).map(move |other| (ends, &sheets.faces[other]));
    edges_of(face.corners).into_iter().flat_map(on_edge).filter(|(_, other)| other.corners != face.corners)
}

/// Takes the wedge between two triangles into account. `ends` run as `face` turns.
#[inline]
fn note_wedge(
    sharpest: &mut Sharpest,
    input: &Adjacency,
    at: impl Fn(Vertex) -> DVec3,
    ends: [Vertex; 2],
    face: &Face,
    other: &Face,
) {
    let runs_alike = edges_of(other.corners).contains(&ends);
    let cosine = face.normal.dot(other.normal) * if runs_alike { 1.0 } else { -1.0 };
    if cosine > HARMLESS[0] {
        let is_empty = input.plc.sides[face.source][1] == RegionId::OUTSIDE && is_in_front(at, ends, face, other);
        let sharpest = &mut sharpest[usize::from(is_empty)];
        *sharpest = sharpest.max(cosine);
    }
}

fn is_in_front(at: impl Fn(Vertex) -> DVec3, ends: [Vertex; 2], face: &Face, other: &Face) -> bool {
    (at(third_corner(other.corners, ends)) - at(ends[0])).dot(face.normal) > 0.0
}
