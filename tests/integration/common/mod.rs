//! What the integration tests share.

pub mod json;
#[cfg(feature = "cli")]
pub mod place;
pub mod shapes;

use std::path::{Path, PathBuf};

/// A file or folder of the checkout.
pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// An example model or domain.
pub fn dataset(name: &str) -> PathBuf {
    in_checkout("datasets").join(name)
}

/// The `tolerance` is a share of the expected value.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "found {found}, expected {expected}");
}
