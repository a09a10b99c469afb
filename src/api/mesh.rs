//! The plain tetrahedral mesh that the mesher returns and the writers take.

use super::error::{Error, ErrorKind, Result};
use glam::DVec3;
use rustc_hash::FxHashSet;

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
    /// Triangles on the boundary, facing outward, on interfaces between regions, and on sheets within one, once each.
    pub boundary: Vec<[u32; 3]>,
    /// For each triangle of `boundary`, an index into `patch_names`.
    pub patches: Vec<u32>,
    /// The name of each region.
    pub region_names: Vec<String>,
    /// The name of each patch.
    pub patch_names: Vec<String>,
    /// The embedded lines.
    pub line_sets: Vec<LineSet>,
    /// The embedded points.
    pub point_sets: Vec<PointSet>,
    /// The edges whose node is not in their middle, when the mesh is written with [`Order::Quadratic`](crate::Order).
    pub curved_edges: Vec<CurvedEdge>,
    /// The numbers that the groups have in files, if they came from one. `None` leaves them to the writer.
    pub tags: Option<Tags>,
    /// Values at the vertices. [`remesh`](crate::remesh) carries them over, and `.vtu` files hold them.
    pub point_fields: Vec<PointField>,
}

/// The number of each patch, region and set, in the order of their names. They are under 2³¹.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tags {
    /// Those of the patches.
    pub patches: Vec<u32>,
    /// Those of the regions.
    pub regions: Vec<u32>,
    /// Those of the sets of lines.
    pub line_sets: Vec<u32>,
    /// Those of the sets of points.
    pub point_sets: Vec<u32>,
}

/// A scalar, vector or tensor at each vertex, which is linear within each tetrahedron.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointField {
    /// What a viewer calls it.
    pub name: String,
    /// How many numbers each vertex has.
    pub components: usize,
    /// Those of the first vertex, then those of the second, and so on.
    pub values: Vec<f64>,
}

impl PointField {
    /// The numbers of one vertex.
    pub(crate) fn at(&self, vertex: usize) -> &[f64] {
        &self.values[vertex * self.components..][..self.components]
    }
}

/// An edge of 10-node tetrahedra that is a parabola.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CurvedEdge {
    /// Its two vertices.
    pub ends: [u32; 2],
    /// The position of its mid-edge node.
    pub node: [f64; 3],
}

/// The edges of a mesh that some embedded lines have become.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LineSet {
    /// No patch, region or other set has it.
    pub name: String,
    /// In the order and the direction of the lines.
    pub edges: Vec<[u32; 2]>,
}

/// The vertices of a mesh that some embedded points have become.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointSet {
    /// No patch, region or other set has it.
    pub name: String,
    /// In the order of the points.
    pub vertices: Vec<u32>,
}

/// A mesh has fewer tetrahedra than this, so that their faces can be numbered in 32 bits.
const TOO_MANY_TETRAHEDRA: usize = 1 << 30;

impl Mesh {
    /// Whether it has a set of lines or of points.
    pub fn has_sets(&self) -> bool {
        !self.line_sets.is_empty() || !self.point_sets.is_empty()
    }

    /// The positions of some vertices.
    #[inline]
    pub(crate) fn points<const N: usize>(&self, vertices: &[u32; N]) -> [DVec3; N] {
        std::array::from_fn(|corner| DVec3::from(self.vertices[vertices[corner] as usize]))
    }

