//! Small meshes, and ways to look at them, for the tests of this folder.

use super::{Delaunay, Face, Tet, Tets, add_enclosure};
use crate::kernel::{Points, Vertex, rotated};
use glam::DVec3;

/// A checked Delaunay tetrahedralization. The corners of its enclosure are the last four vertices.
pub(super) fn tetrahedralize(positions: Vec<DVec3>) -> (Delaunay, Points) {
    let count = positions.len();
    let mut points = Points::explicit(positions);
    let mut delaunay = Delaunay::default();
    delaunay.reset(add_enclosure(|point| points.push(point), DVec3::ZERO, 64.0));
    delaunay.insert_all(&points, Vertex::range(count).collect()).unwrap();
    delaunay.validate(&points, |_| false).unwrap();
    assert!(Vertex::range(count).all(|vertex| delaunay.tets.incident_tet(vertex).is_some()));
    (delaunay, points)
}

/// The points of a cubic grid, with x changing fastest.
pub(super) fn grid(side: i32) -> impl Iterator<Item = DVec3> {
    (0..side.pow(3)).map(move |i| glam::IVec3::new(i % side, i / side % side, i / side / side).as_dvec3())
}

/// Tetrahedra in this order, linked wherever two share a face.
pub(super) fn from_corners(list: &[[u32; 4]]) -> Tets {
    let mut tets = Tets::default();
    let mut unpaired = std::collections::HashMap::new();
    for corners in list {
        for face in tets.add(corners.map(Vertex)).faces() {
            let [a, b, c] = tets.triangle(face);
            match unpaired.remove(&rotated([a, c, b])) {
                Some(other) => tets.link(face, other),
                None => assert_eq!(unpaired.insert(rotated([a, b, c]), face), None),
            }
        }
    }
    tets.validate().unwrap();
    tets
}

/// `count` tetrahedra around the edge 0 1, on `around` vertices from 2 up. If the two numbers are equal, it is closed.
pub(super) fn fan(count: u32, around: u32) -> Tets {
    from_corners(&Vec::from_iter((0..count).map(|i| [0, 1, 2 + i, 2 + (i + 1) % around])))
}

pub(super) fn boundary_faces(tets: &Tets) -> Vec<Face> {
    tets.iter().flat_map(Tet::faces).filter(|&face| tets.across(face).is_none()).collect()
}

/// The tetrahedra in a form that depends neither on their handles nor on their slots.
pub(super) fn corner_lists(tets: &Tets) -> Vec<[Vertex; 4]> {
    let mut lists: Vec<_> = tets.iter().map(|tet| tets.corners(tet)).collect();
    lists.iter_mut().for_each(|corners| corners.sort_unstable());
    lists.sort_unstable();
    lists
}
