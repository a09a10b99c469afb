//! Local edits of a soup: merging two vertices, splitting an edge, and splitting a face.
//!
//! Each edit keeps a closed soup closed, because it treats all faces on an edge alike, and a piece of a face inherits
//! its weight and its labels. None of them looks at coordinates, so any may make faces intersect.
//!
//! No face is removed, so handles stay good while the editor lives. It leaves collapsed and repeated faces behind, and
//! the caller ends with [`Soup::merge_faces`].

use super::face::{Face, rotations};
use super::welded::Soup;
use crate::kernel::{Triangle, Vertex};
use smallvec::SmallVec;

pub(crate) struct Editor<'a> {
    pub soup: &'a mut Soup,
    /// For each vertex, the faces that have or had it. Entries that are out of date are skipped, not removed.
    stars: Vec<SmallVec<[Triangle; 8]>>,
    /// For each face, the next one that was split off the same original.
    next_piece: Vec<Option<Triangle>>,
}

impl<'a> Editor<'a> {
    pub fn new(soup: &'a mut Soup) -> Self {
        Self::around(soup, |_| true)
    }

    /// An editor that knows the stars of the vertices that are `wanted`, and may be given no others. It is made in far
    /// less time if they are few.
    pub fn around(soup: &'a mut Soup, is_wanted: impl Fn(Vertex) -> bool) -> Self {
        let mut stars = vec![SmallVec::new(); soup.vertices.len()];
        for face in soup.face_handles() {
            for corner in soup.faces[face].corners.into_iter().filter(|&corner| is_wanted(corner)) {
                stars[corner].push(face);
            }
        }
        Self { next_piece: vec![None; soup.faces.len()], stars, soup }
    }

    pub fn face(&self, face: Triangle) -> &Face {
        &self.soup.faces[face]
    }

    /// The star of a vertex, without collapsed faces.
    pub fn faces_at(&self, vertex: Vertex) -> impl Iterator<Item = Triangle> {
        let is_current = move |face: &Face| face.corners.contains(&vertex) && !face.is_collapsed();
        self.stars[vertex].iter().copied().filter(move |&face| is_current(self.face(face)))
    }

    /// The faces on the edge between two vertices. The smaller star is searched, since the other may be a large fan.
    pub fn faces_on(&self, a: Vertex, b: Vertex) -> SmallVec<[Triangle; 4]> {
        let (searched, other) = if self.stars[a].len() < self.stars[b].len() { (a, b) } else { (b, a) };
        self.faces_at(searched).filter(|&face| self.face(face).corners.contains(&other)).collect()
    }

    /// What is left of a face that the soup had when the editor was made.
    pub fn pieces(&self, original: Triangle) -> impl Iterator<Item = Triangle> {
        let all = std::iter::successors(Some(original), |&piece| self.next_piece[piece]);
        all.filter(|&piece| !self.face(piece).is_collapsed())
    }

    /// Puts `kept` in the place of `gone`. If an edge joins them, this collapses it and the faces on it.
    ///
    /// ```text
    ///          c                     c
    ///        ╱   ╲                   │
    ///   ─ gone ── kept ─    →   ─── kept ─
    ///        ╲   ╱                   │
    ///          d                     d
    /// ```
    pub fn merge(&mut self, gone: Vertex, kept: Vertex) {
        debug_assert_ne!(gone, kept);
        let star: Vec<_> = self.faces_at(gone).collect();
        for face in star {
            self.replace_corner(face, gone, kept);
        }
    }

    /// Leads the edge from `a` to `b` through `vertex`, in all the faces on it.
    ///
    /// ```text
    ///        c                 c
    ///      ╱   ╲             ╱ │ ╲
    ///     a ─── b     →     a ─v─ b
    ///      ╲   ╱             ╲ │ ╱
    ///        d                 d
    /// ```
    ///
    /// If `vertex` is `c`, both pieces of `a b c` collapse, and the edit is a flip from `a b` to `c d`.
    pub fn split_edge(&mut self, a: Vertex, b: Vertex, vertex: Vertex) {
        debug_assert!(vertex != a && vertex != b);
        for face in self.faces_on(a, b) {
            let piece_at_b = self.face(face).corners.map(|corner| if corner == a { vertex } else { corner });
            self.add_piece(face, piece_at_b);
            self.replace_corner(face, b, vertex);
        }
    }

