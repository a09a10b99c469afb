//! Remembers the edges that have had their try, so that the other tetrahedra around them do not try again.

use crate::complex::VolumeMesh;
use crate::kernel::{Vertex, ordered};
use crate::tets::{EDGES, Tet};

/// Tetrahedra come in an order in space, so those around an edge come close together, and a small table finds most.
const BITS: u32 = 12;
/// 2⁶⁴ over the golden ratio, which spreads neighbouring numbers over the table.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Each edge has one place, and takes it from the last that had it. So an edge may be forgotten, but none is invented.
pub(super) struct TriedEdges(Vec<[Vertex; 2]>);

impl TriedEdges {
    pub fn new() -> Self {
        Self(vec![[Vertex::NONE; 2]; 1 << BITS])
    }

    /// Whether an edge is due a try, which it then is no longer.
    #[inline]
    pub fn take(&mut self, ends: [Vertex; 2]) -> bool {
        let ends = ordered(ends);
        std::mem::replace(self.place(ends), ends) != ends
    }

    /// Makes the edges of new tetrahedra due again. Those are all whose rings have changed.
    pub fn renew(&mut self, mesh: &VolumeMesh, tets: &[Tet]) {
        for corners in tets.iter().map(|&tet| mesh.tets.corners(tet)) {
            for [i, j, ..] in EDGES {
                *self.place(ordered([corners[i], corners[j]])) = [Vertex::NONE; 2];
            }
        }
    }

    #[inline]
    fn place(&mut self, [a, b]: [Vertex; 2]) -> &mut [Vertex; 2] {
        let key = u64::from(a.0) << 32 | u64::from(b.0);
        &mut self.0[(key.wrapping_mul(SPREAD) >> (u64::BITS - BITS)) as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::Model;

    #[test]
    fn an_edge_is_due_once_for_each_change_of_its_ring() {
        let mut tried = TriedEdges::new();
        let [edge, far] = [[0, 1], [7, 8]].map(|ends| ends.map(Vertex));
        assert!(tried.take(edge) && tried.take(far) && !tried.take([edge[1], edge[0]]));
        tried.renew(&Model::ring(4, 1.0).mesh, &[Tet(0)]);
        assert!(tried.take(edge) && !tried.take(far));
    }
}
