//! The solid that a closed surface bounds: its [spaces](super::spaces), and those on the two sides of each face.

use super::bodies::{Bodies, Body};
use super::cells::{Cell, Cells};
use super::owners::{Ownership, Sharing};
use super::spaces::{Arrangement, SpaceId};
use crate::api::Result;
use crate::kernel::Triangle;
use crate::kernel::geometry::normal;
use crate::surface::soup::{Edges, Face, Numbering, Sets, Side, Soup, Tag};
use rustc_hash::FxHashMap;

/// A piece of a body is a crumb if it has less than this share of the volume of the largest.
const CRUMB_SHARE: f64 = 0.01;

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
        label_by_neighbours(&mut spaces, &sides);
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

    /// Whether a space is empty and enclosed.
    pub fn is_void(&self, space: SpaceId) -> bool {
        space != SpaceId::EXTERIOR && !self.is_solid(space)
    }

    /// Makes the crumbs of each body that `has_lost` space one region with its largest piece, though they do not touch
    /// it.
    pub fn gather_crumbs(&mut self, soup: &Soup, has_lost: impl Fn(Body) -> bool) {
        let origin = soup.bounds().centre();
        let mut volumes = vec![0.0; self.spaces.len()];
        for (face, &[behind, front]) in Triangle::enumerate(&self.sides) {
            let triangle = soup.triangle(face);
            let cone = (triangle[0] - origin).dot(normal(triangle));
            volumes[behind] += cone;
            volumes[front] -= cone;
        }
        let mut largest_first: Vec<_> =
            SpaceId::range(volumes.len()).filter(|&space| has_lost(self.spaces[space].owner)).collect();
        largest_first.sort_by(|&a, &b| volumes[b].total_cmp(&volumes[a]));
        let mut largest_of_body = FxHashMap::default();
        let mut regions = Sets::new(volumes.len());
        for space in largest_first {
            let largest = *largest_of_body.entry(self.spaces[space].owner).or_insert(space);
            if volumes[space] < CRUMB_SHARE * volumes[largest] {
                self.spaces[space] = self.spaces[largest];
                regions.join(largest, space);
            }
        }
        let Numbering { set_of, count } = regions.numbered::<SpaceId>();
        let mut spaces = vec![self.spaces[SpaceId::EXTERIOR]; count];
        set_of.iter().zip(&self.spaces).for_each(|(&new, &space)| spaces[new] = space);
        self.spaces = spaces;
        self.sides.as_flattened_mut().iter_mut().for_each(|space| *space = set_of[*space]);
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

/// A region that has only sheets around it has no label yet, and takes that of the region beyond them.
fn label_by_neighbours(spaces: &mut [Space], sides: &[[SpaceId; 2]]) {
    let lacks_label = |space: &Space| space.is_solid() && space.tag.is_none();
    let mut is_spreading = spaces.iter().any(lacks_label);
    while std::mem::take(&mut is_spreading) {
        for [own, other] in sides.iter().flat_map(|&[behind, front]| [[behind, front], [front, behind]]) {
            if lacks_label(&spaces[own]) && spaces[other].tag.is_some() {
                spaces[own].tag = spaces[other].tag;
                is_spreading = true;
            }
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::area;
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