    /// Makes three faces, which meet at `vertex`, of one that is not collapsed.
    ///
    /// ```text
    ///         c                   c
    ///       ╱   ╲               ╱ │ ╲
    ///      ╱     ╲      →      ╱  v  ╲
    ///     ╱       ╲           ╱ ╱   ╲ ╲
    ///    a ─────── b         a ─────── b
    /// ```
    pub fn split_face(&mut self, face: Triangle, vertex: Vertex) {
        debug_assert!(!self.face(face).is_collapsed());
        let [a, b, c] = self.face(face).corners;
        self.add_piece(face, [b, c, vertex]);
        self.add_piece(face, [c, a, vertex]);
        self.replace_corner(face, c, vertex);
    }

    /// The link of a vertex: the edge opposite it in each of its faces.
    pub fn link(&self, vertex: Vertex) -> Vec<[Vertex; 2]> {
        let rotated = self.faces_at(vertex).flat_map(|face| rotations(self.face(face).corners));
        rotated.filter(|corners| corners[0] == vertex).map(|[_, a, b]| [a, b]).collect()
    }

    fn replace_corner(&mut self, face: Triangle, old: Vertex, new: Vertex) {
        let corners = &mut self.soup.faces[face].corners;
        *corners = corners.map(|corner| if corner == old { new } else { corner });
        if !self.stars[new].contains(&face) {
            self.stars[new].push(face);
        }
    }

    fn add_piece(&mut self, face: Triangle, corners: [Vertex; 3]) {
        let piece = Triangle::new(self.soup.faces.len());
        self.soup.faces.push(Face { corners, ..*self.face(face) });
        let after_piece = self.next_piece[face].replace(piece);
        self.next_piece.push(after_piece);
        for corner in corners {
            self.stars[corner].push(piece);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    /// The square 0 1 2 3, with the diagonal from 0 to 2. Vertex 4 is its centre, and 5 is inside the first face.
    fn square() -> Soup {
        let points = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [2.0, 2.0], [3.0, 1.0]];
        indexed_soup(&points.map(|[x, y]| [x, y, 0.0]), &[[0, 1, 2], [0, 2, 3]])
    }

    /// The faces after an edit, in order, each from its least corner.
    fn after(edit: impl FnOnce(&mut Editor)) -> Vec<[u32; 3]> {
        let mut soup = square();
        edit(&mut Editor::new(&mut soup));
        soup.merge_faces();
        let from_least = |face: &Face| rotations(face.corners.map(|corner| corner.0)).into_iter().min().unwrap();
        let mut faces: Vec<_> = soup.faces.iter().map(from_least).collect();
        faces.sort_unstable();
        faces
    }

    #[test]
    fn merging_the_ends_of_an_edge_removes_its_faces() {
        assert_eq!(after(|editor| editor.merge(Vertex(0), Vertex(1))), [[1, 2, 3]]);
    }

    #[test]
    fn splitting_an_edge_splits_all_its_faces() {
        let faces = after(|editor| editor.split_edge(Vertex(0), Vertex(2), Vertex(4)));
        assert_eq!(faces, [[0, 1, 4], [0, 4, 3], [1, 2, 4], [2, 3, 4]]);
    }

    #[test]
    fn splitting_an_edge_at_an_opposite_corner_flips_it() {
        assert_eq!(after(|editor| editor.split_edge(Vertex(0), Vertex(2), Vertex(1))), [[0, 1, 3], [1, 2, 3]]);
    }

    #[test]
    fn the_pieces_of_a_split_face_can_be_found_from_it() {
        let faces = after(|editor| {
            editor.split_face(Triangle(0), Vertex(5));
            assert_eq!([0, 1].map(|face| editor.pieces(Triangle(face)).count()), [3, 1]);
        });
        assert_eq!(faces, [[0, 1, 5], [0, 2, 3], [0, 5, 2], [1, 2, 5]]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn any_edits_keep_a_soup_closed_and_the_stars_right(
            boxes in grid_boxes(1..4),
            edits in proptest::collection::vec((0..3, [0..999_usize, 0..999, 0..999]), 1..12),
        ) {
            let mut soup = soup(&cuboids(&boxes));
            let vertex_count = soup.vertices.len();
            let mut editor = Editor::new(&mut soup);
            for (kind, picks) in edits {
                let [a, b, c] = picks.map(|pick| Vertex::new(pick % vertex_count));
                let face = editor.faces_at(a).next();
                match (kind, face) {
                    _ if a == b || b == c || c == a => {}
                    (0, _) => editor.merge(a, b),
                    (1, Some(face)) => editor.split_face(face, c),
                    _ => editor.split_edge(a, b, c),
                }
            }
            for vertex in Vertex::range(vertex_count) {
                let has_vertex = |face: &&Face| !face.is_collapsed() && face.corners.contains(&vertex);
                prop_assert_eq!(editor.faces_at(vertex).count(), editor.soup.faces.iter().filter(has_vertex).count());
            }
            soup.merge_faces();
            prop_assert!(soup.is_closed());
        }
    }
}
