//! The star of a vertex: the tetrahedra that have it. Their faces opposite the vertex are its *link*.
//!
//! Gathering a star is much of the work of a collapse and of a smoothing step, so one gathering serves both.

use crate::improve::editor::Editor;
use crate::kernel::Vertex;
use crate::tets::{Face, Tet};
use glam::DVec3;

/// The star of a vertex that may move or go.
///
/// It holds the editor, so nothing else can edit the mesh or the scratch lists while it lives. Those have the link
/// twice, in the same order: as faces in `scratch.link`, and as bases in `scratch.star`. A star is good for one edit.
pub(in crate::improve) struct VertexStar<'e, 'a> {
    pub(super) editor: &'e mut Editor<'a>,
    pub(super) vertex: Vertex,
    /// Where the vertex was, and what the tetrahedra cost, when they were gathered.
    pub(super) position: DVec3,
    pub(super) cost: f64,
    /// How many of them had a face angle under the target.
    pub(super) narrow_tets: u32,
}

impl<'e, 'a> VertexStar<'e, 'a> {
    /// None if the vertex is fixed, or is not in the mesh.
    #[inline]
    pub fn gather(editor: &'e mut Editor<'a>, vertex: Vertex) -> Option<Self> {
        if !editor.is_movable(vertex) {
            return None;
        }
        let Editor { mesh, scratch, context, .. } = editor;
        let position = mesh.at(vertex);
        scratch.star.load(&mesh.positions, position, |bases| mesh.tets.link_of(vertex, &mut scratch.link, bases));
        let cost = scratch.star.cost(&context.objective, &mesh.positions, position);
        let narrow_tets = scratch.star.last_narrow_tets();
        Some(Self { editor, vertex, position, cost, narrow_tets })
    }

    /// The tetrahedra that were gathered. After a collapse, some of them are gone.
    #[inline]
    pub fn tets(&self) -> impl Iterator<Item = Tet> {
        self.editor.scratch.link.iter().copied().map(Face::tet)
    }

    /// Moves the vertex to the position that the star has tried last. A notable move gives its neighbours another turn.
    #[inline]
    pub(super) fn move_to(&mut self, position: DVec3, is_notable: bool) {
        let editor = &mut *self.editor;
        editor.announce_change_of_star();
        editor.mesh.positions[self.vertex] = position;
        for index in 0..editor.scratch.link.len() {
            let tet = editor.scratch.link[index].tet();
            if is_notable {
                editor.note_change(tet);
            }
            editor.set_cost(tet, editor.scratch.star.last_cost(index, position));
        }
    }

    /// Whether the vertex has neither moved nor gone since it was gathered.
    pub(super) fn is_current(&self) -> bool {
        let mesh = &self.editor.mesh;
        mesh.at(self.vertex) == self.position && mesh.tets.incident_tet(self.vertex).is_some()
    }
}
