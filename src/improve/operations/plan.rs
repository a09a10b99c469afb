//! Swaps a set of tetrahedra for another on the same vertices, and keeps the labels right. All flips end here.
//!
//! The two sets have the same outer faces, which keep their neighbours and their facets. The exception is a flip within
//! a facet: two subfacets go, and the caller names the two that take their place.
//!
//! Such a flip may *peel* a tetrahedron that rounding has left lying flat on the facet, with both old subfacets as its
//! faces. Nothing takes its place, so the new subfacets are faces of its neighbours. In section:
//!
//! ```text
//!        \  p  |  q  /            \  p  |  q  /
//!         \  _.+._  /      →       \  _=+=_  /         The flat tetrahedron f goes, and uncovers faces of p and q.
//!      ====+===f===+====        ====+=     =+====
//! ```

use super::duplicates::duplicates_an_edge_or_face;
use crate::complex::TetLabel;
use crate::improve::editor::Editor;
use crate::improve::objective::FLAT;
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::tets::{Face, Tet, Tets};
use smallvec::SmallVec;

/// The tetrahedra that an edit would make.
#[derive(Default)]
pub(super) struct Plan {
    pub tets: SmallVec<[NewTet; 16]>,
}

#[derive(Clone, Copy)]
pub(super) struct NewTet {
    pub corners: [Vertex; 4],
    pub region: RegionId,
}

/// A triangle that is to lie in a facet. Its corners may be in any order.
pub(super) struct NewSubfacet {
    pub corners: [Vertex; 3],
    pub facet: FacetId,
}

impl NewSubfacet {
    fn is(&self, tets: &Tets, face: Face) -> bool {
        let triangle = tets.triangle(face);
        self.corners.iter().all(|corner| triangle.contains(corner))
    }
}

impl Plan {
    /// Replaces `old` by the planned tetrahedra, which the caller has found to be positive, and lists those in
    /// `editor.created`. Returns false, and changes nothing, if the mesh would have an edge, face or subfacet twice.
    pub fn carry_out(&self, editor: &mut Editor, old: &[Tet], subfacets: &[NewSubfacet]) -> bool {
        let is_among_flat_tets = editor.total_cost(old) >= FLAT;
        if is_among_flat_tets && self.tets.iter().any(|new| duplicates_an_edge_or_face(editor, new.corners, old)) {
            return false;
        }
        if editor.spoils_faces(old, self.tets.iter().map(|new| editor.mesh.shape_of(new.corners))) {
            return false;
        }
        let Some(uncovered) = faces_uncovered_by_peeling(editor, old, subfacets) else { return false };
        editor.announce_change(old.iter().copied());
        self.swap_tets(editor, old);
        for &face in &uncovered {
            editor.note_change(face.tet());
            // The peeled tetrahedron may have been the one by which these vertices were found.
            for vertex in editor.mesh.tets.triangle(face) {
                editor.mesh.tets.set_incident_tet(vertex, face.tet());
            }
        }
        for subfacet in subfacets {
            let created_faces = editor.created.iter().copied().flat_map(Tet::faces);
            let found =
                uncovered.iter().copied().chain(created_faces).find(|&face| subfacet.is(&editor.mesh.tets, face));
            if let Some(face) = found {
                editor.set_facet_on_both_sides(face, subfacet.facet);
            }
        }
        true
    }

    /// Changes the connectivity, and hands the labels of the outer faces on.
    fn swap_tets(&self, editor: &mut Editor, old: &[Tet]) {
        let corners: SmallVec<[[Vertex; 4]; 16]> = self.tets.iter().map(|new| new.corners).collect();
        let mut outer_faces: SmallVec<[(Face, FacetId); 16]> = SmallVec::new();
        let labels = &editor.mesh.labels;
        editor.mesh.tets.replace(old, &corners, &mut editor.created, |face, former| {
            outer_faces.push((face, labels[former.tet()].facets[former.slot()]));
        });
        for (index, new) in self.tets.iter().enumerate() {
            editor.adopt(editor.created[index], TetLabel { facets: [FacetId::NONE; 4], region: new.region });
        }
        for (face, facet) in outer_faces {
            editor.mesh.set_facet(face, facet);
        }
    }
}

/// The new subfacets that are faces of `old` already, as the neighbours have them. None if one is constrained already.
fn faces_uncovered_by_peeling(editor: &Editor, old: &[Tet], subfacets: &[NewSubfacet]) -> Option<SmallVec<[Face; 2]>> {
    let tets = &editor.mesh.tets;
    let mut uncovered = SmallVec::new();
    for face in old.iter().copied().flat_map(Tet::faces) {
        if subfacets.iter().any(|subfacet| subfacet.is(tets, face)) {
            if editor.is_constrained(face) {
                return None;
            }
            uncovered.push(tets.across(face));
        }
    }
    Some(uncovered)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::Model;

    #[test]
    fn among_flat_tetrahedra_a_plan_that_duplicates_an_edge_is_refused() {
        Model::ring(6, 1.0).edit(|editor| {
            // The first tetrahedron is 0 1 2 3, and the edge 0 4 belongs to others.
            editor.set_cost(Tet(0), FLAT as f32);
            let mut plan = Plan::default();
            plan.tets.push(NewTet { corners: [0, 1, 2, 4].map(Vertex), region: RegionId(0) });
            assert!(!plan.carry_out(editor, &[Tet(0)], &[]));
        });
    }
}
