//! The surface as the mesher refines it: facets, each with a constrained Delaunay triangulation of its own.
//!
//! ```text
//!      +-------o-------+        +     an input vertex
//!    / | .     ‖     . |        o     a Steiner point
//!   +  |   .   ‖   .   |        - |   a segment, or the part of one between two vertices: a subsegment
//!    \ |     . ‖ .     |        ‖     a seam: an edge inside a facet that is constrained for a while
//!      +-------o-------+        .     a free edge, which flips as the Delaunay property asks
//!
//!   Two facets: a triangle, and a rectangle of four triangles. All these triangles are subfacets.
//! ```
//!
//! All facets are in one [`Triangulation`](crate::triangles::Triangulation), each as a sheet of its own whose border
//! is its segments. Any number of facets may meet at a segment, and [`edge_table`] knows which do.
//! Embedded points and lines that are in no facet are listed beside them, as *loose* vertices and edges.
//!
//! One surface mesh lives through chamfering, refinement and recovery. What the filter and the chamfers take away
//! stays in it under another [`State`], so putting it back is only a change of label.
//!
//! # Invariants
//!
//! - The subfacets of a facet cover it exactly once, and turn as it faces.
//! - A subsegment is an edge of every facet on its segment.
//! - Every free edge is Delaunay within its facet, unless recovery has flipped it to agree with the tetrahedra.

mod edge_table;
mod edit;
mod facet_planes;
mod merge;
mod steiner;
mod structure;

pub(crate) use edit::Place;
pub(crate) use merge::facets_of;
pub(crate) use structure::{EdgeKind, FacetTriangle, State, SurfaceMesh};
