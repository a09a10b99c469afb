//! Puts the nodes of the surface on the input: first the vertices, and then the middles of the edges between them.

use super::mesh::{CurvedMesh, Edge};
use crate::surface::Original;
use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

/// A node that is this near to the input is on it, when coordinates are at most 1. So flat faces stay as they are.
const ON_INPUT: f64 = 1e-12;
/// In tolerances. A node that is further from the middle of its edge has found another part of the input.
const MOST_BULGE: f64 = 1.5;

pub(super) fn snap(mesh: &mut CurvedMesh, original: &Original) {
    let edges = mesh.surface_edges();
    let is_curve = |edge: &&Edge| original.is_curve(edge.map(|end| mesh.at(end)));
    mesh.on_curves = edges.par_iter().filter(is_curve).copied().collect();

    let ways: Vec<_> = (0..mesh.nodes.len() as u32).into_par_iter().map(|vertex| way(mesh, original, vertex)).collect();
    for (node, way) in mesh.nodes.iter_mut().zip(ways).filter(|(node, _)| !node.is_held) {
        node.position += way.unwrap_or_default();
    }
    let bulges: Vec<_> = edges.par_iter().map(|&edge| bulge(mesh, original, edge)).collect();
    for (edge, bulge) in edges.into_iter().zip(bulges) {
        apply(mesh, edge, bulge);
    }
}

/// An edge that has no place on the input stays straight.
pub(super) fn apply(mesh: &mut CurvedMesh, edge: Edge, bulge: Option<DVec3>) {
    match bulge.filter(|_| !mesh.held.contains(&edge)) {
        Some(bulge) => mesh.set_bulge(edge, bulge),
        None => drop(mesh.held.insert(edge)),
    }
}

/// From a vertex to where it belongs. A corner is on one of its curves already.
fn way(mesh: &CurvedMesh, original: &Original, vertex: u32) -> Option<DVec3> {
    let (point, triangles) = (mesh.at(vertex), &mesh.node(vertex).triangles);
    let curves = mesh.surface_edges_at(vertex).into_iter().filter(|edge| mesh.on_curves.contains(edge));
    let nearer = |a: &DVec3, b: &DVec3| a.distance_squared(point).total_cmp(&b.distance_squared(point));
    let place = curves.filter_map(|edge| place_on(mesh, original, edge, point)).min_by(nearer);
    let on_sheet = || triangles.iter().filter_map(|&own| original.on_sheet(point, &mesh.facing(own))).min_by(nearer);
    Some(beyond_rounding(place.or_else(on_sheet)? - point))
}

/// The bulge that puts the node of an edge of the surface on the input.
pub(super) fn bulge(mesh: &CurvedMesh, original: &Original, edge: Edge) -> Option<DVec3> {
    bulge_near(mesh, original, edge, mesh.middle(edge))
}

/// The same for a node that is to be near `point`.
pub(super) fn bulge_near(mesh: &CurvedMesh, original: &Original, edge: Edge, point: DVec3) -> Option<DVec3> {
    let bulge = place_on(mesh, original, edge, point)? - mesh.middle(edge);
    (bulge.length() <= MOST_BULGE * original.tolerance).then(|| beyond_rounding(bulge))
}

fn place_on(mesh: &CurvedMesh, original: &Original, edge: Edge, point: DVec3) -> Option<DVec3> {
    let facings: SmallVec<[_; 4]> = mesh.triangles_on(edge).into_iter().map(|own| mesh.facing(own)).collect();
    let on_curve = mesh.on_curves.contains(&edge).then(|| original.on_curve(point, &facings)).flatten();
    on_curve.or_else(|| facings.iter().find_map(|facing| original.on_sheet(point, facing)))
}

fn beyond_rounding(way: DVec3) -> DVec3 {
    if way.length() > ON_INPUT { way } else { DVec3::ZERO }
}

/// The edges of the surface that are held straight, and have their node or an end off the input.
pub(super) fn edges_off_input(mesh: &CurvedMesh, original: &Original) -> Vec<Edge> {
    let is_off = |way: Option<DVec3>| way != Some(DVec3::ZERO);
    let has_end_off = |edge: Edge| edge.iter().any(|&end| mesh.node(end).is_held && is_off(way(mesh, original, end)));
    let held = mesh.surface_edges().into_iter().filter(|edge| mesh.held.contains(edge));
    held.filter(|&edge| is_off(bulge(mesh, original, edge)) || has_end_off(edge)).collect()
}
