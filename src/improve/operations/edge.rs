//! What an edge lies on, which decides how it may be removed or split.
//!
//! Edges have no labels. The answer is read off the constrained faces in the ring of tetrahedra around the edge. Seen
//! along the edge `e`, with `=` and `#` for the subfacets of two facets:
//!
//! ```text
//!      \ | /           \ | /           # | /           \ | /
//!     -- e --         == e ==            e ==         -- e ==
//!      / | \                                           / | \
//!      Space           Facet           Segment         Segment: the free border of an inner sheet
//! ```
//!
//! An edge of an embedded line is a segment whatever its ring shows.

use crate::improve::editor::{BLOCK_BORDER, Editor};
use crate::kernel::{FacetId, Vertex};
use crate::tets::Ring;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeCarrier {
    Space,
    /// The edge is between two subfacets of this facet, and no others.
    Facet(FacetId),
    /// The edge is a subsegment of the input segment between these input vertices.
    Segment([Vertex; 2]),
    /// The edge must stay as it is: it is on the border of the block or on a kept facet, or pinched, or a crease of no
    /// known segment.
    Locked,
}

impl EdgeCarrier {
    /// `ring` is the one around the edge between `ends`.
    pub fn of(editor: &Editor, ends: [Vertex; 2], ring: &Ring) -> Self {
        let labels = ring.faces[first_distinct_face(ring)..].iter().map(|&face| editor.mesh.facet_of(face));
        let mut facets = labels.filter(|facet| facet.is_some());
        let line = editor.is_line_edge(ends).then(|| editor.segment_between(ends)).flatten();
        let Some(first) = facets.next() else { return line.map_or(Self::Space, Self::Segment) };
        let mut count = 1;
        let mut is_one_facet = true;
        let locks = |facet| facet == BLOCK_BORDER || editor.is_kept(facet);
        let mut is_locked = locks(first);
        for facet in facets {
            count += 1;
            is_one_facet &= facet == first;
            is_locked |= locks(facet);
        }
        if is_locked || editor.is_pinched_edge(ends) {
            Self::Locked
        } else if count == 2 && is_one_facet && line.is_none() {
            Self::Facet(first)
        } else {
            editor.segment_between(ends).map_or(Self::Locked, Self::Segment)
        }
    }

    pub fn is_within_a_facet(self) -> bool {
        matches!(self, Self::Facet(_))
    }
}

/// The places in a ring whose faces are constrained, in order.
#[inline]
pub(super) fn constrained_places(editor: &Editor, ring: &Ring) -> SmallVec<[usize; 4]> {
    (first_distinct_face(ring)..ring.faces.len()).filter(|&place| editor.is_constrained(ring.faces[place])).collect()
}

/// A closed ring lists its first face again at the end, and it must count only once.
#[inline]
fn first_distinct_face(ring: &Ring) -> usize {
    usize::from(ring.is_closed())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, REGULAR, tet_at};

    fn carrier_of(model: &mut Model, ends: [usize; 2]) -> EdgeCarrier {
        model.edit(|editor| {
            let tet = tet_at(&editor.mesh, &ends).unwrap();
            let ends = ends.map(Vertex::new);
            EdgeCarrier::of(editor, ends, &editor.mesh.tets.ring(tet, ends))
        })
    }

    #[test]
    fn the_ring_tells_what_an_edge_lies_on() {
        assert_eq!(carrier_of(&mut Model::ring(4, 1.0), [0, 1]), EdgeCarrier::Space);
        let mut model = Model::split_regular(REGULAR[0].midpoint(REGULAR[1]));
        let segment = [Vertex(0), Vertex(1)];
        assert!(carrier_of(&mut model, [4, 2]).is_within_a_facet());
        assert_eq!(carrier_of(&mut model, [4, 1]), EdgeCarrier::Segment(segment));
        model.pinched_edges.insert(segment);
        assert_eq!(carrier_of(&mut model, [4, 1]), EdgeCarrier::Locked);
    }
}
