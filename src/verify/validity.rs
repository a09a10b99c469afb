//! Exact checks of a mesh on its own.

use super::faces::{Face, Side, filter_faces, least_first, sides_behind};
use super::geometry::{centroid, corners_of};
use crate::api::{Error, ErrorKind, Fault, FaultKind, Mesh, Result};
use crate::kernel::Sign;
use crate::kernel::explicit::orient3d;
use glam::DVec3;
use rayon::prelude::*;

impl Mesh {
    /// The faults of the mesh, by exact tests. There are none if its tetrahedra are positive and meet face to face.
    ///
    /// It fails if the arrays do not fit together.
    pub fn faults(&self) -> Result<Vec<Fault>> {
        check_layout(self, ErrorKind::Input)?;
        let mut faults = find_faults(self).0;
        // Other programs list their triangles facing either way.
        let mut both_ways: Vec<_> =
            self.boundary.iter().flat_map(|&[a, b, c]| [least_first([a, b, c]), least_first([a, c, b])]).collect();
        both_ways.sort_unstable();
        both_ways.dedup();
        let sides = sides_behind(self, &both_ways);
        let is_face = |triangle| both_ways.binary_search(&least_first(triangle)).is_ok_and(|at| sides[at].is_some());
        let stray = self.boundary.iter().filter(|&&[a, b, c]| !is_face([a, b, c]) && !is_face([a, c, b]));
        faults.extend(Fault::among(FaultKind::StrayTriangles, stray.map(|stray| centroid(corners_of(self, stray)))));
        Ok(faults)
    }
}

/// Checks exactly that a mesh is sound, and returns the outward faces that only one tetrahedron owns.
///
/// Only `vertices` and `tetrahedra` are looked at.
pub(crate) fn check_sound(mesh: &Mesh) -> Result<Vec<[u32; 3]>> {
    check_elements(mesh, ErrorKind::Internal)?;
    let (faults, outer_faces) = find_faults(mesh);
    match faults.first() {
        Some(fault) => Err(Error::internal(format!("the mesh is not valid: {}", fault.what())).at(fault.location)),
        None => Ok(outer_faces),
    }
}

/// Checks that coordinates are finite and corners in range.
fn check_elements(mesh: &Mesh, blame: ErrorKind) -> Result<()> {
    let fail = |message: String| Err(Error::new(blame, message));
    if mesh.tetrahedra.is_empty() || mesh.tetrahedra.len() >= Side::LIMIT {
        return fail(format!("the mesh has {} tetrahedra, and must have from 1 to 2^30 - 1", mesh.tetrahedra.len()));
    }
    if let Some(index) = mesh.vertices.iter().position(|&vertex| !DVec3::from(vertex).is_finite()) {
        return fail(format!("vertex {index} of the mesh is not finite: {:?}", mesh.vertices[index]));
    }
    let last = mesh.tetrahedra.as_flattened().iter().fold(0, |last, &vertex| vertex.max(last));
    if last as usize >= mesh.vertices.len() {
        return fail(format!("a tetrahedron uses vertex {last}, and the mesh has {}", mesh.vertices.len()));
    }
    Ok(())
}

/// Checks that the arrays of a mesh fit together, so that indexing them cannot fail.
pub(crate) fn check_layout(mesh: &Mesh, blame: ErrorKind) -> Result<()> {
    check_elements(mesh, blame)?;
    let are_below =
        |indices: &[u32], end: usize| indices.iter().fold(true, |all, &index| all & ((index as usize) < end));
    let problem = if !are_below(mesh.boundary.as_flattened(), mesh.vertices.len()) {
        "a boundary triangle uses a vertex that the mesh does not have"
    } else if mesh.regions.len() != mesh.tetrahedra.len() || !are_below(&mesh.regions, mesh.region_names.len()) {
        "each tetrahedron of the mesh needs one region, and each region a name"
    } else if mesh.patches.len() != mesh.boundary.len() || !are_below(&mesh.patches, mesh.patch_names.len()) {
        "each boundary triangle of the mesh needs one patch, and each patch a name"
    } else {
        return Ok(());
    };
    Err(Error::new(blame, problem))
}

/// The faults of a mesh whose indices are in range, and the outward faces that only one tetrahedron owns.
pub(super) fn find_faults(mesh: &Mesh) -> (Vec<Fault>, Vec<[u32; 3]>) {
    let (unpaired, (not_positive, vertex_faults)) = rayon::join(
        || {
            filter_faces(mesh, |face| match face {
                Face::Alone(side) => Some((side, true)),
                Face::Shared(..) => None,
                Face::WronglyShared(side) => Some((side, false)),
            })
        },
        || (not_positive(mesh), vertex_faults(mesh)),
    );
    let with_sign = |wanted| not_positive.iter().filter(move |(sign, _)| *sign == wanted).map(|&(_, place)| place);
    let faces = |alone| unpaired.iter().filter(move |face| face.1 == alone).map(|(side, _)| side.triangle(mesh));
    let tetrahedron_faults = [
        Fault::among(FaultKind::FlatTetrahedra, with_sign(Sign::Zero)),
        Fault::among(FaultKind::InvertedTetrahedra, with_sign(Sign::Negative)),
        Fault::among(FaultKind::WronglySharedFaces, faces(false).map(|face| centroid(corners_of(mesh, &face)))),
    ];
    (tetrahedron_faults.into_iter().chain(vertex_faults).flatten().collect(), faces(true).collect())
}

fn not_positive(mesh: &Mesh) -> Vec<(Sign, DVec3)> {
    (mesh.tetrahedra.par_iter().with_min_len(4096))
        .filter_map(|tetrahedron| {
            let [a, b, c, d] = corners_of(mesh, tetrahedron);
            let sign = orient3d(a, b, c, d);
            (sign != Sign::Positive).then(|| (sign, centroid([a, b, c, d])))
        })
        .collect()
}

/// Equal for equal points: −0 becomes +0.
fn point_key([x, y, z]: [f64; 3]) -> [u64; 3] {
    [(x + 0.0).to_bits(), (y + 0.0).to_bits(), (z + 0.0).to_bits()]
}

fn vertex_faults(mesh: &Mesh) -> [Option<Fault>; 2] {
    let mut keys: Vec<[u64; 3]> = mesh.vertices.iter().map(|&vertex| point_key(vertex)).collect();
    keys.par_sort_unstable();
    let repeated = keys.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0].map(f64::from_bits).into());
    let mut is_used = vec![false; mesh.vertices.len()];
    mesh.tetrahedra.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
    let unused = mesh.vertices.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(&vertex, _)| vertex.into());
    [Fault::among(FaultKind::CoincidentVertices, repeated), Fault::among(FaultKind::UnusedVertices, unused)]
}
