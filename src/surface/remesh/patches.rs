//! Unites the patches that the feature angle has parted only by detail under the tolerance.
//!
//! It starts from the patches of the exact boundary. One that is narrower than the tolerance joins the neighbour with
//! which it has the longest border. Then two patches become one if most of their border is not sharp. Named patches
//! stay as they are. The result depends on the input, the tolerance and the feature angle, and on nothing else.

use super::bends::Bends;
use super::indexed::Adjacency;
use crate::kernel::Triangle;
use crate::kernel::geometry::area;
use crate::surface::plc::Plc;
use crate::surface::regions::patch_names;
use crate::surface::soup::{Numbering, Sets};
use std::collections::BTreeMap;

/// The two sides of a strip may differ by rounding alone, which must not decide between them.
const CLEARLY_LONGER: f64 = 1.01;

/// The border between two patches.
#[derive(Clone, Copy, Default)]
struct Contact {
    length: f64,
    sharp_length: f64,
}

/// By the two patches, the lesser first.
type Contacts = BTreeMap<[usize; 2], Contact>;

/// The new patches keep the order of the old ones. `feature_angle` is in degrees.
pub(crate) fn unite_patches(plc: &mut Plc, tolerance: f64, feature_angle: f64) {
    let new_numbers = find_unions(&Adjacency::new(plc), tolerance, feature_angle).set_of;
    let mut stems = Vec::new();
    for (stem, &number) in plc.patch_stems.iter().zip(&new_numbers) {
        if number == stems.len() {
            stems.push(stem.clone());
        }
    }
    plc.patches.iter_mut().for_each(|patch| *patch = new_numbers[*patch as usize] as u32);
    plc.patch_names = patch_names(&stems);
    plc.patch_stems = stems;
}

fn find_unions(input: &Adjacency, tolerance: f64, feature_angle: f64) -> Numbering<usize> {
    let plc = input.plc;
    let mut sets = Sets::new(plc.patch_stems.len());
    let mut contacts = find_contacts(input, &Bends::new(input, tolerance, feature_angle));
    let mut areas = vec![0.0; plc.patch_stems.len()];
    for (triangle, &patch) in Triangle::enumerate(&plc.patches) {
        areas[patch as usize] += area(input.shape(triangle));
    }
    while absorb_narrow(&mut sets, &contacts, &mut areas, tolerance) {
        contacts = between_sets(&mut sets, contacts);
    }
    for (&[a, b], contact) in &contacts {
        if 2.0 * contact.sharp_length < contact.length {
            sets.join(a, b);
        }
    }
    sets.numbered()
}

/// Of the patches that may unite: those of one class, whose names have one stem.
fn find_contacts(input: &Adjacency, bends: &Bends) -> Contacts {
    let plc = input.plc;
    let mut contacts = Contacts::new();
    for (ends, triangles) in input.inner_edges() {
        let [a, b] = triangles.map(|triangle| plc.patches[triangle] as usize);
        if a != b && plc.patch_stems[a].name == plc.patch_stems[b].name {
            let length = plc.vertices[ends[0]].distance(plc.vertices[ends[1]]);
            let contact = contacts.entry([a.min(b), a.max(b)]).or_default();
            contact.length += length;
            contact.sharp_length += if bends.is_sharp(ends, triangles) { length } else { 0.0 };
        }
    }
    contacts
}

/// Joins each narrow set to one neighbour, and says whether there was any. A set's area is kept at its least member.
fn absorb_narrow(sets: &mut Sets<usize>, contacts: &Contacts, areas: &mut [f64], tolerance: f64) -> bool {
    let mut perimeters = vec![0.0; areas.len()];
    let mut longest: Vec<Option<(f64, usize)>> = vec![None; areas.len()];
    for (&[a, b], &Contact { length, .. }) in contacts {
        for (patch, other) in [(a, b), (b, a)] {
            perimeters[patch] += length;
            if longest[patch].is_none_or(|(most, _)| length > CLEARLY_LONGER * most) {
                longest[patch] = Some((length, other));
            }
        }
    }
    // The width of a strip is twice its area over its perimeter.
    let is_narrow = |&patch: &usize| 2.0 * areas[patch] < tolerance * perimeters[patch];
    let joins: Vec<_> =
        (0..areas.len()).filter(is_narrow).filter_map(|patch| Some([patch, longest[patch]?.1])).collect();
    for pair in &joins {
        let [a, b] = pair.map(|patch| sets.find(patch));
        if a != b {
            sets.join(a, b);
            areas[a.min(b)] = areas[a] + areas[b];
        }
    }
    !joins.is_empty()
}

fn between_sets(sets: &mut Sets<usize>, contacts: Contacts) -> Contacts {
    let mut summed = Contacts::new();
    for (pair, contact) in contacts {
        let [a, b] = pair.map(|patch| sets.find(patch));
        if a != b {
            let sum = summed.entry([a.min(b), a.max(b)]).or_default();
            sum.length += contact.length;
            sum.sharp_length += contact.sharp_length;
        }
    }
    summed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::{plc, step};

    fn names(mut plc: Plc, tolerance: f64) -> Vec<String> {
        unite_patches(&mut plc, tolerance, 30.0);
        assert_eq!(plc.patches.iter().max(), Some(&(plc.patch_names.len() as u32 - 1)));
        plc.patch_names
    }

    #[test]
    fn a_step_makes_patches_only_if_it_is_higher_than_the_tolerance() {
        let exact = plc(&step(0.01));
        assert_eq!(exact.patch_names.len(), 8);
        assert_eq!(names(exact.clone(), 0.005), exact.patch_names);
        assert_eq!(names(exact.clone(), 0.02), exact.patch_names[..6]);
    }

    #[test]
    fn named_patches_stay_however_narrow() {
        let mut named = plc(&step(0.01));
        named.patch_stems.iter_mut().for_each(|stem| stem.origin = crate::surface::Origin::Named);
        assert_eq!(names(named, 0.02).len(), 8);
    }
}
