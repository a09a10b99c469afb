//! Weighs open pieces that close several cells between them, where each wall is given only once.
//!
//! Such pieces meet three or more to an edge, at *junctions*, and the way that each faces means nothing. So every cell
//! that they enclose is solid: a face with the outside on one side gets weight 1, and any other is an interface.
//!
//! ```text
//!   ┌─ a ─┬─ b ─┬─ c ─┐          ┌─ 1 ─┬─ 1 ─┬─ 1 ─┐
//!   │     d     e     │    →     │     0     0     │        The numbers are weights.
//!   └─ a ─┴─ b ─┴─ c ─┘          └─ 1 ─┴─ 1 ─┴─ 1 ─┘
//! ```

use super::holes::fill_free_ends;
use super::log::Log;
use crate::api::RepairKind;
use crate::kernel::Triangle;
use crate::kernel::geometry::normal;
use crate::surface::regions::{Shell, Shells};
use crate::surface::soup::{EdgeUse, Edges, Face, Mark, Numbering, Side, Soup};

/// The faces of each sheet must agree already. Returns whether there were any such pieces.
pub(super) fn weigh_walls(soup: &mut Soup, log: &mut Log) -> bool {
    let has_junction = faces_with_junction(soup, &Edges::new(soup));
    if !has_junction.contains(&true) {
        return false;
    }
    fill_free_ends(soup, &has_junction, log);

    let edges = Edges::new(soup);
    let Numbering { set_of: component_of, count } = edges.components(soup);
    let mut is_walled = vec![false; count];
    for uses in edges.iter().filter(|uses| is_junction(soup, uses)) {
        is_walled[component_of[uses[0].face]] = true;
    }
    // With an edge left free, the inside cannot be told from the outside.
    for uses in edges.iter().filter(|uses| uses.len() == 1) {
        is_walled[component_of[uses[0].face]] = false;
    }
    let shells = Shells::new(soup, &edges);
    let outer_shells = outer_shells(soup, &shells, &component_of, count);
    for face in soup.face_handles().filter(|&face| is_walled[component_of[face]]) {
        let is_outer = shells.beside[face].map(|shell| shell == outer_shells[component_of[face]]);
        weigh(&mut soup.faces[face], is_outer, log);
    }
    true
}

/// Whether differently labelled faces meet at an edge in a way that no turning of them can close.
fn is_junction(soup: &Soup, uses: &[EdgeUse]) -> bool {
    let faces = || uses.iter().map(|edge| &soup.faces[edge.face]);
    let is_odd = faces().filter(|face| face.weight != 0).count() % 2 == 1;
    uses.len() > 2 && is_odd && faces().any(|face| face.tags != soup.faces[uses[0].face].tags)
}

/// For each face, whether edges connect it with a junction.
fn faces_with_junction(soup: &Soup, edges: &Edges) -> Vec<bool> {
    let Numbering { set_of: component_of, count } = edges.components(soup);
    let mut has_junction = vec![false; count];
    for uses in edges.iter().filter(|uses| is_junction(soup, uses)) {
        has_junction[component_of[uses[0].face]] = true;
    }
    component_of.into_iter().map(|component| has_junction[component]).collect()
}

/// For each component, the shell that looks outward. It alone encloses a negative volume.
fn outer_shells(soup: &Soup, shells: &Shells, component_of: &[usize], count: usize) -> Vec<Shell> {
    let origin = soup.bounds().centre();
    let mut volumes = vec![0.0; shells.count];
    for (face, &[behind, front]) in Triangle::enumerate(&shells.beside) {
        let triangle = soup.triangle(face);
        let cone = (triangle[0] - origin).dot(normal(triangle));
        volumes[behind] += cone;
        volumes[front] -= cone;
    }
    let mut outer = vec![Shell::AT_INFINITY; count];
    for (face, beside) in Triangle::enumerate(&shells.beside) {
        let least = &mut outer[component_of[face]];
        *least =
            beside.iter().fold(*least, |least, &shell| if volumes[shell] < volumes[least] { shell } else { least });
    }
    outer
}

/// `is_outer` tells which sides of the face look outward.
fn weigh(face: &mut Face, is_outer: [bool; 2], log: &mut Log) {
    let is_interface = is_outer[Side::Behind] == is_outer[Side::Front];
    if is_interface {
        log.add(RepairKind::WallShared, usize::from(face.weight != 0));
    } else if is_outer[Side::Behind] {
        face.reverse();
        log.add(RepairKind::TriangleFlipped, 1);
    }
    face.weight = i32::from(!is_interface);
    face.mark = face.mark.min(Mark::Wall);
}
