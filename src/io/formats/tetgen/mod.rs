//! TetGen's files: lists of numbered rows, each list under a line that counts them. `#` starts a comment,
//! commas may separate numbers, and words may follow the numbers of a line.
//!
//! A piecewise linear complex, which we read as a surface, has four lists in one file:
//!
//! ```text
//!            .smesh                               .poly
//! nodes      COUNT 3 ATTRIBUTES MARKERS           the same. With a count of 0, they are in a .node file
//!            1  x y z
//! facets     COUNT HAS_MARKERS                    COUNT HAS_MARKERS
//!            4  1 2 3 4  MARKER                   POLYGONS HOLES MARKER
//!                                                 4  1 2 3 4         each polygon
//!                                                 1  x y z           a point in each hole of the facet
//! holes      COUNT, then  1  x y z                a point in each space that is not to be meshed
//! regions    COUNT, then  1  x y z  ATTRIBUTE MAX_VOLUME
//! ```
//!
//! A mesh, which we read and write, has a file for each list:
//!
//! ```text
//! .node      COUNT 3 0 0         1  x y z
//! .ele       COUNT 4 1           1  a b c d  ATTRIBUTE
//! .face      COUNT 1             1  a b c  MARKER
//! .neigh     COUNT 4             1  the tetrahedron opposite each corner, or -1
//! .edge      COUNT 1             1  a b  MARKER
//! ```
//!
//! Attributes name regions, and markers name patches and sets. We read numbers from 0 or 1, and write them from 1.
//!
//! Only a mesh with sets has markers in `.node`, and an `.edge` file. So beside nodes without markers, such a file is
//! left from another mesh, and is not read.

mod commas;
mod edge_order;
mod read_mesh;
mod read_plc;
mod write;

pub(crate) use read_mesh::read_mesh;
pub(crate) use read_plc::{Dialect, NodeFile, has_header, read_nodes, read_plc};
pub(crate) use write::files;