    /// Checks that the arrays fit together, so that indexing them cannot fail. The fields are public, so every method
    /// that takes a caller's mesh starts here. `blame` is the kind of the error.
    pub(crate) fn check_layout(&self, blame: ErrorKind) -> Result<()> {
        self.check_tetrahedra(blame)?;
        let problem = if !are_below(self.boundary.as_flattened(), self.vertices.len()) {
            "a boundary triangle uses a vertex that the mesh does not have"
        } else if self.regions.len() != self.tetrahedra.len() || !are_below(&self.regions, self.region_names.len()) {
            "each tetrahedron of the mesh needs one region, and each region a name"
        } else if self.patches.len() != self.boundary.len() || !are_below(&self.patches, self.patch_names.len()) {
            "each boundary triangle of the mesh needs one patch, and each patch a name"
        } else if !self.line_sets.iter().all(|set| are_below(set.edges.as_flattened(), self.vertices.len())) {
            "a set of lines uses a vertex that the mesh does not have"
        } else if !self.point_sets.iter().all(|set| are_below(&set.vertices, self.vertices.len())) {
            "a set of points uses a vertex that the mesh does not have"
        } else if !self.curved_edges.iter().all(|edge| are_below(&edge.ends, self.vertices.len())) {
            "a curved edge uses a vertex that the mesh does not have"
        } else if !self.curved_edges.iter().all(|edge| DVec3::from(edge.node).is_finite()) {
            "the node of a curved edge is not finite"
        } else if !self.tags.as_ref().is_none_or(|tags| self.is_numbered_by(tags)) {
            "each patch, region and set of the mesh needs one tag under 2^31, and no other of its kind may have that"
        } else if !self.point_fields.iter().all(|field| self.is_covered_by(field)) {
            "a point field needs the same number of values, and at least one, for each vertex of the mesh"
        } else {
            return Ok(());
        };
        Err(Error::new(blame, problem))
    }

    fn is_numbered_by(&self, tags: &Tags) -> bool {
        let numbers = |tags: &[u32], groups: usize| {
            let mut seen = FxHashSet::default();
            tags.len() == groups && tags.iter().all(|&tag| i32::try_from(tag).is_ok() && seen.insert(tag))
        };
        numbers(&tags.patches, self.patch_names.len())
            && numbers(&tags.regions, self.region_names.len())
            && numbers(&tags.line_sets, self.line_sets.len())
            && numbers(&tags.point_sets, self.point_sets.len())
    }

    fn is_covered_by(&self, field: &PointField) -> bool {
        field.components > 0 && field.components.checked_mul(self.vertices.len()) == Some(field.values.len())
    }

    /// The part of [`Self::check_layout`] that needs only `vertices` and `tetrahedra`.
    pub(crate) fn check_tetrahedra(&self, blame: ErrorKind) -> Result<()> {
        let fail = |message: String| Err(Error::new(blame, message));
        let count = self.tetrahedra.len();
        if !(1..TOO_MANY_TETRAHEDRA).contains(&count) {
            return fail(format!("the mesh has {count} tetrahedra, and must have from 1 to 2^30 - 1"));
        }
        if let Some(index) = self.vertices.iter().position(|&vertex| !DVec3::from(vertex).is_finite()) {
            return fail(format!("vertex {index} of the mesh is not finite: {:?}", self.vertices[index]));
        }
        let last = self.tetrahedra.as_flattened().iter().fold(0, |last, &vertex| vertex.max(last));
        if last as usize >= self.vertices.len() {
            return fail(format!("a tetrahedron uses vertex {last}, and the mesh has {}", self.vertices.len()));
        }
        Ok(())
    }
}

/// It does not stop at the first failure, which lets the compiler test several indices at once.
fn are_below(indices: &[u32], end: usize) -> bool {
    indices.iter().fold(true, |all, &index| all & ((index as usize) < end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::{CORNER, corner_with_sets, one_tetrahedron};

    #[test]
    fn each_misfit_of_the_arrays_is_named() {
        let complaint = |spoil: fn(&mut Mesh)| {
            let mut mesh = corner_with_sets();
            spoil(&mut mesh);
            mesh.check_layout(ErrorKind::Usage).unwrap_err().to_string()
        };
        one_tetrahedron(CORNER).check_layout(ErrorKind::Usage).unwrap();
        assert!(complaint(|mesh| mesh.tetrahedra.clear()).contains("has 0 tetrahedra"));
        assert!(complaint(|mesh| mesh.vertices[2][1] = f64::INFINITY).contains("vertex 2"));
        assert!(complaint(|mesh| mesh.tetrahedra[0][1] = 4).contains("uses vertex 4"));
        assert!(complaint(|mesh| mesh.boundary[0][1] = 4).contains("a boundary triangle"));
        assert!(complaint(|mesh| mesh.regions[0] = 1).contains("each region a name"));
        assert!(complaint(|mesh| mesh.patches.clear()).contains("needs one patch"));
        assert!(complaint(|mesh| mesh.line_sets[0].edges[1][1] = 4).contains("a set of lines"));
        assert!(complaint(|mesh| mesh.point_sets[0].vertices[1] = 4).contains("a set of points"));
    }
}
