//! Closes whatever is still open, by filling holes.
//!
//! An open edge lacks as many faces as its imbalance says, all running along it the same way. Each face enters and
//! leaves each of its corners once, so at every vertex as many of these missing edges arrive as leave. They therefore
//! fall into loops, the *outlines* of the holes, and any triangulation of those closes the soup, whatever its shape.
//!
//! ```text
//!     ╲ │       │ ╱             ╲ │       │ ╱
//!    ── d ←──── c ──           ── d ───── c ──
//!       ↓ hole  ↑        →        │   ╱   │
//!    ── a ────→ b ──           ── a ───── b ──
//!     ╱ │       │ ╲             ╱ │       │ ╲
//! ```
//!
//! The outline of a loose sheet is such a loop too, and filling it would only cover the sheet with a second one. Such
//! a sheet is dropped.

use super::log::Log;
use crate::api::RepairKind;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::{area, normal};
use crate::kernel::{Triangle, Vertex};
use crate::surface::polygon::triangulate_polygon;
use crate::surface::soup::{EdgeUse, Edges, Face, Mark, Numbering, Sets, Side, Soup, imbalance};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A sheet whose only hole has this share of its own area encloses nothing to speak of.
pub(super) const BARE_SHEET: f64 = 0.9;
/// Along [`BENT_SHARE`] of the rim of an open end, the surface bends by more than the angle with this cosine: 30°.
const RIM_COSINE: f64 = 0.866;
const BENT_SHARE: f64 = 0.75;
/// The area of an open end is over this share of the square of its rim. A slot of 1 by 50 has about as much.
const LEAST_ROUNDNESS: f64 = 0.005;
/// At most this many of the open edges at a vertex are compared, so that a large fan does not take quadratic time.
const MOST_COMPARED: usize = 16;

/// An open edge, directed as the face that it lacks must run.
#[derive(Clone, Copy)]
struct OpenEdge {
    from: Vertex,
    to: Vertex,
    /// A face that it has.
    face: Triangle,
}

/// Faces that are connected by vertices.
#[derive(Clone, Default)]
struct Piece {
    area: f64,
    holes: usize,
    /// Whether it encloses nothing.
    is_bare: bool,
}

pub(super) fn fill_holes(soup: &mut Soup, log: &mut Log) {
    let outlines = outlines(soup);
    let faces_of_holes = fillings(soup, &outlines);

    let Numbering { set_of: piece_of, count } = connected_vertices(soup);
    let mut pieces = vec![Piece::default(); count];
    for face in &soup.faces {
        pieces[piece_of[face.corners[0]]].area += area(soup.points(face.corners));
    }
    for outline in &outlines {
        pieces[piece_of[outline[0].from]].holes += 1;
    }

    for (outline, new_faces) in outlines.iter().zip(faces_of_holes) {
        let piece = &mut pieces[piece_of[outline[0].from]];
        let (hole_area, place) = (area_of(soup, &new_faces), place_of(soup, outline));
        piece.is_bare = piece.holes == 1 && hole_area >= BARE_SHEET * piece.area;
        if piece.is_bare {
            log.add(RepairKind::SheetRemoved, 1);
            log.left_out.add(piece.area / log.area, place);
        } else {
            log.add_hole(hole_area, place);
        }
        soup.faces.extend(new_faces);
    }
    soup.faces.retain(|face| !pieces[piece_of[face.corners[0]]].is_bare);
    soup.merge_faces();
}

/// The area that filling the holes would add.
pub(super) fn hole_area(soup: &Soup) -> f64 {
    fillings(soup, &outlines(soup)).iter().map(|faces| area_of(soup, faces)).sum()
}

/// Fills the loops of edges that have a single face, where that `is_chosen`. Other open edges stay.
pub(super) fn fill_free_ends(soup: &mut Soup, is_chosen: &[bool], log: &mut Log) {
    let exits = open_edges_by_start(soup, |uses| uses.len() == 1 && is_chosen[uses[0].face]);
    let outlines = loops(soup, exits);
    for (outline, new_faces) in outlines.iter().zip(fillings(soup, &outlines)) {
        log.add_hole(area_of(soup, &new_faces), place_of(soup, outline));
        soup.faces.extend(new_faces);
    }
    soup.merge_faces();
}

