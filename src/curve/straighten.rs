//! Takes a part of the mesh back toward the straight one. What has gone back is held, so this comes to an end.

use super::health::{Health, LEAST};
use super::mesh::{CurvedMesh, Edge, edges_of_tet};
use crate::sizing::Sizing;
use glam::DVec3;

/// Takes back one node of an element that is under the least health. Returns the tetrahedra that this changes.
pub(super) fn give_up_one_node(mesh: &mut CurvedMesh, tet: u32, sizing: &Sizing) -> Vec<u32> {
    let corners = mesh.corners(tet);
    if Health::of(mesh, corners, sizing).corners < LEAST {
        let moved = |&vertex: &u32| mesh.at(vertex).distance(mesh.node(vertex).flat).to_bits();
        let farthest = corners.into_iter().max_by_key(moved).unwrap_or_default();
        put_back(mesh, farthest);
        return mesh.node(farthest).tets.clone();
    }
    // An inner edge bends only for the sake of those on the surface.
    let bend = |&edge @ [a, b]: &Edge| {
        let bend = mesh.bulge(edge).length() / mesh.at(a).distance(mesh.at(b));
        (bend > 0.0 && !mesh.triangles_on(edge).is_empty(), bend.to_bits())
    };
    let most_bent = edges_of_tet(corners).into_iter().max_by_key(bend).unwrap_or_default();
    straighten(mesh, most_bent);
    mesh.tets_on(most_bent).to_vec()
}

/// Takes a vertex back, and the edges of the surface there. Returns whether that changed any.
pub(super) fn put_back(mesh: &mut CurvedMesh, vertex: u32) -> bool {
    let node = &mut mesh.nodes[vertex as usize];
    let mut has_changed = node.position != node.flat;
    (node.position, node.is_held) = (node.flat, true);
    for edge in mesh.surface_edges_at(vertex) {
        has_changed |= mesh.bulge(edge) != DVec3::ZERO;
        straighten(mesh, edge);
    }
    has_changed
}

fn straighten(mesh: &mut CurvedMesh, edge: Edge) {
    mesh.set_bulge(edge, DVec3::ZERO);
    mesh.held.insert(edge);
}
