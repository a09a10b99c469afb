//! Finds and names the regions that a surface encloses.

mod cells;
mod enclosure;
mod facets;
mod locator;
mod names;
mod patches;
mod rays;
mod solid;
mod valid;

pub(super) use enclosure::enclose;
pub(crate) use facets::{Seed, orient_facets};
pub(crate) use locator::Locator;
pub(super) use names::{Role, make_unique, roles};
pub(super) use patches::patches;
pub(super) use solid::Solid;
pub(super) use valid::Valid;
