//! The nodes of linear or quadratic elements.

use crate::api::{Error, Mesh, Result};
use crate::quality::EDGES;
use crate::verify::{Unit, centroid};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::ops::Deref;

/// The nodes of one element: its corners, then the middles of its edges in the order of [`EDGES`].
pub(crate) struct Element {
    nodes: [u32; 10],
    count: usize,
}

impl Element {
    /// The same nodes, with the mid-edge nodes of a tetrahedron taken from these places of [`EDGES`].
    pub fn with_edge_order(mut self, order: [usize; 6]) -> Self {
        if self.count == 10 {
            let middles = order.map(|edge| self.nodes[4 + edge]);
            self.nodes[4..].copy_from_slice(&middles);
        }
        self
    }
}

impl Deref for Element {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.nodes[..self.count]
    }
}

/// The vertices of a mesh, then the middles of its edges if it is written quadratic.
pub(crate) struct Nodes<'a> {
    pub mesh: &'a Mesh,
    pub quadratic: bool,
    edges: Vec<[u32; 2]>,
    middles: FxHashMap<[u32; 2], u32>,
}

impl<'a> Nodes<'a> {
    pub fn new(mesh: &'a Mesh, quadratic: bool) -> Result<Self> {
        let mut nodes = Self { mesh, quadratic, edges: Vec::new(), middles: FxHashMap::default() };
        if quadratic {
            let tetrahedra = mesh.tetrahedra.iter().map(|corners| &corners[..]);
            for corners in tetrahedra.chain(mesh.boundary.iter().map(|corners| &corners[..])) {
                for edge in edges_of(corners) {
                    nodes.middles.entry(edge).or_insert_with(|| {
                        nodes.edges.push(edge);
                        (mesh.vertices.len() + nodes.edges.len() - 1) as u32
                    });
                }
            }
            nodes.check_jacobians(|node| nodes.point(node as usize))?;
        }
        Ok(nodes)
    }

    pub fn count(&self) -> usize {
        self.mesh.vertices.len() + self.edges.len()
    }

    #[inline]
    pub fn point(&self, node: usize) -> [f64; 3] {
        match node.checked_sub(self.mesh.vertices.len()) {
            None => self.mesh.vertices[node],
            Some(edge) => centroid(self.mesh.points(&self.edges[edge])).into(),
        }
    }

    #[inline]
    pub fn tetrahedron(&self, index: usize) -> Element {
        self.element(&self.mesh.tetrahedra[index])
    }

    #[inline]
    pub fn triangle(&self, index: usize) -> Element {
        self.element(&self.mesh.boundary[index])
    }

    #[inline(always)]
    fn element(&self, corners: &[u32]) -> Element {
        let mut element = Element { nodes: [0; 10], count: corners.len() };
        element.nodes[..corners.len()].copy_from_slice(corners);
        if self.quadratic {
            for edge in edges_of(corners) {
                element.nodes[element.count] = self.middles[&edge];
                element.count += 1;
            }
        }
        element
    }

    /// Fails unless the Jacobian of each quadratic element is sure to be positive with its nodes at `point`.
    pub fn check_jacobians(&self, point: impl Fn(u32) -> [f64; 3] + Sync) -> Result<()> {
        let points = |index| {
            let element = self.tetrahedron(index);
            std::array::from_fn(|node| DVec3::from(point(element[node])))
        };
        match (0..self.mesh.tetrahedra.len()).into_par_iter().find_first(|&index| !stays_positive(points(index))) {
            None => Ok(()),
            Some(index) => Err(Error::limit("a tetrahedron is too thin for rounded mid-edge nodes (order 1 has none)")
                .at(centroid(self.mesh.points(&self.mesh.tetrahedra[index])))),
        }
    }
}

/// A triangle's edges are the first three of a tetrahedron's.
fn edges_of(corners: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    let edges = &EDGES[..3 * (corners.len() - 2)];
    edges.iter().map(|&[i, j]| [corners[i].min(corners[j]), corners[i].max(corners[j])])
}

/// Whether a positive tetrahedron is sure to stay so throughout when its edges bend to pass through rounded nodes.
///
/// The gradients of the six mid-edge shape functions along a reference axis add up to at most 8 in size. So each
/// column of the Jacobian is off by at most 8 times the largest shift of a node, in each coordinate.
fn stays_positive(points: [DVec3; 10]) -> bool {
    let mut shift = DVec3::ZERO;
    for (&[i, j], middle) in EDGES.iter().zip(&points[4..]) {
        // The sum and its rounding error, by Knuth's two-sum.
        let (a, b) = (points[i] / 2.0, points[j] / 2.0);
        let sum = a + b;
        let error = (a - (sum - (sum - a))) + (b - (sum - a));
        shift = shift.max((*middle - sum).abs() + error.abs());
    }
    if shift == DVec3::ZERO {
        return true;
    }
    let columns = [1, 2, 3].map(|corner| points[corner] - points[0]);
    let scale = Unit::near(columns.iter().map(|column| column.abs().element_sum()).sum()).inverse;
    let ([u, v, w], slack) = (columns.map(|column| column * scale), shift * (8.0 * scale));
    let permanent = |u: DVec3, v: DVec3, w: DVec3| {
        u.x * (v.y * w.z + v.z * w.y) + u.y * (v.z * w.x + v.x * w.z) + u.z * (v.x * w.y + v.y * w.x)
    };
    let [a, b, c] = [u, v, w].map(|column| column.abs() + slack);
    let change = permanent(slack, b, c) + permanent(a, slack, c) + permanent(a, b, slack);
    u.dot(v.cross(w)) > 1.001 * change + 1e-15 * permanent(a, b, c)
}
