//! Moves one side of each contact onto the other, or behind it.
//!
//! A contact is pushed one smooth *piece* at a time. A vertex on the border of a piece slides within the faces beyond
//! the border, so that an end that was flush stays flush, and a piece that is in place stays there.

use super::contacts::{Contact, Shells};
use crate::kernel::geometry::normal;
use crate::kernel::{Triangle, Vertex, edges_of, ordered};
use crate::surface::repair::overlay::Overlay;
use crate::surface::soup::{Groups, Numbering, Sets, Soup};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Faces whose normals have a greater cosine than this, that of 35°, are of one smooth piece.
const SMOOTH_COSINE: f64 = 0.82;
/// A curved piece ends up behind the fixed side by this share of the width, and by [`LEAST_MARGIN`] times the resolution.
/// Repair would take anything nearer to touch.
const MARGIN: f64 = 1.0 / 16.0;
const LEAST_MARGIN: f64 = 32.0;
/// A vertex slides in a direction that has at least this cosine with the normal, so it goes no farther than twice the gap.
const LEAST_HEADWAY: f64 = 0.5;
/// Two faces to slide in count as one if the sine between them is under this, which may be mere rounding.
const LEAST_SINE: f64 = 0.02;

/// Faces to push, each with the fixed faces that it faces.
type Piece<'a> = [&'a (Triangle, Vec<Triangle>)];

/// Returns how far a vertex of each contact has moved at most. The faces keep their handles.
pub(super) fn push(soup: &mut Soup, shells: &Shells, contacts: &[Contact], width: f64, resolution: f64) -> Vec<f64> {
    detach(soup, shells, contacts);
    let corners = soup.face_handles().flat_map(|face| soup.faces[face].corners.map(|corner| (corner, face)));
    let stars = Groups::new(soup.vertices.len(), corners);
    let mut distances = Vec::new();
    for contact in contacts {
        let mut farthest: f64 = 0.0;
        for piece in smooth_pieces(soup, shells, contact) {
            let pusher =
                Pusher { soup, shells, stars: &stars, piece: &piece, is_flush: contact.is_flush, width, resolution };
            for (vertex, step) in pusher.steps() {
                soup.vertices[vertex] += step;
                soup.displacement[vertex] += step.length();
                farthest = farthest.max(step.length());
            }
        }
        distances.push(farthest);
    }
    distances
}

/// Gives each shell vertices of its own where it is pushed, so that nothing else moves with it.
fn detach(soup: &mut Soup, shells: &Shells, contacts: &[Contact]) {
    let mut copies = FxHashMap::default();
    for &(face, _) in contacts.iter().flat_map(|contact| &contact.faces) {
        for corner in soup.faces[face].corners {
            copies.entry((shells.of_face[face], corner)).or_insert_with(|| {
                soup.vertices.push(soup.vertices[corner]);
                soup.displacement.push(soup.displacement[corner]);
                Vertex::new(soup.vertices.len() - 1)
            });
        }
    }
    for (face, &shell) in soup.faces.iter_mut().zip(&shells.of_face) {
        face.corners = face.corners.map(|corner| copies.get(&(shell, corner)).copied().unwrap_or(corner));
    }
}

fn smooth_pieces<'a>(soup: &Soup, shells: &Shells, contact: &'a Contact) -> Vec<Vec<&'a (Triangle, Vec<Triangle>)>> {
    let normal_of = |index: usize| shells.outward_normal(soup, contact.faces[index].0);
    let mut sets = Sets::new(contact.faces.len());
    let mut first_on_edge = FxHashMap::default();
    for (index, &(face, _)) in contact.faces.iter().enumerate() {
        for edge in edges_of(soup.faces[face].corners) {
            let other = *first_on_edge.entry(ordered(edge)).or_insert(index);
            if normal_of(index).dot(normal_of(other)) > SMOOTH_COSINE {
                sets.join(index, other);
            }
        }
    }
    let Numbering { set_of, count } = sets.numbered::<usize>();
    let mut pieces = vec![Vec::new(); count];
    for (entry, piece) in contact.faces.iter().zip(set_of) {
        pieces[piece].push(entry);
    }
    pieces
}

struct Pusher<'a> {
    soup: &'a Soup,
    shells: &'a Shells,
    stars: &'a Groups<Vertex, Triangle>,
    piece: &'a Piece<'a>,
    is_flush: bool,
    width: f64,
    resolution: f64,
}

