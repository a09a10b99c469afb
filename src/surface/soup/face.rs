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

/// A handle into a [`ShareTable`](super::shares::ShareTable).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shares(pub(super) i32);

impl Shares {
    /// No label has any. So it is with all faces of a single body, whose shares are not kept.
    pub const NONE: Self = Self(0);

    pub fn negated(self) -> Self {
        Self(-self.0)
    }
}

/// What a face is besides a piece of a body's surface. Of two faces that merge, the lesser mark stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Mark {
    /// It is of the sheet with this label, and stays even with the same region on both sides.
    Sheet(Tag),
    /// It closes an open end, whose rim starts at the vertex of this number.
    Cap(u32),
    /// It is of an open piece that closes cells together with others.
    Wall,
    Plain,
}

/// All the given triangles that have the same three corners, in either order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Face {
    pub corners: [Vertex; 3],
    /// The winding number behind, less the one in front. It is zero for an interface between two bodies.
    pub weight: i32,
    /// For each side, the label of a given triangle that has its body there, or [`Tag::NONE`].
    pub tags: [Tag; 2],
    /// In an assembly, each label's part of the weight.
    pub shares: Shares,
    pub mark: Mark,
}

impl Face {
    /// One triangle, with its body behind it.
    pub fn new(corners: [Vertex; 3], tag: Tag) -> Self {
        Self { corners, weight: 1, tags: [tag, Tag::NONE], shares: Shares::NONE, mark: Mark::Plain }
    }

    /// One triangle of a sheet, which belongs to no body.
    pub fn of_sheet(corners: [Vertex; 3], tag: Tag) -> Self {
        Self { weight: 0, mark: Mark::Sheet(tag), ..Self::new(corners, Tag::NONE) }
    }

    pub fn is_sheet(&self) -> bool {
        matches!(self.mark, Mark::Sheet(_))
    }

    /// Everything but its corners.
    pub fn layer(&self) -> Layer {
        Layer(Self { corners: [Vertex::NONE; 3], ..*self })
    }

    /// The same thing, described from the other side. No winding number changes.
    pub fn turned(self) -> Self {
        let [a, b, c] = self.corners;
        let [behind, front] = self.tags;
        Self { corners: [a, c, b], weight: -self.weight, tags: [front, behind], shares: self.shares.negated(), ..self }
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

/// What a face is besides its corners. Faces of one layer may be triangulated anew together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Layer(Face);

impl Layer {
    /// The faces that cover a triangle `count` times with this layer. A negative count takes it away.
    pub fn faces(self, corners: [Vertex; 3], count: i32) -> impl Iterator<Item = Face> {
        let face = Face { corners, ..self.0 };
        let negative = Face { weight: -face.weight, shares: face.shares.negated(), ..face };
        std::iter::repeat_n(if count < 0 { negative } else { face }, count.unsigned_abs() as usize)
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
        assert_eq!(face.turned(), Face { corners, weight: -1, tags: [Tag::NONE, Tag(7)], ..face });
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
