//! Promises of the public API that no signature shows.

use std::fmt::Debug;
use tetcham::{Conformance, Error, Mesh, Options, OutputFiles, Report, Surface, WriteOptions, planar};

/// A private field could take these traits away unnoticed.
#[test]
fn values_can_be_printed_and_shared_between_threads() {
    fn check<T: Debug + Send + Sync + 'static>() {}
    check::<(Surface, Options, Mesh, Report, Conformance, WriteOptions, OutputFiles, Error)>();
    check::<(planar::Domain, planar::Options, planar::Mesh, planar::Report, planar::Voronoi)>();
}
