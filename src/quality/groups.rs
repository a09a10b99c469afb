//! Regions and patches: their numbers in files, and their sizes.

use crate::api::{Mesh, PatchSummary, Tags};
use crate::verify::{centroid, corners_of};
use glam::DVec3;

/// `unit` is a power of two near the size of the mesh.
pub(super) fn summarise_patches(mesh: &Mesh, tags: &Tags, unit: f64) -> Vec<PatchSummary> {
    let origin = DVec3::from(mesh.vertices[0]);
    let mut sums = vec![(0, 0.0, DVec3::ZERO, DVec3::ZERO); mesh.patch_names.len()];
    for (triangle, &patch) in mesh.boundary.iter().zip(&mesh.patches) {
        let Some((count, area, moment, normal)) = sums.get_mut(patch as usize) else { continue };
        let [a, b, c] = corners_of(mesh, triangle);
        let area_normal = ((b - a) / unit).cross((c - a) / unit) / 2.0;
        *count += 1;
        *area += area_normal.length();
        *moment += (centroid([a, b, c]) - origin) * area_normal.length();
        *normal += area_normal;
    }
    (sums.into_iter().zip(&mesh.patch_names).zip(&tags.patches))
        .map(|(((triangles, area, moment, normal), name), &tag)| {
            let weight = f64::max(area, f64::MIN_POSITIVE);
            PatchSummary {
                name: name.clone(),
                tag,
                triangles,
                area: (area * unit * unit).min(f64::MAX),
                centroid: (origin + moment / weight).into(),
                normal: (normal / weight).into(),
            }
        })
        .collect()
}
