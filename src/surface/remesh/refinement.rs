//! Which triangles refinement works on, and which edge it splits for each.

use super::remesher::Remesher;
use super::sheets::Sheets;
use crate::kernel::{Triangle, Vertex, edges_of};

/// A point encroaches on an edge if it sees its ends at an angle with a lesser cosine than this, which is 107°.
const ENCROACHING_COSINE: f64 = -0.3;
/// A smaller difference between two bends is rounding noise.
const LEAST_BEND: f64 = 1e-4;

/// The length of the longest edge of a triangle, if it exists and is to be split.
pub(super) fn length_if_poor(remesher: &Remesher, triangle: Triangle, most_penalty: f64) -> Option<f64> {
    let sheets = &remesher.sheets;
    let face = Some(&sheets.faces[triangle]).filter(|face| face.exists())?;
    let (_, length) = sheets.longest_edge(triangle);
    (face.penalty > most_penalty || remesher.walls.is_too_long(sheets.shape(triangle), face.source)).then_some(length)
}

/// The edge to halve for a poor triangle.
///
/// A point close beside an edge that no flip may remove would only make narrower triangles. So, as in Delaunay
/// refinement, such an edge is split in its place. Without that, a cylinder of needles gets ten times the points.
pub(super) fn edge_to_split(sheets: &Sheets, triangle: Triangle) -> [Vertex; 2] {
    let edge = terminal_edge(sheets, triangle);
    let middle = sheets.at(edge[0]).midpoint(sheets.at(edge[1]));
    let is_encroached = |ends: &[Vertex; 2]| {
        let [a, b] = ends.map(|end| sheets.at(end) - middle);
        a.dot(b) < ENCROACHING_COSINE * a.length() * b.length()
    };
    let sides = sheets.triangles_on(edge).flat_map(|triangle| edges_of(sheets.faces[triangle].corners));
    let firmer = |best, side| if firmness(sheets, side) > firmness(sheets, best) + LEAST_BEND { side } else { best };
    sides.filter(is_encroached).fold(edge, firmer)
}

/// Follows longest edges from a triangle until one is the longest on both its sides, or on a curve (Rivara 1997).
fn terminal_edge(sheets: &Sheets, triangle: Triangle) -> [Vertex; 2] {
    let (mut edge, mut length) = sheets.longest_edge(triangle);
    while sheets.curve_on(edge).is_none() {
        let mut next = sheets.triangles_on(edge).map(|other| sheets.longest_edge(other));
        let Some(longer) = next.find(|&(_, other)| other > length) else { break };
        (edge, length) = longer;
    }
    edge
}

/// How unlikely an edge is to flip: from 0 if it is flat to 2 if it is folded back, and more on a curve.
fn firmness(sheets: &Sheets, ends: [Vertex; 2]) -> f64 {
    let mut normals = sheets.triangles_on(ends).map(|triangle| sheets.faces[triangle].normal);
    match (sheets.curve_on(ends), normals.next(), normals.next()) {
        (None, Some(one), Some(other)) => 1.0 - one.dot(other),
        _ => 3.0,
    }
}
