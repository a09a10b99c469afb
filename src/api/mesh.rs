//! The plain tetrahedral mesh that the mesher returns and the writers take.

/// A tetrahedral mesh. Indices count from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The input's vertices in their order after welding, then the added ones. All are used.
    pub vertices: Vec<[f64; 3]>,
    /// Corners, ordered so that det(p1 − p0, p2 − p0, p3 − p0) > 0.
    pub tetrahedra: Vec<[u32; 4]>,
    /// For each tetrahedron, an index into `region_names`.
    pub regions: Vec<u32>,
    /// Triangles on the boundary, facing outward, and on interfaces between regions, once each.
    pub boundary: Vec<[u32; 3]>,
    /// For each triangle of `boundary`, an index into `patch_names`.
    pub patches: Vec<u32>,
    /// The name of each region.
    pub region_names: Vec<String>,
    /// The name of each patch.
    pub patch_names: Vec<String>,
}
