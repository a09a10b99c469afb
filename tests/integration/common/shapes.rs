//! Small surfaces for the tests of input.

use glam::{DQuat, DVec3};
use std::fmt::Write;
use tetcham::{DefectKind, Inspection, Options, Surface};

pub type Triangle = [DVec3; 3];

/// A box's sides, counter-clockwise from outside, in the order -x, +x, -y, +y, -z, +z.
pub const QUADS: [[usize; 4]; 6] = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// A rectangle as a `.poly` file: its vertices, and then its segments, holes and regions.
pub const NODES: &str = "4 2 0 1\n1 0 0 7\n2 2 0 0\n3 2 1.5 0\n4 0 1.5 0\n";
pub const SEGMENTS: &str = "4 1\n1 1 2 5\n2 2 3 0\n3 3 4 0\n4 4 1 -2\n0\n1\n1 1 1 2.5 -1\n";

pub fn corners(low: [f64; 3], high: [f64; 3]) -> [DVec3; 8] {
    std::array::from_fn(|bits| [0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { high[axis] } else { low[axis] }).into())
}

/// Twelve triangles, two for each of [`QUADS`]. Opposite sides have parallel diagonals.
pub fn cuboid(low: [f64; 3], high: [f64; 3]) -> Vec<Triangle> {
    let quads = QUADS.map(|quad| quad.map(|corner| corners(low, high)[corner]));
    quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect()
}

pub fn cube(low: f64, high: f64) -> Vec<Triangle> {
    cuboid([low; 3], [high; 3])
}

/// The same box with the other diagonal on every side.
pub fn crossed_cuboid(low: [f64; 3], high: [f64; 3]) -> Vec<Triangle> {
    let other = |pair: &[Triangle]| [[pair[0][0], pair[0][1], pair[1][2]], [pair[0][1], pair[0][2], pair[1][2]]];
    cuboid(low, high).chunks(2).flat_map(other).collect()
}

pub fn reversed(triangles: &[Triangle]) -> Vec<Triangle> {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

pub fn moved(triangles: &[Triangle], motion: impl Fn(DVec3) -> DVec3) -> Vec<Triangle> {
    triangles.iter().map(|triangle| triangle.map(&motion)).collect()
}

pub fn tilt(point: DVec3) -> DVec3 {
    DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.7) * point
}

pub fn surface(triangles: &[Triangle]) -> Surface {
    let vertices = triangles.as_flattened().iter().map(|&corner| corner.into()).collect();
    Surface::new(vertices, (0..triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect()).unwrap()
}

pub fn triangles(surface: &Surface) -> Vec<Triangle> {
    surface.triangles().iter().map(|corners| corners.map(|corner| surface.vertices()[corner as usize].into())).collect()
}

/// One solid of a text STL file.
pub fn stl(name: &str, triangles: &[Triangle]) -> String {
    let mut text = format!("solid {name}\n");
    for triangle in triangles {
        text += " facet normal 0 0 0\n  outer loop\n";
        triangle.iter().for_each(|p| writeln!(text, "   vertex {:e} {:e} {:e}", p.x, p.y, p.z).unwrap());
        text += "  endloop\n endfacet\n";
    }
    text + &format!("endsolid {name}\n")
}

pub fn strict() -> Options {
    let mut options = Options::default();
    options.strict = true;
    options
}

/// The inspection of a surface that must be a valid solid.
#[track_caller]
pub fn valid(surface: &Surface) -> Inspection {
    let inspection = surface.inspect(&strict()).unwrap();
    assert_eq!((&inspection.problem, &inspection.defects, &inspection.repairs), (&None, &vec![], &vec![]));
    inspection
}

pub fn defects(inspection: &Inspection) -> Vec<(DefectKind, usize)> {
    inspection.defects.iter().map(|defect| (defect.kind, defect.count)).collect()
}
