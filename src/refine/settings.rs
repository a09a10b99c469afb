//! What the caller decides about Delaunay refinement. Lengths are at the mesher's scale.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use crate::sizing::Sizing;

pub(crate) struct Settings<'a> {
    /// The sine of the least face angle, the paper's δ (§5.4).
    pub face_sine: f64,
    /// Whether a subsegment or a subfacet is split as soon as a vertex encroaches on it, which is the paper's rule and
    /// the one that is proved to end. Otherwise it stays while it is in the tetrahedralization and in no point's way,
    /// which takes fewer points, and `min_feature` is what ends refinement.
    pub keeps_gabriel: bool,
    /// Whether the angles decide what is bad, and points are [placed](super::placement) with care. Otherwise each ratio
    /// over 2 gets its circumcentre, as in the paper.
    pub spares_points: bool,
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
