//! One face of a soup: three corners, a weight, and a label for each side.

use crate::kernel::Vertex;
use crate::kernel::handles::handle;
use std::ops::Index;

handle! {
    /// One of the labels of the given surface, which hold the names of a triangle's file, object and group.
    Tag
}

/// A side of a face. A pair of values, one for each side, has the one behind first, and can be indexed by a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// Where the body is, if the face looks outward.
    Behind,
    /// Where the corners are seen counter-clockwise from.
    Front,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Behind, Self::Front];

    pub fn opposite(self) -> Self {
        match self {
            Self::Behind => Self::Front,
            Self::Front => Self::Behind,
        }
    }
}

impl<T> Index<Side> for [T] {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

/// All the given triangles that have the same three corners, in either order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Face {
    pub corners: [Vertex; 3],
    /// The winding number behind, less the one in front. It is zero for an interface between two bodies.
    pub weight: i32,
    /// For each side, the label of a given triangle that has its body there, or [`Tag::NONE`].
    pub tags: [Tag; 2],
}

impl Face {
    /// One triangle, with its body behind it.
    pub fn new(corners: [Vertex; 3], tag: Tag) -> Self {
        Self { corners, weight: 1, tags: [tag, Tag::NONE] }
    }

    /// The same thing, described from the other side. No winding number changes.
    pub fn turned(self) -> Self {
        let [a, b, c] = self.corners;
        let [behind, front] = self.tags;
        Self { corners: [a, c, b], weight: -self.weight, tags: [front, behind] }
    }

    /// Swaps the sides and keeps the weight, so that the body changes sides. This does change winding numbers.
    pub fn reverse(&mut self) {
        self.corners.swap(1, 2);
    }

    /// The label for one side, or else the only one.
    pub fn tag(&self, side: Side) -> Tag {
        if self.tags[side].is_some() { self.tags[side] } else { self.tags[side.opposite()] }
    }

    /// Whether two corners are the same vertex.
    pub fn is_collapsed(&self) -> bool {
        let [a, b, c] = self.corners;
        a == b || b == c || c == a
    }
}

/// A triangle's corners, starting from each in turn. Each entry is also an edge, followed by the corner opposite it.
pub(crate) fn rotations<T: Copy>([a, b, c]: [T; 3]) -> [[T; 3]; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turning_keeps_the_body_where_it_is_and_reversing_moves_it() {
        let face = Face::new([0, 1, 2].map(Vertex), Tag(7));
        let corners = [0, 2, 1].map(Vertex);
        assert_eq!(face.turned(), Face { corners, weight: -1, tags: [Tag::NONE, Tag(7)] });
        let mut reversed = face;
        reversed.reverse();
        assert_eq!(reversed, Face::new(corners, Tag(7)));
    }

    #[test]
    fn a_side_without_a_label_borrows_the_other() {
        let face = Face::new([0, 1, 2].map(Vertex), Tag(7));
        assert_eq!(Side::BOTH.map(|side| face.tag(side)), [Tag(7); 2]);
        let interface = Face { tags: [Tag(7), Tag(8)], ..face };
        assert_eq!(Side::BOTH.map(|side| interface.tag(side)), [Tag(7), Tag(8)]);
    }
}
