//! Which part of the input a vertex lies on.
//!
//! Coordinates are rounded in the end, so they cannot say whether a Steiner point is on a segment or on a facet. Its
//! carrier does. It is set when the point is made, and never changes.

use crate::kernel::{FacetId, Vertex, ordered};

/// The smallest part of the input that holds a vertex. The vertex may move within it, and nowhere else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// The input vertex of this number, which never moves.
    Input(Vertex),
    /// The input segment between these input vertices, lesser first.
    Segment([Vertex; 2]),
    Facet(FacetId),
    /// No part of the surface.
    Space,
}

impl Carrier {
    /// The input segment that an edge would be part of, going by the carriers of its ends alone.
    /// Between two input vertices, the caller must know that there is a segment at all.
    #[inline]
    pub fn segment_between(ends: [Self; 2]) -> Option<[Vertex; 2]> {
        match ends {
            [Self::Input(a), Self::Input(b)] => Some(ordered([a, b])),
            [Self::Segment(one), Self::Segment(other)] => (one == other).then_some(one),
            [Self::Segment(segment), Self::Input(end)] | [Self::Input(end), Self::Segment(segment)] => {
                segment.contains(&end).then_some(segment)
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_is_on_a_segment_only_if_both_ends_are() {
        let [a, b, c] = [0, 1, 2].map(Vertex);
        let on_ab = Carrier::Segment([a, b]);
        assert_eq!(Carrier::segment_between([Carrier::Input(b), Carrier::Input(a)]), Some([a, b]));
        for other in [on_ab, Carrier::Input(a), Carrier::Input(b)] {
            assert_eq!(Carrier::segment_between([on_ab, other]), Some([a, b]));
            assert_eq!(Carrier::segment_between([other, on_ab]), Some([a, b]));
        }
        for other in [Carrier::Segment([a, c]), Carrier::Input(c), Carrier::Facet(FacetId(0)), Carrier::Space] {
            assert_eq!(Carrier::segment_between([on_ab, other]), None);
        }
    }
}
