//! From a file to a valid solid.

mod formats;
mod repair;
mod solids;
