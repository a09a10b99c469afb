//! The two promises to the users of a release.
//!
//! 1. A program written against its functions, types, arguments, flags and exit codes keeps working.
//! 2. What it wrote opens whole in every later release.
//!
//! The files of this folder are frozen: add to them, never change them. If a test here fails, mend the code.
//! They leave free what may change: the text of messages and summaries, and which valid mesh comes out.
//! `python/tests/test_released.py` does the same for the Python package.

#[cfg(feature = "cli")]
mod batches;
#[cfg(feature = "cli")]
mod commands;
mod files;
mod program;
mod signatures;

use crate::common::in_checkout;
use serde_json::Value;
use std::path::PathBuf;

/// A file or folder that release 0.1.0 wrote, or read to write the others.
fn stored(path: &str) -> PathBuf {
    in_checkout("tests/data/released/0.1.0").join(path)
}

fn stored_text(path: &str) -> String {
    std::fs::read_to_string(stored(path)).unwrap()
}

fn stored_json(path: &str) -> Value {
    serde_json::from_str(&stored_text(path)).unwrap()
}
