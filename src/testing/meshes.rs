//! Plain meshes whose figures are known, made without the mesher.

use crate::api::{LineSet, Mesh, Options, PointSet, Surface};
use crate::surface::{Plc, prepare};

/// The corner of the unit cube at the origin.
pub(crate) const CORNER: [[f64; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// One tetrahedron in the region `solid`. Its face opposite the last corner is the patch `base`.
pub(crate) fn one_tetrahedron(corners: [[f64; 3]; 4]) -> Mesh {
    Mesh {
        vertices: corners.to_vec(),
        tetrahedra: vec![[0, 1, 2, 3]],
        regions: vec![0],
        boundary: vec![[0, 2, 1]],
        patches: vec![0],
        region_names: vec!["solid".into()],
        patch_names: vec!["base".into()],
        ..Mesh::default()
    }
}

/// [`one_tetrahedron`] on [`CORNER`], with two of its edges as the lines `wire`, and their ends as the points `tips`.
pub(crate) fn corner_with_sets() -> Mesh {
    Mesh {
        line_sets: vec![LineSet { name: "wire".into(), edges: vec![[3, 0], [0, 1]] }],
        point_sets: vec![PointSet { name: "tips".into(), vertices: vec![3, 1] }],
        ..one_tetrahedron(CORNER)
    }
}

/// A block of `side`³ unit cubes, each cut into six tetrahedra around its rising diagonal. It lists no boundary.
pub(crate) fn cubes(side: u32) -> Mesh {
    let points = side + 1;
    let position = |vertex: u32| [vertex % points, vertex / points % points, vertex / points / points];
    let mut mesh = Mesh { region_names: vec!["solid".into()], ..Mesh::default() };
    mesh.vertices = (0..points.pow(3)).map(|vertex| position(vertex).map(f64::from)).collect();
    let [x, y, z] = [1, points, points * points];
    for low in (0..points.pow(3)).filter(|&vertex| !position(vertex).contains(&side)) {
        let high = low + x + y + z;
        for [first, second] in [[x, y], [y, z], [z, x]] {
            mesh.tetrahedra.push([low, low + first, low + first + second, high]);
            mesh.tetrahedra.push([low, low + first + second, low + second, high]);
        }
    }
    mesh.regions = vec![0; mesh.tetrahedra.len()];
    mesh
}

/// The PLC of a surface in its own units, to hold a plain mesh against.
pub(crate) fn unscaled_plc(surface: &Surface) -> Plc {
    prepare(surface, &Options::default()).unwrap().plc
}
