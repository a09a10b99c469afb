//! The handle of a directed edge, and the steps that need no table.

use crate::kernel::Triangle;
use crate::kernel::handles::handle;

handle! {
    /// A directed edge with its triangle on the left: 4 × the triangle + the corner that it starts at.
    /// Four and not three, so that shifts and masks take it apart.
    HalfEdge
}

impl Triangle {
    /// The half-edge that starts at `corner`.
    #[inline(always)]
    pub fn edge(self, corner: usize) -> HalfEdge {
        HalfEdge(4 * self.0 + corner as u32)
    }

    #[inline(always)]
    pub fn edges(self) -> [HalfEdge; 3] {
        [self.edge(0), self.edge(1), self.edge(2)]
    }
}

impl HalfEdge {
    #[inline(always)]
    pub fn triangle(self) -> Triangle {
        Triangle(self.0 / 4)
    }

    #[inline(always)]
    pub(super) fn corner(self) -> usize {
        self.index() % 4
    }

    /// The half-edge of the same triangle that starts where this one ends.
    #[inline(always)]
    pub fn next(self) -> Self {
        Self(if self.corner() == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    /// The half-edge of the same triangle that ends where this one starts.
    #[inline(always)]
    pub fn previous(self) -> Self {
        Self(if self.corner() == 0 { self.0 + 2 } else { self.0 - 1 })
    }
}
