//! Handles of tetrahedra and of their faces.

use crate::kernel::handles::handle;

handle! {
    /// A tetrahedron.
    Tet
}

handle! {
    /// A face as one of its two tetrahedra has it: 4 × the tetrahedron + the slot of the opposite corner.
    Face
}

impl Tet {
    /// The face opposite the corner in `slot`.
    #[inline(always)]
    pub fn face(self, slot: usize) -> Face {
        Face(4 * self.0 + slot as u32)
    }

    /// Its four faces, in the order of their slots.
    #[inline(always)]
    pub fn faces(self) -> impl DoubleEndedIterator<Item = Face> + ExactSizeIterator + Clone {
        (4 * self.0..4 * self.0 + 4).map(Face)
    }
}

impl Face {
    /// The tetrahedron that it looks out of. For [`Face::NONE`] that is beyond any mesh, but is not [`Tet::NONE`].
    #[inline(always)]
    pub fn tet(self) -> Tet {
        Tet(self.0 >> 2)
    }

    /// The slot of the opposite corner.
    #[inline(always)]
    pub fn slot(self) -> usize {
        self.index() & 3
    }
}
