//! Stanford PLY: a header in text that describes tables, and then the tables, as text or binary.
//!
//! ```text
//! ply
//! format ascii 1.0                          or binary_little_endian, or binary_big_endian
//! element vertex 3                          a table and its number of rows
//! property float x                          its columns: x, y, z and any others
//! ...
//! element face 1
//! property list uchar int vertex_indices    a column of lists: the type of a length, and of an item
//! end_header
//! 0 0 0
//! ...
//! 3 0 1 2
//! ```
//!
//! We take `x`, `y` and `z` of `vertex`, and the indices of `face` and of `tristrips`. Everything else is read only to
//! get past it. There are no names.

mod header;
mod read;
mod values;

pub(crate) use read::{read_if_binary, read_text};
