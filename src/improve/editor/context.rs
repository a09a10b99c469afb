//! What no edit changes: the input that vertices must stay on, and the objective.

use super::cancellation::Cancellation;
use crate::complex::{Carrier, Facet};
use crate::improve::objective::Objective;
use crate::kernel::Vertex;
use crate::kernel::geometry::parameter_on_line;
use glam::DVec3;
use rustc_hash::FxHashSet;

/// All threads share one. Its vertices are those of the input, as in a [`Carrier`], and not those of a block.
#[derive(Clone, Copy)]
pub(in crate::improve) struct Context<'a> {
    pub objective: Objective<'a>,
    /// Whether [`super::Editor::spoils_faces`] applies. It does not while size bounds are being met.
    pub keeps_face_angles: bool,
    /// If a point fails with a cavity of more tetrahedra than this, none of those gets a point of its own. They are in a
    /// fan of needles, whose spheres all hold each other's points.
    pub large_cavity: usize,
    pub facets: &'a [Facet],
    /// The positions of the input's vertices.
    pub input: &'a [DVec3],
    /// The input edges along which two parts of the solid touch. A walk around such an edge stays within one part, so
    /// an edit there would leave the other part behind. They are not edited at all.
    pub pinched_edges: &'a FxHashSet<[Vertex; 2]>,
    /// The ends of those edges.
    pub pinched_ends: &'a FxHashSet<Vertex>,
    /// The input edges that are parts of embedded lines. No label of a face shows them, so operations have to ask.
    pub line_edges: &'a FxHashSet<[Vertex; 2]>,
    pub cancellation: &'a Cancellation<'a>,
}

impl Context<'_> {
    /// The usual [`Self::large_cavity`].
    pub const LARGE_CAVITY: usize = 120;

    /// The point of `carrier` that is nearest to `position`, up to rounding.
    ///
    /// It is found from the input alone, so rounding errors do not add up however often a vertex moves.
    #[inline]
    pub fn project(&self, carrier: Carrier, position: DVec3) -> DVec3 {
        match carrier {
            Carrier::Space => position,
            Carrier::Facet(facet) => self.facets[facet].project(position),
            Carrier::Segment(ends) => {
                let [a, b] = ends.map(|end| self.input[end]);
                a + (b - a) * parameter_on_line(position, a, b)
            }
            Carrier::Input(vertex) => self.input[vertex],
        }
    }

    /// Whether the vertices on this carrier are on a pinched edge.
    #[inline]
    pub fn is_pinched(&self, carrier: Carrier) -> bool {
        if self.pinched_edges.is_empty() {
            return false;
        }
        match carrier {
            Carrier::Input(vertex) => self.pinched_ends.contains(&vertex),
            Carrier::Segment(ends) => self.pinched_edges.contains(&ends),
            Carrier::Facet(_) | Carrier::Space => false,
        }
    }
}
