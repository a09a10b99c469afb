//! Finds the sheets of a soup, and turns the faces of each to agree.
//!
//! A *sheet* is faces of one weight that are connected by edges with no third face. Two faces agree if they run along
//! their common edge in opposite ways. A flood from one face carries its orientation through the sheet, and then the
//! lesser part, by area, is reversed.
//!
//! ```text
//!        c                  c
//!      ╱ ↺ ╲              ╱ ↺ ╲
//!     a ─── b     →      a ─── b
//!      ╲ ↻ ╱              ╲ ↺ ╱
//!        d                  d
//! ```
//!
//! A sheet that cannot be oriented, such as a Möbius strip, is left with a line of open edges, which is filled as a
//! hole.

use crate::kernel::Triangle;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::area;
use crate::surface::soup::{Edges, Groups, Soup};
use std::collections::VecDeque;

/// If this share of a sheet's area disagrees with the rest, its triangles say nothing about which side is outside.
const DOUBTFUL_SHARE: f64 = 0.25;

/// Faces of one weight that are connected by edges with no third face.
pub(super) struct Sheet {
    pub faces: Vec<Triangle>,
    pub area: f64,
    pub bounds: Bounds,
    /// How many of the faces have been reversed.
    pub reversed: usize,
    /// Whether so many disagreed that the sheet as a whole may be inside out.
    pub is_doubtful: bool,
}

/// A face across an edge within a sheet.
#[derive(Clone, Copy)]
struct Neighbour {
    face: Triangle,
    disagrees: bool,
}

/// The sheets, each made to face the way that most of its area did.
pub(super) fn oriented_sheets(soup: &mut Soup) -> Vec<Sheet> {
    let neighbours = neighbours(soup);
    // For each face that has been reached, whether it disagrees with the first of its sheet.
    let mut is_opposed = vec![None; soup.faces.len()];
    let mut sheets = Vec::new();
    for first in soup.face_handles() {
        if is_opposed[first].is_none() {
            let faces = flood(first, &neighbours, &mut is_opposed);
            sheets.push(follow_majority(soup, faces, |face| is_opposed[face] == Some(true)));
        }
    }
    sheets
}

fn neighbours(soup: &Soup) -> Groups<Triangle, Neighbour> {
    let edges = Edges::new(soup);
    let within_sheets = edges.manifold().filter(|[a, b]| soup.faces[a.face].weight == soup.faces[b.face].weight);
    let both_ways = within_sheets.flat_map(|[a, b]| {
        let disagrees = a.forward == b.forward;
        [(a.face, Neighbour { face: b.face, disagrees }), (b.face, Neighbour { face: a.face, disagrees })]
    });
    Groups::new(soup.faces.len(), both_ways)
}

/// The faces of one sheet, breadth first. Notes for each whether it is opposed to `first`.
fn flood(first: Triangle, neighbours: &Groups<Triangle, Neighbour>, is_opposed: &mut [Option<bool>]) -> Vec<Triangle> {
    let mut faces = Vec::new();
    let mut pending = VecDeque::from([(first, false)]);
    while let Some((face, opposed)) = pending.pop_front() {
        if is_opposed[face].is_none() {
            is_opposed[face] = Some(opposed);
            faces.push(face);
            pending.extend(neighbours.of(face).iter().map(|next| (next.face, opposed != next.disagrees)));
        }
    }
    faces
}

/// Reverses the faces that are opposed to the first, or else all the others, whichever have less area.
fn follow_majority(soup: &mut Soup, faces: Vec<Triangle>, is_opposed: impl Fn(Triangle) -> bool) -> Sheet {
    let area_of = |opposed: bool| {
        let own = faces.iter().filter(|&&face| is_opposed(face) == opposed);
        own.fold(0.0, |sum, &face| sum + area(soup.triangle(face)))
    };
    let (agreeing_area, opposed_area) = (area_of(false), area_of(true));
    let minority_is_opposed = opposed_area <= agreeing_area;
    let mut reversed = 0;
    for &handle in faces.iter().filter(|&&face| is_opposed(face) == minority_is_opposed) {
        let face = &mut soup.faces[handle];
        if face.weight == 0 {
            // An interface has a body on each side, so there is nothing to mend, and its labels must stay where they
            // are.
            *face = face.turned();
        } else {
            face.reverse();
            reversed += 1;
        }
    }
    let area = agreeing_area + opposed_area;
    let bounds = Bounds::of(faces.iter().flat_map(|&face| soup.triangle(face)));
    let is_doubtful = reversed > 0 && agreeing_area.min(opposed_area) > DOUBTFUL_SHARE * area;
    Sheet { faces, area, bounds, reversed, is_doubtful }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    #[test]
    fn an_edge_with_a_third_face_ends_a_sheet() {
        let mut pair = soup(&[cube(0.0, 1.0), cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0])].concat());
        assert_eq!(Vec::from_iter(oriented_sheets(&mut pair).iter().map(|sheet| sheet.area)), [5.0, 1.0, 5.0]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn a_cube_faces_the_way_of_most_of_its_triangles(
            wrong in proptest::sample::subsequence(Vec::from_iter(0..12), 0..=12),
        ) {
            let mut soup = soup(&cube(0.0, 1.0));
            for &face in &wrong {
                soup.faces[Triangle(face)].reverse();
            }
            let [sheet] = &oriented_sheets(&mut soup)[..] else { panic!("a cube is one sheet") };
            let minority = wrong.len().min(12 - wrong.len());
            prop_assert!(soup.is_closed());
            prop_assert_eq!((sheet.reversed, sheet.is_doubtful), (minority, minority > 3));
            if minority < 6 {
                prop_assert_eq!(volume(&soup), if wrong.len() < 6 { 1.0 } else { -1.0 });
            }
        }
    }
}
