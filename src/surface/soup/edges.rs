//! Which faces meet at each edge.

use super::groups::Groups;
use super::welded::{Face, Soup, rotations};

/// One face's use of an edge.
#[derive(Clone, Copy, Default)]
pub(in crate::surface) struct Wing {
    /// The lesser vertex first.
    pub ends: [u32; 2],
    pub face: u32,
    /// The face's third corner.
    pub tip: u32,
    /// Whether the face runs from the first end to the second.
    pub forward: bool,
}

impl Wing {
    pub fn direction(&self) -> i32 {
        if self.forward { 1 } else { -1 }
    }
}

pub(in crate::surface) struct Edges(Vec<Wing>);

impl Edges {
    pub fn new(soup: &Soup) -> Self {
        let wings = soup.faces.iter().zip(0..).flat_map(|(&Face { corners, .. }, face)| {
            rotations(corners)
                .map(|[a, b, tip]| (a.min(b), Wing { ends: [a.min(b), a.max(b)], face, tip, forward: a < b }))
        });
        Self(Groups::new(soup.vertices.len(), wings).into_sorted(|wing| (wing.ends[1], wing.face)))
    }

    /// The wings of each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[Wing]> + Clone {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The two wings of each edge that has exactly two.
    pub fn manifold(&self) -> impl Iterator<Item = [Wing; 2]> + Clone {
        self.iter().filter_map(|wings| wings.try_into().ok())
    }
}

/// By how much the winding number fails to come back to itself around an edge. It is zero on a closed surface.
pub(in crate::surface) fn imbalance(wings: &[Wing], faces: &[Face]) -> i32 {
    wings.iter().map(|wing| wing.direction() * faces[wing.face as usize].weight).sum()
}
