//! VTK's XML unstructured grid, `.vtu`: named arrays of numbers. Points count from 0.
//!
//! ```text
//! <VTKFile type="UnstructuredGrid" byte_order= header_type= compressor=>
//!   <FieldData>      ours: an array "region:NAME", "patch:NAME", "lines:NAME" or "points:NAME", with its tag
//!   <Piece>          one or more, each with its own points
//!     <Points>       x y z of each point
//!     <Cells>        "connectivity": the points of all the cells, one after another
//!                    "offsets": where each cell ends in that
//!                    "types": the kind of each cell
//!     <CellData>     ours: "region", "patch", and the least angle
//!   <AppendedData>   _ and then the bytes of the arrays that are not stored in place
//! ```
//!
//! We take the groups of cells from `region` and `patch`, or else from `gmsh:physical`, as meshio converts them. We
//! read every way of storing an array but two compressors, and write base64 in place.

mod arrays;
mod cell_types;
mod document;
mod grid;
mod read;
mod write;
mod write_planar;

pub(crate) use read::read;
pub(crate) use write::write;
pub(crate) use write_planar::{write_planar, write_voronoi};
