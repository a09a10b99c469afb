//! A mesh keeps its lines and points in sets, and most formats want them in one list, as they do other elements.

use crate::api::Mesh;

/// The lines, or the points, of all sets one after another.
pub(crate) struct SetElements<const CORNERS: usize> {
    pub corners: Vec<[u32; CORNERS]>,
    /// For each element, the index of its set.
    pub sets: Vec<u32>,
}

impl<const CORNERS: usize> SetElements<CORNERS> {
    fn of<'a>(all_sets: impl Iterator<Item = &'a [[u32; CORNERS]]>) -> Self {
        let members = all_sets.zip(0..).flat_map(|(elements, set)| elements.iter().map(move |&it| (it, set)));
        let (corners, sets) = members.unzip();
        Self { corners, sets }
    }

    pub fn count(&self) -> usize {
        self.sets.len()
    }
}

impl SetElements<2> {
    pub fn lines(mesh: &Mesh) -> Self {
        Self::of(mesh.line_sets.iter().map(|set| &set.edges[..]))
    }
}

impl SetElements<1> {
    pub fn points(mesh: &Mesh) -> Self {
        Self::of(mesh.point_sets.iter().map(|set| set.vertices.as_chunks().0))
    }

    /// For each of `count` nodes, the marker of the first set that has it, or 0. `markers` has one for each set.
    pub fn node_markers<T: Copy + Default>(&self, count: usize, markers: &[T]) -> Vec<T> {
        let mut all = vec![T::default(); count];
        for (&[vertex], &set) in self.corners.iter().zip(&self.sets).rev() {
            all[vertex as usize] = markers[set as usize];
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::PointSet;

    #[test]
    fn a_vertex_of_two_sets_is_listed_twice_and_marked_by_the_first() {
        let set = |vertices: &[u32]| PointSet { name: String::new(), vertices: vertices.to_vec() };
        let points =
            SetElements::points(&Mesh { point_sets: vec![set(&[2]), set(&[]), set(&[0, 2])], ..Mesh::default() });
        assert_eq!((&points.corners[..], &points.sets[..]), (&[[2], [0], [2]][..], &[0, 2, 2][..]));
        assert_eq!(points.node_markers(4, &[7, 8, 9]), [9, 0, 7, 0]);
    }
}
