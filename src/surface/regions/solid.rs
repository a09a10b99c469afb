//! Decides which cells are solid, and which of them make one region.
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
use super::owners::{Ownership, Sharing};
use super::shells::Shell;
use super::votes::Votes;
use crate::api::Result;
use crate::kernel::Triangle;
use crate::kernel::geometry::area;
use crate::kernel::handles::handle;
use crate::surface::soup::{Edges, Face, Mark, Numbering, Sets, Side, Soup, Tag, keys};
use rustc_hash::FxHashSet;

/// In an assembly, a region with less than this share of the volume of its body may be dust.
const DUST_SHARE: f64 = 1e-6;
/// A wall that borders on several regions names one only if nothing else does.
const VOTE_OF_SHARED_WALL: f64 = 1e-9;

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
    /// [`Body::NONE`] if it is empty.
    pub owner: Body,
    /// The label of most of the area around it, among those of its owner.
    pub tag: Tag,
}

impl Space {
    pub fn is_solid(&self) -> bool {
        self.owner.is_some()
    }
}

pub(crate) struct Solid {
    /// The exterior, and then the others in the order of their first faces.
    pub spaces: Vec<Space>,
    /// For each face, the spaces behind it and in front of it. They are the same if the face bounds nothing.
    pub sides: Vec<[SpaceId; 2]>,
    /// For each face, whether it is of a sheet that stays within a region.
    is_inner_sheet: Vec<bool>,
    /// The faces that bound the overlap of two shells of one body.
    pub overlaps: Vec<Triangle>,
    /// The faces around the cells that are empty because an inside-out shell overlaps another there.
    pub cancelled: Vec<Triangle>,
    /// The pairs of different bodies that overlap.
    pub sharings: Vec<Sharing>,
    /// How many cells were too thin to keep.
    pub slivers: usize,
}

impl Solid {
    /// The soup must be closed and free of intersections. A cell thinner than `thinnest` joins a neighbour.
    pub fn new(soup: &Soup, edges: &Edges, bodies: &Bodies, thinnest: f64) -> Result<Self> {
        debug_assert!(edges.is_closed(soup));
        let cells = Cells::new(soup, edges, &[])?;
        let ownership = Ownership::new(soup, &cells, bodies, thinnest)?;
        let mut arrangement = Arrangement { soup, bodies, cells, ownership };
        if thinnest > 0.0 && !bodies.is_single() {
            arrangement.give_away_dust();
        }

        let Numbering { set_of: space_of, count } = arrangement.join_cells();
        let sides: Vec<_> =
            soup.face_handles().map(|face| arrangement.cells.beside(face).map(|cell| space_of[cell])).collect();
        let mut spaces = vec![Space { owner: Body::NONE, tag: Tag::NONE }; count];
        for &cell in &arrangement.cells.of_shell {
            let owner = arrangement.ownership.owner(cell);
            spaces[space_of[cell]] = Space { owner, tag: bodies.first_tag(owner) };
        }
        for (space, tag) in arrangement.vote_for_labels(&sides).winners() {
            spaces[space].tag = tag;
        }
        debug_assert!(!spaces[SpaceId::EXTERIOR].is_solid());
        Ok(Self {
            spaces,
            sides,
            is_inner_sheet: soup.face_handles().map(|face| arrangement.is_inner_sheet(face)).collect(),
            overlaps: soup.face_handles().filter(|&face| arrangement.bounds_overlap(face)).collect(),
            cancelled: arrangement.cancelled(),
            slivers: Cell::range(space_of.len()).filter(|&cell| arrangement.is_sliver(cell)).count(),
            sharings: arrangement.ownership.sharings,
        })
    }

    pub fn is_solid(&self, space: SpaceId) -> bool {
        self.spaces[space].is_solid()
    }

    /// Whether a face has different spaces on its two sides.
    pub fn is_boundary(&self, face: Triangle) -> bool {
        let [behind, front] = self.sides[face];
        behind != front
    }

    /// Whether a face has a region on either side.
    pub fn touches(&self, face: Triangle) -> bool {
        self.sides[face].iter().any(|&space| self.is_solid(space))
    }

