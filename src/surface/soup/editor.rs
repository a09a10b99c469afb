//! Local changes to a soup. Each keeps a closed soup closed, but may make faces intersect.

use super::welded::{Face, Soup, rotations};
use smallvec::SmallVec;

pub(in crate::surface) struct Editor<'a> {
    pub soup: &'a mut Soup,
    /// For each vertex, the faces that have or had it.
    around: Vec<SmallVec<[u32; 8]>>,
    /// For each face, the next one that was split off the same original.
    next_piece: Vec<Option<u32>>,
}

impl<'a> Editor<'a> {
    pub fn new(soup: &'a mut Soup) -> Self {
        let mut around = vec![SmallVec::new(); soup.vertices.len()];
        for (face, index) in soup.faces.iter().zip(0..) {
            face.corners.iter().for_each(|&corner| around[corner as usize].push(index));
        }
        Self { next_piece: vec![None; soup.faces.len()], around, soup }
    }

    pub fn face(&self, face: u32) -> &Face {
        &self.soup.faces[face as usize]
    }

    pub fn faces_at(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let has_vertex =
            move |&face: &u32| self.face(face).corners.contains(&vertex) && !self.face(face).is_collapsed();
        self.around[vertex as usize].iter().copied().filter(has_vertex)
    }

    pub fn faces_on(&self, a: u32, b: u32) -> SmallVec<[u32; 4]> {
        let (few, many) = if self.around[a as usize].len() < self.around[b as usize].len() { (a, b) } else { (b, a) };
        self.faces_at(few).filter(|&face| self.face(face).corners.contains(&many)).collect()
    }

    /// What is left of an original face.
    pub fn pieces(&self, face: u32) -> impl Iterator<Item = u32> {
        let all = std::iter::successors(Some(face), |&piece| self.next_piece[piece as usize]);
        all.filter(|&piece| !self.face(piece).is_collapsed())
    }

    /// Puts `kept` in the place of `gone`.
    pub fn merge(&mut self, gone: u32, kept: u32) {
        for face in self.faces_at(gone).collect::<Vec<_>>() {
            self.replace(face, gone, kept);
        }
    }

    /// Leads the edge from `a` to `b` through `vertex`.
    pub fn split_edge(&mut self, a: u32, b: u32, vertex: u32) {
        for face in self.faces_on(a, b) {
            let piece = self.face(face).corners.map(|corner| if corner == a { vertex } else { corner });
            self.add_piece(face, piece);
            self.replace(face, b, vertex);
        }
    }

    /// Makes three faces of one, which meet at `vertex`.
    pub fn split_face(&mut self, face: u32, vertex: u32) {
        let [[_, _, last], others @ ..] = rotations(self.face(face).corners);
        others.into_iter().for_each(|[a, b, _]| self.add_piece(face, [a, b, vertex]));
        self.replace(face, last, vertex);
    }

    /// Notes that the surface next to `origins` has moved by `distance`, to `vertex`.
    pub fn record_move(&mut self, origins: &[u32], vertex: u32, distance: f64) {
        let drift = &mut self.soup.drift;
        let before = origins.iter().fold(0.0, |most, &origin| drift[origin as usize].max(most));
        drift[vertex as usize] = drift[vertex as usize].max(before + distance);
    }

    fn replace(&mut self, face: u32, old: u32, new: u32) {
        let corners = &mut self.soup.faces[face as usize].corners;
        *corners = corners.map(|corner| if corner == old { new } else { corner });
        if !self.around[new as usize].contains(&face) {
            self.around[new as usize].push(face);
        }
    }

    fn add_piece(&mut self, face: u32, corners: [u32; 3]) {
        let piece = self.soup.faces.len() as u32;
        self.soup.faces.push(Face { corners, ..*self.face(face) });
        let next = self.next_piece[face as usize].replace(piece);
        self.next_piece.push(next);
        corners.iter().for_each(|&corner| self.around[corner as usize].push(piece));
    }
}
