//! Chooses the format of a file.

mod mesh;
mod planar;
mod surface;
