//! The mesh under edit. Edits are few, so each vertex just lists its tetrahedra and its triangles.

use crate::api::{CurvedEdge, Mesh};
use crate::kernel::geometry::normal;
use crate::kernel::{RegionId, edges_of, ordered};
use crate::surface::Facing;
use crate::tets::{NODE_EDGES, QuadraticTet};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Its two vertices, the lesser first.
pub(super) type Edge = [u32; 2];
/// The indices of some tetrahedra or triangles.
pub(super) type Indices = SmallVec<[u32; 8]>;

pub(super) struct Node {
    pub position: DVec3,
    /// Where it is in the straight mesh, which is valid.
    pub flat: DVec3,
    /// Whether it is embedded, or has been put back. It then stays.
    pub is_held: bool,
    pub tets: Vec<u32>,
    /// On the boundary, on interfaces and on sheets.
    pub triangles: Vec<u32>,
}

pub(super) struct CurvedMesh {
    /// Its vertices are in `nodes` meanwhile.
    pub cells: Mesh,
    /// For each triangle, the regions behind it and in front.
    pub sides: Vec<[RegionId; 2]>,
    pub nodes: Vec<Node>,
    /// The way from the middle of an edge to its node. An edge that is not here is straight.
    bulges: FxHashMap<Edge, DVec3>,
    /// The edges that stand for sharp edges and borders of the input.
    pub on_curves: FxHashSet<Edge>,
    /// The edges that stay straight: those of embedded lines, and those that were given up.
    pub held: FxHashSet<Edge>,
}

impl CurvedMesh {
    pub fn new(mut cells: Mesh, sides: Vec<[RegionId; 2]>) -> Self {
        let node =
            |position| Node { position, flat: position, is_held: false, tets: Vec::new(), triangles: Vec::new() };
        let mut nodes: Vec<_> = std::mem::take(&mut cells.vertices).into_iter().map(DVec3::from).map(node).collect();
        for (corners, tet) in cells.tetrahedra.iter().zip(0..) {
            corners.iter().for_each(|&corner| nodes[corner as usize].tets.push(tet));
        }
        for (corners, triangle) in cells.boundary.iter().zip(0..) {
            corners.iter().for_each(|&corner| nodes[corner as usize].triangles.push(triangle));
        }
        let held: FxHashSet<_> = cells.line_sets.iter().flat_map(|set| &set.edges).copied().map(ordered).collect();
        for &vertex in held.iter().flatten().chain(cells.point_sets.iter().flat_map(|set| &set.vertices)) {
            nodes[vertex as usize].is_held = true;
        }
        Self { cells, sides, nodes, bulges: FxHashMap::default(), on_curves: FxHashSet::default(), held }
    }

    pub fn finish(self) -> (Mesh, Vec<[RegionId; 2]>) {
        let curved = |&ends: &Edge| CurvedEdge { ends, node: self.node_of(ends).into() };
        let mut curved_edges: Vec<_> = self.bulges.keys().map(curved).collect();
        curved_edges.sort_unstable_by_key(|edge| edge.ends);
        let vertices = self.nodes.iter().map(|node| node.position.into()).collect();
        (Mesh { vertices, curved_edges, ..self.cells }, self.sides)
    }

    pub fn node(&self, vertex: u32) -> &Node {
        &self.nodes[vertex as usize]
    }

    pub fn at(&self, vertex: u32) -> DVec3 {
        self.node(vertex).position
    }

    pub fn middle(&self, [a, b]: Edge) -> DVec3 {
        self.at(a).midpoint(self.at(b))
    }

    pub fn bulge(&self, edge: Edge) -> DVec3 {
        self.bulges.get(&edge).copied().unwrap_or_default()
    }

    pub fn set_bulge(&mut self, edge: Edge, bulge: DVec3) {
        if bulge == DVec3::ZERO {
            self.bulges.remove(&edge);
        } else {
            self.bulges.insert(edge, bulge);
        }
    }

    pub fn node_of(&self, edge: Edge) -> DVec3 {
        self.middle(edge) + self.bulge(edge)
    }

    pub fn corners(&self, tet: u32) -> [u32; 4] {
        self.cells.tetrahedra[tet as usize]
    }

    pub fn triangle(&self, triangle: u32) -> [u32; 3] {
        self.cells.boundary[triangle as usize]
    }

    pub fn element(&self, corners: [u32; 4]) -> QuadraticTet {
        let bulges = edges_of_tet(corners).map(|edge| self.bulge(edge));
        QuadraticTet { corners: corners.map(|corner| self.at(corner)), bulges }
    }

    pub fn flat_shape(&self, corners: [u32; 4]) -> [DVec3; 4] {
        corners.map(|corner| self.node(corner).flat)
    }

    pub fn tets_on(&self, [a, b]: Edge) -> Indices {
        self.node(a).tets.iter().copied().filter(|&tet| self.corners(tet).contains(&b)).collect()
    }

    pub fn triangles_on(&self, [a, b]: Edge) -> Indices {
        self.node(a).triangles.iter().copied().filter(|&triangle| self.triangle(triangle).contains(&b)).collect()
    }

    /// The edges of the triangles at a vertex that end there, in order.
    pub fn surface_edges_at(&self, vertex: u32) -> Vec<Edge> {
        let corners = self.node(vertex).triangles.iter().flat_map(|&triangle| self.triangle(triangle));
        sorted(corners.filter(|&other| other != vertex).map(|other| ordered([vertex, other])))
    }

    /// The edges of all triangles, in order.
    pub fn surface_edges(&self) -> Vec<Edge> {
        sorted(self.cells.boundary.iter().flat_map(|&corners| edges_of(corners)).map(ordered))
    }

    /// As the triangle is in the straight mesh.
    pub fn facing(&self, triangle: u32) -> Facing {
        let normal = normal(self.triangle(triangle).map(|corner| self.node(corner).flat)).normalize_or_zero();
        Facing { sides: self.sides[triangle as usize], patch: self.cells.patches[triangle as usize], normal }
    }
}

/// In the order of [`NODE_EDGES`].
pub(super) fn edges_of_tet(corners: [u32; 4]) -> [Edge; 6] {
    NODE_EDGES.map(|edge| ordered(edge.map(|end| corners[end])))
}

/// Each once.
pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}
