//! The tests that see tetcham from outside, as a user does. They are one program, since each program is slow to link.
//!
//! `cargo test --test integration cli::batch` runs one module.

#![allow(clippy::disallowed_methods, reason = "tests need not round alike on every system")]

mod api;
#[cfg(feature = "cli")]
mod cli;
mod common;
mod imports;
mod input;
mod output_files;
mod planar;
mod released;
