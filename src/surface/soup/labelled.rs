//! Keeps the faces of different labels apart through merging, by their [shares](super::shares).

use super::face::{Face, Shares, Side, Tag};
use super::welded::Soup;
use rustc_hash::FxHashSet;

impl Soup {
    /// Starts to keep the shares of the faces, each of which must be one given triangle.
    pub fn keep_shares(&mut self) {
        for run in self.faces.chunk_by_mut(|a, b| a.tags == b.tags) {
            let shares = self.shares.insert([(run[0].tag(Side::Behind), 1)]);
            run.iter_mut().for_each(|face| face.shares = shares);
        }
    }

    /// Undoes the merging of faces: each becomes the triangles that its shares tell of, with no shares.
    pub fn part_faces_by_label(&mut self) {
        let with_weight = self.faces.iter().flat_map(|face| self.shares.get(face.shares)).map(|(tag, _)| tag);
        let with_weight: FxHashSet<_> = with_weight.collect();
        for face in std::mem::take(&mut self.faces) {
            let mut add = |tag: Tag, weight: i32| {
                let corners = if weight < 0 { face.turned().corners } else { face.corners };
                self.faces.extend(std::iter::repeat_n(Face::new(corners, tag), weight.unsigned_abs() as usize));
            };
            self.shares.get(face.shares).for_each(|(tag, weight)| add(tag, weight));
            // The two sides of an interface within one label have cancelled.
            if face.shares == Shares::NONE {
                add(face.tag(Side::Behind), 1);
                // Some programs write every triangle twice, once for each side.
                add(face.tag(Side::Front), -i32::from(with_weight.contains(&face.tag(Side::Front))));
            }
        }
    }
}
