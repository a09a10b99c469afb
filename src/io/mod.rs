//! Files: surfaces and 2D domains in, meshes out, and meshes back in.
//!
//! | Folder | Its job |
//! |---|---|
//! | [`dispatch`] | The public `read` and `write` methods. They pick a format, and put the file's name on errors |
//! | [`formats`] | One module a format, with its readers and writers side by side |
//! | [`shared`] | What several formats need: builders for readers, nodes and names for writers |
//! | [`files`] | Loading a file, and writing files that appear whole or not at all |
//! | [`text`] | Encodings, words and numbers, in and out |
//!
//! Each uses only those below it. Every reader keeps three promises, since its input may come from anywhere:
//!
//! - It gives the whole file or an error, and never panics.
//! - An error says where in the file it is, by line or by offset, if there is such a place.
//! - It allocates for what it has read, and not for what a count in the file announces. What the file unpacks to, or
//!   uses many times, comes out of an allowance for its size.
//!
//! # Adding a format
//!
//! 1. Write `formats/NAME.rs`, and list it in `formats/mod.rs`. `off.rs` is a short model for a surface, and
//!    `medit.rs` for a mesh.
//! 2. Add an arm to the `match` in `dispatch/surface.rs`, `dispatch/mesh.rs` or `dispatch/planar.rs`, and the
//!    extension to the message next to it.
//! 3. Add a row to `docs/input.md`, `docs/formats.md` or `docs/planar.md`. For a surface, also add the extension to
//!    those that `cli/batch` looks for in folders.
//! 4. Add it to `fuzz/readers.sh`.

mod dispatch;
mod files;
mod formats;
mod shared;
#[cfg(test)]
mod tests;
mod text;

pub use files::OutputFiles;
