//! The triangles on each edge, across all facets: how the sheets are glued together.
//!
//! The stages ask of every edge and face of a cavity whether it is part of the surface, and mostly it is not. A hash
//! table answers that in one step, where turning about a vertex would take as many as it has edges.

use crate::kernel::{Triangle, Vertex, edges_of};
use crate::triangles::{HalfEdge, Lookup, Triangulation};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::hash_map::Entry;

#[derive(Clone)]
pub(super) struct EdgeTable {
    /// In the order in which they came to the edge. No list is empty.
    triangles: FxHashMap<u64, SmallVec<[Triangle; 4]>>,
    /// For each vertex on the surface, a triangle that has it.
    incident: Vec<Triangle>,
    /// The triangles that edits have changed or added since this list was last emptied.
    pub changed: Vec<Triangle>,
}

#[inline]
fn key([a, b]: [Vertex; 2]) -> u64 {
    u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0)
}

impl EdgeTable {
    pub fn with_capacity(edges: usize) -> Self {
        let triangles = FxHashMap::with_capacity_and_hasher(edges, Default::default());
        Self { triangles, incident: Vec::new(), changed: Vec::new() }
    }

    /// None if there is no such edge.
    #[inline]
    pub fn triangles_on(&self, ends: [Vertex; 2]) -> &[Triangle] {
        self.triangles.get(&key(ends)).map_or(&[], |triangles| triangles)
    }

    pub fn incident_triangle(&self, vertex: Vertex) -> Triangle {
        self.incident[vertex]
    }

    fn leave(&mut self, ends: [Vertex; 2], triangle: Triangle) {
        if let Entry::Occupied(mut entry) = self.triangles.entry(key(ends)) {
            entry.get_mut().retain(|other| *other != triangle);
            if entry.get().is_empty() {
                entry.remove();
            }
        }
    }
}

impl Lookup for EdgeTable {
    #[inline]
    fn find<Label: Copy>(mesh: &Triangulation<Label, Self>, ends @ [from, to]: [Vertex; 2]) -> Option<HalfEdge> {
        let mut spokes = mesh.lookup.triangles_on(ends).iter().map(|&triangle| mesh.edge_from(triangle, from));
        spokes.find(|&spoke| mesh.tip(spoke) == to)
    }

    fn record(&mut self, triangle: Triangle, old: [Vertex; 3], new: [Vertex; 3]) {
        let has_edge = |corners: [Vertex; 3], ends: [Vertex; 2]| ends.iter().all(|end| corners.contains(end));
        for ends in edges_of(old) {
            if ends[0].is_some() && !has_edge(new, ends) {
                self.leave(ends, triangle);
            }
        }
        for ends in edges_of(new) {
            if !has_edge(old, ends) {
                self.triangles.entry(key(ends)).or_default().push(triangle);
            }
        }
        for corner in new {
            self.incident.resize(self.incident.len().max(corner.index() + 1), Triangle::NONE);
            self.incident[corner] = triangle;
        }
        self.changed.push(triangle);
    }
}
