//! Wavefront OBJ: one statement a line.
//!
//! ```text
//! v 0 0 0              a vertex. They are numbered from 1, through the whole file
//! o bracket            the object of the faces that follow
//! g inlet              their group
//! usemtl steel         their material
//! f 1 2/7 3/8/2 -1     a polygon: vertex/texture/normal for each corner. -1 is the last vertex so far
//! l 1 2 3              a line through some vertices
//! p 1 2                some points
//! ```
//!
//! We take vertices and polygons. An object names a body, and a group and a material together name a patch. Normals
//! and textures are passed over, and material files are never opened. Lines and points count only in a file to embed,
//! since modellers leave stray ones in their solids. The last `o` or `g` names them.

mod read;
mod write;

pub(crate) use read::{has_vertex, read};
pub(crate) use write::{write_boundary, write_surface};
