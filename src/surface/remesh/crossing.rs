//! Keeps an edit from taking the surface through itself, or over a small part that floats next to it.
//!
//! A box tree is built now and then. In between, its boxes grow with their triangles, and a triangle that a split adds
//! shares the leaf of its parent.

use super::clearance::crowds;
use super::edit::Edit;
use super::sheets::{Face, Sheets};
use crate::kernel::box_tree::Bounds;
use crate::kernel::explicit::orient3d;
use crate::kernel::wide_tree::WideTree;
use crate::kernel::{Sign, Triangle};
use crate::surface::intersect::meeting;
use crate::surface::plc::Plc;
use glam::DVec3;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// A sheet that faces nearly the same way as an edit, by this cosine, lies behind one that faces the other way.
/// Only inner sheets need not.
const SAME_WAY: f64 = 0.5;
/// The box of a needle overlaps those of its whole fan. A search that went on beyond this would take quadratic time.
const MOST_VISITS: usize = 300;
/// The tree is built again after one edit for so many of its items, and a few more.
const ITEMS_PER_EDIT: usize = 3;
const LEAST_EDITS: usize = 50;

/// How closely an edit is looked at.
#[derive(Clone, Copy)]
pub(super) struct Care {
    pub is_thorough: bool,
    /// See [`super::clearance`]. It is zero where only crossings count.
    pub clearance: f64,
}

pub(super) struct Obstacles {
    tree: WideTree,
    /// For each item of the tree, the first of its triangles.
    items: Vec<Triangle>,
    /// For each triangle, its item and the next triangle of that.
    members: Vec<(u32, Triangle)>,
    edits: usize,
}

impl Obstacles {
    pub fn new(sheets: &Sheets) -> Self {
        let tree = WideTree::new(sheets.triangles().map(|triangle| Bounds::of(sheets.shape(triangle))));
        let items = sheets.triangles().collect();
        let mut members = vec![(0, Triangle::NONE); sheets.faces.len()];
        for (triangle, item) in sheets.triangles().zip(0..) {
            members[triangle].0 = item;
        }
        Self { tree, items, members, edits: 0 }
    }

    /// Takes note of the triangles that an edit has made, each with its parent. Those in new slots come in the order of their slots.
    pub fn update(&mut self, sheets: &Sheets, made: impl Iterator<Item = (Triangle, Triangle)>) {
        for (triangle, parent) in made {
            if triangle.index() == self.members.len() {
                let item = self.members[parent].0;
                self.members.push((item, std::mem::replace(&mut self.items[item as usize], triangle)));
            }
            self.tree.grow(self.members[triangle].0, &Bounds::of(sheets.shape(triangle)));
        }
        self.edits += 1;
        if self.edits > self.items.len() / ITEMS_PER_EDIT + LEAST_EDITS {
            *self = Self::new(sheets);
        }
    }

    /// Whether anything is in the way of the `new` triangles. Unless `is_thorough`, it leaves unlikely pairs and
    /// crowded places to the final check.
    pub fn block(&self, sheets: &Sheets, input: &Plc, edit: &Edit, new: &[Face], care: Care) -> bool {
        let Care { is_thorough, clearance } = care;
        let at = |vertex| edit.at(sheets, vertex);
        let is_likely = |one: &Face, other: &Face| {
            is_thorough
                || one.normal.dot(other.normal) < SAME_WAY
                || input.sides[one.source] != input.sides[other.source]
                || input.is_inner_sheet(one.source.index())
        };
        let crosses =
            |one: &Face, other: &Face| is_likely(one, other) && meeting(at, one.corners, other.corners).is_some();
        if (1..new.len()).any(|index| new[..index].iter().any(|other| crosses(&new[index], other))) {
            return true;
        }

        let boxes: SmallVec<[Bounds; 16]> =
            new.iter().map(|face| Bounds::of(face.corners.map(at)).grown(clearance)).collect();
        let part = sheets.nodes[edit.sectors[0].rim[0]].part;
        let is_in_the_way = |triangle: Triangle| {
            let other = &sheets.faces[triangle];
            if sheets.nodes[other.corners[0]].part != part && is_swept(sheets, edit, sheets.at(other.corners[0])) {
                return true;
            }
            new.iter().any(|face| is_likely(face, other)) && !edit.old.contains(&triangle) && {
                let bounds = Bounds::of(sheets.shape(triangle));
                let is_crowded =
                    |face| clearance > 0.0 && is_likely(face, other) && crowds(sheets, edit, face, other, clearance);
                new.iter()
                    .zip(&boxes)
                    .any(|(face, own)| own.overlaps(&bounds) && (crosses(face, other) || is_crowded(face)))
            }
        };
        let swept = edit.bounds(sheets).grown(clearance);
        let mut visits = 0..if is_thorough { usize::MAX } else { MOST_VISITS };
        let visit = |item| {
            if self.triangles_of(item).any(|triangle| sheets.faces[triangle].exists() && is_in_the_way(triangle)) {
                return ControlFlow::Break(true);
            }
            if visits.next().is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(false) }
        };
        self.tree.search(&swept, visit) == Some(true)
    }

    fn triangles_of(&self, item: u32) -> impl Iterator<Item = Triangle> {
        let next = |&triangle: &Triangle| Some(self.members[triangle].1).filter(|next| next.is_some());
        std::iter::successors(Some(self.items[item as usize]), next)
    }
}

/// Whether a point is in a cone from the new apex over an old triangle. Those hold all that the edit passes over.
pub(super) fn is_swept(sheets: &Sheets, edit: &Edit, point: DVec3) -> bool {
    edit.old.iter().any(|&triangle| {
        let ([a, b, c], apex) = (sheets.shape(triangle), edit.position);
        let side = orient3d(a, b, c, apex);
        let faces = [[a, b, c], [b, a, apex], [c, b, apex], [a, c, apex]];
        side != Sign::Zero && faces.into_iter().all(|[p, q, r]| orient3d(p, q, r, point) != -side)
    })
}
