//! Triangulates a polygon of the mesh's vertices within a facet, by cutting off one corner, an *ear*, at a time.
//!
//! The points of a segment are in line only up to rounding. Their carriers tell that no cut may run along it.

use crate::improve::editor::Editor;
use crate::kernel::explicit::orient2d;
use crate::kernel::geometry::normal;
use crate::kernel::{FacetId, Vertex, edges_of};

/// The polygon turns as the facet does, and so do the triangles. None if rounding has left no way.
pub(super) fn clip_ears(editor: &mut Editor, facet: FacetId, mut polygon: Vec<Vertex>) -> Option<Vec<[Vertex; 3]>> {
    let mut triangles = Vec::new();
    while polygon.len() >= 3 {
        let count = polygon.len();
        let ear_at = |tip: usize| [count - 1, 0, 1].map(|step| polygon[(tip + step) % count]);
        let mut tips: Vec<usize> = (0..count).collect();
        tips.sort_by_cached_key(|&tip| std::cmp::Reverse(roundness(editor, ear_at(tip)).to_bits()));
        let tip = tips.into_iter().find(|&tip| is_ear(editor, facet, ear_at(tip), &polygon))?;
        triangles.push(ear_at(tip));
        polygon.remove(tip);
    }
    Some(triangles)
}

/// In proportion to the height over the longest side.
fn roundness(editor: &Editor, corners: [Vertex; 3]) -> f64 {
    let shape = corners.map(|corner| editor.mesh.at(corner));
    normal(shape).length() / edges_of(shape).into_iter().map(|[a, b]| a.distance_squared(b)).fold(0.0, f64::max)
}

fn is_ear(editor: &mut Editor, facet: FacetId, ear @ [before, _, after]: [Vertex; 3], polygon: &[Vertex]) -> bool {
    let facet = &editor.context.facets[facet];
    let shape = ear.map(|corner| editor.mesh.at(corner));
    let is_outside = |&other: &Vertex| {
        let is_beyond =
            |[a, b]: [_; 2]| (orient2d(a, b, editor.mesh.at(other), facet.axis) * facet.facing).is_negative();
        ear.contains(&other) || edges_of(shape).into_iter().any(is_beyond)
    };
    if !facet.is_upright(shape) || !polygon.iter().all(is_outside) {
        return false;
    }
    let cut = [before, after];
    polygon.len() == 3
        || editor.segment_between(cut).is_none()
            && editor.mesh.tets.find_edge(cut, &mut editor.scratch.search).is_none()
}
