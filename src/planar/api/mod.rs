//! The plain public types: a [`Domain`] and [`Options`] go in, and a [`Mesh`] and a [`Report`] come out.

mod domain;
mod mesh;
mod options;
mod report;

pub use domain::{Domain, Region};
pub(super) use domain::{LARGEST_COORDINATE, Polygon};
pub use mesh::Mesh;
pub use options::{Method, Options, Zone};
pub(super) use report::SCHEMA_VERSION;
pub use report::{GroupSummary, Quality, Report};
