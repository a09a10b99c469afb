//! Lets [`Groups`](super::Groups) and [`Sets`](super::Sets) work with any kind of handle.

use crate::kernel::{Triangle, Vertex};

/// A small number that indexes a table.
pub(crate) trait Key: Copy {
    fn from_index(index: usize) -> Self;
    fn to_index(self) -> usize;
}

impl Key for usize {
    fn from_index(index: usize) -> Self {
        index
    }

    fn to_index(self) -> usize {
        self
    }
}

/// Makes each of these handle types a [`Key`].
macro_rules! keys {
    ($($handle:ty),+) => {$(
        impl $crate::surface::soup::Key for $handle {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self::new(index)
            }

            #[inline]
            fn to_index(self) -> usize {
                self.index()
            }
        }
    )+};
}

pub(crate) use keys;

keys!(Vertex, Triangle);
