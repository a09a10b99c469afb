//! One form for all edits: some triangles go, and a fan about one *apex* takes their place.
//!
//! ```text
//!     collapse v into t          flip            split             slide
//!      +---+     +---+        +       +        +       +        +---+     +---+
//!     / \ / \   / `-. \      /|\     / \      /|\     /|\      / \ / \   /`. .'\
//!    +---v---t +-------t    t | +   t---+    + | +   +-t-+    +---t---+ +---t---+
//!     \ / \ /   \ .-' /      \|/     \ /      \|/     \|/      \ / \ /   \ / \ /
//!      +---+     +---+        +       +        +       +        +---+     +---+
//! ```
//!
//! The fan has the same outer edges as what it replaces. This file only builds edits, and [`super::remesher`] checks them.

use super::features::Curve;
use super::sheets::Sheets;
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Triangle, Vertex, third_corner};
use glam::DVec3;
use smallvec::SmallVec;

/// A triangle of the fan.
#[derive(Clone, Copy)]
pub(super) struct Sector {
    /// The edge opposite the apex.
    pub rim: [Vertex; 2],
    /// The old triangle that had that edge.
    pub parent: Triangle,
}

pub(super) struct Edit {
    /// A new vertex has the handle after the last.
    pub apex: Vertex,
    pub position: DVec3,
    pub old: SmallVec<[Triangle; 16]>,
    pub sectors: SmallVec<[Sector; 16]>,
    /// The edges of curves that go or move.
    pub old_curves: SmallVec<[[Vertex; 2]; 4]>,
    /// The edges of curves that come, each from the apex to this vertex.
    pub new_curves: SmallVec<[(Vertex, Curve); 4]>,
}

impl Edit {
    fn new(apex: Vertex, position: DVec3) -> Self {
        let (old, sectors, old_curves, new_curves) = Default::default();
        Self { apex, position, old, sectors, old_curves, new_curves }
    }

    /// Replaces the vertices of `moving` by the apex. One of them may be the apex itself, which then changes its place.
    pub fn gather(sheets: &Sheets, moving: &[Vertex], apex: Vertex, position: DVec3) -> Self {
        let mut edit = Self::new(apex, position);
        let becomes_apex = |vertex: &Vertex| *vertex == apex || moving.contains(vertex);
        for (index, &vertex) in moving.iter().enumerate() {
            let is_done = |other: &Vertex| moving[..index].contains(other);
            for &parent in &sheets.nodes[vertex].star {
                let rim = sheets.faces[parent].opposite(vertex);
                if !rim.iter().any(is_done) {
                    edit.old.push(parent);
                }
                if !rim.iter().any(becomes_apex) {
                    edit.sectors.push(Sector { rim, parent });
                }
            }
            for &(other, curve) in sheets.nodes[vertex].curves.iter().filter(|(other, _)| !is_done(other)) {
                edit.old_curves.push([vertex, other]);
                if !becomes_apex(&other) {
                    edit.new_curves.push((other, curve));
                }
            }
        }
        edit
    }

    pub fn split(sheets: &Sheets, ends: [Vertex; 2], position: DVec3) -> Self {
        let mut edit = Self::new(Vertex::new(sheets.nodes.len()), position);
        for parent in sheets.triangles_on(ends) {
            edit.old.push(parent);
            edit.sectors.extend(ends.map(|end| Sector { rim: sheets.faces[parent].opposite(end), parent }));
        }
        if let Some(curve) = sheets.curve_on(ends) {
            edit.old_curves.push(ends);
            edit.new_curves.extend(ends.map(|end| (end, curve)));
        }
        edit
    }

    /// `one` and `other` are the only triangles on the edge.
    pub fn flip(sheets: &Sheets, ends: [Vertex; 2], [one, other]: [Triangle; 2]) -> Self {
        let apex = third_corner(sheets.faces[one].corners, ends);
        let mut edit = Self::new(apex, sheets.at(apex));
        edit.old.extend([one, other]);
        edit.sectors.extend(ends.map(|end| Sector { rim: sheets.faces[other].opposite(end), parent: other }));
        if sheets.curve_on(ends).is_some() {
            edit.old_curves.push(ends);
        }
        edit
    }

    #[inline]
    pub fn corners(&self, sector: &Sector) -> [Vertex; 3] {
        [self.apex, sector.rim[0], sector.rim[1]]
    }

    #[inline]
    pub fn shape(&self, sheets: &Sheets, sector: &Sector) -> [DVec3; 3] {
        [self.position, sheets.at(sector.rim[0]), sheets.at(sector.rim[1])]
    }

    /// The box around the old triangles and the new.
    pub fn bounds(&self, sheets: &Sheets) -> Bounds {
        Bounds::of(self.old.iter().flat_map(|&triangle| sheets.shape(triangle)).chain([self.position]))
    }

    /// Where a vertex is after the edit.
    #[inline]
    pub fn at(&self, sheets: &Sheets, vertex: Vertex) -> DVec3 {
        if vertex == self.apex { self.position } else { sheets.at(vertex) }
    }
}
