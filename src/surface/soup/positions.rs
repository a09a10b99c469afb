//! Finds the vertex at a position, by exact comparison.

use crate::kernel::Vertex;
use crate::kernel::geometry::position_key;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// One vertex for each distinct position: the first that was offered for it.
#[derive(Default)]
pub(crate) struct Positions(FxHashMap<[u64; 3], Vertex>);

impl Positions {
    pub fn with_capacity(capacity: usize) -> Self {
        Self(FxHashMap::with_capacity_and_hasher(capacity, Default::default()))
    }

    pub fn of(vertices: &[DVec3]) -> Self {
        let mut positions = Self::with_capacity(vertices.len());
        for (vertex, &position) in Vertex::enumerate(vertices) {
            positions.get_or_insert(position, vertex);
        }
        positions
    }

    pub fn contains(&self, position: DVec3) -> bool {
        self.0.contains_key(&position_key(position))
    }

    /// The vertex at `position`, which is `fresh` if there was none.
    pub fn get_or_insert(&mut self, position: DVec3, fresh: Vertex) -> Vertex {
        *self.0.entry(position_key(position)).or_insert(fresh)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_vertex_at_a_position_stands_for_it_whatever_the_sign_of_zero() {
        let mut positions = Positions::of(&[DVec3::X, DVec3::ZERO, DVec3::X]);
        assert_eq!(positions.get_or_insert(DVec3::X, Vertex(9)), Vertex(0));
        assert_eq!(positions.get_or_insert(-DVec3::ZERO, Vertex(9)), Vertex(1));
        assert!(!positions.contains(DVec3::X * 1.0_f64.next_up()));
    }
}
