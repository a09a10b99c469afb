//! Adds points and lines to a PLC, as vertices and edges.
//!
//! ```text
//!          o                       o          A line gets a vertex wherever it meets the surface, a point or another
//!    -------\-------         -------o-------  line, and the triangles there are split. What is left of it is edges of
//!     o      \          →     o      \        the surface, or loose edges that touch nothing.
//!             o                       o
//! ```
//!
//! The given points stay where they are. Files round their coordinates, so one that is meant to be on the surface is
//! only near it. Within a small *reach* the surface is led through the point, which leaves a *dent*. The reach only
//! says what to try: each edit of the triangles has to pass the exact test for intersections, and in the end so do the
//! loose parts.
//!
//! Each module uses only those above it:
//!
//! | Module | Its job |
//! |---|---|
//! | [`forest`] | A box tree that can grow |
//! | [`chains`] | The edges that lines have become |
//! | [`check`] | The exact test of the loose parts |
//! | [`host`] | The PLC under edit, and the edits that keep it valid |
//! | [`points`], [`lines`] | Where a point or a line meets what is there |
//! | [`passings`] | Where two lines nearly meet |
//! | [`steps`] | The steps in order, and what the user is told |

mod chains;
mod check;
mod forest;
mod host;
mod lines;
mod passings;
mod points;
mod steps;

pub(super) use chains::Chains;
pub(super) use check::{misplaced_parts, touches_triangle};
pub(super) use steps::embed;
