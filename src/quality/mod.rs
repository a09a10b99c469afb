//! Statistics and verification of a finished mesh.

mod conformance;
mod distance;
mod explain;
pub(crate) mod faces;
mod groups;
mod measure;
pub(crate) mod shape;
mod tags;
#[cfg(test)]
mod tests;
mod validity;

pub use conformance::Conformance;
pub(crate) use explain::explain;
pub(crate) use measure::measure;
pub(crate) use tags::{Tags, number_in};
pub use validity::{Fault, FaultKind};
pub(crate) use validity::{check_layout, check_sound};
