//! Finds what is around an edge.
//!
//! Seen from `b`, the edge `a b` is a point, and its tetrahedra are triangles around it, counter-clockwise:
//!
//! ```text
//!          closed                    open: the edge is on the boundary
//!
//!            v1                            v2-------v1
//!          / | \                          /  \  t1 /  \
//!         /t1|t0\                        / t2 \   / t0 \
//!      v2---a b---v0 = v4              v3------a b------v0
//!         \t2|t3/
//!          \ | /                     ti is tets[i], and vi is vertices[i].
//!            v3                      faces[i] is the line from the edge to vi.
//! ```

use super::handles::{Face, Tet};
use super::numbering::{EDGES, edge_between, slot_of};
use super::structure::Tets;
use crate::kernel::Vertex;
use smallvec::SmallVec;

/// Rings with up to this many vertices need no allocation. Most have about six.
const USUAL_RING: usize = 16;

/// The tetrahedra around an edge `a b`: `tets[i]` is `a b vertices[i] vertices[i + 1]`, and positive.
#[derive(Default)]
pub(crate) struct Ring {
    pub tets: SmallVec<[Tet; USUAL_RING]>,
    /// One more than `tets`. In a closed ring the last repeats the first.
    pub vertices: SmallVec<[Vertex; USUAL_RING]>,
    /// For each vertex, the face that it makes with the edge: the first as `tets[0]` has it, and each other as the
    /// tetrahedron before it does.
    pub faces: SmallVec<[Face; USUAL_RING]>,
}

impl Ring {
    pub fn is_closed(&self) -> bool {
        self.vertices.first() == self.vertices.last()
    }
}

/// A tetrahedron of a ring, with its two corners that are not on the edge, in the order that the ring turns.
#[derive(Clone, Copy)]
struct Wedge {
    tet: Tet,
    behind: Vertex,
    ahead: Vertex,
}

impl Tets {
    /// The tetrahedra around an edge of `start`. A closed ring begins with `start`, and an open one at the boundary.
    pub fn ring(&self, start: Tet, edge: [Vertex; 2]) -> Ring {
        let mut first = self.wedge(start, edge);
        let mut ring = Ring::default();
        loop {
            // Most rings are closed, so it pays to set out without looking back.
            let beyond_last = self.walk_round(first, &mut ring);
            let is_whole = beyond_last.is_some() || self.across(ring.faces[0]).is_none();
            if is_whole {
                debug_assert!(beyond_last.is_none() || ring.is_closed());
                return ring;
            }
            first = self.back_to_boundary(first);
            ring.tets.clear();
            ring.vertices.clear();
            ring.faces.clear();
        }
    }

    #[inline(always)]
    fn wedge(&self, tet: Tet, [a, b]: [Vertex; 2]) -> Wedge {
        let corners = self.corners(tet);
        let (i, j) = (slot_of(corners, a), slot_of(corners, b));
        // The table has each edge from its lesser slot. The other way, the ring turns the other way.
        let [.., k, l] = EDGES[edge_between(i, j)];
        let (behind, ahead) = if i < j { (corners[k], corners[l]) } else { (corners[l], corners[k]) };
        Wedge { tet, behind, ahead }
    }

    #[inline(always)]
    fn face_opposite(&self, tet: Tet, corner: Vertex) -> Face {
        tet.face(slot_of(self.corners(tet), corner))
    }

    /// Lists the wedges from `first` until the ring closes or ends. Returns the face across the last one: a face of
    /// `first`, or none.
    #[inline(always)]
    fn walk_round(&self, first: Wedge, ring: &mut Ring) -> Face {
        ring.vertices.push(first.behind);
        ring.faces.push(self.face_opposite(first.tet, first.ahead));
        let mut wedge = first;
        loop {
            let exit = self.face_opposite(wedge.tet, wedge.behind);
            ring.tets.push(wedge.tet);
            ring.vertices.push(wedge.ahead);
            ring.faces.push(exit);
            let entry = self.across(exit);
            if entry.is_none() || entry.tet() == first.tet {
                return entry;
            }
            wedge = Wedge { tet: entry.tet(), behind: wedge.ahead, ahead: self.apex(entry) };
        }
    }

