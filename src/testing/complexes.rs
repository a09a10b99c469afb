//! Small surfaces and complexes in the coordinates that a test writes down, for the tests of the stages.

use super::meshes::unscaled_plc;
use super::shapes::Shape;
use crate::complex::{Carrier, Complex, Merge, SurfaceMesh, VolumeMesh};
use crate::kernel::{Point, Vertex};
use crate::surface::Plc;
use crate::tets::Tet;
use glam::DVec3;

/// The shape without the change of scale that [`Shape::plc`] makes. Its coordinates must be at most 1 in size.
pub(crate) fn plc_of(shape: &Shape) -> Plc {
    let fits = shape.triangles.as_flattened().iter().all(|corner| corner.abs().max_element() <= 1.0);
    assert!(fits, "{} is too large", shape.name);
    unscaled_plc(&shape.surface())
}

pub(crate) fn surface_of(shape: &Shape) -> SurfaceMesh {
    SurfaceMesh::new(&plc_of(shape), Merge::UpToRounding)
}

/// The Delaunay tetrahedralization of the vertices of `surface`, and of some more that are not on it.
pub(crate) fn complex_of(surface: SurfaceMesh, in_space: &[DVec3]) -> Complex {
    let mut complex = Complex::new(surface);
    complex.insert_corners(|_| true).unwrap();
    for &position in in_space {
        let vertex = complex.surface.add_point(Point::Explicit(position), Carrier::Space);
        assert!(complex.propose(vertex, Vertex(0)), "{position} cannot be inserted");
        complex.delaunay.commit(vertex);
    }
    complex
}

/// The vertex that is exactly at `position`.
#[track_caller]
pub(crate) fn vertex_at(surface: &SurfaceMesh, position: impl Into<DVec3>) -> Vertex {
    let position = position.into();
    let found = surface.points.rounded().iter().position(|&point| point == position);
    Vertex::new(found.unwrap_or_else(|| panic!("no vertex is at {position}")))
}

/// The positions of the vertices whose carriers `is_wanted` picks, oldest first.
pub(crate) fn positions_on(surface: &SurfaceMesh, is_wanted: impl Fn(Carrier) -> bool) -> Vec<DVec3> {
    let vertices = Vertex::range(surface.points.len()).filter(|&vertex| is_wanted(surface.carriers[vertex]));
    vertices.map(|vertex| surface.points.at(vertex)).collect()
}

/// Negative for a tetrahedron that is inside out.
pub(crate) fn signed_volume([a, b, c, d]: [DVec3; 4]) -> f64 {
    (b - a).cross(c - a).dot(d - a) / 6.0
}

/// The volume of the tetrahedra that `is_wanted` picks.
pub(crate) fn volume_of(mesh: &VolumeMesh, is_wanted: impl Fn(Tet) -> bool) -> f64 {
    mesh.tets.iter().filter(|&tet| is_wanted(tet)).map(|tet| signed_volume(mesh.shape(tet))).sum()
}
