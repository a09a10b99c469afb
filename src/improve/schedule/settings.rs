//! What the pipeline tells improvement. Lengths are at the mesher's scale.

use crate::complex::Facet;
use crate::kernel::Vertex;
use crate::sizing::Sizing;
use glam::DVec3;
use rustc_hash::FxHashSet;

pub(crate) struct Settings<'a> {
    /// The positions of the input's vertices.
    pub input: &'a [DVec3],
    /// The input edges along which two parts of the solid touch.
    pub pinched_edges: &'a FxHashSet<[Vertex; 2]>,
    /// The input edges that are parts of embedded lines.
    pub line_edges: &'a FxHashSet<[Vertex; 2]>,
    pub facets: &'a [Facet],
    pub sizing: &'a Sizing<'a>,
    /// The least spacing of the points that refinement adds for shape: at first, and at the very least.
    pub spacings: [f64; 2],
    pub max_tets: usize,
    /// How many tetrahedra refinement for shape may add.
    pub max_tets_for_shape: usize,
    /// Without this, only validity and the size bounds are seen to.
    pub improves_quality: bool,
    /// The dihedral angle that the last pass aims at, in degrees, if that is more than usual.
    pub goal: Option<f64>,
    /// No edit makes a dihedral angle under this, in radians.
    pub least_angle: f64,
}

impl<'a> Settings<'a> {
    /// The size field, if it bounds anything.
    pub(super) fn size_bounds(&self) -> Option<&'a Sizing<'a>> {
        self.sizing.is_bounded().then_some(self.sizing)
    }
}
