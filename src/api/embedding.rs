//! Points, lines and sheets that are to be part of a mesh, though they bound nothing.

use super::surface::Surface;

/// Points, lines and sheets that become vertices, edges and faces of the mesh.
#[derive(Clone, Debug, Default)]
pub struct Embedding {
    /// All its labels are those of sheets.
    pub(crate) parts: Surface,
}
