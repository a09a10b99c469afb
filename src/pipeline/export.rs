//! Turns the mesher's structures into the plain public types, in the model's units.

use super::model::{Frame, Model};
use crate::api::{Error, LineSet, Mesh, PointSet, Result, Surface};
use crate::complex::{Facet, State, Subfacet, SurfaceMesh, VolumeMesh};
use crate::kernel::{Vertex, ordered};
use crate::surface::Plc;
use glam::DVec3;
use rustc_hash::FxHashSet;

/// The name of the patch where the chamfered mode has cut something off.
const CHAMFER_PATCH: &str = "chamfer";

/// The mesh, without the vertices that no tetrahedron has.
pub(super) fn mesh(volume: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet], model: &Model) -> Mesh {
    let Plc { region_names, patch_names, .. } = model.plc;
    let mut mesh = Mesh { region_names: region_names.clone(), patch_names: patch_names.clone(), ..Mesh::default() };
    let tets = &volume.tets;

    let numbers = vertex_numbers(volume);
    mesh.vertices.extend(volume.used_vertices().map(|vertex| model.units.to_model(volume.at(vertex)).to_array()));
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

/// For each vertex that a tetrahedron has, its index in the mesh.
fn vertex_numbers(volume: &VolumeMesh) -> Vec<u32> {
    let mut numbers = vec![u32::MAX; volume.positions.len()];
    volume.used_vertices().zip(0..).for_each(|(vertex, number)| numbers[vertex] = number);
    numbers
}

/// Adds the embedded points and lines to the [`mesh`] of a finished `volume`.
pub(super) fn add_sets(mesh: &mut Mesh, volume: &VolumeMesh, model: &Model) {
    let Plc { point_sets, line_sets, .. } = model.plc;
    if point_sets.is_empty() && line_sets.is_empty() {
        return;
    }
    let numbers = vertex_numbers(volume);
    let wishes = point_sets.iter().map(|set| &set.name).chain(line_sets.iter().map(|set| &set.name));
    let mut names = unique_names(wishes, mesh.region_names.iter().chain(&mesh.patch_names)).into_iter();
    for (set, name) in point_sets.iter().zip(&mut names) {
        mesh.point_sets
            .push(PointSet { name, vertices: set.elements.iter().map(|&[vertex]| numbers[vertex]).collect() });
    }
    let chains = volume.chains(&model.line_edges);
    let edges_along = |&ends @ [from, to]: &[Vertex; 2]| {
        let mut chain: Vec<_> = chains[&ordered(ends)].iter().map(|&vertex| numbers[vertex]).collect();
        if from > to {
            chain.reverse();
        }
        (1..chain.len()).map(move |index| [chain[index - 1], chain[index]])
    };
    for (set, name) in line_sets.iter().zip(names) {
        mesh.line_sets.push(LineSet { name, edges: set.elements.iter().flat_map(edges_along).collect() });
    }
}

/// Gives a name that is taken a number, from 2 on, that leaves the other `wishes` free.
fn unique_names<'a>(
    wishes: impl Iterator<Item = &'a String> + Clone,
    taken: impl Iterator<Item = &'a String>,
) -> Vec<String> {
    let mut taken: FxHashSet<String> = taken.cloned().collect();
    let wished: FxHashSet<&String> = wishes.clone().collect();
    let grant = |wish: &String| {
        let (mut name, mut number) = (wish.clone(), 1);
        while taken.contains(&name) || number > 1 && wished.contains(&name) {
            number += 1;
            name = format!("{wish}_{number}");
        }
        taken.insert(name.clone());
        name
    };
    wishes.map(grant).collect()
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
