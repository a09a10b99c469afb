//! Exact checks of a mesh on its own.
//!
//! If every tetrahedron is positive, and every face is alone or shared by two on opposite sides, then the number of
//! tetrahedra that cover a point changes only across the faces that are alone. So once those are shown to be the
//! surface of a solid, the tetrahedra fill it exactly once. No test of one tetrahedron against another is needed.

use super::curved::MidNodes;
use super::faces::{faces_behind, least_first, outward_triangle};
use super::geometry::centroid;
use super::pairing::{Pairing, filter_faces};
use crate::api::{Error, ErrorKind, Fault, FaultKind, Mesh, Result};
use crate::kernel::Sign;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::position_key;
use crate::tets::Face;
use glam::DVec3;
use rayon::prelude::*;

/// One orientation test is too little work to hand to a thread.
const LEAST_TETS_PER_TASK: usize = 4096;

impl Mesh {
    /// The faults of the mesh, by exact tests. There are none if its tetrahedra are positive and meet face to face.
    ///
    /// It fails if the arrays do not fit together.
    pub fn faults(&self) -> Result<Vec<Fault>> {
        self.check_layout(ErrorKind::Input)?;
        let mut faults = examine(self).faults;
        faults.extend(stray_triangles(self));
        Ok(faults)
    }
}

/// Checks exactly that a mesh of our own is valid, and returns the outward faces that only one tetrahedron has.
///
/// Only `vertices` and `tetrahedra` have to be filled in.
pub(crate) fn check_sound(mesh: &Mesh) -> Result<Vec<[u32; 3]>> {
    mesh.check_tetrahedra(ErrorKind::Internal)?;
    Ok(sound_borders(mesh, ErrorKind::Internal)?.outer.into_iter().map(|face| outward_triangle(mesh, face)).collect())
}

/// The same for a mesh whose indices are in range. `blame` is the kind of the error.
pub(super) fn sound_borders(mesh: &Mesh, blame: ErrorKind) -> Result<BorderFaces> {
    examine(mesh).unless_faulty(blame)
}

/// The same for some of the tetrahedra of a mesh of our own, which leave vertices unused.
pub(super) fn borders_of_part(part: &Mesh) -> Result<BorderFaces> {
    let mut findings = examine(part);
    findings.faults.retain(|fault| fault.kind != FaultKind::UnusedVertices);
    findings.unless_faulty(ErrorKind::Internal)
}

/// The faces at which a region ends.
#[derive(Default)]
pub(super) struct BorderFaces {
    /// Those that only one tetrahedron has.
    pub outer: Vec<Face>,
    /// Both sides of those between two regions.
    pub interfaces: Vec<[Face; 2]>,
}

struct Findings {
    faults: Vec<Fault>,
    borders: BorderFaces,
}

impl Findings {
    fn unless_faulty(self, blame: ErrorKind) -> Result<BorderFaces> {
        match self.faults.first() {
            Some(fault) => {
                Err(Error::new(blame, format!("the mesh is not valid: {}", fault.what())).at(fault.location))
            }
            None => Ok(self.borders),
        }
    }
}

/// Runs all the checks of vertices and tetrahedra, on a mesh whose indices are in range.
fn examine(mesh: &Mesh) -> Findings {
    let (faces, (orientations, vertices)) = rayon::join(
        || examine_faces(mesh),
        || (orientation_faults(mesh), [coincident_vertices(mesh), unused_vertices(mesh)]),
    );
    let mut faults: Vec<Fault> = orientations.into_iter().flatten().collect();
    faults.extend(faces.faults);
    faults.extend(vertices.into_iter().flatten());
    Findings { faults, borders: faces.borders }
}

fn examine_faces(mesh: &Mesh) -> Findings {
    let has_interfaces = mesh.region_names.len() > 1;
    let region = |face: Face| mesh.regions.get(face.tet().index());
    let is_notable = |pairing: &Pairing| match *pairing {
        Pairing::Shared(face, other) => has_interfaces && region(face) != region(other),
        Pairing::Alone(_) | Pairing::WronglyShared(_) => true,
    };
    let mut borders = BorderFaces::default();
    let mut wrong_places = Vec::new();
    for pairing in filter_faces(mesh, |pairing| Some(pairing).filter(is_notable)) {
        match pairing {
            Pairing::Alone(face) => borders.outer.push(face),
            Pairing::WronglyShared(face) => wrong_places.push(centroid(mesh.points(&outward_triangle(mesh, face)))),
            Pairing::Shared(face, other) => borders.interfaces.push([face, other]),
        }
    }
    Findings { faults: Vec::from_iter(Fault::among(FaultKind::WronglySharedFaces, wrong_places)), borders }
}

