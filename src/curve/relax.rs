//! Moves the nodes of weak elements: those inside anywhere, and those in the middle of a surface's edges along it.
//!
//! Every Bézier coefficient of a Jacobian is an affine function of any one node. So the sum of their shortfalls is
//! convex, and a few steps of Newton's method find the node's best place.

use super::health::{FAIR, GOOD, health};
use super::mesh::{CurvedMesh, Edge, edges_of_tet};
use super::snap::bulge_near;
use crate::kernel::Powers;
use crate::sizing::Sizing;
use crate::surface::Original;
use crate::tets::QuadraticTet;
use glam::{DMat3, DVec3};

/// Coefficients are pulled toward this, which is beyond [`GOOD`] so that they get there.
const AIM: f64 = 0.6;
/// Each step takes a third off the shortfalls, since the sum is of their fourth powers.
const NEWTON_STEPS: usize = 8;
/// The stiffness that is added in all directions, and across a surface, relative to the trace.
const DAMPING: f64 = 1e-3;
const SURFACE_STIFFNESS: f64 = 1e3;
/// The shares of the best move that are tried.
const MOVE_SHARES: [f64; 2] = [1.0, 0.4];
/// A move must take this share off the shortfalls in health.
const LEAST_GAIN: f64 = 0.05;

#[derive(Clone, Copy)]
enum Free {
    /// It takes its edges along.
    Vertex(u32),
    Middle(Edge),
}

/// Gives each free node of a tetrahedron a turn, until that is in good health. Returns whether any moved.
pub(super) fn relax(mesh: &mut CurvedMesh, tet: u32, original: &Original, sizing: &Sizing) -> bool {
    let corners = mesh.corners(tet);
    let mut has_moved = false;
    // A vertex that moves leaves its edges straight, which serves a solver better.
    for node in corners.map(Free::Vertex).into_iter().chain(edges_of_tet(corners).map(Free::Middle)) {
        if health(mesh, tet, sizing) >= GOOD {
            break;
        }
        has_moved |= is_free(mesh, node) && improve(mesh, node, original, sizing);
    }
    has_moved
}

fn is_free(mesh: &CurvedMesh, node: Free) -> bool {
    match node {
        Free::Vertex(vertex) => !mesh.node(vertex).is_held && mesh.node(vertex).triangles.is_empty(),
        Free::Middle(edge) => !mesh.held.contains(&edge) && !mesh.on_curves.contains(&edge),
    }
}

/// No element around the node may get worse than fair, or than it is.
fn improve(mesh: &mut CurvedMesh, node: Free, original: &Original, sizing: &Sizing) -> bool {
    let (tets, start, normal) = match node {
        Free::Vertex(vertex) => (mesh.node(vertex).tets.clone(), mesh.at(vertex), None),
        Free::Middle(edge) => {
            let normal = mesh.triangles_on(edge).first().map(|&triangle| mesh.facing(triangle).normal);
            (mesh.tets_on(edge).to_vec(), mesh.bulge(edge), normal)
        }
    };
    let healths = |mesh: &CurvedMesh| Vec::from_iter(tets.iter().map(|&tet| health(mesh, tet, sizing)));
    let shortfall = |healths: &[f64]| healths.iter().map(|health| (GOOD - health).squared()).sum::<f64>();
    let before = healths(mesh);
    let Some(way) = best_move(&affine_coefficients(mesh, node, &tets), normal) else { return false };
    for share in MOVE_SHARES {
        let value = match node {
            Free::Middle(edge) if normal.is_some() => {
                bulge_near(mesh, original, edge, mesh.node_of(edge) + way * share)
            }
            _ => Some(start + way * share),
        };
        set(mesh, node, value.unwrap_or(start));
        let after = healths(mesh);
        let spares_all = after.iter().zip(&before).all(|(&after, &before)| after >= before.min(FAIR));
        if spares_all && shortfall(&after) < (1.0 - LEAST_GAIN) * shortfall(&before) {
            return true;
        }
        set(mesh, node, start);
    }
    false
}

fn set(mesh: &mut CurvedMesh, node: Free, value: DVec3) {
    match node {
        Free::Vertex(vertex) => mesh.nodes[vertex as usize].position = value,
        Free::Middle(edge) => mesh.set_bulge(edge, value),
    }
}

/// The value and the gradient of each coefficient around a node, over the Jacobian of its element in the straight mesh.
fn affine_coefficients(mesh: &CurvedMesh, node: Free, tets: &[u32]) -> Vec<(f64, DVec3)> {
    let mut functions = Vec::new();
    for corners in tets.iter().map(|&tet| mesh.corners(tet)) {
        let element = mesh.element(corners);
        let scale = QuadraticTet { corners: mesh.flat_shape(corners), ..element }.straight_jacobian().recip();
        let step = element.corners[0].distance(element.corners[1]);
        let values = element.coefficients();
        let after_steps = DVec3::AXES.map(|axis| moved(element, corners, node, axis * step).coefficients());
        let slope = |index: usize| (DVec3::from(after_steps.map(|after| after[index])) - values[index]) / step;
        functions.extend((0..values.len()).map(|index| (values[index] * scale, slope(index) * scale)));
    }
    functions
}

fn moved(mut element: QuadraticTet, corners: [u32; 4], node: Free, way: DVec3) -> QuadraticTet {
    match node {
        Free::Vertex(vertex) => element.corners[corners.iter().take_while(|&&own| own != vertex).count()] += way,
        Free::Middle(edge) => {
            element.bulges[edges_of_tet(corners).iter().take_while(|&&own| own != edge).count()] += way
        }
    }
    element
}

/// The move that brings the functions nearest to [`AIM`]. With a `normal`, it is square to that.
fn best_move(functions: &[(f64, DVec3)], normal: Option<DVec3>) -> Option<DVec3> {
    let outer = |vector: DVec3| DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z);
    let mut way = DVec3::ZERO;
    for _ in 0..NEWTON_STEPS {
        let (mut force, mut stiffness) = (DVec3::ZERO, DMat3::ZERO);
        for &(value, slope) in functions {
            let shortfall = (AIM - value - slope.dot(way)).max(0.0);
            force += slope * shortfall.cubed();
            stiffness += outer(slope) * (3.0 * shortfall.squared());
        }
        let trace = stiffness.x_axis.x + stiffness.y_axis.y + stiffness.z_axis.z;
        if trace == 0.0 {
            break;
        }
        let restraint = DMat3::IDENTITY * DAMPING + outer(normal.unwrap_or_default()) * SURFACE_STIFFNESS;
        way += (stiffness / trace + restraint).inverse() * (force / trace);
    }
    (way.is_finite() && way != DVec3::ZERO).then_some(way)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_goes_where_two_opposed_shortfalls_are_even_unless_the_surface_is_in_the_way() {
        let functions = [(-0.2, DVec3::X), (0.4, -DVec3::X)];
        assert!(best_move(&functions, None).unwrap().distance(DVec3::X * 0.3) < 1e-3);
        assert!(best_move(&functions, Some(DVec3::X)).unwrap().length() < 0.01);
        assert_eq!(best_move(&[(0.9, DVec3::X)], None), None);
    }
}
