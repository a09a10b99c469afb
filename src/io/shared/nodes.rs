//! The nodes of linear or quadratic elements, so that a writer need not care which it writes.
//!
//! A quadratic element has a node in the middle of each edge, which it shares with its neighbours:
//!
//! ```text
//!            3
//!          / | \            corners   0 1 2 3
//!        7   8   9          middles   4 = 01   5 = 12   6 = 02
//!      /     |     \                  7 = 03   8 = 13   9 = 23
//!     0 - - 6|- - - 2
//!       \    |    /         A triangle has its corners, and then 01, 12 and 02.
//!         4  |  5
//!           \|/
//!            1
//! ```
//!
//! That of a curved edge is where the mesh says. Any other is rounded to f64, which bends its edge a little. That
//! can turn a very thin element inside out, so each is checked before anything is written.

use super::sets::SetElements;
use crate::api::{Error, Mesh, Order, Result};
use crate::tets::NODE_EDGES;
use crate::verify::{MidNodes, Unit, centroid, in_own_unit};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::ops::Deref;

/// The gradients of the six mid-edge shape functions along a reference axis add up to at most this in size.
const GRADIENT_SUM: f64 = 8.0;
/// Room for the rounding of the bound on a determinant's change, as a factor of it.
const BOUND_MARGIN: f64 = 1.001;
/// Room for the rounding of a determinant, as a share of its permanent.
const DETERMINANT_ERROR: f64 = 1e-15;

/// The nodes of one element: its corners, then the middles of its edges in the order of [`NODE_EDGES`].
pub(crate) struct Element {
    nodes: [u32; 10],
    count: usize,
}

impl Element {
    /// The same nodes, with the mid-edge nodes of a tetrahedron taken from these places of [`NODE_EDGES`].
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
    pub order: Order,
    pub lines: SetElements<2>,
    pub points: SetElements<1>,
    /// The edge of each node after the vertices, lesser end first.
    edges: Vec<[u32; 2]>,
    /// The node of each of `edges`.
    middles: FxHashMap<[u32; 2], u32>,
    positions: MidNodes<'a>,
}

impl<'a> Nodes<'a> {
    /// The arrays of the mesh must fit together. It fails if an element is too thin to be quadratic.
    pub fn new(mesh: &'a Mesh, order: Order) -> Result<Self> {
        let (lines, points) = (SetElements::lines(mesh), SetElements::points(mesh));
        let (edges, middles, positions) = (Vec::new(), FxHashMap::default(), MidNodes::of(mesh));
        let mut nodes = Self { mesh, order, lines, points, edges, middles, positions };
        if order == Order::Quadratic {
            for corners in &mesh.tetrahedra {
                nodes.add_middles(corners);
            }
            // A caller's mesh may have a triangle or a line that is on no tetrahedron.
            for corners in &mesh.boundary {
                nodes.add_middles(corners);
            }
            for ends in mesh.line_sets.iter().flat_map(|set| &set.edges) {
                nodes.add_middles(ends);
            }
            nodes.check_jacobians(|node| nodes.point(node as usize))?;
        }
        Ok(nodes)
    }

    fn add_middles(&mut self, corners: &[u32]) {
        for edge in edges_of(corners) {
            let fresh = self.count() as u32;
            self.middles.entry(edge).or_insert_with(|| {
                self.edges.push(edge);
                fresh
            });
        }
    }

    pub fn count(&self) -> usize {
        self.mesh.vertices.len() + self.edges.len()
    }

    #[inline]
    pub fn point(&self, node: usize) -> [f64; 3] {
        match node.checked_sub(self.mesh.vertices.len()) {
            None => self.mesh.vertices[node],
            Some(edge) => self.positions.on(self.edges[edge]).into(),
        }
    }

    /// The two vertices that a node is between. A vertex is between itself and itself.
    #[inline]
    pub fn ends(&self, node: usize) -> [u32; 2] {
        node.checked_sub(self.mesh.vertices.len()).map_or([node as u32; 2], |edge| self.edges[edge])
    }

    #[inline]
    pub fn tetrahedron(&self, index: usize) -> Element {
        self.element(&self.mesh.tetrahedra[index])
    }

    #[inline]
    pub fn triangle(&self, index: usize) -> Element {
        self.element(&self.mesh.boundary[index])
    }

    pub fn line(&self, index: usize) -> Element {
        self.element(&self.lines.corners[index])
    }

    /// The element of one node that a point of a set is.
    pub fn point_element(&self, index: usize) -> Element {
        self.element(&self.points.corners[index])
    }

    #[inline(always)]
    fn element(&self, corners: &[u32]) -> Element {
        let mut element = Element { nodes: [0; 10], count: corners.len() };
        element.nodes[..corners.len()].copy_from_slice(corners);
        if self.order == Order::Quadratic {
            for edge in edges_of(corners) {
                element.nodes[element.count] = self.middles[&edge];
                element.count += 1;
            }
        }
        element
    }

