//! A block: a copy of a part of the mesh, with vertices and tetrahedra numbered from zero.
//!
//! A face whose neighbour is in another block is labelled [`BLOCK_BORDER`]. No operation changes such a face, or moves
//! or removes its corners, so the same triangle is still there in both blocks when they are joined.

use crate::complex::VolumeMesh;
use crate::improve::editor::{BLOCK_BORDER, Work};
use crate::kernel::{FacetId, Vertex, rotated};
use crate::tets::{Tet, Tets};

pub(super) struct Block {
    pub work: Work,
    /// For each vertex that the block began with, its handle in the whole mesh.
    pub originals: Vec<Vertex>,
    /// The faces of the border that are subfacets of an interface, whose labels the border hides. Their corners are
    /// vertices of the whole mesh, with the least first.
    pub hidden_subfacets: Vec<([Vertex; 3], FacetId)>,
}

impl Block {
    /// Copies `tets`, in their order. `places` has the place of every tetrahedron in the list of its own block.
    pub fn extract(work: &Work, tets: &[Tet], places: &[Tet]) -> Self {
        let whole = &work.mesh;
        let mut mesh = with_room_to_grow(tets.len());
        let mut numbering = Numbering::new(whole.positions.len());
        let mut hidden_subfacets = Vec::new();
        for &tet in tets {
            let [a, b, c, d] = whole.tets.corners(tet);
            let copy = mesh.tets.add([numbering.local(a), numbering.local(b), numbering.local(c), numbering.local(d)]);
            mesh.labels.push(whole.labels[tet]);
            for (face, original) in copy.faces().zip(tet.faces()) {
                let other = whole.tets.across(original);
                if other.is_none() {
                    continue;
                }
                let place = places[other.tet()];
                let is_in_this_block = tets.get(place.index()) == Some(&other.tet());
                if !is_in_this_block {
                    let facet = mesh.facet_of(face);
                    if facet.is_some() {
                        hidden_subfacets.push((rotated(whole.tets.triangle(original)), facet));
                    }
                    mesh.set_facet(face, BLOCK_BORDER);
                } else if place < copy {
                    // The later of two neighbours links both.
                    mesh.tets.link(face, place.face(other.slot()));
                }
            }
        }
        let originals = numbering.originals;
        mesh.positions = originals.iter().map(|&vertex| whole.at(vertex)).collect();
        mesh.carriers = originals.iter().map(|&vertex| whole.carriers[vertex]).collect();
        let is_pending = originals.iter().map(|&vertex| work.is_pending[vertex]).collect();
        Self { work: Work { mesh, is_pending }, originals, hidden_subfacets }
    }
}

/// An empty mesh with room for some more than `tets` tetrahedra. A list that runs out of room doubles, and what it
/// leaves behind stays in the process.
fn with_room_to_grow(tets: usize) -> VolumeMesh {
    /// Flips and a few insertions fit into an eighth more, and into a fixed number more in a small block.
    const SPARE_DIVISOR: usize = 8;
    const LEAST_SPARE: usize = 256;
    let capacity = tets + tets / SPARE_DIVISOR + LEAST_SPARE;
    VolumeMesh { tets: Tets::with_capacity(capacity), labels: Vec::with_capacity(capacity), ..VolumeMesh::default() }
}

/// Numbers the vertices of a block in the order in which they are met.
struct Numbering {
    originals: Vec<Vertex>,
    /// For each vertex of the whole mesh, one more than its number here, or zero. Each block has this whole table, but
    /// zeroed pages cost nothing until they are touched.
    successors: Vec<u32>,
}

impl Numbering {
    fn new(vertices: usize) -> Self {
        Self { originals: Vec::new(), successors: vec![0; vertices] }
    }

    #[inline(always)]
    fn local(&mut self, original: Vertex) -> Vertex {
        let successor = &mut self.successors[original];
        if *successor == 0 {
            self.originals.push(original);
            *successor = self.originals.len() as u32;
        }
        Vertex(*successor - 1)
    }
}
