//! The edits. Each looks at one small part of the mesh, and either changes it and returns true, or leaves it as it is.
//!
//! | Operation | Replaces | Is made if |
//! |---|---|---|
//! | [`edge_removal`] | The tetrahedra around an edge | The cost falls |
//! | [`face_removal`] | The tetrahedra between two vertices | The cost falls |
//! | [`mod@collapse`] | The star of a vertex, without the vertex | The cost falls |
//! | [`mod@smooth`] | The position of a vertex | The cost falls |
//! | [`mod@nudge`] | The same, by a very little | It is valid |
//! | [`mod@lift`] | The star of a vertex on a kept facet, by those of points inside | It is valid |
//! | [`insert`] | A cavity, by the star of a well-placed point | The cost falls |
//! | [`split`] | A cavity, by the star of a circumcentre | The point keeps its distance from all others |
//! | [`mod@bisect`] | A cavity, by the star of the midpoint of a longest edge | It is valid |
//! | [`crowded`] | A cavity, by the star of a point on a long edge with vertices beside it | It is valid |
//! | [`force`] | The cavity that [`carve`] finds, by the star of a point | It loses no more than the caller allows |
//!
//! The last two are for series of edits, which the schedule takes back unless they pay in the end.
//!
//! All are built on three ways to change a mesh: a [`plan::Plan`] swaps any tetrahedra for others on the same
//! vertices, a [`VertexStar`] is what surrounds one vertex, and a [`cavity::Cavity`] makes room for a new one.
//!
//! # Why positive volumes are enough
//!
//! Each edit replaces a set of tetrahedra by another with the same outer faces. Count the tetrahedra that cover a
//! point, the inverted ones as −1. That count is the winding number of the outer faces around the point, so it is the
//! same for both sets: 1 in the old tetrahedra, and 0 elsewhere. If all the new ones are positive, nothing cancels, and
//! they fill the same space exactly once. [`duplicates`] covers the case where the old ones were not sound to begin
//! with.
//!
//! An edit within a facet changes the outer faces, so there the subfacets must also keep facing the right way. Positive
//! volumes prove that too, but again not among flat tetrahedra. [`pleats`] covers that case.
//!
//! # To add an operation
//!
//! 1. Write a file here with a function that takes an `Editor` or a [`VertexStar`], and returns whether it edited.
//! 2. Leave the constrained faces where they are: ask `Editor::is_constrained`, or [`edge::EdgeCarrier::of`].
//!    An edge of an embedded line has to stay too: ask `Editor::is_line_edge`.
//!    For each subfacet that it makes or moves, ask [`pleats::turns_over`].
//! 3. Add up `Editor::cost_of_new`, which is huge for a tetrahedron that is not positive, and go on only if the sum
//!    is under `to_beat` of the old cost and under `ANY_VALID`.
//! 4. Make the edit with [`plan::Plan::carry_out`] or [`fill::fill_if_sound`], which keep labels and costs right.
//! 5. Call it from `schedule/sweep.rs` if it is cheap, or from `schedule/series.rs` if it is for the worst elements.
//! 6. Test it with `check_each_edit` of `improve/fixtures.rs`, which checks every invariant after every edit.

mod apex;
mod bisect;
mod carve;
mod cavity;
mod collapse;
mod crowded;
mod duplicates;
mod ears;
mod edge;
mod edge_removal;
mod face_removal;
mod fill;
mod flip;
mod force;
mod insert;
mod lift;
mod nudge;
mod plan;
mod pleats;
mod site;
mod smooth;
mod split;
mod vertex_star;

pub(super) use bisect::bisect;
pub(super) use collapse::{collapse, collapse_by_force};
pub(super) use crowded::split_if_crowded;
pub(super) use flip::{Effort, flip, flip_if_due};
pub(super) use force::{candidates, insert_by_force, split_edge_by_force};
pub(super) use insert::insert_near;
pub(super) use lift::lift;
pub(super) use nudge::nudge;
pub(super) use smooth::smooth;
pub(super) use split::split_tet;
pub(super) use vertex_star::VertexStar;
