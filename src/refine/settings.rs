//! What the caller decides about Delaunay refinement. Lengths are at the mesher's scale.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use crate::sizing::Sizing;

pub(crate) struct Settings<'a> {
    /// The bound on a tetrahedron's circumradius over its shortest edge, the paper's B (§5.4).
    pub ratio: f64,
    /// Whether slivers are bad too (§5.7).
    pub removes_slivers: bool,
    /// Nothing smaller than this is split.
    pub min_feature: f64,
    /// The budget: how many points the complex may have in the end.
    pub max_points: usize,
    /// Whether recovery will put back what was filtered and chamfered. Points then keep clear of it, and stay inside
    /// the solid.
    pub restores_surface: bool,
    /// The bounds on size, if refinement is to meet them.
    pub sizing: Option<&'a Sizing<'a>>,
}
