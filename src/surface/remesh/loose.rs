//! Keeps the surface clear of the embedded points and lines that are not on it.

use super::crossing::is_swept;
use super::edit::Edit;
use super::sheets::Sheets;
use crate::kernel::Vertex;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::triangle_distance_squared;
use crate::surface::embed::touches_triangle;
use crate::surface::plc::Plc;
use std::ops::ControlFlow;

/// A point this many tolerances from the surface lets it come no nearer, or the elements between them would be flat.
const CLEARANCE: f64 = 1.0;
/// Within a flat face, an edit changes the squared distance to a point by rounding, which is far less than this share.
const SLACK: f64 = 0.01;

pub(super) struct LooseParts {
    parts: Vec<[Vertex; 2]>,
    tree: BoxTree,
    clearance: f64,
}

impl LooseParts {
    pub fn new(input: &Plc, tolerance: f64) -> Self {
        let (parts, clearance) = (input.loose_parts(), CLEARANCE * tolerance);
        let bounds = |ends: &[Vertex; 2]| Bounds::of(ends.map(|end| input.vertices[end])).grown(clearance);
        Self { tree: BoxTree::new(parts.iter().map(bounds)), parts, clearance }
    }

    /// Whether an edit would touch one, pass over it, or crowd it.
    pub fn block(&self, sheets: &Sheets, edit: &Edit) -> bool {
        if self.parts.is_empty() {
            return false;
        }
        let swept = edit.bounds(sheets);
        let visit = |item: u32| match self.is_in_the_way(sheets, edit, self.parts[item as usize]) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        self.tree.search(|bounds| bounds.overlaps(&swept), visit).is_some()
    }

    fn is_in_the_way(&self, sheets: &Sheets, edit: &Edit, ends: [Vertex; 2]) -> bool {
        let middle = sheets.at(ends[0]).midpoint(sheets.at(ends[1]));
        let distance = |shape| triangle_distance_squared(middle, shape);
        let before = edit.old.iter().map(|&triangle| distance(sheets.shape(triangle)));
        let least = before.fold(self.clearance * self.clearance, f64::min) * (1.0 - SLACK);
        is_swept(sheets, edit, middle)
            || edit.sectors.iter().any(|sector| {
                distance(edit.shape(sheets, sector)) < least
                    || touches_triangle(|vertex| edit.at(sheets, vertex), ends, edit.corners(sector))
            })
    }
}