    /// The first wedge of an open ring.
    #[inline(always)]
    fn back_to_boundary(&self, mut wedge: Wedge) -> Wedge {
        loop {
            let entry = self.across(self.face_opposite(wedge.tet, wedge.ahead));
            if entry.is_none() {
                return wedge;
            }
            wedge = Wedge { tet: entry.tet(), behind: self.apex(entry), ahead: wedge.behind };
        }
    }

    /// Whether more than `most` tetrahedra, which is at least 1, are around an edge of `start`. `others` are the slots
    /// of the two corners that are not on it.
    ///
    /// It lists nothing and stops early, so it is a cheap way to rule out an edge before calling [`Self::ring`].
    #[inline]
    pub fn ring_exceeds(&self, start: Tet, others: [usize; 2], most: usize) -> bool {
        let mut count = 1;
        // One way round and, if that meets the boundary, the other.
        for [exit, kept] in [others, [others[1], others[0]]] {
            let mut entry = self.across(start.face(exit));
            // The corner of `entry` that is not on the edge. The way out is opposite it.
            let mut behind = self.corners(start)[kept & 3];
            while entry.is_some() {
                if entry.tet() == start {
                    return false;
                }
                count += 1;
                if count > most {
                    return true;
                }
                let cell = &self.cells[entry.tet()];
                let ahead = cell.corners[entry.slot()];
                entry = cell.across[slot_of(cell.corners, behind) & 3];
                behind = ahead;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_points, seeded};
    use crate::tets::tests::{fan, grid, tetrahedralize};
    use proptest::prelude::*;

    const EDGE: [Vertex; 2] = [Vertex(0), Vertex(1)];

    #[test]
    fn a_closed_ring_begins_where_it_is_asked_to() {
        let ring = fan(3, 3).ring(Tet(1), EDGE);
        assert!(ring.is_closed());
        assert_eq!(ring.tets[..], [1, 2, 0].map(Tet));
        assert_eq!(ring.vertices[..], [3, 4, 2, 3].map(Vertex));
        assert_eq!(ring.faces[..], [Tet(1).face(3), Tet(1).face(2), Tet(2).face(2), Tet(0).face(2)]);
    }

    #[test]
    fn an_open_ring_runs_from_boundary_to_boundary_from_any_start() {
        let tets = fan(20, 21);
        for start in tets.iter() {
            let ring = tets.ring(start, EDGE);
            assert!(!ring.is_closed());
            assert!(ring.tets.into_iter().eq(Tet::range(20)));
            assert!(ring.vertices.into_iter().eq((2..23).map(Vertex)));
            assert!(tets.ring(start, [EDGE[1], EDGE[0]]).tets.into_iter().eq(Tet::range(20).rev()));
        }
    }

    #[test]
    fn rings_turn_the_positive_way() {
        let (delaunay, points) = tetrahedralize(grid(3).collect());
        for tet in delaunay.tets.iter() {
            let corners = delaunay.tets.corners(tet);
            for (a, b) in EDGES.into_iter().flat_map(|[i, j, ..]| [(corners[i], corners[j]), (corners[j], corners[i])])
            {
                let ring = delaunay.tets.ring(tet, [a, b]);
                assert_eq!(ring.is_closed(), a.min(b) < Vertex(27));
                assert!(ring.vertices.windows(2).all(|pair| points.orient3d([a, b, pair[0]], pair[1]).is_positive()));
                assert!(
                    ring.faces.iter().zip(&ring.vertices).all(|(&face, v)| delaunay.tets.triangle(face).contains(v))
                );
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn a_ring_is_as_long_as_a_scan_says(positions in grid_points(3, 1..10)) {
            let tets = tetrahedralize(positions).0.tets;
            for (start, [i, j, k, l]) in tets.iter().flat_map(|tet| EDGES.map(|edge| (tet, edge))) {
                let edge = [i, j].map(|slot| tets.corners(start)[slot]);
                let count = tets.iter().filter(|&tet| edge.iter().all(|end| tets.corners(tet).contains(end))).count();
                prop_assert_eq!(tets.ring(start, edge).tets.len(), count);
                for most in 1..=count {
                    prop_assert_eq!(tets.ring_exceeds(start, [k, l], most), count > most);
                }
            }
        }
    }
}
