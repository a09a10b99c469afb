//! The files of Shewchuk's Triangle: lists of numbered rows, each list under a line that counts them. `#` starts a
//! comment, and commas separate as blanks do.
//!
//! A `.poly` file, which we read as a 2D domain, has four lists. A `.node` file is the first of them alone.
//!
//! ```text
//! vertices   COUNT 2 ATTRIBUTES HAS_MARKERS     1  x y  attributes  MARKER     with a count of 0, see the .node file
//! segments   COUNT HAS_MARKERS                  1  a b  MARKER
//! holes      COUNT                              1  x y
//! regions    COUNT                              1  x y  ATTRIBUTE  MAX_AREA
//! ```
//!
//! We write a mesh as a file for each list:
//!
//! ```text
//! .node      COUNT 2 0 1                        1  x y  MARKER
//! .ele       COUNT 3 1                          1  a b c  ATTRIBUTE
//! .edge      COUNT 1                            1  a b  MARKER
//! ```
//!
//! The attributes of regions name them, and the markers of segments name patches. We read numbers from 0 or 1, and
//! write them from 1.

mod read;
mod records;
mod write;

pub(crate) use read::{read_node, read_poly};
pub(crate) use write::FILES;
