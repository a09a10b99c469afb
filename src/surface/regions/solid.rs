//! Decides which cells are solid, and which of them make one region.
//!
//! A cell is solid if its winding number is not zero. Cells that count as one form a *space*. Empty cells that touch
//! are one space. Solid cells that touch are different regions with an interface between them, unless they come from
//! bodies that overlap:
//!
//! ```text
//!   ┌─────┬─────┐      ┌─────┬───┬─────┐      ┌───────────┐
//!   │  1  │  1  │      │  1  │ 2 │  1  │      │ 1 ┌───┐   │
//!   │     │     │      │     │   │     │      │   │ 2 │   │
//!   └─────┴─────┘      └─────┴───┴─────┘      │   └───┘   │
//!                                             └───────────┘
//!   touching bodies:    overlapping bodies:    an inclusion:
//!     two regions          one region           two regions
//! ```
//!
//! An inclusion is a component of its own. So an overlap is told from it by counting the winding number from the cell
//! that the component lies in: only in an overlap does that count reach two.

use super::cells::{Cell, Cells};
use super::shells::Shell;
use super::slivers::owners;
use super::votes::Votes;
use super::winding::winding_numbers;
use crate::api::Result;
use crate::kernel::Triangle;
use crate::kernel::geometry::area;
use crate::kernel::handles::handle;
use crate::surface::soup::{Edges, Face, Numbering, Sets, Side, Soup, Tag, keys};

handle! {
    /// A [`Space`].
    SpaceId
}

keys!(SpaceId);

impl SpaceId {
    pub const EXTERIOR: Self = Self(0);
}

/// Cells that count as one: a region, a void or the exterior.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub is_solid: bool,
    /// The label of most of the area around it.
    pub tag: Tag,
}

pub(crate) struct Solid {
    /// The exterior, and then the others in the order of their first faces.
    pub spaces: Vec<Space>,
    /// For each face, the spaces behind it and in front of it. They are the same if the face bounds nothing.
    pub sides: Vec<[SpaceId; 2]>,
    /// The faces that bound the overlap of two bodies.
    pub overlaps: Vec<Triangle>,
    /// The faces around the cells that are empty because an inside-out body overlaps another there.
    pub cancelled: Vec<Triangle>,
    /// How many cells were too thin to keep.
    pub slivers: usize,
}

impl Solid {
    /// The soup must be closed and free of intersections. A cell thinner than `thinnest` joins a neighbour.
    pub fn new(soup: &Soup, edges: &Edges, thinnest: f64) -> Result<Self> {
        debug_assert!(edges.is_closed(soup));
        let cells = Cells::new(soup, edges, &[])?;
        let winding = winding_numbers(soup, &cells)?;
        let owners = owners(soup, &cells, &winding, thinnest);
        let arrangement = Arrangement { soup, cells, winding, owners };

        let Numbering { set_of: space_of, count } = arrangement.join_cells();
        let sides: Vec<_> =
            soup.face_handles().map(|face| arrangement.cells.beside(face).map(|cell| space_of[cell])).collect();
        let mut spaces = vec![Space { is_solid: false, tag: Tag::NONE }; count];
        for &cell in &arrangement.cells.of_shell {
            spaces[space_of[cell]].is_solid = arrangement.is_solid(cell);
        }
        for (space, tag) in arrangement.vote_for_labels(&sides).winners() {
            spaces[space].tag = tag;
        }
        debug_assert!(!spaces[SpaceId::EXTERIOR].is_solid);
        Ok(Self {
            spaces,
            sides,
            overlaps: soup.face_handles().filter(|&face| arrangement.bounds_overlap(face)).collect(),
            cancelled: arrangement.cancelled(),
            slivers: Cell::range(space_of.len()).filter(|&cell| arrangement.is_sliver(cell)).count(),
        })
    }

    pub fn is_solid(&self, space: SpaceId) -> bool {
        self.spaces[space].is_solid
    }

    /// Whether a face has different spaces on its two sides.
    pub fn is_boundary(&self, face: Triangle) -> bool {
        let [behind, front] = self.sides[face];
        behind != front
    }

    /// 1 if a face looks out of the solid, −1 if it looks into it, and 0 if both its sides are solid or both empty.
    pub fn outwardness(&self, face: Triangle) -> i32 {
        let [behind, front] = self.sides[face];
        i32::from(self.is_solid(behind)) - i32::from(self.is_solid(front))
    }

    /// The faces that bound a region, weighted so that the winding number is 1 in every region.
    pub fn boundary(&self, soup: &Soup) -> Vec<Face> {
        let weighted = |face: Triangle| {
            let face = Face { weight: self.outwardness(face), ..soup.faces[face] };
            if face.weight < 0 { face.turned() } else { face }
        };
        soup.face_handles().filter(|&face| self.is_boundary(face)).map(weighted).collect()
    }
}

/// The cells, and what is known of each.
struct Arrangement<'a> {
    soup: &'a Soup,
    cells: Cells,
    winding: Vec<i32>,
    /// The cell that each counts as, which is itself unless it is a sliver.
    owners: Vec<Cell>,
}

