//! Edges and triangles as plain arrays of their vertices.

use super::handles::Vertex;

/// The same edge, lesser vertex first: a key that does not depend on its direction.
#[inline]
pub(crate) fn ordered<T: Copy + Ord>([a, b]: [T; 2]) -> [T; 2] {
    [a.min(b), a.max(b)]
}

/// The same triangle, facing the same way, with its least vertex first.
#[inline]
pub(crate) fn rotated([a, b, c]: [Vertex; 3]) -> [Vertex; 3] {
    if a < b && a < c {
        [a, b, c]
    } else if b < c {
        [b, c, a]
    } else {
        [c, a, b]
    }
}

/// A triangle's edges, in the direction that it turns.
#[inline]
pub(crate) fn edges_of<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The corner of a triangle that is not on one of its edges.
#[inline]
pub(crate) fn third_corner([a, b, c]: [Vertex; 3], [from, to]: [Vertex; 2]) -> Vertex {
    // The ends occur twice each and cancel, which takes no branch.
    Vertex(a.0 ^ b.0 ^ c.0 ^ from.0 ^ to.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_forget_where_a_simplex_starts_but_not_how_it_faces() {
        let [a, b, c] = [3, 5, 8].map(Vertex);
        assert_eq!([[a, b], [b, a]].map(ordered), [[a, b]; 2]);
        assert_eq!([[a, b, c], [b, c, a], [c, a, b]].map(rotated), [[a, b, c]; 3]);
        assert_eq!([[a, c, b], [c, b, a], [b, a, c]].map(rotated), [[a, c, b]; 3]);
        assert_eq!(edges_of([a, b, c]).map(|edge| third_corner([a, b, c], edge)), [c, a, b]);
    }
}
