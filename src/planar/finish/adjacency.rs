//! Pairs up the edges of a plain mesh, in linear time and with no hash table.
//!
//! A side and its twin both touch the vertex at which the side starts: one leaves it and the other arrives. So the
//! vertices are taken in turn, each with the triangles around it.
//!
//! ```text
//!         w
//!        ↑ |          Each triangle at v has one side that leaves v and one that arrives. Those that arrive are
//!   side | | twin     filed under the vertex that they come from. The twin of the side to w is then the one that
//!        | ↓          is filed under w.
//!         v
//! ```

use crate::planar::api::Mesh;

/// A directed edge with its triangle on the left: 3 × the triangle + the corner that it starts at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Side(u32);

impl Side {
    const NONE: Self = Self(u32::MAX);

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }

    /// An index into [`Mesh::triangles`].
    #[inline]
    pub fn triangle(self) -> u32 {
        self.0 / 3
    }

    /// The side of the same triangle that ends where this one starts.
    #[inline]
    pub fn previous(self) -> Self {
        Self(if self.0.is_multiple_of(3) { self.0 + 2 } else { self.0 - 1 })
    }

    /// Its start, its end, and the corner opposite.
    #[inline]
    pub fn vertices(self, mesh: &Mesh) -> [u32; 3] {
        let [a, b, c] = mesh.triangles[self.triangle() as usize];
        [[a, b, c], [b, c, a], [c, a, b]][self.index() % 3]
    }
}

/// A side as it is filed under its start. It says where it ends, so the file need not be emptied between vertices.
#[derive(Clone, Copy)]
struct Arrival {
    side: Side,
    end: u32,
}

pub(crate) struct Adjacency {
    /// For each side, the one that runs against it.
    twins: Vec<Side>,
    /// A vertex at which two triangles have the same side, and so overlap.
    pub overlap: Option<u32>,
}

impl Adjacency {
    pub fn of(mesh: &Mesh) -> Self {
        // Once a vertex's list has been read, its links are overwritten with twins. That saves a table of this size.
        let (heads, mut links) = list_sides_by_start(mesh);
        let mut arrivals = vec![Arrival { side: Side::NONE, end: u32::MAX }; mesh.vertices.len()];
        let mut departures = Vec::new();
        let mut overlap = None;
        for (vertex, mut side) in (0..).zip(heads) {
            while side != Side::NONE {
                let [_, destination, source] = side.vertices(mesh);
                if arrivals[source as usize].end == vertex {
                    overlap = Some(vertex);
                }
                arrivals[source as usize] = Arrival { side: side.previous(), end: vertex };
                departures.push((side, destination));
                side = links[side.index()];
            }
            for (side, destination) in departures.drain(..) {
                let arrival = arrivals[destination as usize];
                links[side.index()] = if arrival.end == vertex { arrival.side } else { Side::NONE };
            }
        }
        Self { twins: links, overlap }
    }

    /// There is none on the outline.
    #[inline]
    pub fn twin(&self, side: Side) -> Option<Side> {
        Some(self.twins[side.index()]).filter(|&twin| twin != Side::NONE)
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        (0..self.twins.len() as u32).map(Side)
    }

    /// Each edge once, as a side and its twin.
    pub fn edges(&self) -> impl Iterator<Item = (Side, Option<Side>)> {
        // The lesser of two twins stands for both, and every side is less than none.
        self.sides().filter(|side| side.0 < self.twins[side.index()].0).map(|side| (side, self.twin(side)))
    }
}

/// A linked list of the sides that start at each vertex: the first for each vertex, and the next for each side.
fn list_sides_by_start(mesh: &Mesh) -> (Vec<Side>, Vec<Side>) {
    let starts = mesh.triangles.as_flattened();
    let mut heads = vec![Side::NONE; mesh.vertices.len()];
    let mut links = vec![Side::NONE; starts.len()];
    for (side, &start) in (0..).map(Side).zip(starts) {
        links[side.index()] = heads[start as usize];
        heads[start as usize] = side;
    }
    (heads, links)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::square_mesh;
    use proptest::prelude::*;

    #[test]
    fn a_square_has_four_single_edges_and_one_pair() {
        let edges = Vec::from_iter(Adjacency::of(&square_mesh()).edges());
        let expected = [(0, None), (1, None), (2, Some(3)), (4, None), (5, None)];
        assert_eq!(edges, expected.map(|(side, twin)| (Side(side), twin.map(Side))));
    }

    fn any_triangle() -> impl Strategy<Value = [u32; 3]> {
        Just(Vec::from_iter(0..6)).prop_shuffle().prop_map(|vertices| [vertices[0], vertices[1], vertices[2]])
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn it_agrees_with_a_search_of_all_sides(triangles in proptest::collection::vec(any_triangle(), 1..6)) {
            let mesh = Mesh { vertices: vec![[0.0; 2]; 6], triangles, ..Mesh::default() };
            let adjacency = Adjacency::of(&mesh);
            let sides_along = |ends: [u32; 2]| {
                Vec::from_iter(adjacency.sides().filter(|side| side.vertices(&mesh)[..2] == ends))
            };
            let mut has_overlap = false;
            for side in adjacency.sides() {
                let [from, to, _] = side.vertices(&mesh);
                has_overlap |= sides_along([from, to]).len() > 1;
                let against = sides_along([to, from]);
                prop_assert!(adjacency.twin(side).map_or(against.is_empty(), |twin| against.contains(&twin)));
            }
            prop_assert_eq!(adjacency.overlap.is_some(), has_overlap);
        }
    }
}
