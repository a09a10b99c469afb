//! The check on connectivity that positive volumes make needless, except among flat and inverted tetrahedra.
//!
//! Where the old tetrahedra of an edit are sound, no other part of the mesh reaches into the space that they fill, so
//! an edge or a face that is new in that space is new in the mesh. Where rounding has flattened or inverted them, that
//! fails, and an edit could make a second copy of an edge or a face. This searches the mesh for one.

use crate::improve::editor::Editor;
use crate::kernel::Vertex;
use crate::tets::{EDGES, FACES, Tet, Tets};

/// Whether a new tetrahedron has an edge or a face that is in the mesh, but not in the `old` ones that it replaces.
pub(super) fn duplicates_an_edge_or_face(editor: &mut Editor, corners: [Vertex; 4], old: &[Tet]) -> bool {
    let tets = &mut editor.mesh.tets;
    let search = &mut editor.scratch.search;
    for [i, j, ..] in EDGES {
        let edge = [corners[i], corners[j]];
        if !is_part_of(tets, old, &edge) && tets.find_edge(edge, search).is_some() {
            return true;
        }
    }
    for face in FACES {
        let [a, b, c] = face.map(|slot| corners[slot]);
        // A face on the boundary is found from one side only.
        let mut is_in_mesh =
            |tets: &mut Tets| [[a, b, c], [a, c, b]].iter().any(|&side| tets.find_face(side, search).is_some());
        if !is_part_of(tets, old, &[a, b, c]) && is_in_mesh(tets) {
            return true;
        }
    }
    false
}

/// Whether one of the tetrahedra `among` has all of `vertices`.
fn is_part_of(tets: &Tets, among: &[Tet], vertices: &[Vertex]) -> bool {
    among.iter().any(|&tet| vertices.iter().all(|vertex| tets.corners(tet).contains(vertex)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::Model;

    #[test]
    fn an_edge_is_a_duplicate_only_if_it_is_elsewhere() {
        Model::ring(6, 1.0).edit(|editor| {
            let all: Vec<Tet> = editor.mesh.tets.iter().collect();
            // Vertices 2 to 7 are the hexagon, and the first tetrahedron is 0 1 2 3.
            assert!(!duplicates_an_edge_or_face(editor, [0, 2, 4, 6].map(Vertex), &all));
            assert!(!duplicates_an_edge_or_face(editor, [0, 1, 2, 3].map(Vertex), &all[..1]));
            assert!(duplicates_an_edge_or_face(editor, [0, 2, 4, 6].map(Vertex), &all[..1]));
        });
    }
}
