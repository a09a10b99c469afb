//! The public methods that read and write files, and the one place where a format is picked.
//!
//! | File | Reads | Writes |
//! |---|---|---|
//! | [`surface`] | `Surface`, by its content | `Surface` |
//! | [`embedding`] | `Embedding`, likewise | |
//! | [`mesh`] | `Mesh` | `Mesh` |
//! | [`planar`] | `planar::Domain` | `planar::Mesh` and `planar::Voronoi` |
//!
//! The rest is read by its extension, and everything is written by it.

mod embedding;
mod mesh;
mod planar;
mod size_field;
mod surface;