fn area_of(soup: &Soup, faces: &[Face]) -> f64 {
    faces.iter().map(|face| area(soup.points(face.corners))).sum()
}

/// In the model's coordinates.
fn place_of(soup: &Soup, outline: &[OpenEdge]) -> DVec3 {
    soup.in_model(Bounds::of(outline.iter().map(|edge| soup.at(edge.from))).centre())
}

/// The faces that fill each hole. Those of an open end are marked as its cap.
fn fillings(soup: &Soup, outlines: &[Vec<OpenEdge>]) -> Vec<Vec<Face>> {
    let filling = |outline: &Vec<OpenEdge>| {
        let mut faces = triangulate(soup, outline);
        if is_open_end(soup, outline, &faces) {
            faces.iter_mut().for_each(|face| face.mark = Mark::Cap(outline[0].from.0));
        }
        faces
    };
    outlines.par_iter().map(filling).collect()
}

/// Whether a hole is the open end of a tube, and not a crack or a piece that is missing from a wall.
fn is_open_end(soup: &Soup, outline: &[OpenEdge], filling: &[Face]) -> bool {
    let across = filling.iter().map(|face| normal(soup.points(face.corners))).sum::<DVec3>() / 2.0;
    let length = |edge: &OpenEdge| soup.at(edge.from).distance(soup.at(edge.to));
    let is_bent = |edge: &&OpenEdge| {
        normal(soup.triangle(edge.face)).normalize_or_zero().dot(across.normalize_or_zero()) < RIM_COSINE
    };
    let rim: f64 = outline.iter().map(length).sum();
    across.length() > LEAST_ROUNDNESS * rim * rim
        && outline.iter().filter(is_bent).map(length).sum::<f64>() > BENT_SHARE * rim
}

fn connected_vertices(soup: &Soup) -> Numbering<usize> {
    let mut sets = Sets::new(soup.vertices.len());
    for &Face { corners: [a, b, c], .. } in &soup.faces {
        sets.join(a, b);
        sets.join(a, c);
    }
    sets.numbered()
}

/// The faces that fill a hole. All get the label of its first edge.
fn triangulate(soup: &Soup, outline: &[OpenEdge]) -> Vec<Face> {
    let points: Vec<_> = outline.iter().map(|edge| soup.at(edge.from)).collect();
    let tag = soup.faces[outline[0].face].tag(Side::Behind);
    let face = |corners: [u32; 3]| Face::new(corners.map(|corner| outline[corner as usize].from), tag);
    triangulate_polygon(&points).into_iter().map(face).collect()
}

fn outlines(soup: &Soup) -> Vec<Vec<OpenEdge>> {
    loops(soup, open_edges_by_start(soup, |_| true))
}

/// The edges as loops, none of which has a vertex twice.
///
/// A walk follows unused edges, and whenever it comes back to a vertex of its path, the loop since then is cut off.
/// Among all the open edges, it can get stuck only where it began, with nothing left of its path. Among some of them,
/// what is left is in no loop.
fn loops(soup: &Soup, mut exits: Vec<Vec<OpenEdge>>) -> Vec<Vec<OpenEdge>> {
    let mut outlines = Vec::new();
    let mut path = Vec::<OpenEdge>::new();
    let mut place_in_path = FxHashMap::default();
    for start in Vertex::range(soup.vertices.len()) {
        let mut here = start;
        while let Some(choice) = sharpest_turn(soup, path.last().map_or(here, |edge| edge.from), &exits[here]) {
            let edge = exits[here].swap_remove(choice);
            place_in_path.insert(here, path.len());
            path.push(edge);
            if let Some(&place) = place_in_path.get(&edge.to) {
                let outline = path.split_off(place);
                for edge in &outline {
                    place_in_path.remove(&edge.from);
                }
                outlines.push(outline);
            }
            here = edge.to;
        }
        for edge in path.drain(..) {
            place_in_path.remove(&edge.from);
        }
    }
    outlines
}

