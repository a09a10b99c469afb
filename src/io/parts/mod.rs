//! What several formats share.

pub(crate) mod mesh_builder;
pub(crate) mod names;
pub(crate) mod nodes;
pub(crate) mod surface_builder;
pub(crate) mod truncation;
