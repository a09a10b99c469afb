//! Files: surfaces in, meshes out, and meshes back in.

pub(crate) mod file;
pub(crate) mod read;
pub(crate) mod read_mesh;
pub(crate) mod write;
