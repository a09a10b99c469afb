//! From a file to a valid solid.

mod formats;
mod other_programs;
mod repair;
mod solids;