impl Arrangement<'_> {
    fn is_sliver(&self, cell: Cell) -> bool {
        self.owners[cell] != cell
    }

    fn is_solid(&self, cell: Cell) -> bool {
        self.winding[self.owners[cell]] != 0
    }

    /// Whether a face is beside a cell that two bodies of its own component cover.
    fn bounds_overlap(&self, face: Triangle) -> bool {
        let around_component = self.winding[self.cells.host(face)];
        let is_covered_twice = |cell: Cell| !self.is_sliver(cell) && (self.winding[cell] - around_component).abs() > 1;
        self.soup.faces[face].weight != 0 && self.cells.beside(face).into_iter().any(is_covered_twice)
    }

    /// Whether the cells on the two sides of a face are one space because of that face.
    fn joins_its_cells(&self, face: Triangle) -> bool {
        let cells = self.cells.beside(face);
        match cells.map(|cell| self.is_solid(cell)) {
            [false, false] => true,
            // A sliver joins its owner only, or it would weld two regions together.
            [true, true] => self.bounds_overlap(face) && !cells.iter().any(|&cell| self.is_sliver(cell)),
            _ => false,
        }
    }

    /// The space of each cell.
    fn join_cells(&self) -> Numbering<SpaceId> {
        let mut spaces = Sets::new(self.cells.table_size());
        for (sliver, &owner) in Cell::enumerate(&self.owners) {
            spaces.join(owner, sliver);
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

    /// Only the shells around a space vote, and not those within it, so that no body is named after its inclusions.
    fn vote_for_labels(&self, sides: &[[SpaceId; 2]]) -> Votes<SpaceId, Tag> {
        let mut votes = Votes::new();
        for face in self.soup.face_handles().filter(|&face| sides[face][Side::Behind] != sides[face][Side::Front]) {
            for side in Side::BOTH {
                let shell = self.cells.shells[face][side];
                let cell = self.cells.of_shell[shell];
                if cell == Cell::inside(shell) {
                    // The triangles of an inside-out body have their label on the side away from it.
                    let labelled_side = if self.winding[cell] < 0 { side.opposite() } else { side };
                    let tag = self.soup.faces[face].tag(labelled_side);
                    votes.add(sides[face][side], tag, area(self.soup.triangle(face)));
                }
            }
        }
        votes
    }

    /// The faces between a body and an enclosed empty cell that has winding numbers of both signs around it.
    fn cancelled(&self) -> Vec<Triangle> {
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
        let is_body = |cell: Cell| !self.is_sliver(cell) && self.winding[cell] != 0;
        let [behind, front] = self.cells.beside(face);
        let (void, body) = if is_body(behind) { (front, behind) } else { (behind, front) };
        (void != Cell::EXTERIOR && self.winding[void] == 0 && is_body(body)).then(|| (void, self.winding[body]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::cut::cut;
    use crate::surface::intersect::Intersections;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    /// Cutting boxes on a grid along each other's diagonals needs rounding, but that stays within their planes.
    fn solid_of(mut soup: Soup) -> (Soup, Solid) {
        let found = Intersections::of(&soup).unwrap();
        cut(&mut soup, &found, usize::MAX).unwrap();
        assert!(Intersections::of(&soup).unwrap().is_empty());
        let solid = Solid::new(&soup, &Edges::new(&soup), 0.0).unwrap();
        (soup, solid)
    }

    /// For each space but the exterior, whether it is solid.
    fn spaces(parts: &[Triangles]) -> Vec<bool> {
        solid_of(soup(&parts.concat())).1.spaces[1..].iter().map(|space| space.is_solid).collect()
    }

    #[test]
    fn an_inner_shell_is_a_void_or_an_inclusion_by_the_way_it_faces() {
        assert_eq!(spaces(&[cube(0.0, 3.0), reversed(&cube(1.0, 2.0))]), [true, false]);
        assert_eq!(spaces(&[cube(0.0, 3.0), cube(1.0, 2.0)]), [true, true]);
        assert_eq!(spaces(&[reversed(&cube(0.0, 3.0))]), [true]);
    }

    #[test]
    fn bodies_that_touch_are_two_regions_and_bodies_that_overlap_are_one() {
        assert_eq!(spaces(&[cube(0.0, 2.0), cuboid([2.0, 0.0, 0.0], [4.0, 2.0, 2.0])]), [true, true]);
        let (soup, solid) = solid_of(soup(&[cube(0.0, 2.0), cube(1.0, 3.0)].concat()));
        assert_eq!(solid.spaces.len(), 2);
        assert_eq!(solid.overlaps.iter().map(|&face| area(soup.triangle(face))).sum::<f64>(), 6.0);
    }

    #[test]
    fn an_inside_out_body_cancels_what_it_overlaps_but_a_void_does_not_count_as_that() {
        let (cut_soup, solid) = solid_of(soup(&[cube(0.0, 2.0), reversed(&cube(1.0, 3.0))].concat()));
        assert_eq!(solid.cancelled.iter().map(|&face| area(cut_soup.triangle(face))).sum::<f64>(), 6.0);
        assert!(solid_of(soup(&[cube(0.0, 3.0), reversed(&cube(1.0, 2.0))].concat())).1.cancelled.is_empty());
    }

    #[test]
    fn a_region_takes_the_label_of_most_of_the_area_around_it() {
        let outer = cube(0.0, 10.0);
        let parts = [(object("lid"), &outer[..4]), (object("box"), &outer[4..]), (object("core"), &cube(0.1, 9.9))];
        let (_, solid) = solid_of(welded(&labelled(&parts)));
        assert_eq!(solid.spaces[1..].iter().map(|space| space.tag).collect::<Vec<_>>(), [Tag(1), Tag(2)]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn the_boundary_is_closed_and_holds_the_union(boxes in grid_boxes(1..4)) {
            let (soup, solid) = solid_of(soup(&cuboids(&boxes)));
            let boundary = Soup { faces: solid.boundary(&soup), ..soup };
            prop_assert!(boundary.is_closed());
            assert_near(volume(&boundary), union_volume(&boxes), 1e-9);
        }
    }
}
