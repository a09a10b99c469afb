//! Pairs up the edges of a plain mesh.

use crate::planar::api::mesh::Mesh;

const NONE: u32 = u32::MAX;

/// A directed edge with its triangle on the left: 3 × triangle + the index of the corner that it starts at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Side(u32);

impl Side {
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
        [[a, b, c], [b, c, a], [c, a, b]][self.0 as usize % 3]
    }
}

pub(crate) struct Adjacency {
    /// For each side, the one that runs against it.
    twins: Vec<u32>,
    /// A vertex at which two triangles have the same side, and so overlap.
    pub overlap: Option<u32>,
}

impl Adjacency {
    pub fn of(mesh: &Mesh) -> Self {
        // The sides that start at a vertex form a list.
        let starts = mesh.triangles.as_flattened();
        let (mut heads, mut links) = (vec![NONE; mesh.vertices.len()], vec![NONE; starts.len()]);
        for (side, &vertex) in (0..).zip(starts) {
            links[side as usize] = std::mem::replace(&mut heads[vertex as usize], side);
        }
        // For each vertex, the latest side from it to the vertex in hand, with that vertex.
        let mut arriving = vec![[NONE; 2]; mesh.vertices.len()];
        let (mut leaving, mut overlap) = (Vec::new(), None);
        for (vertex, mut side) in (0..).zip(heads) {
            while side != NONE {
                let [_, next, previous] = Side(side).vertices(mesh);
                if std::mem::replace(&mut arriving[previous as usize], [Side(side).previous().0, vertex])[1] == vertex {
                    overlap = Some(vertex);
                }
                leaving.push((side, next));
                side = links[side as usize];
            }
            // The list is done with, so its links make room for the twins.
            for (side, next) in leaving.drain(..) {
                let [twin, end] = arriving[next as usize];
                links[side as usize] = if end == vertex { twin } else { NONE };
            }
        }
        Self { twins: links, overlap }
    }

    #[inline]
    pub fn twin(&self, side: Side) -> Option<Side> {
        Some(Side(self.twins[side.0 as usize])).filter(|twin| twin.0 != NONE)
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        (0..self.twins.len() as u32).map(Side)
    }

    /// Each edge once, as a side and its twin.
    pub fn edges(&self) -> impl Iterator<Item = (Side, Option<Side>)> {
        self.sides().filter(|side| side.0 < self.twins[side.0 as usize]).map(|side| (side, self.twin(side)))
    }
}
