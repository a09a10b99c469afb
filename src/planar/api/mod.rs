//! The plain public types of the 2D mesher.

pub(crate) mod domain;
pub(crate) mod mesh;
pub(crate) mod options;
pub(crate) mod report;
