//! Points, lines and sheets that are to be part of a mesh, though they bound nothing.

use super::error::Result;
use super::surface::Surface;

/// Points, lines and sheets that become vertices, edges and faces of the mesh.
#[derive(Clone, Debug, Default)]
pub struct Embedding {
    /// All its labels are those of sheets.
    pub(crate) parts: Surface,
}

impl Embedding {
    /// Takes the triangles as sheets. All that was asked for by name must be in the solid.
    pub(crate) fn of(mut parts: Surface) -> Self {
        parts.labels.iter_mut().for_each(|label| label.is_sheet = true);
        parts.points.iter_mut().for_each(|set| set.may_be_outside = false);
        parts.lines.iter_mut().for_each(|set| set.may_be_outside = false);
        Self { parts }
    }

    /// Multiplies every coordinate by `factor`, which must be positive.
    pub fn scale(&mut self, factor: f64) -> Result<()> {
        self.parts.scale(factor)
    }
}
