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
    /// The coordinates of some vertices.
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
        let is_finite = self.vertices.as_flattened().iter().all(|value| value.is_finite());
        let lengths_agree = self.vertex_markers.len() == self.vertices.len()
            && self.regions.len() == self.triangles.len()
            && self.patches.len() == self.boundary.len();
        let indices_are_in_range = are_below(self.triangles.as_flattened(), self.vertices.len())
            && are_below(self.boundary.as_flattened(), self.vertices.len())
            && are_below(&self.regions, self.region_names.len())
            && are_below(&self.patches, self.patch_names.len());
        if self.triangles.is_empty() || !(is_finite && lengths_agree && indices_are_in_range) {
            return Err(Error::usage("the mesh is empty, or its arrays do not fit one another"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::square_mesh;

    #[test]
    fn a_change_to_any_one_array_breaks_the_layout() {
        square_mesh().check_layout().unwrap();
        let changes: [fn(&mut Mesh); 9] = [
            |mesh| *mesh = Mesh::default(),
            |mesh| mesh.vertices[0][1] = f64::INFINITY,
            |mesh| mesh.vertex_markers.push(0),
            |mesh| mesh.regions.push(0),
            |mesh| mesh.patches.push(0),
            |mesh| mesh.triangles[1][2] = 4,
            |mesh| mesh.boundary[3][0] = 4,
            |mesh| mesh.region_names.clear(),
            |mesh| mesh.patch_names.clear(),
        ];
        for (index, change) in changes.into_iter().enumerate() {
            let mut mesh = square_mesh();
            change(&mut mesh);
            assert!(mesh.check_layout().is_err(), "change {index}");
        }
    }
}
