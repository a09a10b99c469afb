//! The welded surface, and local edits to it.

mod edges;
mod editor;
mod groups;
mod simplify;
mod welded;

pub(super) use edges::{Edges, Wing, imbalance};
pub(super) use editor::Editor;
pub(super) use groups::{Groups, Sets};
pub(super) use simplify::remove_needless_vertices;
pub(super) use welded::{Face, NO_TAG, Positions, Soup, power_of_two_below, rotations};
