//! The valid input that the meshing stages start from.

use glam::DVec3;
use rustc_hash::FxHashSet;

/// The region on the side of a triangle that is not to be meshed.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// A piecewise linear complex, given as triangles.
///
/// Vertices are distinct and all used. No triangle is degenerate or repeated, and two triangles meet only in a
/// shared vertex or edge. An edge may have any number of triangles, and regions agree all around it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plc {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the regions behind it and in front of it. The one behind is never [`OUTSIDE`].
    pub sides: Vec<[u32; 2]>,
    /// For each triangle, an index into `patch_names`.
    pub patches: Vec<u32>,
    pub region_names: Vec<String>,
    pub patch_names: Vec<String>,
}

impl Plc {
    pub fn positions(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|corner| self.vertices[corner as usize])
    }

    /// The edges that have the outside in more than one gap around them, lesser vertex first.
    pub fn pinched_edges(&self) -> FxHashSet<[u32; 2]> {
        // Each gap is between a triangle that runs along the edge one way and one that runs the other way.
        let outer = self.triangles.iter().zip(&self.sides).filter(|(_, sides)| sides[1] == OUTSIDE);
        let mut rising: Vec<_> =
            outer.flat_map(|(&[a, b, c], _)| [[a, b], [b, c], [c, a]]).filter(|[a, b]| a < b).collect();
        rising.sort_unstable();
        rising.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
    }
}