    /// Fails unless the Jacobian of each quadratic element is sure to be positive with its nodes at `point`.
    pub fn check_jacobians(&self, point: impl Fn(u32) -> [f64; 3] + Sync) -> Result<()> {
        let is_curved = |corners| self.positions.curved_element(corners).is_some();
        let is_at_risk = |&index: &usize| {
            let element = self.tetrahedron(index);
            let points = std::array::from_fn(|node| DVec3::from(point(element[node])));
            let is_positive_curved = || is_curved(&self.mesh.tetrahedra[index]) && in_own_unit(points).0.is_positive();
            !stays_positive(points) && !is_positive_curved()
        };
        let Some(index) = (0..self.mesh.tetrahedra.len()).into_par_iter().find_first(is_at_risk) else { return Ok(()) };
        let corners = &self.mesh.tetrahedra[index];
        let problem = match is_curved(corners) {
            true => "the Jacobian of a curved tetrahedron is not positive throughout",
            false => "a tetrahedron is too thin for rounded mid-edge nodes (order 1 has none)",
        };
        Err(Error::limit(problem).at(centroid(self.mesh.points(corners))))
    }
}

/// The edges of an element, lesser end first. Those of a triangle or a line are the first of a tetrahedron's.
fn edges_of(corners: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    let edges = &NODE_EDGES[..corners.len() * (corners.len() - 1) / 2];
    edges.iter().map(|&[i, j]| [corners[i].min(corners[j]), corners[i].max(corners[j])])
}

/// Whether a positive tetrahedron is sure to stay so throughout when its edges bend to pass through rounded nodes.
///
/// With straight edges, the columns of the Jacobian are the edges u, v and w from the first corner. With bent ones,
/// each is off by at most a slack of [`GRADIENT_SUM`] times the largest shift of a node, in each coordinate. A
/// determinant is linear in each column, and at most the permanent of its absolute values. That bounds its change.
fn stays_positive(points: [DVec3; 10]) -> bool {
    let shift = largest_shift(&points);
    if shift == DVec3::ZERO {
        return true;
    }
    let columns = [1, 2, 3].map(|corner| points[corner] - points[0]);
    let scale = Unit::near(columns.iter().map(|column| column.abs().element_sum()).sum()).inverse;
    let [u, v, w] = columns.map(|column| column * scale);
    let slack = shift * (GRADIENT_SUM * scale);
    let [a, b, c] = [u, v, w].map(|column| column.abs() + slack);
    let change = permanent(slack, b, c) + permanent(a, slack, c) + permanent(a, b, slack);
    u.dot(v.cross(w)) > BOUND_MARGIN * change + DETERMINANT_ERROR * permanent(a, b, c)
}

/// How far a mid-edge node is at most from the exact middle of its edge, in each coordinate.
fn largest_shift(points: &[DVec3; 10]) -> DVec3 {
    let mut shift = DVec3::ZERO;
    for (&[i, j], &node) in NODE_EDGES.iter().zip(&points[4..]) {
        // The exact middle is `sum + error`, by Knuth's two-sum.
        let (a, b) = (points[i] / 2.0, points[j] / 2.0);
        let sum = a + b;
        let error = (a - (sum - (sum - a))) + (b - (sum - a));
        shift = shift.max((node - sum).abs() + error.abs());
    }
    shift
}

/// A determinant with every sign a plus.
fn permanent(u: DVec3, v: DVec3, w: DVec3) -> f64 {
    u.x * (v.y * w.z + v.z * w.y) + u.y * (v.z * w.x + v.x * w.z) + u.z * (v.x * w.y + v.y * w.x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::{CORNER, cubes};

    #[test]
    fn neighbours_share_the_middle_of_each_edge() {
        let mesh = cubes(1);
        let nodes = Nodes::new(&mesh, Order::Quadratic).unwrap();
        // A cube has 8 corners, 12 edges, a diagonal in each of 6 faces, and one through it.
        assert_eq!(nodes.count(), 8 + 12 + 6 + 1);
        for index in 0..mesh.tetrahedra.len() {
            let points: Vec<_> =
                nodes.tetrahedron(index).iter().map(|&node| DVec3::from(nodes.point(node as usize))).collect();
            assert_eq!(points[4..], NODE_EDGES.map(|[i, j]| points[i].midpoint(points[j])));
        }
        assert_eq!(Nodes::new(&mesh, Order::Linear).unwrap().tetrahedron(5)[..], mesh.tetrahedra[5]);
    }

    #[test]
    fn a_shift_matters_only_against_the_height_of_the_element() {
        let is_safe = |height: f64, shift: f64| {
            let corners = CORNER.map(|corner| DVec3::from(corner) * DVec3::new(1.0, 1.0, height));
            let middles = NODE_EDGES.map(|[i, j]| corners[i].midpoint(corners[j]));
            let mut points: [DVec3; 10] = [&corners[..], &middles].concat().try_into().unwrap();
            points[7].z += shift;
            stays_positive(points)
        };
        assert!(is_safe(1.0, 1e-3) && is_safe(1e-20, 0.0) && is_safe(1e-9, 1e-12));
        // At a quarter of its edge, a node makes the Jacobian vanish at the corner.
        assert!(!is_safe(1.0, -0.25) && !is_safe(1e-9, -0.25e-9));
    }
}