/// An edge is listed once for each face that it lacks.
fn open_edges_by_start(soup: &Soup, is_wanted: impl Fn(&[EdgeUse]) -> bool) -> Vec<Vec<OpenEdge>> {
    let mut exits = vec![Vec::new(); soup.vertices.len()];
    for uses in Edges::new(soup).iter().filter(|uses| is_wanted(uses)) {
        let excess = imbalance(uses, &soup.faces);
        let [a, b] = uses[0].ends;
        let (from, to) = if excess > 0 { (b, a) } else { (a, b) };
        let edge = OpenEdge { from, to, face: uses[0].face };
        exits[from].extend(std::iter::repeat_n(edge, excess.unsigned_abs() as usize));
    }
    exits
}

/// The index of the exit that turns back most sharply toward `previous`. That follows a crack, and not the outline of
/// the face next to it.
fn sharpest_turn(soup: &Soup, previous: Vertex, exits: &[OpenEdge]) -> Option<usize> {
    let here = soup.at(exits.first()?.from);
    let toward = |vertex: Vertex| (soup.at(vertex) - here).normalize_or_zero();
    let back = toward(previous);
    let cosines =
        exits.iter().enumerate().rev().take(MOST_COMPARED).map(|(index, edge)| (index, toward(edge.to).dot(back)));
    cosines.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::soup::Tag;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    fn filled(mut soup: Soup) -> (Soup, Log) {
        let mut log = Log::new(&soup);
        fill_holes(&mut soup, &mut log);
        assert!(soup.is_closed());
        (soup, log)
    }

    #[test]
    fn a_missing_side_comes_back_with_the_label_around_it() {
        let parts = [(object("whole"), &cube(2.0, 3.0)[..]), (object("open"), &cube(0.0, 1.0)[2..])];
        let (soup, log) = filled(welded(&labelled(&parts)));
        assert_eq!((soup.faces.len(), volume(&soup), log.count(RepairKind::HoleFilled)), (24, 2.0, 1));
        assert_eq!((soup.faces[23].tag(Side::Behind), log.large_holes.share), (Tag(1), 1.0 / 11.0));
    }

    #[test]
    fn a_flat_sheet_is_dropped_and_a_tray_gets_a_lid() {
        let with_depth = |depth: f64| filled(soup(&cuboid([0.0; 3], [1.0, 1.0, depth])[..10]));
        let (nothing, log) = with_depth(0.02);
        assert_eq!((nothing.faces.len(), log.count(RepairKind::SheetRemoved), log.left_out.share), (0, 1, 1.0));
        assert_near(volume(&with_depth(0.03).0), 0.03, 1e-15);
    }

    #[test]
    fn holes_that_touch_in_a_vertex_get_an_outline_each() {
        let mut triangles = cube(0.0, 1.0);
        // Of their corners these two have only the origin in common.
        let [first, second] = [triangles.remove(9), triangles.remove(0)];
        assert_eq!(first.iter().filter(|corner| second.contains(corner)).count(), 1);
        assert_eq!(Vec::from_iter(outlines(&soup(&triangles)).iter().map(Vec::len)), [3, 3]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn any_part_of_some_boxes_is_closed_by_simple_loops(
            boxes in grid_boxes(1..4),
            is_kept in proptest::collection::vec(proptest::bool::weighted(0.7), 36),
        ) {
            let mut soup = soup(&cuboids(&boxes));
            soup.faces = soup.face_handles().filter(|&face| is_kept[face]).map(|face| soup.faces[face]).collect();
            for outline in outlines(&soup) {
                let vertices: std::collections::BTreeSet<_> = outline.iter().map(|edge| edge.from).collect();
                prop_assert_eq!(vertices.len(), outline.len());
                prop_assert!((0..outline.len()).all(|i| outline[i].to == outline[(i + 1) % outline.len()].from));
            }
            prop_assert!(filled(soup).0.is_closed());
        }
    }
}
