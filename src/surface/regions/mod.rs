//! Finds the regions that a closed surface without intersections encloses, names them, and makes a PLC of them.
//!
//! | Step | File | What it finds |
//! |---|---|---|
//! | 1 | [`shells`] | The sides of faces that look into the same space, from the order of the faces around each edge |
//! | 2 | [`cells`] | The connected pieces of space. [`rays`] tell which shells lie inside which |
//! | 3 | [`winding`] | The winding number of each of the [`bodies`] in each cell |
//! | 4 | [`owners`], [`slivers`] | Which body gets each cell. In repair, a cell that is too thin goes to a neighbour |
//! | 5 | [`spaces`], [`solid`] | The *spaces*: cells that count as one region, one void, or the exterior |
//! | 6 | [`names`], [`patches`] | What the regions and the parts of their boundaries are called |
//! | 7 | [`assemble`](mod@assemble), [`enclosure`] | The PLC, with a box around it if one is asked for |
//!
//! Steps 1 to 3 are exact. [`facets`] uses the first two for input that has no orientation, and the [`Locator`] tells
//! later stages which region of the finished PLC a point is in.

mod assemble;
mod bodies;
mod boilerplate;
mod cad_faces;
mod cells;
mod enclosure;
mod facets;
mod locator;
mod names;
mod owners;
mod patches;
mod rays;
mod shells;
mod slivers;
mod solid;
mod spaces;
mod valid;
mod votes;
mod winding;

pub(super) use assemble::assemble;
pub(super) use bodies::{Bodies, Body, Joint};
pub(super) use boilerplate::boilerplate_warning;
pub(crate) use facets::{Seed, orient_facets};
pub(crate) use locator::Locator;
pub(super) use names::{Role, roles};
pub(super) use owners::Sharing;
pub(super) use patches::{least_smooth_cosine, patch_names};
pub(super) use shells::{Shell, Shells};
pub(super) use solid::{Solid, Space};
pub(super) use valid::Valid;
