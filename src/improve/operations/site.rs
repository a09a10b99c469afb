//! A point that is to be inserted: where it is, what it lies on, and which tetrahedra must go for it.
//!
//! ```text
//!         in space             on a subfacet               on an edge
//!           /\                      /\                       \ s|s /
//!          /s \                    /s \                     ==== • ====        s: the seeds
//!         / •  \               ===+=•==+===                  / s|s \
//!        +------+                  \s /
//! ```

use super::edge::{EdgeCarrier, constrained_places};
use crate::complex::Carrier;
use crate::improve::editor::{BLOCK_BORDER, Editor};
use crate::kernel::{FacetId, Vertex};
use crate::tets::{Face, Ring, Tet};
use glam::DVec3;
use smallvec::{SmallVec, smallvec};

#[derive(Clone)]
pub(super) struct Site {
    pub position: DVec3,
    pub carrier: Carrier,
    /// The facets that the point is on: none in space, and all that meet there on a segment.
    pub facets: SmallVec<[FacetId; 4]>,
    /// The tetrahedra that the cavity starts from, and never gives back.
    pub seeds: SmallVec<[Tet; 16]>,
}

impl Site {
    /// A point that is to replace `seed`. It need not be inside it.
    pub fn in_space(position: DVec3, seed: Tet) -> Self {
        Self { position, carrier: Carrier::Space, facets: SmallVec::new(), seeds: smallvec![seed] }
    }

    /// The point of a subfacet's facet that is nearest to `position`.
    pub fn on_subfacet(editor: &Editor, subfacet: Face, position: DVec3) -> Self {
        let facet = editor.mesh.facet_of(subfacet);
        debug_assert!(facet.is_some() && facet != BLOCK_BORDER);
        let carrier = Carrier::Facet(facet);
        let sides = [subfacet, editor.mesh.tets.across(subfacet)];
        Self {
            position: editor.context.project(carrier, position),
            carrier,
            facets: smallvec![facet],
            seeds: sides.into_iter().filter(|side| side.is_some()).map(Face::tet).collect(),
        }
    }

    /// A point of the edge between `ends`, whose ring is given. None if the edge is locked.
    pub fn on_edge(editor: &Editor, ends: [Vertex; 2], ring: &Ring, position: DVec3) -> Option<Self> {
        let carrier = match EdgeCarrier::of(editor, ends, ring) {
            EdgeCarrier::Space => Carrier::Space,
            EdgeCarrier::Facet(facet) => Carrier::Facet(facet),
            EdgeCarrier::Segment(segment) => Carrier::Segment(segment),
            EdgeCarrier::Locked => return None,
        };
        let subfacets = constrained_places(editor, ring).into_iter().map(|place| ring.faces[place]);
        Some(Self {
            position: editor.context.project(carrier, position),
            carrier,
            facets: subfacets.map(|face| editor.mesh.facet_of(face)).collect(),
            seeds: ring.tets.clone(),
        })
    }

    /// The midpoint of an edge of `tet`. None if the edge is locked.
    pub fn at_midpoint(editor: &Editor, tet: Tet, ends @ [a, b]: [Vertex; 2]) -> Option<Self> {
        let mesh = &editor.mesh;
        Self::on_edge(editor, ends, &mesh.tets.ring(tet, ends), mesh.at(a).midpoint(mesh.at(b)))
    }

    /// Whether the point is between the ends of an edge, on the same segment, so that the edge may go.
    pub fn splits(&self, editor: &Editor, ends: [Vertex; 2]) -> bool {
        let [a, b] = ends.map(|end| editor.mesh.at(end) - self.position);
        editor.segment_between(ends).map(Carrier::Segment) == Some(self.carrier) && a.dot(b) < 0.0
    }

    /// Whether the point is on the facet of this label, so that its cavity may cross and replace subfacets of it.
    #[inline]
    pub fn is_on(&self, facet: FacetId) -> bool {
        self.facets.contains(&facet)
    }
}
