//! The public methods that read and write files, and the one place where a format is picked.
//!
//! | File | Reads | Writes |
//! |---|---|---|
//! | [`surface`] | `Surface`, by its content | `Surface` |
//! | [`mesh`] | `Mesh` | `Mesh` |
//! | [`planar`] | `planar::Domain` | `planar::Mesh` and `planar::Voronoi` |
//!
//! Everything but a surface is read by its extension, and everything is written by it.

mod mesh;
mod planar;
mod surface;
