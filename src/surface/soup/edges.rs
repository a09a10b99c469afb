//! Which faces meet at each edge, and whether the surface is closed there.

use super::face::{Face, Side, rotations};
use super::groups::Groups;
use super::sets::{Numbering, Sets};
use super::welded::Soup;
use crate::kernel::{Triangle, Vertex, ordered};

/// One face's use of an edge.
///
/// ```text
///          apex
///         ╱    ╲        Seen from its front, a face that is forward lies to the left of the edge.
///   ends[0] ──→ ends[1]
/// ```
#[derive(Clone, Copy)]
pub(crate) struct EdgeUse {
    /// The lesser vertex first.
    pub ends: [Vertex; 2],
    pub face: Triangle,
    /// The face's third corner.
    pub apex: Vertex,
    /// Whether the face runs from the first end to the second.
    pub forward: bool,
}

impl EdgeUse {
    /// 1 if the face is forward, and else −1.
    pub fn direction(&self) -> i32 {
        if self.forward { 1 } else { -1 }
    }

    /// The side of the face that would lead if it turned about the edge by the right-hand rule.
    pub fn leading_side(&self) -> Side {
        if self.forward { Side::Front } else { Side::Behind }
    }

    pub fn trailing_side(&self) -> Side {
        self.leading_side().opposite()
    }
}

/// All uses of all edges, sorted by edge and then by face. It is out of date once the soup is edited.
pub(crate) struct Edges(Vec<EdgeUse>);

impl Edges {
    pub fn new(soup: &Soup) -> Self {
        let uses_by = |face: Triangle| {
            let edges = rotations(soup.faces[face].corners);
            edges.map(|[a, b, apex]| EdgeUse { ends: ordered([a, b]), face, apex, forward: a < b })
        };
        let uses = soup.face_handles().flat_map(uses_by);
        let by_first_end = Groups::new(soup.vertices.len(), uses.map(|edge| (edge.ends[0], edge)));
        Self(by_first_end.into_sorted(|edge| (edge.ends[1], edge.face)))
    }

    /// The uses of each edge. There is at least one.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> + Clone {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The two uses of each edge that has exactly two.
    pub fn manifold(&self) -> impl Iterator<Item = [EdgeUse; 2]> + Clone {
        self.iter().filter_map(|uses| uses.try_into().ok())
    }

    /// The sets of faces that are connected by edges.
    pub fn components(&self, soup: &Soup) -> Numbering<usize> {
        let mut components = Sets::new(soup.faces.len());
        for uses in self.iter() {
            for other in &uses[1..] {
                components.join(uses[0].face, other.face);
            }
        }
        components.numbered()
    }

    /// Whether no edge has an [`imbalance`], so that there are winding numbers.
    pub fn is_closed(&self, soup: &Soup) -> bool {
        self.iter().all(|uses| imbalance(uses, &soup.faces) == 0)
    }
}

/// By how much the winding number fails to come back to itself around an edge. The edge is *open* unless this is zero.
pub(crate) fn imbalance(uses: &[EdgeUse], faces: &[Face]) -> i32 {
    uses.iter().map(|edge| edge.direction() * faces[edge.face].weight).sum()
}

impl Soup {
    /// [`Edges::is_closed`], for assertions.
    pub fn is_closed(&self) -> bool {
        Edges::new(self).is_closed(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    fn open_edges(soup: &Soup) -> Vec<i32> {
        let imbalances: Vec<_> = Edges::new(soup).iter().map(|uses| imbalance(uses, &soup.faces).abs()).collect();
        imbalances.into_iter().filter(|&imbalance| imbalance != 0).collect()
    }

    #[test]
    fn a_cube_has_eighteen_edges_with_one_use_each_way() {
        let cube = soup(&cube(0.0, 1.0));
        assert_eq!(Edges::new(&cube).manifold().filter(|[a, b]| a.forward != b.forward).count(), 18);
        assert!(cube.is_closed());
    }

    #[test]
    fn a_missing_face_opens_its_edges_by_one_and_a_reversed_face_by_two() {
        assert_eq!(open_edges(&soup(&cube(0.0, 1.0)[1..])), [1; 3]);
        let mut cube = soup(&cube(0.0, 1.0));
        cube.faces[0] = cube.faces[0].turned();
        assert!(cube.is_closed());
        cube.faces[0].reverse();
        assert_eq!(open_edges(&cube), [2; 3]);
    }

    #[test]
    fn bodies_that_share_a_side_are_closed_with_three_faces_on_an_edge() {
        let pair = soup(&[cube(0.0, 1.0), cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0])].concat());
        assert_eq!(Edges::new(&pair).iter().filter(|uses| uses.len() == 3).count(), 4);
        assert!(pair.is_closed());
    }
}
