//! Which regions touch, and over what area.
//!
//! The faces are found from the tetrahedra, since another program's mesh need not list its interfaces.

use crate::api::{InterfaceSummary, Mesh};
use crate::tets::{FACES, Face};
use crate::verify::{Pairing, filter_faces};
use std::collections::BTreeMap;

/// `unit` is a power of two near the size of the mesh. Areas are summed in its square, so that they stay in range.
pub(super) fn summarise_interfaces(mesh: &Mesh, unit: f64) -> Vec<InterfaceSummary> {
    if mesh.region_names.len() < 2 || mesh.regions.is_empty() {
        return Vec::new();
    }
    let between_regions = |pairing| {
        let Pairing::Shared(face, other) = pairing else { return None };
        let [one, two] = [face, other].map(|face| mesh.regions[face.tet()]);
        (one != two).then(|| ([one.min(two), one.max(two)], area(mesh, face, unit)))
    };
    let mut sums = BTreeMap::<[u32; 2], (usize, f64)>::new();
    for (regions, area) in filter_faces(mesh, between_regions) {
        let (triangles, total) = sums.entry(regions).or_default();
        *triangles += 1;
        *total += area;
    }
    let summarise = |(regions, (triangles, area)): ([u32; 2], (usize, f64))| InterfaceSummary {
        regions: regions.map(|region| mesh.region_names[region as usize].clone()),
        triangles,
        area: (area * unit * unit).min(f64::MAX),
    };
    sums.into_iter().map(summarise).collect()
}

fn area(mesh: &Mesh, face: Face, unit: f64) -> f64 {
    let [a, b, c] = mesh.points(&FACES[face.slot()].map(|corner| mesh.tetrahedra[face.tet()][corner]));
    ((b - a) / unit).cross((c - a) / unit).length() / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::cubes;

    #[test]
    fn regions_touch_over_faces_and_not_along_edges() {
        // Of eight cubes, two that share only an edge are regions of their own.
        let mut mesh = cubes(2);
        mesh.region_names = ["rest", "a", "b"].map(String::from).to_vec();
        mesh.regions[..6].fill(1);
        mesh.regions[18..24].fill(2);
        let found = summarise_interfaces(&mesh, 4.0);
        let found: Vec<_> = found.iter().map(|it| (it.regions.join(" "), it.triangles, it.area)).collect();
        assert_eq!(found, [("rest a".to_owned(), 6, 3.0), ("rest b".to_owned(), 6, 3.0)]);
    }
}
