//! The curved surface as flat triangles, so that the checks of a remeshed surface serve for it too.
//!
//! Each triangle is cut into n² pieces. Over those, a quadratic patch has bulges that are n² times smaller.

use super::mesh::CurvedMesh;
use crate::api::PEAK_PER_BULGE;
use crate::kernel::{Vertex, edges_of, ordered};
use crate::surface::Plc;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// The pieces, and how far the curved surface is from them at most. That is no more than `wanted`.
pub(super) fn flat_pieces(mesh: &CurvedMesh, wanted: f64) -> (Plc, f64) {
    let bulges = mesh.surface_edges().into_iter().map(|edge| mesh.bulge(edge).length());
    let peak = PEAK_PER_BULGE * bulges.fold(0.0, f64::max);
    let cuts = ((peak / wanted).sqrt().ceil() as u32).max(1);

    let mut pieces = Plc::default();
    let mut vertices = FxHashMap::default();
    for (triangle, &corners) in mesh.cells.boundary.iter().enumerate() {
        let mut vertex = |[i, j]: [u32; 2]| {
            let weights = [cuts - i - j, i, j];
            let mut key = [0, 1, 2].map(|own| (if weights[own] > 0 { corners[own] } else { 0 }, weights[own]));
            key.sort_unstable();
            *vertices.entry(key).or_insert_with(|| {
                pieces.vertices.push(point_of(mesh, corners, weights.map(|own| f64::from(own) / f64::from(cuts))));
                Vertex::new(pieces.vertices.len() - 1)
            })
        };
        pieces.triangles.extend(grid(cuts).map(|piece| piece.map(&mut vertex)));
        pieces.sides.resize(pieces.triangles.len(), mesh.sides[triangle]);
        pieces.patches.resize(pieces.triangles.len(), mesh.cells.patches[triangle]);
    }
    (pieces, peak / f64::from(cuts * cuts))
}

/// The pieces of one triangle, by the steps of their corners along its first edge and its last.
fn grid(cuts: u32) -> impl Iterator<Item = [[u32; 2]; 3]> {
    (0..cuts).flat_map(move |i| (0..cuts - i).map(move |j| (i, j))).flat_map(move |(i, j)| {
        let upside_down = (i + j + 1 < cuts).then_some([[i + 1, j], [i + 1, j + 1], [i, j + 1]]);
        [[[i, j], [i + 1, j], [i, j + 1]]].into_iter().chain(upside_down)
    })
}

fn point_of(mesh: &CurvedMesh, corners: [u32; 3], weights: [f64; 3]) -> DVec3 {
    let sides = edges_of(corners).into_iter().zip(edges_of(weights));
    sides.map(|(ends, [from, to])| from * (mesh.at(ends[0]) + 4.0 * to * mesh.bulge(ordered(ends)))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::RegionId;
    use crate::testing::meshes::{CORNER, one_tetrahedron};
    use glam::dvec3;

    #[test]
    fn the_pieces_share_their_corners_which_are_on_the_parabola() {
        let mut mesh = CurvedMesh::new(one_tetrahedron(CORNER), vec![[RegionId(0), RegionId::OUTSIDE]]);
        assert_eq!(flat_pieces(&mesh, 0.01).0.triangles.len(), 1);
        mesh.set_bulge([0, 1], dvec3(0.0, -0.09, 0.0));
        let (pieces, flatness) = flat_pieces(&mesh, 0.01);
        assert_eq!((pieces.triangles.len(), pieces.vertices.len()), (16, 15));
        assert!((flatness - 0.12 / 16.0).abs() < 1e-15);
        assert!(pieces.vertices.iter().any(|vertex| vertex.distance(dvec3(0.25, -0.0675, 0.0)) < 1e-15));
    }
}
