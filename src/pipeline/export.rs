//! Turns the mesher's structures into the plain public types, in the model's units.

use super::model::{Frame, Model};
use crate::api::{Error, Mesh, Result, Surface};
use crate::complex::{Facet, State, Subfacet, SurfaceMesh, VolumeMesh};
use crate::kernel::Vertex;
use crate::surface::Plc;
use glam::DVec3;

/// The name of the patch where the chamfered mode has cut something off.
const CHAMFER_PATCH: &str = "chamfer";

/// The mesh, without the vertices that no tetrahedron has.
pub(super) fn mesh(volume: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet], model: &Model) -> Mesh {
    let Plc { region_names, patch_names, .. } = model.plc;
    let mut mesh = Mesh { region_names: region_names.clone(), patch_names: patch_names.clone(), ..Mesh::default() };
    let tets = &volume.tets;

    let mut numbers = vec![u32::MAX; volume.positions.len()];
    for vertex in Vertex::range(numbers.len()).filter(|&vertex| tets.incident_tet(vertex).is_some()) {
        numbers[vertex] = mesh.vertices.len() as u32;
        mesh.vertices.push(model.units.to_model(volume.at(vertex)).to_array());
    }
    // Lists that grew by doubling would raise the peak memory of a large mesh.
    mesh.tetrahedra.reserve_exact(tets.len());
    mesh.regions.reserve_exact(tets.len());
    for tet in tets.iter() {
        mesh.tetrahedra.push(tets.corners(tet).map(|corner| numbers[corner]));
        mesh.regions.push(volume.labels[tet].region.0);
    }

    let chamfer_patch = patch_names.len() as u32;
    for &Subfacet { corners, facet } in subfacets {
        mesh.boundary.push(corners.map(|corner| numbers[corner]));
        mesh.patches.push(if facet.is_some() { facets[facet].patch } else { chamfer_patch });
    }
    if mesh.patches.contains(&chamfer_patch) {
        let mut name = CHAMFER_PATCH.to_owned();
        while patch_names.contains(&name) {
            name.push('_');
        }
        mesh.patch_names.push(name);
    }
    mesh
}

/// The subfacets that Delaunay refinement would see.
pub(super) fn active_surface(surface: &SurfaceMesh, model: &Model) -> Result<Surface> {
    let vertices = surface.points.rounded().iter().map(|&point| model.units.to_model(point).to_array());
    let active = surface.triangles().filter(|triangle| triangle.state == State::Active);
    Surface::new(vertices.collect(), active.map(|triangle| triangle.corners.map(|corner| corner.0)).collect())
}

/// A stage's error, with its place.
pub(super) fn error(error: Error, frame: &Frame) -> Error {
    match error.location() {
        Some(location) => error.at(frame.units.to_model(DVec3::from(location))),
        None => error,
    }
}

/// A place, as a warning gives it.
pub(super) fn place(position: DVec3, model: &Model) -> String {
    let [x, y, z] = model.units.to_model(position).to_array();
    format!("({x:?}, {y:?}, {z:?})")
}