impl Pusher<'_> {
    /// How each vertex of the piece is to move.
    fn steps(&self) -> Vec<(Vertex, DVec3)> {
        let gaps: Vec<_> = self.piece.iter().map(|(face, fixed)| self.gaps(*face, fixed)).collect();
        if gaps.as_flattened().iter().all(|gap| gap.abs() <= self.resolution) {
            return Vec::new();
        }
        let ways = self.ways();
        if let Some(steps) = self.fixed_plane().and_then(|plane| self.steps_onto(plane, &ways)) {
            return steps;
        }
        let margin = (MARGIN * self.width).max(LEAST_MARGIN * self.resolution);
        let mut lengths = BTreeMap::<Vertex, f64>::new();
        for (&&(face, _), [_, widest]) in self.piece.iter().zip(gaps) {
            let outward = self.forward(face);
            for corner in self.soup.faces[face].corners {
                let needed = (widest.min(self.width) + margin) / ways[&corner].dot(outward).max(LEAST_HEADWAY);
                // Even a vertex that is behind already moves, so that it counts as new, and goes if it is left in a face.
                let length = lengths.entry(corner).or_insert(margin);
                *length = length.max(needed);
            }
        }
        lengths.into_iter().map(|(vertex, length)| (vertex, ways[&vertex] * length)).collect()
    }

    /// The unit normal of a face, toward the inside of the fixed body.
    fn forward(&self, face: Triangle) -> DVec3 {
        self.shells.outward_normal(self.soup, face) * if self.is_flush { -1.0 } else { 1.0 }
    }

    /// The least and the greatest gap in front of a face. An overlap is a negative gap.
    fn gaps(&self, face: Triangle, fixed: &[Triangle]) -> [f64; 2] {
        let [a, b, c] = self.shells.outward_triangle(self.soup, face);
        let base = if self.is_flush { [a, c, b] } else { [a, b, c] };
        let overlays = fixed.iter().filter_map(|&other| Overlay::new(base, self.soup.triangle(other), 0.0));
        let range = overlays.map(|overlay| overlay.heights()).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        range.unwrap_or_default()
    }

    /// A point and the unit normal of the plane that all the fixed faces lie in, if they do.
    fn fixed_plane(&self) -> Option<(DVec3, DVec3)> {
        let triangles = self.piece.iter().flat_map(|(_, fixed)| fixed).map(|&face| self.soup.triangle(face));
        let up = triangles.clone().map(normal).sum::<DVec3>().try_normalize()?;
        let origin = triangles.clone().next()?[0];
        triangles.flatten().all(|corner| (corner - origin).dot(up).abs() <= self.resolution).then_some((origin, up))
    }

    /// `None` if some vertex is too far from the plane, as where the piece goes on beyond the contact and bends away.
    fn steps_onto(&self, (origin, up): (DVec3, DVec3), ways: &BTreeMap<Vertex, DVec3>) -> Option<Vec<(Vertex, DVec3)>> {
        let step = |(&vertex, &way): (&Vertex, &DVec3)| {
            let length = (origin - self.soup.at(vertex)).dot(up) / way.dot(up);
            (length.abs() * LEAST_HEADWAY <= self.width).then_some((vertex, way * length))
        };
        ways.iter().map(step).collect()
    }

    /// For each vertex of the piece, the unit direction in which it moves.
    fn ways(&self) -> BTreeMap<Vertex, DVec3> {
        let is_in_piece: FxHashSet<_> = self.piece.iter().map(|(face, _)| *face).collect();
        let mut ways = BTreeMap::<Vertex, DVec3>::new();
        for &&(face, _) in self.piece {
            for corner in self.soup.faces[face].corners {
                *ways.entry(corner).or_default() += self.forward(face);
            }
        }
        for (&vertex, way) in &mut ways {
            let beyond = self.stars.of(vertex).iter().filter(|face| !is_in_piece.contains(face));
            *way = slide(way.normalize_or_zero(), beyond.map(|&face| normal(self.soup.triangle(face))).collect());
        }
        ways
    }
}

/// The unit direction nearest to `outward` within the faces that have these normals, or within as many as allow it.
/// A normal is as long as its face is large, and the largest faces come first.
fn slide(outward: DVec3, mut normals: Vec<DVec3>) -> DVec3 {
    normals.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let mut across = normals.iter().map(|normal| normal.normalize_or_zero());
    let is_crease = |normal: &DVec3| normal.dot(outward).abs() < SMOOTH_COSINE;
    let Some(first) = across.find(is_crease) else { return outward };
    let along_edge = |second: DVec3| {
        let edge = first.cross(second);
        let way = edge.normalize_or_zero() * edge.dot(outward).signum();
        (edge.length() > LEAST_SINE && way.dot(outward) >= LEAST_HEADWAY).then_some(way)
    };
    across.filter(is_crease).find_map(along_edge).unwrap_or(outward.reject_from_normalized(first).normalize_or_zero())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vertex_slides_within_the_faces_beyond_a_crease() {
        let outward = DVec3::new(0.0, 0.6, 0.8);
        assert_eq!(slide(outward, vec![outward * 5.0]), outward);
        assert_eq!(slide(outward, vec![DVec3::Y * 2.0, DVec3::Y]), DVec3::Z);
        assert_eq!(slide(DVec3::Z, vec![DVec3::new(0.8, 0.0, -0.6), DVec3::Y * 2.0]), DVec3::new(0.6, 0.0, 0.8));
    }
}
