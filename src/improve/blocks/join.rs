//! Joins edited blocks into one mesh.
//!
//! Old vertices keep their handles. New vertices, and all tetrahedra, are numbered block by block, so the result does
//! not depend on which thread finished first. The faces of the borders find their partners by their corners.

use super::block::Block;
use crate::complex::VolumeMesh;
use crate::improve::editor::{BLOCK_BORDER, Work};
use crate::kernel::{FacetId, Vertex, rotated};
use crate::tets::{Face, Tet, Tets};
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::mem::take;

/// Puts `blocks` back into the mesh that they were cut from, which has kept its vertices and has no tetrahedra.
/// Each list of a block is freed as soon as it is copied, since memory is tight on large meshes.
pub(super) fn join(work: &mut Work, mut blocks: Vec<Block>) {
    debug_assert!(work.mesh.tets.slots() == 0 && work.mesh.labels.is_empty());
    work.is_pending.fill(false);
    for block in &mut blocks {
        move_vertices(work, block);
    }
    let whole = &mut work.mesh;
    let border = move_labels(whole, &mut blocks);
    let parts: Vec<_> = blocks.iter().map(|block| (&block.work.mesh.tets, &block.originals[..])).collect();
    whole.tets = Tets::concatenate(&parts);
    let hidden_subfacets = blocks.into_iter().flat_map(|block| block.hidden_subfacets).collect();
    sew(whole, &border, &hidden_subfacets);
}

/// Gives the new vertices of a block handles in the whole mesh, and copies the positions of all.
fn move_vertices(work: &mut Work, block: &mut Block) {
    let whole = &mut work.mesh;
    let first_new = whole.carriers.len();
    whole.carriers.extend(&block.work.mesh.carriers[block.originals.len()..]);
    let count = whole.carriers.len();
    block.originals.extend((first_new..count).map(Vertex::new));
    whole.positions.resize(count, DVec3::ZERO);
    work.is_pending.resize(count, false);
    for (local, position) in Vertex::enumerate(take(&mut block.work.mesh.positions)) {
        let original = block.originals[local];
        whole.positions[original] = position;
        work.is_pending[original] |= block.work.is_pending[local];
    }
}

/// Lists the labels in the order that the tetrahedra will have. Returns the faces of the borders, in that numbering.
fn move_labels(whole: &mut VolumeMesh, blocks: &mut [Block]) -> Vec<Face> {
    whole.labels.reserve_exact(blocks.iter().map(|block| block.work.mesh.tets.len()).sum());
    let mut border = Vec::new();
    for block in blocks {
        let mesh = &mut block.work.mesh;
        for (local, label) in Tet::enumerate(take(&mut mesh.labels)) {
            if mesh.tets.exists(local) {
                let tet = Tet::new(whole.labels.len());
                border.extend(tet.faces().filter(|face| label.facets[face.slot()] == BLOCK_BORDER));
                whole.labels.push(label);
            }
        }
    }
    border
}

/// Links the faces of the borders in pairs, and gives them their true labels back.
fn sew(whole: &mut VolumeMesh, border: &[Face], hidden_subfacets: &FxHashMap<[Vertex; 3], FacetId>) {
    let mut unpaired: FxHashMap<[Vertex; 3], Face> = FxHashMap::default();
    for &face in border {
        let [a, b, c] = whole.tets.triangle(face);
        let triangle = rotated([a, b, c]);
        if let Some(partner) = unpaired.remove(&rotated([a, c, b])) {
            whole.tets.link(face, partner);
        } else {
            unpaired.insert(triangle, face);
        }
        whole.set_facet(face, hidden_subfacets.get(&triangle).copied().unwrap_or(FacetId::NONE));
    }
    debug_assert!(unpaired.is_empty(), "an edit has changed the border of its block");
}
