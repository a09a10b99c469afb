//! Memory that operations borrow, so that the millions of edits that are tried allocate nothing.
//!
//! What is in it means nothing between operations. The types that keep their lists here (`VertexStar`, `Cavity`) hold
//! the editor's only reference while they live, so nothing else can overwrite them.

use crate::improve::objective::Star;
use crate::kernel::Vertex;
use crate::tets::{Face, Tet};

#[derive(Default)]
pub(in crate::improve) struct Scratch {
    /// The bases of a vertex's star, or of a cavity's.
    pub star: Star,
    /// The faces opposite a vertex.
    pub link: Vec<Face>,
    /// The neighbours that a vertex could collapse into, as sort keys.
    pub targets: Vec<u64>,
    pub cavity_tets: Vec<Tet>,
    pub cavity_boundary: Vec<Face>,
    pub cavity_subfacets: Vec<Face>,
    /// For searches in the mesh.
    pub search: Vec<Tet>,
    pub seen: VertexSet,
}

/// A set of vertices that is emptied at no cost.
#[derive(Default)]
pub(in crate::improve) struct VertexSet {
    /// A vertex is in the set if its stamp is the current one.
    stamps: Vec<u32>,
    stamp: u32,
}

impl VertexSet {
    /// Empties the set, and makes room for this many vertices.
    #[inline]
    pub fn clear(&mut self, vertices: usize) {
        if self.stamp == u32::MAX {
            *self = Self::default();
        }
        self.stamp += 1;
        self.stamps.resize(vertices, 0);
    }

    /// Adds a vertex, and returns whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, vertex: Vertex) -> bool {
        std::mem::replace(&mut self.stamps[vertex], self.stamp) != self.stamp
    }

    #[inline(always)]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.stamps[vertex] == self.stamp
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vertex_set_is_empty_after_its_stamp_wraps_around() {
        let mut set = VertexSet::default();
        set.clear(2);
        assert!(set.insert(Vertex(0)) && !set.insert(Vertex(0)));
        set.stamp = u32::MAX;
        set.insert(Vertex(1));
        set.clear(2);
        assert!(!set.contains(Vertex(0)) && !set.contains(Vertex(1)));
    }
}
