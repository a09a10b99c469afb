//! Divides the surface into named patches, on which a solver can set boundary conditions.
//!
//! A label that the input gave as a patch is one patch, whatever its shape. The rest of the surface is split into
//! *smooth pieces*, at the edges where it bends by more than the feature angle.

use super::cad_faces::CadFaces;
use super::names::{PLAIN_PATCH, Role};
use super::valid::Valid;
use crate::api::make_unique;
use crate::kernel::Triangle;
use crate::kernel::geometry::normal;
use crate::surface::plc::{Origin, Stem};
use crate::surface::soup::{Edges, Face, Mark, Numbering, Sets, Side, Soup, Tag};
use rustc_hash::FxHashMap;

/// Every patch border constrains the mesh, so smaller bends than this, in degrees, never make one.
const LEAST_FEATURE_ANGLE: f64 = 1.0;
/// Keeps a regular prism whose bends equal the feature angle from being split by rounding.
const COSINE_MARGIN: f64 = 1e-5;
/// A strip this narrow, relative to the model, has a normal that is mostly rounding noise, and is no patch.
const NARROWEST: f64 = 1e-6;

/// The patches, numbered in the order of their first faces. Those of [CAD faces](super::cad_faces) come before all others.
pub(super) struct Patches {
    /// For each face, an index into `stems`.
    pub of_face: Vec<u32>,
    pub stems: Vec<Stem>,
}

/// `space_names` has the name of each space of the solid. `feature_angle` is in degrees.
pub(super) fn patches(valid: &Valid, roles: &[Role], space_names: &[String], feature_angle: f64) -> Patches {
    let Valid { soup, edges, solid } = valid;
    let pieces = smooth_pieces(soup, edges, feature_angle);
    let cad_faces = CadFaces::new(valid, roles);
    let mut stems = cad_faces.stems();
    let mut patch_of_key = FxHashMap::default();
    // Neighbours in the list are mostly of one patch, which spares hashing a name for each face.
    let mut last = None;
    let mut of_face = Vec::with_capacity(soup.faces.len());
    for (handle, face) in Triangle::enumerate(&soup.faces) {
        let (role, sides @ [behind, front]) = (role_of(face, roles), solid.sides[handle]);
        let is_interface = solid.is_solid(behind) && solid.is_solid(front);
        if let Some(patch) = cad_faces.patch_of(face, is_interface) {
            of_face.push(patch);
            continue;
        }
        let names_no_side = || sides.iter().all(|&space| roles[solid.spaces[space].tag].part != role.part);
        let key = match face.mark {
            _ if is_interface && role.cad_face.is_some() => Key::Piece(pieces.set_of[handle]),
            Mark::Sheet(_) => Key::Name(&role.piece),
            Mark::Wall if role.is_patch || is_interface && names_no_side() => Key::Name(&role.piece),
            Mark::Cap(number) if !is_interface => Key::Cap(number, face.tag(Side::Behind)),
            _ if role.is_patch => Key::Name(&role.patch),
            _ => Key::Piece(pieces.set_of[handle]),
        };
        let new_patch = || {
            stems.push(match key {
                Key::Name(name) => Stem { name: name.into(), origin: Origin::Named },
                Key::Cap(..) if role.is_patch => {
                    // Most holes in a CAD model are slivers that its kernel has missed, and go as narrow faces do.
                    let origin = if role.cad_face.is_some() { Origin::CadFace } else { Origin::Named };
                    Stem { name: format!("{}_cap", role.patch), origin }
                }
                _ if is_interface => {
                    let name = format!("{}_{}", space_names[behind.min(front)], space_names[behind.max(front)]);
                    Stem { name, origin: Origin::Found }
                }
                _ => Stem { name: role.patch.clone(), origin: Origin::Found },
            });
            stems.len() as u32 - 1
        };
        let patch = match last {
            Some((last_key, patch)) if last_key == key => patch,
            _ => *patch_of_key.entry(key).or_insert_with(new_patch),
        };
        last = Some((key, patch));
        of_face.push(patch);
    }
    Patches { of_face, stems }
}

/// What the faces of one patch have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Cap(u32, Tag),
    /// A smooth piece.
    Piece(usize),
}

/// An interface has a label on each side. The one behind counts, unless only the other is a patch.
fn role_of<'a>(face: &Face, roles: &'a [Role]) -> &'a Role {
    if let Mark::Sheet(tag) = face.mark {
        return &roles[tag];
    }
    let [behind, front] = Side::BOTH.map(|side| &roles[face.tag(side)]);
    if front.is_patch && !behind.is_patch { front } else { behind }
}

/// Names that the input did not give are numbered, unless there is only one of the kind.
pub(in crate::surface) fn patch_names(stems: &[Stem]) -> Vec<String> {
    let mut totals = FxHashMap::<&str, usize>::default();
    for stem in stems {
        *totals.entry(&stem.name).or_default() += 1;
    }
    let mut last_numbers = FxHashMap::<&str, usize>::default();
    let mut names = Vec::with_capacity(stems.len());
    for stem @ Stem { name, .. } in stems {
        if !stem.is_given() && (totals[name.as_str()] > 1 || name == PLAIN_PATCH) {
            let number = last_numbers.entry(name).or_default();
            *number += 1;
            names.push(format!("{name}_{number}"));
        } else {
            names.push(name.clone());
        }
    }
    make_unique(&mut names);
    names
}

/// Two normals with a lesser cosine than this differ by more than the feature angle, which is in degrees.
pub(in crate::surface) fn least_smooth_cosine(feature_angle: f64) -> f64 {
    libm::cos(feature_angle.clamp(LEAST_FEATURE_ANGLE, 180.0).to_radians()) - COSINE_MARGIN
}

