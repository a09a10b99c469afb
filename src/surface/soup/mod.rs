//! The triangle soup: the welded surface that inspection and repair work on.
//!
//! A [`Soup`] promises very little: distinct vertices, and faces on them. It may be open, non-manifold and
//! self-intersecting. So it stores no adjacency, which every edit would have to keep right. A step that needs some
//! builds it: [`Edges`] for the faces on each edge, an [`Editor`] for the faces at each vertex.
//!
//! # Weights, and what closed means
//!
//! Each [`Face`] has a *weight*: by how much the winding number rises on the way from its front to its back. The soup
//! [is closed](Edges::is_closed) if these rises add up to zero on the way around every edge. Then each point off the
//! faces has a winding number, even if the faces intersect, and the solid is where that number is not zero.
//!
//! ```text
//!               0                Two bodies that touch, in section. The numbers are winding numbers.
//!     ┌─────────┬─────────┐
//!     │         │         │      The outer faces have weight 1.
//!     │    1    │    1    │      The interface was given once by each body, facing opposite ways.
//!     │         │         │      The two copies have merged into one face of weight 0.
//!     └─────────┴─────────┘
//! ```

mod cover;
mod edges;
mod editor;
mod excerpt;
mod face;
mod groups;
mod key;
mod labelled;
mod positions;
mod sets;
mod shares;
mod simplify;
mod welded;

pub(super) use cover::Cover;
pub(super) use edges::{EdgeUse, Edges, imbalance};
pub(super) use editor::Editor;
pub(super) use face::{Face, Layer, Mark, Side, Tag, rotations};
pub(super) use groups::{Groups, links};
pub(super) use key::{Key, keys};
pub(super) use positions::Positions;
pub(super) use sets::{Numbering, Sets};
pub(super) use simplify::{remove_needless_vertices, thin_out_borders};
pub(super) use welded::{Soup, power_of_two_below};
