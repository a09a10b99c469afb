//! Small surfaces and plain measures that the tests of this folder share.

use super::soup::{Face, Soup, Tag};
use crate::api::{Label, Surface};
use crate::kernel::Vertex;
use crate::kernel::geometry::{area, normal};
use crate::testing::grid_point;
use glam::{BVec3, DVec3};
use proptest::prelude::*;
use std::array::from_fn;

pub(super) type Triangles = Vec<[DVec3; 3]>;

/// A box that faces outward. It has two triangles for each side, in the order −x, +x, −y, +y, −z, +z.
pub(super) fn cuboid(low: impl Into<DVec3>, high: impl Into<DVec3>) -> Triangles {
    let (low, high) = (low.into(), high.into());
    let corner = |bits: u32| DVec3::select(BVec3::from([1, 2, 4].map(|bit| bits & bit != 0)), high, low);
    let sides = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    sides.into_iter().flat_map(|side| quad(side.map(corner))).collect()
}

pub(super) fn cube(low: f64, high: f64) -> Triangles {
    cuboid([low; 3], [high; 3])
}

/// Two triangles, with the diagonal from the first corner.
pub(super) fn quad(corners: [impl Into<DVec3>; 4]) -> Triangles {
    let [a, b, c, d] = corners.map(Into::into);
    vec![[a, b, c], [a, c, d]]
}

pub(super) fn triangle(corners: [[f64; 3]; 3]) -> [DVec3; 3] {
    corners.map(DVec3::from)
}

pub(super) fn reversed(triangles: &[[DVec3; 3]]) -> Triangles {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

pub(super) fn moved(triangles: &[[DVec3; 3]], map: impl Fn(DVec3) -> DVec3) -> Triangles {
    triangles.iter().map(|triangle| triangle.map(&map)).collect()
}

/// A surface with one label for each of the parts, in order.
pub(super) fn labelled(parts: &[(Label, &[[DVec3; 3]])]) -> Surface {
    let mut all = Surface::default();
    for (label, triangles) in parts {
        all.append(Surface { labels: vec![label.clone()], ..surface(triangles) });
    }
    all
}

pub(super) fn object(name: &str) -> Label {
    Label { object: name.into(), ..Label::default() }
}

pub(super) fn surface(triangles: &[[DVec3; 3]]) -> Surface {
    let vertices = triangles.as_flattened().iter().map(DVec3::to_array).collect();
    Surface::new(vertices, (0..triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect()).unwrap()
}

/// Welded and merged, and left in the given coordinates so that a test can name its points.
pub(super) fn welded(surface: &Surface) -> Soup {
    let mut soup = Soup::weld(surface);
    soup.merge_faces();
    Soup { vertices: soup.vertices.iter().map(|&vertex| soup.in_model(vertex)).collect(), unit: 1.0, ..soup }
}

pub(super) fn soup(triangles: &[[DVec3; 3]]) -> Soup {
    welded(&surface(triangles))
}

/// A soup with just these vertices and faces, of which some vertices may be unused.
pub(super) fn indexed_soup(vertices: &[[f64; 3]], faces: &[[u32; 3]]) -> Soup {
    Soup {
        vertices: vertices.iter().map(|&vertex| vertex.into()).collect(),
        faces: faces.iter().map(|corners| Face::new(corners.map(Vertex), Tag(0))).collect(),
        displacement: vec![0.0; vertices.len()],
        given: vertices.len(),
        unit: 1.0,
        shares: Default::default(),
    }
}

/// The integral of the winding number: the volume, where bodies do not overlap.
pub(super) fn volume(soup: &Soup) -> f64 {
    let cone = |face: &Face| f64::from(face.weight) * soup.at(face.corners[0]).dot(normal(soup.points(face.corners)));
    soup.faces.iter().map(cone).sum::<f64>() / 6.0
}

pub(super) fn total_area(soup: &Soup) -> f64 {
    soup.faces.iter().map(|face| area(soup.points(face.corners))).sum()
}

pub(super) fn used_vertex_count(soup: &Soup) -> usize {
    soup.used_vertices().into_iter().filter(|&is_used| is_used).count()
}

#[track_caller]
pub(super) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// The low and high corners of boxes on a small grid, where they often touch, nest and overlap in one plane.
pub(super) fn grid_boxes(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<[DVec3; 2]>> {
    let corners = (grid_point(3), grid_point(3)).prop_map(|(low, size)| [low, low + size + 1.0]);
    proptest::collection::vec(corners, count)
}

pub(super) fn cuboids(boxes: &[[DVec3; 2]]) -> Triangles {
    boxes.iter().flat_map(|&[low, high]| cuboid(low, high)).collect()
}

/// The volume of the union of [`grid_boxes`], by counting the unit cubes in it.
pub(super) fn union_volume(boxes: &[[DVec3; 2]]) -> f64 {
    let centres = (0..125).map(|i| glam::IVec3::new(i % 5, i / 5 % 5, i / 25).as_dvec3() + 0.5);
    let is_covered = |centre: &DVec3| boxes.iter().any(|[low, high]| (low.cmplt(*centre) & high.cmpgt(*centre)).all());
    centres.filter(is_covered).count() as f64
}

/// Tetrahedra with corners on a small grid, where every kind of contact is common.
pub(super) fn grid_tetrahedra(rng: &mut fastrand::Rng, count: u32, size: u32) -> Surface {
    let vertices = (0..4 * count).map(|_| from_fn(|_| f64::from(rng.u32(0..size)))).collect();
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    Surface::new(vertices, (0..count).flat_map(|tet| faces.map(|face| face.map(|v| 4 * tet + v))).collect()).unwrap()
}
