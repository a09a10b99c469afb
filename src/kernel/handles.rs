//! Typed handles: numbers that know what they number.
//!
//! A handle is a `u32` and nothing more, so it costs nothing, but a vertex cannot be passed where a tetrahedron is
//! wanted. A slice or a `Vec` can be indexed by a handle directly, as in `positions[vertex]`.

/// Defines a handle type. The field is open, for the few places that pack handles into keys or write them to files.
macro_rules! handle {
    ($(#[$documentation:meta])* $name:ident) => {
        $(#[$documentation])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        #[allow(dead_code, reason = "no handle needs all of these")]
        impl $name {
            /// Stands for none, in tables where an `Option` would double the size. It sorts after all others.
            pub const NONE: Self = Self(u32::MAX);

            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            #[inline(always)]
            pub const fn is_none(self) -> bool {
                self.0 == u32::MAX
            }

            #[inline(always)]
            pub const fn is_some(self) -> bool {
                !self.is_none()
            }

            /// The first `count` handles, in order.
            #[inline(always)]
            pub fn range(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count as u32).map(Self)
            }

            /// [`Self::range`] on all threads.
            pub fn par_range(count: usize) -> impl rayon::iter::IndexedParallelIterator<Item = Self> {
                use rayon::iter::{IntoParallelIterator, ParallelIterator};
                (0..count as u32).into_par_iter().map(Self)
            }

            /// The entries of a table, each with the handle that indexes it.
            #[inline(always)]
            pub fn enumerate<T>(table: impl IntoIterator<Item = T>) -> impl Iterator<Item = (Self, T)> {
                (0..).map(Self).zip(table)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                match self.is_none() {
                    true => write!(formatter, "{}::NONE", stringify!($name)),
                    false => write!(formatter, "{}({})", stringify!($name), self.0),
                }
            }
        }

        $crate::kernel::handles::index_by!($name, [T]);
        $crate::kernel::handles::index_by!($name, Vec<T>);
    };
}

macro_rules! index_by {
    ($name:ident, $table:ty) => {
        impl<T> std::ops::Index<$name> for $table {
            type Output = T;

            #[inline(always)]
            fn index(&self, handle: $name) -> &T {
                &self[handle.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $table {
            #[inline(always)]
            fn index_mut(&mut self, handle: $name) -> &mut T {
                &mut self[handle.index()]
            }
        }
    };
}

pub(crate) use handle;
pub(crate) use index_by;

handle! {
    /// A vertex of a surface, a triangulation or a tetrahedral mesh.
    Vertex
}

handle! {
    /// A triangle of a surface or a triangulation.
    Triangle
}

handle! {
    /// A facet: a flat part of the input, between its creases and patch borders.
    FacetId
}

handle! {
    /// A region: a part of the domain that has one name, such as one material.
    RegionId
}

impl RegionId {
    /// The space that is not to be meshed.
    pub const OUTSIDE: Self = Self::NONE;
}
