//! Divides the surface into named patches.

use super::names::{PLAIN_PATCH, Role, make_unique};
use super::valid::Valid;
use crate::kernel::geometry::normal;
use crate::surface::soup::{Face, Sets};
use rustc_hash::FxHashMap;

/// Every patch border constrains the mesh, so smaller bends than this, in degrees, never make one.
const LEAST_FEATURE_ANGLE: f64 = 1.0;
/// A strip this narrow, relative to the model, has a normal that is mostly rounding noise, and is no patch.
const NARROWEST: f64 = 1e-6;

/// The patch of each face, and the patches' names. They are numbered in the order of their first faces.
pub(in crate::surface) fn patches(
    valid: &Valid,
    roles: &[Role],
    space_names: &[String],
    feature_angle: f64,
) -> (Vec<u32>, Vec<String>) {
    let Valid { soup, solid, .. } = valid;
    let role = |face: &Face| {
        let [behind, front] = [0, 1].map(|side| &roles[face.tag(side) as usize]);
        if front.is_patch && !behind.is_patch { front } else { behind }
    };
    let (pieces, piece_count) = smooth_pieces(valid, feature_angle);
    let (mut of_piece, mut of_tags, mut of_name) =
        (vec![None; piece_count], FxHashMap::default(), FxHashMap::default());
    let mut patches: Vec<(String, bool)> = Vec::new();
    let mut add = |name: String, is_given: bool| {
        patches.push((name, is_given));
        patches.len() as u32 - 1
    };
    let mut of_face = Vec::with_capacity(soup.faces.len());
    for ((face, sides), &piece) in soup.faces.iter().zip(&solid.sides).zip(&pieces) {
        let Role { patch, is_patch, .. } = role(face);
        of_face.push(if *is_patch {
            *of_tags
                .entry(face.tags)
                .or_insert_with(|| *of_name.entry(patch).or_insert_with(|| add(patch.clone(), true)))
        } else {
            *of_piece[piece as usize].get_or_insert_with(|| {
                let [first, second] =
                    [sides[0].min(sides[1]), sides[0].max(sides[1])].map(|space| &space_names[space as usize]);
                let is_interface = sides.iter().all(|&space| solid.is_solid(space));
                add(if is_interface { format!("{first}_{second}") } else { patch.clone() }, false)
            })
        });
    }
    (of_face, numbered(&patches))
}

/// The final names: those that the input did not give are numbered, unless there is only one of the kind.
fn numbered(patches: &[(String, bool)]) -> Vec<String> {
    let mut counts = FxHashMap::<&str, [usize; 2]>::default();
    patches.iter().for_each(|(name, _)| counts.entry(name).or_default()[0] += 1);
    let number = |(name, is_given): &'_ (String, bool)| match counts.get_mut(name.as_str()) {
        Some([total, next]) if !is_given && (*total > 1 || name == PLAIN_PATCH) => {
            *next += 1;
            format!("{name}_{next}")
        }
        _ => name.clone(),
    };
    let mut names: Vec<_> = patches.iter().map(number).collect();
    make_unique(&mut names);
    names
}

/// The sets of faces with one label that are connected without a sharp bend, and how many there are.
fn smooth_pieces(Valid { soup, edges, .. }: &Valid, feature_angle: f64) -> (Vec<u32>, usize) {
    let least_cosine = feature_angle.clamp(LEAST_FEATURE_ANGLE, 180.0).to_radians().cos();
    // The margin keeps a regular prism whose bends equal the feature angle from being split by rounding.
    let least_cosine = least_cosine - 1e-5;
    let normals: Vec<_> =
        soup.faces.iter().map(|face| normal(soup.points(face.corners)).normalize_and_length()).collect();
    let label = |face: u32| soup.faces[face as usize].tags.into_iter().min();
    let (mut pieces, mut creases) = (Sets::new(soup.faces.len()), Vec::new());
    for [a, b] in edges.manifold().filter(|[a, b]| label(a.face) == label(b.face)) {
        let cosine = normals[a.face as usize].0.dot(normals[b.face as usize].0);
        if cosine * f64::from(-a.direction() * b.direction()) >= least_cosine {
            pieces.join(a.face, b.face);
        } else {
            creases.push(([a.face, b.face], soup.at(a.ends[0]).distance(soup.at(a.ends[1]))));
        }
    }
    let mut areas = vec![0.0; soup.faces.len()];
    normals.iter().zip(0..).for_each(|((_, length), face)| areas[pieces.find(face) as usize] += length / 2.0);
    let narrowest = NARROWEST * soup.bounds().diagonal();
    creases.retain(|&(faces, length)| faces.iter().any(|&face| areas[pieces.find(face) as usize] < narrowest * length));
    creases.sort_by(|a, b| b.1.total_cmp(&a.1));
    for ([a, b], length) in creases {
        let [a_area, b_area] = [a, b].map(|face| areas[pieces.find(face) as usize]);
        if a_area.min(b_area) < narrowest * length && pieces.find(a) != pieces.find(b) {
            pieces.join(a, b);
            areas[pieces.find(a) as usize] = a_area + b_area;
        }
    }
    pieces.numbered()
}
