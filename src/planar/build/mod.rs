//! From a domain to its constrained Delaunay triangulation.

pub(crate) mod order;
pub(crate) mod regions;
pub(crate) mod resolve;
