//! The edges that lines have become.
//!
//! An edge may be part of many lines. So a split is noted only once, by the edge, and each line is put together in the
//! end.

use crate::kernel::{Vertex, ordered};
use rustc_hash::FxHashMap;

/// Each edge that is or was part of a line, lesser vertex first, with the vertex that has split it.
#[derive(Default)]
pub(crate) struct Chains(FxHashMap<[Vertex; 2], Option<Vertex>>);

impl Chains {
    pub fn of(edges: impl IntoIterator<Item = [Vertex; 2]>) -> Self {
        Self(edges.into_iter().map(|ends| (ordered(ends), None)).collect())
    }

    /// Whether an edge is part of a line, and has not been split.
    pub fn has_edge(&self, ends: [Vertex; 2]) -> bool {
        self.0.get(&ordered(ends)) == Some(&None)
    }

    /// Whether a line leads from one end to the other, in one edge or in more.
    pub fn joins(&self, ends: [Vertex; 2]) -> bool {
        self.0.contains_key(&ordered(ends))
    }

    pub fn add(&mut self, ends: [Vertex; 2]) {
        self.0.entry(ordered(ends)).or_default();
    }

    /// Returns the halves, which are not added. The caller sees to it that no edge becomes part of itself.
    pub fn split(&mut self, ends @ [from, to]: [Vertex; 2], middle: Vertex) -> [[Vertex; 2]; 2] {
        self.0.insert(ordered(ends), Some(middle));
        [[from, middle], [middle, to]]
    }

    /// The edges that `lines` have become, in their order and direction.
    pub fn edges_of(&self, lines: &[[Vertex; 2]]) -> Vec<[Vertex; 2]> {
        let mut edges = Vec::new();
        let mut waiting: Vec<_> = lines.iter().rev().copied().collect();
        while let Some(ends @ [from, to]) = waiting.pop() {
            match self.0.get(&ordered(ends)) {
                Some(&Some(middle)) => waiting.extend([[middle, to], [from, middle]]),
                _ => edges.push(ends),
            }
        }
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_holds_for_every_line_on_the_edge_in_its_own_direction() {
        let [a, b, c, d] = [0, 1, 2, 3].map(Vertex);
        let mut chains = Chains::of([[a, b]]);
        chains.split([b, a], c);
        chains.split([c, b], d);
        assert!(chains.joins([a, b]) && !chains.has_edge([a, b]));
        assert_eq!(chains.edges_of(&[[a, b], [b, a]]), [[a, c], [c, d], [d, b], [b, d], [d, c], [c, a]]);
    }
}
