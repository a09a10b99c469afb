//! What the stages hand on: a constrained Delaunay triangulation that knows the domain's segments.
//!
//! ```text
//!   o=====x=====x=====o      o  an input vertex           ==  a subsegment: a constrained edge, and a stretch of
//!   ‖  \  |   /   \   ‖      x  a vertex on a segment         one segment, which runs from o to o
//!   ‖     * ------- * ‖      *  a free vertex
//!   ‖  /     \    /  \‖                                   A part is the triangles that reach one another without
//!   o==========x======o      x and * are Steiner points.  crossing a subsegment. This drawing is one part.
//! ```
//!
//! [`Cdt`] is the triangles and their points, and a [`Cavity`] inserts a point into it. [`Graph`] adds the segments.

mod cavity;
mod cdt;
mod graph;
mod scale;

pub(super) use cavity::Cavity;
#[cfg(test)]
pub(super) use cdt::FRAME_VERTICES;
pub(super) use cdt::{Cdt, PartId};
pub(super) use graph::{Carrier, Graph, Part, Patch, Segment, SegmentId};
pub(super) use scale::Scale;
