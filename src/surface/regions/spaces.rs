//! Decides which cells make one region.
//!
//! A cell is solid if a body [owns](super::owners) it. Cells that count as one form a *space*. Empty cells that touch
//! are one space, and cells of different owners never are. Cells of one owner are parted by its own faces and by sheets,
//! unless they come from shells that overlap:
//!
//! ```text
//!   ┌─────┬─────┐      ┌─────┬───┬─────┐      ┌───────────┐
//!   │  1  │  1  │      │  1  │ 2 │  1  │      │ 1 ┌───┐   │
//!   │     │     │      │     │   │     │      │   │ 2 │   │
//!   └─────┴─────┘      └─────┴───┴─────┘      │   └───┘   │
//!                                             └───────────┘
//!   touching shells:    overlapping shells:    an inclusion:
//!     two regions          one region           two regions
//! ```
//!
//! An inclusion is a component of its own. So an overlap is told from it by counting the winding number from the cell
//! that the component lies in: only in an overlap does that count reach two.

use super::bodies::{Bodies, Body};
use super::cells::{Cell, Cells};
use super::owners::Ownership;
use super::shells::Shell;
use super::votes::Votes;
use crate::kernel::Triangle;
use crate::kernel::geometry::area;
use crate::kernel::handles::handle;
use crate::surface::soup::{Mark, Numbering, Sets, Side, Soup, Tag, keys};
use rustc_hash::FxHashSet;

/// In an assembly, a region with less than this share of the volume of its body may be dust.
const DUST_SHARE: f64 = 1e-6;
/// A wall that borders on several regions names one only if nothing else does.
const VOTE_OF_SHARED_WALL: f64 = 1e-9;

handle! {
    /// A space.
    SpaceId
}

keys!(SpaceId);

impl SpaceId {
    pub const EXTERIOR: Self = Self(0);
}

/// The cells, and what is known of each.
pub(super) struct Arrangement<'a> {
    pub soup: &'a Soup,
    pub bodies: &'a Bodies,
    pub cells: Cells,
    pub ownership: Ownership,
}

