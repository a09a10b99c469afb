//! Makes the constrained Delaunay tetrahedralization valid in f64, meets the size bounds, and improves the elements.
//!
//! Improvement is hill climbing. Each tetrahedron has a cost, and a small local edit is made if it lowers the sum.
//! Single edits cannot find their way out of a raw CDT, so Delaunay refinement goes first, and adds more points than
//! will stay. Nor can they always raise the least angle, so the last pass tries series of edits, and takes back those
//! that do not pay. Each part uses only those above it in this table.
//!
//! | Part | The question that it answers |
//! |---|---|
//! | [`objective`] | What does a tetrahedron cost? |
//! | [`editor`] | What is known about the mesh under edit: its costs, what is fixed, and what is left to try? |
//! | [`operations`] | How is one edit found, checked and made? |
//! | [`blocks`] | How do threads share a mesh? |
//! | [`schedule`] | Which edits are tried, where, and in what order? |
//!
//! # Invariants
//!
//! - Only rounded coordinates exist here. An edit is made only if every tetrahedron that it creates is positive in
//!   them, by an exact test.
//! - Every vertex stays on its carrier: the input vertex, segment or facet that it lies on, or else space.
//! - The subfacets (the faces that lie in a facet) keep covering each facet, and only they part regions.
//! - Each embedded line stays a chain of edges.
//! - Once the size bounds hold, no edit makes a face angle under the target where there was none, except to remove a
//!   flat tetrahedron, or a sliver next to such a face.
//! - The result depends on the mesh and the settings, and not on the number of threads or the processor's width.

mod blocks;
mod editor;
#[cfg(test)]
mod fixtures;
mod objective;
mod operations;
mod schedule;

pub(crate) use schedule::{Improved, Settings, coarsen, improve, mend};
