//! Finds the curved edges among the mid-edge nodes that a file lists.

use crate::api::{CurvedEdge, Error, Result};
use crate::kernel::ordered;
use crate::tets::NODE_EDGES;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A node that is within this share of its coordinates of the middle is there but for the digits of the file.
const ROUNDING: f64 = 1e-13;

pub(crate) struct MidNodes {
    /// For each place after the corners of a tetrahedron, which of [`NODE_EDGES`] the format has there.
    pub edge_order: [usize; 6],
    /// Whether some tetrahedron has nodes that mean something else.
    pub has_other_kind: bool,
    /// By the ends of each edge, in the file's numbers. Most are listed several times.
    listed: Vec<([i64; 2], i64)>,
}

impl Default for MidNodes {
    fn default() -> Self {
        Self { edge_order: [0, 1, 2, 3, 4, 5], has_other_kind: false, listed: Vec::new() }
    }
}

impl MidNodes {
    /// `others` are the nodes of a tetrahedron after its corners.
    pub fn add(&mut self, corners: &[i64], others: &[i64]) {
        self.has_other_kind |= ![0, 6].contains(&others.len());
        let ends = |edge: usize| ordered(NODE_EDGES[edge].map(|end| corners[end]));
        self.listed.extend(self.edge_order.into_iter().zip(others).map(|(edge, &node)| (ends(edge), node)));
    }

    /// Both functions take the file's number of a node. The edges are in the order of their ends.
    pub fn curved_edges(
        &self,
        vertex: impl Fn(i64) -> u32,
        position: impl Fn(i64) -> DVec3,
    ) -> Result<Vec<CurvedEdge>> {
        if self.has_other_kind {
            return Err(Error::limit("its tetrahedra have other nodes than one on each edge"));
        }
        let mut nodes = FxHashMap::default();
        let mut curved = Vec::new();
        for &(ends @ [from, to], node) in &self.listed {
            let ([a, b], place) = (ends.map(&position), position(node));
            match nodes.insert(ends, node) {
                Some(other) if position(other) != place => {
                    return Err(
                        Error::input(format!("the edge from node {from} to {to} has two mid-edge nodes")).at(place)
                    );
                }
                None if (place - a / 2.0 - b / 2.0).abs().max_element()
                    > ROUNDING * a.abs().max(b.abs()).max_element() =>
                {
                    curved.push(CurvedEdge { ends: ordered(ends.map(&vertex)), node: place.into() });
                }
                _ => {}
            }
        }
        curved.sort_unstable_by_key(|edge| edge.ends);
        Ok(curved)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::testing::meshes::CORNER;

    /// Node 10 is off the middle of the first edge.
    fn curved_edges(others: &[&[i64]]) -> Result<Vec<CurvedEdge>> {
        let position = |node: i64| match node as usize {
            corner @ 0..4 => DVec3::from(CORNER[corner]),
            10 => DVec3::new(0.5, -0.1, 0.0),
            node => NODE_EDGES[node - 4].iter().map(|&end| DVec3::from(CORNER[end]) / 2.0).sum(),
        };
        let mut nodes = MidNodes::default();
        others.iter().for_each(|others| nodes.add(&[0, 1, 2, 3], others));
        nodes.curved_edges(|node| node as u32, position)
    }

    #[test]
    fn an_edge_is_curved_once_and_may_not_have_two_nodes() {
        let (straight, bent): (&[i64], &[i64]) = (&[4, 5, 6, 7, 8, 9], &[10, 5, 6, 7, 8, 9]);
        assert_eq!(curved_edges(&[straight]).unwrap(), []);
        assert_eq!(curved_edges(&[bent, bent]).unwrap(), [CurvedEdge { ends: [0, 1], node: [0.5, -0.1, 0.0] }]);
        assert_eq!(curved_edges(&[bent, straight]).unwrap_err().kind(), ErrorKind::Input);
        assert_eq!(curved_edges(&[&[4; 16]]).unwrap_err().kind(), ErrorKind::Limit);
    }
}
