//! Some faces of a soup as a soup of their own, so that work on a small part of a large model takes little time.

use super::face::Face;
use super::shares::ShareTable;
use super::welded::Soup;
use crate::kernel::Vertex;

pub(crate) struct Excerpt {
    /// Its faces may change, and its vertices may not.
    pub soup: Soup,
    /// For each of its vertices, that of the whole. They are in order.
    originals: Vec<Vertex>,
}

impl Soup {
    /// The faces must have no shares. They come merged.
    pub fn excerpt(&self, faces: &[Face]) -> Excerpt {
        let mut originals: Vec<_> = faces.iter().flat_map(|face| face.corners).collect();
        originals.sort_unstable();
        originals.dedup();
        let local = |corner: Vertex| Vertex::new(originals.partition_point(|&other| other < corner));
        let mut soup = Self {
            vertices: originals.iter().map(|&vertex| self.at(vertex)).collect(),
            faces: faces.iter().map(|face| Face { corners: face.corners.map(local), ..*face }).collect(),
            displacement: vec![0.0; originals.len()],
            given: originals.len(),
            unit: self.unit,
            shares: ShareTable::default(),
        };
        soup.merge_faces();
        Excerpt { soup, originals }
    }
}

impl Excerpt {
    /// Its faces, on the vertices of the whole.
    pub fn faces(&self) -> impl Iterator<Item = Face> {
        self.soup.faces.iter().map(|face| Face { corners: face.corners.map(|corner| self.originals[corner]), ..*face })
    }
}
