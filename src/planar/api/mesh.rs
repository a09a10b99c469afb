//! The plain triangle mesh that the mesher returns and the writers take.

use crate::api::{Error, Result, Tags};
use glam::DVec2;

/// A triangle mesh. Indices count from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The input's vertices in their order after merging, then the added ones. All are used.
    pub vertices: Vec<[f64; 2]>,
    /// For each vertex, the marker that the input gave it, or 0.
    pub vertex_markers: Vec<i32>,
    /// Corners, counter-clockwise.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, an index into `region_names`.
    pub regions: Vec<u32>,
    /// The edges on segments, once each. Those of the outline have the mesh on their left.
    pub boundary: Vec<[u32; 2]>,
    /// For each edge of `boundary`, an index into `patch_names`.
    pub patches: Vec<u32>,
    /// The name of each region.
    pub region_names: Vec<String>,
    /// The name of each patch: the marker of its segments, or `chamfer`.
    pub patch_names: Vec<String>,
}

impl Mesh {
    #[inline]
    pub(crate) fn points<const N: usize>(&self, vertices: [u32; N]) -> [DVec2; N] {
        std::array::from_fn(|index| self.vertices[vertices[index] as usize].into())
    }

    /// The numbers of the patches and regions in files, by the same rule as in 3D.
    pub(crate) fn tags(&self) -> Tags {
        Tags::new(&self.patch_names, &self.region_names)
    }

    /// Fails unless the arrays fit one another, which a caller who has changed them may have undone.
    pub(crate) fn check_layout(&self) -> Result<()> {
        let are_below = |indices: &[u32], count: usize| indices.iter().all(|&index| (index as usize) < count);
        let fits = !self.triangles.is_empty()
            && self.vertices.as_flattened().iter().all(|value| value.is_finite())
            && [self.vertex_markers.len(), self.regions.len(), self.patches.len()]
                == [self.vertices.len(), self.triangles.len(), self.boundary.len()]
            && are_below(self.triangles.as_flattened(), self.vertices.len())
            && are_below(self.boundary.as_flattened(), self.vertices.len())
            && are_below(&self.regions, self.region_names.len())
            && are_below(&self.patches, self.patch_names.len());
        if fits { Ok(()) } else { Err(Error::usage("the mesh is empty, or its arrays do not fit one another")) }
    }
}
