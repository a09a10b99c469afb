//! The size, place and direction of each patch, by which a user tells which face of the model it is.

use crate::api::{Mesh, PatchSummary, Tags};
use crate::verify::centroid;
use glam::DVec3;

/// Sums over the triangles of a patch. Each but the count is weighted by area.
#[derive(Clone, Default)]
struct Sums {
    triangles: usize,
    area: f64,
    /// Of the centroids, from a vertex of the mesh: a model far from the origin then loses no digits.
    offset: DVec3,
    normal: DVec3,
}

/// `unit` is a power of two near the size of the mesh. Areas are summed in its square, so that they stay in range.
pub(super) fn summarise_patches(mesh: &Mesh, tags: &Tags, unit: f64) -> Vec<PatchSummary> {
    let origin = DVec3::from(mesh.vertices[0]);
    let mut all_sums = vec![Sums::default(); mesh.patch_names.len()];
    for (triangle, &patch) in mesh.boundary.iter().zip(&mesh.patches) {
        let Some(sums) = all_sums.get_mut(patch as usize) else { continue };
        let [a, b, c] = mesh.points(triangle);
        let normal = ((b - a) / unit).cross((c - a) / unit) / 2.0;
        let area = normal.length();
        sums.triangles += 1;
        sums.area += area;
        sums.offset += (centroid([a, b, c]) - origin) * area;
        sums.normal += normal;
    }
    let summarise = |(patch, sums): (usize, &Sums)| {
        // An empty patch gets zeros and not NaN.
        let weight = sums.area.max(f64::MIN_POSITIVE);
        PatchSummary {
            name: mesh.patch_names[patch].clone(),
            tag: tags.patches[patch],
            triangles: sums.triangles,
            area: (sums.area * unit * unit).min(f64::MAX),
            centroid: (origin + sums.offset / weight).into(),
            normal: (sums.normal / weight).into(),
        }
    };
    all_sums.iter().enumerate().map(summarise).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::one_tetrahedron;

    #[test]
    fn a_flat_patch_has_a_unit_normal_and_an_empty_one_has_zeros() {
        let mut mesh = one_tetrahedron([[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 1.0]]);
        mesh.patch_names.push("empty".into());
        let [base, empty] = &summarise_patches(&mesh, &Tags::of(&mesh), 8.0)[..] else { panic!("not two patches") };
        assert_eq!(
            (base.triangles, base.area, base.centroid, base.normal),
            (1, 9.0, [2.0, 1.0, 0.0], [0.0, 0.0, -1.0])
        );
        assert_eq!((empty.tag, empty.triangles, empty.area, empty.normal), (2, 0, 0.0, [0.0; 3]));
    }
}
