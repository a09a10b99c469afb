//! The elements of a mesh that have a curved edge.

use super::geometry::Unit;
use crate::api::Mesh;
use crate::kernel::ordered;
use crate::tets::{NODE_EDGES, QuadraticTet};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// The mid-edge nodes of a mesh whose indices are in range.
pub(crate) struct MidNodes<'a> {
    mesh: &'a Mesh,
    curved: FxHashMap<[u32; 2], DVec3>,
}

impl<'a> MidNodes<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        Self { mesh, curved: mesh.curved_edges.iter().map(|edge| (ordered(edge.ends), edge.node.into())).collect() }
    }

    #[inline]
    pub fn on(&self, ends: [u32; 2]) -> DVec3 {
        self.curved.get(&ordered(ends)).copied().unwrap_or_else(|| super::geometry::centroid(self.mesh.points(&ends)))
    }

    /// The element with these corners, if it has a curved edge, and the unit that it is in.
    #[inline]
    pub fn curved_element(&self, corners: &[u32; 4]) -> Option<(QuadraticTet, Unit)> {
        let edges = || NODE_EDGES.map(|edge| edge.map(|end| corners[end]));
        if self.curved.is_empty() || !edges().iter().any(|&ends| self.curved.contains_key(&ordered(ends))) {
            return None;
        }
        let (points, nodes) = (self.mesh.points(corners), edges().map(|ends| self.on(ends)));
        Some(in_own_unit(std::array::from_fn(|node| if node < 4 { points[node] } else { nodes[node - 4] })))
    }
}

/// The element through ten nodes, in a unit near its size, so that its determinants stay in range.
pub(crate) fn in_own_unit(nodes: [DVec3; 10]) -> (QuadraticTet, Unit) {
    let unit = Unit::near(nodes.iter().map(|&node| (node - nodes[0]).abs().max_element()).fold(0.0, f64::max));
    (QuadraticTet::through(nodes, unit.inverse), unit)
}
