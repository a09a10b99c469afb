//! A valid PLC in, and one of few, well-shaped triangles out, within a tolerance of the first.
//!
//! The new surface starts as the input, and changes by small edits, each of which keeps its topology, its features and
//! its distance. What the edits keep track of only steers them. In the end the surface is checked afresh: by the exact
//! test for intersections, and by a bound on the distance. The later stages then treat it as they treat any input.
//!
//! Each module uses only those above it:
//!
//! | Module | Its job |
//! |---|---|
//! | [`indexed`] | Walks and searches on a PLC |
//! | [`bound`] | The proof of the distance |
//! | [`bends`], [`patches`], [`features`] | What the input has at the scale of the tolerance: sharp edges, patches, corners |
//! | [`narrow`], [`leeway`] | What the faces of a CAD model need: narrow ones go, and holes stay round |
//! | [`walls`], [`contacts`] | What thin walls and blades need, and where sheets are too close to remesh |
//! | [`witness`] | The pieces of the input that each new triangle stands for |
//! | [`cost`] | What a triangle costs |
//! | [`sheets`], [`edit`] | The surface under edit, and the one form of all edits |
//! | [`halves`] | Cutting that surface in two, and joining it again |
//! | [`wedges`], [`clearance`], [`crossing`], [`loose`], [`remesher`] | Whether an edit is allowed |
//! | [`operations`] | Collapse, flip, split and slide |
//! | [`refinement`], [`steps`] | Which edits each step tries, and in what order |
//! | [`sharing`], [`schedule`] | How threads share a step; the order of the steps |
//! | [`stage`] | The final check, and what follows if it fails |
//! | [`true_faces`], [`original`] | What curving asks of the input afterwards |
//!
//! Source: Hu, Yan, Bommes, Alliez and Benes 2017, "Error-bounded and feature preserving surface remeshing with minimal
//! angle improvement", for local edits under a two-sided distance. They sample it, where this stage bounds it.

mod bends;
mod bound;
mod clearance;
mod contacts;
mod cost;
mod crossing;
mod edit;
mod features;
#[cfg(test)]
mod fixtures;
mod halves;
mod indexed;
mod leeway;
mod loose;
mod narrow;
mod operations;
mod original;
mod patches;
mod refinement;
mod remesher;
mod schedule;
mod sharing;
mod sheets;
mod stage;
mod steps;
mod true_faces;
mod walls;
mod wedges;
mod witness;

pub(crate) use leeway::Leeway;
pub(crate) use narrow::join_narrow_faces;
pub(crate) use original::{Facing, Original};
pub(crate) use patches::unite_patches;
pub(crate) use stage::{RemeshSettings, Remeshed, remesh};
pub(crate) use true_faces::TrueFaces;
