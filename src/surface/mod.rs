//! Welds, inspects and repairs a surface, and turns it into a valid [`Plc`].
//!
//! A [`Surface`](crate::Surface) is welded into a [`soup`], which [`inspect`] searches for defects and [`repair`] mends.
//! Once no two faces intersect, they divide space into [`regions`].

mod cut;
mod inspect;
mod intersect;
mod plc;
mod polygon;
mod prepare;
mod regions;
mod repair;
mod soup;
#[cfg(test)]
mod tests;

pub(crate) use plc::Plc;
pub(crate) use polygon::{triangulate_facet, triangulate_polygon};
pub(crate) use prepare::{Prepared, prepare};
pub(crate) use regions::{Locator, Seed, orient_facets};