/// An edge between two faces with one label, where the surface bends by more than the feature angle.
struct Crease {
    faces: [Triangle; 2],
    length: f64,
}

/// The sets of faces with one label that are connected without a crease, by edges with no third face.
fn smooth_pieces(soup: &Soup, edges: &Edges, feature_angle: f64) -> Numbering<usize> {
    let least_cosine = least_smooth_cosine(feature_angle);
    let (normals, twice_areas): (Vec<_>, Vec<_>) =
        soup.faces.iter().map(|face| normal(soup.points(face.corners)).normalize_and_length()).unzip();
    let label = |face: Triangle| (soup.faces[face].tags.into_iter().min(), soup.faces[face].mark);
    let mut pieces = Sets::new(soup.faces.len());
    let mut creases = Vec::new();
    for [a, b] in edges.manifold().filter(|[a, b]| label(a.face) == label(b.face)) {
        // Two faces that run along their edge the same way have their fronts on opposite sides of the surface.
        let agreement = f64::from(-a.direction() * b.direction());
        if normals[a.face].dot(normals[b.face]) * agreement >= least_cosine {
            pieces.join(a.face, b.face);
        } else {
            creases.push(Crease { faces: [a.face, b.face], length: soup.at(a.ends[0]).distance(soup.at(a.ends[1])) });
        }
    }
    absorb_strips(&mut pieces, creases, &twice_areas, NARROWEST * soup.bounds().diagonal());
    pieces.numbered()
}

/// Joins each piece that is a strip narrower than `narrowest` to the piece across its longest crease.
fn absorb_strips(pieces: &mut Sets<Triangle>, mut creases: Vec<Crease>, twice_areas: &[f64], narrowest: f64) {
    // The area of a piece is kept at the face that stands for it.
    let mut areas = vec![0.0; twice_areas.len()];
    for (face, twice_area) in Triangle::enumerate(twice_areas) {
        areas[pieces.find(face)] += twice_area / 2.0;
    }
    // Pieces only grow, so most creases can be ruled out before the sort.
    creases.retain(|crease| crease.faces.iter().any(|&face| areas[pieces.find(face)] < narrowest * crease.length));
    creases.sort_by(|a, b| b.length.total_cmp(&a.length));
    for Crease { faces, length } in creases {
        let [a, b] = faces.map(|face| pieces.find(face));
        if a != b && f64::min(areas[a], areas[b]) < narrowest * length {
            pieces.join(a, b);
            areas[pieces.find(a)] = areas[a] + areas[b];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::names::roles;
    use super::*;
    use crate::api::Surface;
    use crate::surface::tests::*;
    use glam::DVec3;

    /// The smooth pieces of a ribbon that is 1 wide, and has this profile.
    fn ribbon_pieces(profile: &[[f64; 2]], feature_angle: f64) -> usize {
        let segment = |ends: &[[f64; 2]]| {
            let [[x, z], [next_x, next_z]] = [ends[0], ends[1]];
            quad([[x, 0.0, z], [next_x, 0.0, next_z], [next_x, 1.0, next_z], [x, 1.0, z]])
        };
        let soup = soup(&profile.windows(2).flat_map(segment).collect::<Vec<_>>());
        smooth_pieces(&soup, &Edges::new(&soup), feature_angle).count
    }

    fn patches_of(surface: &Surface, feature_angle: f64) -> Patches {
        let valid = Valid::of(welded(surface));
        let roles = roles(&surface.labels, crate::api::NameBy::Content, &valid.soup, &valid.edges);
        patches(&valid, &roles, &["", "left", "right"].map(String::from), feature_angle)
    }

    #[test]
    fn a_bend_splits_a_piece_only_if_it_is_over_the_feature_angle_and_one_degree() {
        let bent = [[-1.0, 0.0], [0.0, 0.0], [1.0, 1.0]];
        assert_eq!([44.9, 45.0].map(|angle| ribbon_pieces(&bent, angle)), [2, 1]);
        assert_eq!(ribbon_pieces(&[[-1.0, 0.0], [0.0, 0.0], [1.0, 0.01]], 0.0), 1);
    }

    #[test]
    fn a_hairline_step_joins_one_of_its_neighbours() {
        let step = |height: f64| ribbon_pieces(&[[-1.0, 0.0], [0.0, 0.0], [0.0, height], [1.0, height]], 30.0);
        assert_eq!([1e-5, 1e-7].map(step), [3, 2]);
    }

    #[test]
    fn a_cube_has_six_numbered_patches() {
        let Patches { of_face, stems } = patches_of(&surface(&cube(0.0, 1.0)), 30.0);
        assert_eq!(of_face, [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5]);
        assert_eq!(patch_names(&stems), [1, 2, 3, 4, 5, 6].map(|number| format!("patch_{number}")));
    }

    #[test]
    fn a_given_patch_is_not_split_and_an_interface_is_named_after_both_regions() {
        let left = cube(0.0, 1.0);
        let pieces = labelled(&[(object("inlet"), &left[..2]), (object("sides"), &left[2..])]);
        assert_eq!(patch_names(&patches_of(&pieces, 30.0).stems), ["inlet", "sides"]);
        let bodies = labelled(&[(object("left"), &left), (object("right"), &moved(&left, |point| point + DVec3::X))]);
        assert_eq!(patch_names(&patches_of(&bodies, 180.0).stems), ["left", "left_right", "right"]);
    }
}
