//! Welds, inspects and repairs a surface, and turns it into a valid [`Plc`](crate::surface::Plc).
//!
//! A [`Surface`](crate::Surface) is welded into a [`soup`], which [`check`] searches for defects and [`repair`] mends. Once no
//! two faces intersect, they divide space into [`cells`], whose winding numbers give the [`solid`].

mod cells;
mod check;
mod cut;
mod distance;
mod edges;
mod enclosure;
mod facets;
mod figures;
mod groups;
mod intersect;
mod locator;
mod names;
mod oriented_box;
mod pairs;
mod patches;
mod plc;
mod polygon;
mod prepare;
mod rays;
mod repair;
mod solid;
mod soup;
#[cfg(test)]
mod tests;

pub(crate) use facets::{Seed, orient_facets};
pub(crate) use locator::Locator;
pub(crate) use plc::{OUTSIDE, Plc};
pub(crate) use polygon::{triangulate_facet, triangulate_polygon};
pub(crate) use prepare::{Prepared, prepare};
