//! Joins each CAD face that is narrower than the tolerance to a neighbour. Its borders would force poor triangles.
//!
//! The patch of a face that has joined another stays, without triangles, so that all others keep their numbers.

use super::indexed::Adjacency;
use crate::kernel::geometry::area;
use crate::kernel::{Triangle, Vertex, edges_of, ordered};
use crate::surface::plc::{Origin, Plc};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The two sides of a strip may differ by rounding alone, which must not decide between them.
const CLEARLY_LONGER: f64 = 1.01;

#[derive(Clone, Default)]
struct Outline {
    area: f64,
    perimeter: f64,
    /// The length of the border with each patch that is between the same regions.
    contacts: BTreeMap<usize, f64>,
}

impl Outline {
    /// That of the rectangle with the same area and perimeter, or of the square if there is none.
    fn width(&self) -> f64 {
        let mean_side = self.perimeter / 4.0;
        match mean_side * mean_side - self.area {
            excess if excess > 0.0 => self.area / (mean_side + excess.sqrt()),
            _ => self.area.sqrt(),
        }
    }

    fn longest_contact(&self) -> Option<usize> {
        let longer =
            |best: (usize, f64), next: (usize, f64)| if next.1 > CLEARLY_LONGER * best.1 { next } else { best };
        self.contacts.iter().map(|(&other, &length)| (other, length)).reduce(longer).map(|(other, _)| other)
    }
}

/// Returns each patch that has gone, with the one that has its triangles now.
pub(crate) fn join_narrow_faces(plc: &mut Plc, tolerance: f64) -> Vec<[usize; 2]> {
    let is_face = |patch: usize| plc.patch_stems[patch].origin == Origin::CadFace;
    let mut waiting: Vec<_> = (0..plc.patch_stems.len()).filter(|&patch| is_face(patch)).collect();
    if waiting.is_empty() {
        return Vec::new();
    }
    let mut outlines = outlines(&Adjacency::new(plc));
    let mut heirs: Vec<_> = (0..outlines.len()).collect();
    let mut gone = Vec::new();
    // The smallest go first, so that a run of narrow faces ends up in its largest.
    waiting.sort_by(|&a, &b| outlines[a].area.total_cmp(&outlines[b].area));
    for patch in waiting {
        if let Some(heir) = outlines[patch].longest_contact().filter(|_| outlines[patch].width() < tolerance) {
            bequeath(&mut outlines, patch, heir);
            heirs[patch] = heir;
            gone.push(patch);
        }
    }
    // An heir can only have gone later.
    gone.iter().rev().for_each(|&patch| heirs[patch] = heirs[heirs[patch]]);
    plc.patches.iter_mut().for_each(|patch| *patch = heirs[*patch as usize] as u32);
    gone.sort_unstable();
    gone.into_iter().map(|patch| [patch, heirs[patch]]).collect()
}

fn outlines(input: &Adjacency) -> Vec<Outline> {
    let plc = input.plc;
    let length = |[a, b]: [Vertex; 2]| plc.vertices[a].distance(plc.vertices[b]);
    let mut outlines = vec![Outline::default(); plc.patch_stems.len()];
    let mut along = FxHashMap::<_, Vec<Triangle>>::default();
    for (triangle, &corners) in Triangle::enumerate(&plc.triangles) {
        let outline = &mut outlines[plc.patches[triangle] as usize];
        outline.area += area(input.shape(triangle));
        for (ends, _) in edges_of(corners).into_iter().zip(input.neighbours[triangle]).filter(|edge| edge.1.is_none()) {
            outline.perimeter += length(ends);
            along.entry(ordered(ends)).or_default().push(triangle);
        }
    }
    for border in &input.borders {
        let [one, other] = along[&border.ends][..] else { continue };
        let [a, b] = [one, other].map(|triangle| plc.patches[triangle] as usize);
        let are_faces = [a, b].iter().all(|&patch| plc.patch_stems[patch].origin == Origin::CadFace);
        if a != b && are_faces && plc.sides[one] == plc.sides[other] {
            *outlines[a].contacts.entry(b).or_default() += length(border.ends);
            *outlines[b].contacts.entry(a).or_default() += length(border.ends);
        }
    }
    outlines
}

fn bequeath(outlines: &mut [Outline], patch: usize, heir: usize) {
    let Outline { area, perimeter, contacts } = std::mem::take(&mut outlines[patch]);
    outlines[heir].area += area;
    outlines[heir].perimeter += perimeter - 2.0 * contacts[&heir];
    for (other, length) in contacts {
        outlines[other].contacts.remove(&patch);
        if other != heir {
            *outlines[other].contacts.entry(heir).or_default() += length;
            *outlines[heir].contacts.entry(other).or_default() += length;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::{plc, step};

    #[test]
    fn the_width_of_a_rectangle_is_its_shorter_side() {
        let width = |a: f64, b: f64| Outline { area: a * b, perimeter: 2.0 * (a + b), ..Outline::default() }.width();
        assert_eq!([width(100.0, 0.5), width(2.0, 3.0), width(2.0, 2.0)], [0.5, 2.0, 2.0]);
    }

    #[test]
    fn a_narrow_face_joins_one_neighbour_and_leaves_its_patch_empty() {
        let mut faces = plc(&step(0.01));
        assert!(join_narrow_faces(&mut faces, 0.02).is_empty());
        faces.patch_stems.iter_mut().for_each(|stem| stem.origin = Origin::CadFace);
        assert!(join_narrow_faces(&mut faces, 0.009).is_empty());

        let before = faces.patches.clone();
        let [[riser, heir]] = join_narrow_faces(&mut faces, 0.011)[..] else { panic!("one face is narrow") };
        let moved = |patch: &u32| if *patch as usize == riser { heir as u32 } else { *patch };
        assert_eq!((faces.patches, faces.patch_names.len()), (before.iter().map(moved).collect(), 8));
    }
}
