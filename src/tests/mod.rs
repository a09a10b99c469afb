//! Tests of the whole mesher, on generated families of hard solids.

mod chamfered;
mod coverage;
mod curved;
mod embedded;
mod families;
mod hunted;
mod kept;
mod quality;
mod remesh;
mod sheets;
mod sizes;
mod tolerance;

use crate::kernel::explicit::orient3d;
use crate::kernel::{Vertex, geometry, rotated};
use crate::testing::shapes::{self, Shape};
use crate::{Mesh, Options, Report, tetrahedralize};
use glam::DVec3;
use std::collections::HashMap;

pub(crate) fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options { strict: true, ..Options::default() };
    change(&mut options);
    options
}

/// The warnings but the one about poor tetrahedra, which must be there just if the mesh has some.
#[track_caller]
fn other_warnings(report: &Report) -> Vec<&str> {
    let warnings = report.warnings.iter().map(String::as_str);
    let (poor, others): (Vec<_>, Vec<_>) = warnings.partition(|warning| warning.starts_with("poor tetrahedra"));
    assert_eq!(poor.len(), usize::from(report.quality.poor_tetrahedra > 0), "{poor:?}");
    others
}

fn corners<const N: usize>(mesh: &Mesh, cell: [u32; N]) -> [DVec3; N] {
    cell.map(|vertex| mesh.vertices[vertex as usize].into())
}

fn volume([a, b, c, d]: [DVec3; 4]) -> f64 {
    (b - a).cross(c - a).dot(d - a) / 6.0
}

/// Meshes a shape, and checks the result by other means than the pipeline's own verification.
#[track_caller]
fn mesh_exactly(shape: &Shape, options: &Options) -> (Mesh, Report) {
    let (mesh, report) =
        tetrahedralize(&shape.surface(), options).unwrap_or_else(|error| panic!("{}: {error}", shape.name));
    assert!(
        !other_warnings(&report).iter().any(|warning| warning.contains("left out"))
            || shape.name.contains("fine")
            || options.max_tets.is_some_and(|budget| budget < 1000),
        "{}: {:?}",
        shape.name,
        report.warnings
    );
    let mut balance: HashMap<[Vertex; 3], i32> = HashMap::new();
    for &tet in &mesh.tetrahedra {
        let [a, b, c, d] = corners(&mesh, tet);
        assert!(orient3d(a, b, c, d).is_positive(), "{}: a tetrahedron is not positive", shape.name);
        for [p, q, r] in crate::tets::FACES.map(|face| face.map(|corner| Vertex(tet[corner]))) {
            *balance.entry(rotated([p, q, r])).or_default() += 1;
            *balance.entry(rotated([p, r, q])).or_default() -= 1;
        }
    }
    assert!(balance.values().all(|count| count.abs() <= 1), "{}: a face is shared wrongly", shape.name);
    let area: f64 = balance
        .iter()
        .filter(|&(_, &count)| count == 1)
        .map(|(&face, _)| geometry::area(corners(&mesh, face.map(|corner| corner.0))))
        .sum();
    let filled: f64 = mesh.tetrahedra.iter().map(|&tet| volume(corners(&mesh, tet))).sum();
    let slack =
        1e-13 * shape.triangles.as_flattened().iter().map(|corner| corner.abs().max_element()).fold(0.0, f64::max);
    assert!((area / shape.outer_area() - 1.0).abs() < 1e-6, "{}: the boundary's area is {area}", shape.name);
    assert!((filled - shape.volume()).abs() < 1e-10 * filled + slack * area, "{}: the volume is {filled}", shape.name);
    let welded = shape.welded();
    assert_eq!(mesh.vertices[..welded.len()], welded, "{}: the input's vertices come first", shape.name);
    (mesh, report)
}