impl Arrangement<'_> {
    pub fn is_sliver(&self, cell: Cell) -> bool {
        self.ownership.heirs[cell] != cell
    }

    /// The winding number of all bodies together.
    fn winding(&self, cell: Cell) -> i32 {
        self.ownership.winding[cell].total()
    }

    /// Whether a face is beside a cell that two shells of its own body and component cover.
    pub fn bounds_overlap(&self, face: Triangle) -> bool {
        let winding = &self.ownership.winding;
        let is_covered_twice = |cell: Cell| {
            // An empty cell counts too, if it is within an inside-out shell of a single body.
            let body = if self.bodies.is_single() { Body(0) } else { self.ownership.owner(cell) };
            let within_component = winding[cell].count(body) - winding[self.cells.host(face)].count(body);
            within_component.abs() > 1 && !self.is_sliver(cell) && self.rise(face, body) != 0
        };
        self.cells.beside(face).into_iter().any(is_covered_twice)
    }

    /// A sheet goes where it has cut off a sliver, or that would be a region of its own again.
    pub fn is_inner_sheet(&self, face: Triangle) -> bool {
        let is_in_region = |cell: Cell| self.ownership.owner(cell).is_some() && !self.is_sliver(cell);
        self.soup.faces[face].is_sheet() && self.cells.beside(face).into_iter().all(is_in_region)
    }

    fn rise(&self, face: Triangle, body: Body) -> i32 {
        self.bodies.rises(self.soup, &self.soup.faces[face]).count(body)
    }

    /// Whether the cells on the two sides of a face are one space because of that face.
    fn joins_its_cells(&self, handle: Triangle) -> bool {
        let (face, cells) = (&self.soup.faces[handle], self.cells.beside(handle));
        let [owner, other] = cells.map(|cell| self.ownership.owner(cell));
        if owner != other || owner.is_none() {
            return owner == other;
        }
        if face.is_sheet() {
            return false;
        }
        let is_own = face.tags.iter().any(|&tag| self.bodies.of(tag) == owner) || self.rise(handle, owner) != 0;
        // A sliver joins its heir only, or it would weld two regions together.
        !is_own || self.bounds_overlap(handle) && !cells.iter().any(|&cell| self.is_sliver(cell))
    }

    /// The space of each cell.
    pub fn join_cells(&self) -> Numbering<SpaceId> {
        let mut spaces = Sets::new(self.cells.table_size());
        for (sliver, &heir) in Cell::enumerate(&self.ownership.heirs) {
            spaces.join(heir, sliver);
        }
        for face in self.soup.face_handles().filter(|&face| self.joins_its_cells(face)) {
            let [behind, front] = self.cells.beside(face);
            spaces.join(behind, front);
        }
        // The number of an outer shell is that of no cell, and must not become a space of its own.
        for (shell, &cell) in Shell::enumerate(&self.cells.of_shell) {
            spaces.join(cell, Cell::inside(shell));
        }
        spaces.numbered()
    }

    /// Dust is a tiny region that the cutting has parted from its body. A shell that was given apart is none.
    pub fn give_away_dust(&mut self) {
        let Numbering { set_of: space_of, count } = self.join_cells();
        let mut shares = vec![0.0; count];
        for (cell, measure) in Cell::enumerate(&self.ownership.measures) {
            let owner = self.ownership.owner(cell);
            shares[space_of[cell]] += if owner.is_some() { measure.volume / self.bodies.volumes[owner] } else { 1.0 };
        }
        let mut is_dust = vec![false; count];
        let is_cut =
            |&face: &Triangle| self.soup.faces[face].corners.iter().any(|corner| corner.index() >= self.soup.given);
        for cell in self.soup.face_handles().filter(is_cut).flat_map(|face| self.cells.beside(face)) {
            is_dust[space_of[cell]] = shares[space_of[cell]] < DUST_SHARE;
        }
        if is_dust.contains(&true) {
            self.ownership.give_away(self.soup, &self.cells, |cell| is_dust[space_of[cell]]);
        }
    }

    /// Only the shells around a space vote, and not those within it, so that no body is named after its inclusions.
    pub fn vote_for_labels(&self, sides: &[[SpaceId; 2]]) -> Votes<SpaceId, Tag> {
        let shared_walls = self.shared_walls(sides);
        let mut votes = Votes::new();
        for handle in self.soup.face_handles().filter(|&face| sides[face][Side::Behind] != sides[face][Side::Front]) {
            let face = &self.soup.faces[handle];
            let is_shared_wall = face.mark == Mark::Wall && shared_walls.contains(&face.tag(Side::Behind));
            let amount = area(self.soup.triangle(handle)) * if is_shared_wall { VOTE_OF_SHARED_WALL } else { 1.0 };
            for side in Side::BOTH {
                let shell = self.cells.shells[handle][side];
                let cell = self.cells.of_shell[shell];
                // The triangles of an inside-out body have their label on the side away from it.
                let tag = face.tag(if self.winding(cell) < 0 { side.opposite() } else { side });
                if cell == Cell::inside(shell) && tag.is_some() && self.bodies.of(tag) == self.ownership.owner(cell) {
                    votes.add(sides[handle][side], tag, amount);
                }
            }
        }
        votes
    }

    /// The labels of the walls that are interfaces, in whole or in part.
    fn shared_walls(&self, sides: &[[SpaceId; 2]]) -> FxHashSet<Tag> {
        let walls = self.soup.faces.iter().zip(sides).filter(|(face, _)| face.mark == Mark::Wall);
        let shared = walls.filter(|(face, [behind, front])| face.weight == 0 && behind != front);
        shared.map(|(face, _)| face.tag(Side::Behind)).collect()
    }

    /// The faces between a body and an enclosed empty cell that has winding numbers of both signs around it.
    pub fn cancelled(&self) -> Vec<Triangle> {
        let mut has_positive = vec![false; self.cells.table_size()];
        let mut has_negative = has_positive.clone();
        let mut around_voids = Vec::new();
        for face in self.soup.face_handles() {
            let Some((void, winding_beyond)) = self.void_beside(face) else { continue };
            has_positive[void] |= winding_beyond > 0;
            has_negative[void] |= winding_beyond < 0;
            around_voids.push((face, void));
        }
        around_voids.retain(|&(_, void)| has_positive[void] && has_negative[void]);
        around_voids.into_iter().map(|(face, _)| face).collect()
    }

    /// If a face is between an enclosed empty cell and a body that is no sliver: that cell, and the body's winding
    /// number.
    fn void_beside(&self, face: Triangle) -> Option<(Cell, i32)> {
        let is_body = |cell: Cell| !self.is_sliver(cell) && self.winding(cell) != 0;
        let [behind, front] = self.cells.beside(face);
        let (void, body) = if is_body(behind) { (front, behind) } else { (behind, front) };
        (void != Cell::EXTERIOR && self.ownership.winding[void].is_empty() && is_body(body))
            .then(|| (void, self.winding(body)))
    }
}