/// The flat tetrahedra, the inverted ones, and the folded ones. A curved one is judged by its Jacobian alone.
fn orientation_faults(mesh: &Mesh) -> [Option<Fault>; 3] {
    let nodes = MidNodes::of(mesh);
    let unless_positive = |corners| {
        let [a, b, c, d] = mesh.points(corners);
        let kind = match (nodes.curved_element(corners), orient3d(a, b, c, d)) {
            (Some((element, _)), _) if element.is_positive() => return None,
            (None, Sign::Positive) => return None,
            (Some(_), _) => FaultKind::FoldedTetrahedra,
            (None, Sign::Zero) => FaultKind::FlatTetrahedra,
            (None, Sign::Negative) => FaultKind::InvertedTetrahedra,
        };
        Some((kind, centroid([a, b, c, d])))
    };
    let found: Vec<(FaultKind, DVec3)> =
        mesh.tetrahedra.par_iter().with_min_len(LEAST_TETS_PER_TASK).filter_map(unless_positive).collect();
    let places = |wanted| found.iter().filter(move |(kind, _)| *kind == wanted).map(|&(_, place)| place);
    [FaultKind::FlatTetrahedra, FaultKind::InvertedTetrahedra, FaultKind::FoldedTetrahedra]
        .map(|kind| Fault::among(kind, places(kind)))
}

fn coincident_vertices(mesh: &Mesh) -> Option<Fault> {
    let mut keys: Vec<_> = mesh.vertices.iter().map(|&vertex| position_key(vertex.into())).collect();
    keys.par_sort_unstable();
    let repeats = keys.windows(2).filter(|pair| pair[0] == pair[1]);
    Fault::among(FaultKind::CoincidentVertices, repeats.map(|pair| pair[0].map(f64::from_bits).into()))
}

fn unused_vertices(mesh: &Mesh) -> Option<Fault> {
    let mut is_used = vec![false; mesh.vertices.len()];
    for &vertex in mesh.tetrahedra.as_flattened() {
        is_used[vertex as usize] = true;
    }
    let unused = mesh.vertices.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    Fault::among(FaultKind::UnusedVertices, unused.map(|(&vertex, _)| vertex.into()))
}

/// The listed triangles that are no face. Other programs list them facing either way, so both ways count.
fn stray_triangles(mesh: &Mesh) -> Option<Fault> {
    let both_ways = |&[a, b, c]: &[u32; 3]| [least_first([a, b, c]), least_first([a, c, b])];
    let mut candidates: Vec<_> = mesh.boundary.iter().flat_map(both_ways).collect();
    candidates.sort_unstable();
    candidates.dedup();
    let faces = faces_behind(mesh, &candidates);
    let is_face = |triangle: &[u32; 3]| candidates.binary_search(triangle).is_ok_and(|index| faces[index].is_some());
    let strays = mesh.boundary.iter().filter(|triangle| !both_ways(triangle).iter().any(is_face));
    Fault::among(FaultKind::StrayTriangles, strays.map(|stray| centroid(mesh.points(stray))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::{CORNER, cubes, one_tetrahedron};

    fn faults_after(spoil: impl FnOnce(&mut Mesh)) -> Vec<(FaultKind, usize)> {
        let mut mesh = cubes(1);
        spoil(&mut mesh);
        mesh.regions.resize(mesh.tetrahedra.len(), 0);
        mesh.patches.resize(mesh.boundary.len(), 0);
        mesh.patch_names.push("patch".into());
        mesh.faults().unwrap().iter().map(|fault| (fault.kind, fault.count)).collect()
    }

    #[test]
    fn outer_faces_point_outward() {
        let mut faces: Vec<_> = check_sound(&one_tetrahedron(CORNER)).unwrap().into_iter().map(least_first).collect();
        faces.sort_unstable();
        assert_eq!(faces, [[0, 1, 3], [0, 2, 1], [0, 3, 2], [1, 2, 3]]);
    }

    #[test]
    fn an_unsound_mesh_is_our_fault_and_has_a_place() {
        let mut mesh = one_tetrahedron([[0.0; 3], [0.0, 4.0, 0.0], [4.0, 0.0, 0.0], [0.0, 0.0, 4.0]]);
        let error = check_sound(&mesh).unwrap_err();
        assert_eq!((error.kind(), error.location()), (ErrorKind::Internal, Some([1.0; 3])));
        mesh.vertices[1][0] = f64::NAN;
        assert!(check_sound(&mesh).unwrap_err().to_string().contains("not finite"));
    }

    #[test]
    fn each_fault_is_counted() {
        use FaultKind::*;
        assert_eq!(faults_after(|_| ()), []);
        // Each tetrahedron of a cube has two neighbours.
        assert_eq!(
            faults_after(|mesh| mesh.tetrahedra[0].swap(0, 1)),
            [(InvertedTetrahedra, 1), (WronglySharedFaces, 2)]
        );
        assert_eq!(faults_after(|mesh| mesh.tetrahedra.push(mesh.tetrahedra[0])), [(WronglySharedFaces, 4)]);
        assert_eq!(faults_after(|mesh| mesh.vertices[1] = [0.5; 3]), [(FlatTetrahedra, 2)]);
        assert_eq!(faults_after(|mesh| mesh.vertices.push([-0.0; 3])), [(CoincidentVertices, 1), (UnusedVertices, 1)]);
        assert_eq!(faults_after(|mesh| mesh.boundary = vec![[0, 1, 3], [0, 3, 1], [0, 1, 2]]), [(StrayTriangles, 1)]);
    }
}
