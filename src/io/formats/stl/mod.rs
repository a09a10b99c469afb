//! STL: triangles that share no vertices, as text or binary.
//!
//! ```text
//! solid NAME                          80 bytes   header, free text
//!   facet normal 0 0 1                u32        number of triangles
//!     outer loop                      and for each triangle, little-endian:
//!       vertex 0 0 0                    3 × f32  normal
//!       vertex 1 0 0                    9 × f32  corners
//!       vertex 0 1 0                    u16      attribute
//!     endloop
//!   endfacet
//! endsolid NAME
//! ```
//!
//! We take the corners, and the name of each solid as that of a body. Normals are not read: programs write anything
//! there, and the order of the corners says the same. We write only text, since binary would round to f32.

mod binary;
mod text;
mod write;

pub(crate) use binary::{has_binary_length, holds_binary_count, read_binary};
pub(crate) use text::read_text;
pub(crate) use write::{write_boundary, write_surface};