    /// 1 if a face looks out of the solid, −1 if it looks into it, and 0 if both its sides are solid or both empty.
    pub fn outwardness(&self, face: Triangle) -> i32 {
        let [behind, front] = self.sides[face];
        i32::from(self.is_solid(behind)) - i32::from(self.is_solid(front))
    }

    /// Leaves the faces that bound a region, and the sheets within one. They are weighted so that in each region the
    /// winding number of its owner is 1, and that of every other body 0.
    pub fn reduce_to_boundary(&self, soup: &mut Soup, bodies: &Bodies) {
        let mut boundary = Vec::new();
        for (handle, given) in Triangle::enumerate(std::mem::take(&mut soup.faces)) {
            if !(self.is_boundary(handle) || self.is_inner_sheet[handle]) {
                continue;
            }
            let mut face = Face { weight: self.outwardness(handle), ..given };
            if !bodies.is_single() {
                let owners = self.sides[handle].map(|space| self.spaces[space].owner);
                face.tags = own_tags(soup, bodies, &given, owners);
                let weights = owners.into_iter().zip([1, -1]).filter(|(owner, _)| owner.is_some());
                face.shares = soup.shares.insert(weights.map(|(owner, weight)| (bodies.first_tag(owner), weight)));
            }
            boundary.push(if face.weight < 0 { face.turned() } else { face });
        }
        soup.faces = boundary;
    }
}

/// The labels of a face between these owners. Where the faces of two bodies coincided, it may have the loser's.
fn own_tags(soup: &Soup, bodies: &Bodies, face: &Face, owners: [Body; 2]) -> [Tag; 2] {
    let tags = Side::BOTH.map(|side| {
        // A pushed surface coincides with the interface only here and there.
        if bodies.joints.contains_key(&[owners[side.opposite()], owners[side]])
            && face.tags.iter().all(|tag| tag.is_some())
        {
            return Tag::NONE;
        }
        let merged = soup.shares.get(face.shares).map(|(tag, _)| tag);
        let mut candidates = [face.tags[side]].into_iter().chain(merged).take_while(|tag| tag.is_some());
        candidates.find(|&tag| bodies.of(tag) == owners[side]).unwrap_or(Tag::NONE)
    });
    if tags == [Tag::NONE; 2] { face.tags } else { tags }
}

/// The cells, and what is known of each.
struct Arrangement<'a> {
    soup: &'a Soup,
    bodies: &'a Bodies,
    cells: Cells,
    ownership: Ownership,
}

impl Arrangement<'_> {
    fn is_sliver(&self, cell: Cell) -> bool {
        self.ownership.heirs[cell] != cell
    }

    /// The winding number of all bodies together.
    fn winding(&self, cell: Cell) -> i32 {
        self.ownership.winding[cell].total()
    }

    /// Whether a face is beside a cell that two shells of its own body and component cover.
    fn bounds_overlap(&self, face: Triangle) -> bool {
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
    fn is_inner_sheet(&self, face: Triangle) -> bool {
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
    fn join_cells(&self) -> Numbering<SpaceId> {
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
    fn give_away_dust(&mut self) {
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
    fn vote_for_labels(&self, sides: &[[SpaceId; 2]]) -> Votes<SpaceId, Tag> {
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
        let is_body = |cell: Cell| !self.is_sliver(cell) && self.winding(cell) != 0;
        let [behind, front] = self.cells.beside(face);
        let (void, body) = if is_body(behind) { (front, behind) } else { (behind, front) };
        (void != Cell::EXTERIOR && self.ownership.winding[void].is_empty() && is_body(body))
            .then(|| (void, self.winding(body)))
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
        let solid = Solid::new(&soup, &Edges::new(&soup), &Bodies::default(), 0.0).unwrap();
        (soup, solid)
    }

    /// For each space but the exterior, whether it is solid.
    fn spaces(parts: &[Triangles]) -> Vec<bool> {
        solid_of(soup(&parts.concat())).1.spaces[1..].iter().map(Space::is_solid).collect()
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
            let (mut boundary, solid) = solid_of(soup(&cuboids(&boxes)));
            solid.reduce_to_boundary(&mut boundary, &Bodies::default());
            prop_assert!(boundary.is_closed());
            assert_near(volume(&boundary), union_volume(&boxes), 1e-9);
        }
    }
}
