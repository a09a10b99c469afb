//! Gives two edges that cross, or nearly do, a vertex in common.
//!
//! ```text
//!         c                  c
//!         │                  │
//!    a ───┼─── b    →   a ── v ── b
//!         │                  │
//!         d                  d
//! ```
//!
//! An edge may get many such vertices, and is gone after the first split. So all are collected first, and each edge is
//! then split from one end to the other.

use crate::kernel::Vertex;
use crate::surface::intersect::Passing;
use crate::surface::soup::{Editor, Positions, Soup};

/// One new vertex on one edge.
#[derive(PartialEq)]
struct Split {
    /// With its lesser end first.
    edge: [Vertex; 2],
    /// From that end.
    distance: f64,
    vertex: Vertex,
}

/// Sorted by edge, and then along it.
pub(super) struct EdgeSplits(Vec<Split>);

impl EdgeSplits {
    /// Adds a vertex to the soup for each passing, unless it has one there already. No face changes yet.
    pub fn new(soup: &mut Soup, passings: &[Passing]) -> Self {
        let mut positions = Positions::of(&soup.vertices);
        let first_new = Vertex::new(soup.vertices.len());
        let mut splits = Vec::new();
        for &Passing { edges, point, distance_squared } in passings {
            let displacement = soup.max_displacement(edges.into_iter().flatten()) + distance_squared.sqrt();
            let vertex = soup.vertex_at(point, &mut positions, displacement);
            if vertex >= first_new {
                splits.extend(edges.map(|edge| Split { edge, distance: soup.at(edge[0]).distance(point), vertex }));
            }
        }
        splits
            .sort_by(|a, b| a.edge.cmp(&b.edge).then(a.distance.total_cmp(&b.distance)).then(a.vertex.cmp(&b.vertex)));
        splits.dedup();
        Self(splits)
    }

    /// The vertices along an edge whose lesser end is first, with its ends.
    pub fn path(&self, edge: [Vertex; 2]) -> Vec<Vertex> {
        let first = self.0.partition_point(|split| split.edge < edge);
        let between = self.0[first..].iter().take_while(|split| split.edge == edge).map(|split| split.vertex);
        [edge[0]].into_iter().chain(between).chain([edge[1]]).collect()
    }

    /// Splits the edges in all their faces, and merges the faces of the soup.
    pub fn apply(&self, soup: &mut Soup) {
        let mut editor = Editor::new(soup);
        for along_edge in self.0.chunk_by(|a, b| a.edge == b.edge) {
            let [mut from, to] = along_edge[0].edge;
            for split in along_edge {
                editor.split_edge(from, to, split.vertex);
                from = split.vertex;
            }
        }
        soup.merge_faces();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use glam::DVec3;

    #[test]
    fn an_edge_is_split_in_order_and_once_at_each_point() {
        let points = [[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], [9.0; 3], [8.0; 3], [7.0; 3]];
        let mut soup = indexed_soup(&points, &[[0, 1, 2]]);
        let edge = [0, 1].map(Vertex);
        let at = |x: f64, other: [u32; 2]| Passing {
            edges: [edge, other.map(Vertex)],
            point: DVec3::X * x,
            distance_squared: 0.25,
        };
        let splits = EdgeSplits::new(&mut soup, &[at(3.0, [3, 4]), at(1.0, [3, 5]), at(3.0, [4, 5]), at(4.0, [3, 4])]);
        assert_eq!(splits.path(edge), [0, 7, 6, 1].map(Vertex));
        assert_eq!(splits.path([0, 2].map(Vertex)), [0, 2].map(Vertex));
        splits.apply(&mut soup);
        assert_eq!((soup.faces.len(), total_area(&soup), &soup.displacement[6..]), (3, 8.0, &[0.5; 2][..]));
    }
}
