//! Scatters a few graded points inside a finely triangulated surface that the filter has kept from refinement.
//!
//! Without them its CDT consists of needles from one side to the other, and each point that improvement adds would meet
//! thousands of those.
//!
//! The candidates are the middles of the leaves of an octree over the input's vertices. Leaves are small near a fine
//! part of the surface and grow with the distance from it, which is the grading that is wanted. A candidate becomes a
//! *seed* only if it is well inside and far from every vertex, so none is added where refinement has done its work.

use crate::complex::{Carrier, Complex};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Point, RegionId, shorten};
use crate::surface::Locator;
use glam::{BVec3, DVec3};
use rayon::prelude::*;

/// A cell with more input vertices than this is divided. A smaller number gives more seeds and shorter needles.
const MAX_VERTICES_PER_CELL: usize = 48;

/// How far a seed may move to get short coordinates, as a share of half its cell's side.
const SLACK: f64 = 1.0 / 64.0;

/// The fewest cells that are worth handing to a thread.
const CELLS_PER_TASK: usize = 256;

/// A cube of the octree.
#[derive(Clone, Copy)]
struct Cell {
    middle: DVec3,
    half_side: f64,
}

/// Adds seeds to the tetrahedralization. `vertices` are the input's. No cell under `min_feature` is divided.
pub(crate) fn seed_interior(complex: &mut Complex, locator: &Locator, vertices: &[DVec3], min_feature: f64) {
    let bounds = Bounds::of(vertices.iter().copied());
    let root = Cell { middle: bounds.centre(), half_side: (bounds.high - bounds.low).max_element() / 2.0 };
    let mut leaves = Vec::new();
    collect_leaves(root, &mut vertices.to_vec(), min_feature, &mut leaves);

    let is_well_inside = |cell: &Cell| {
        !locator.is_within(cell.half_side, cell.middle) && locator.region_at(cell.middle) != RegionId::OUTSIDE
    };
    let mut cells: Vec<_> = leaves.into_par_iter().with_min_len(CELLS_PER_TASK).filter(is_well_inside).collect();
    // Large cells need the most room, and would find it taken if they came last.
    cells.sort_by(|a, b| b.half_side.total_cmp(&a.half_side));
    for cell in cells {
        insert_if_alone(complex, cell);
    }
}

/// Inserts the middle of a cell, unless a vertex is as near to it as the cell's edges are.
fn insert_if_alone(complex: &mut Complex, Cell { middle, half_side }: Cell) {
    let Complex { surface, delaunay, .. } = complex;
    let position = middle.map(|coordinate| shorten(coordinate, half_side * SLACK));
    let vertex = surface.add_point(Point::Explicit(position), Carrier::Space);
    if delaunay.propose(&surface.points, vertex, delaunay.created[0]) {
        // The nearest vertex is a corner of the cavity.
        let mut neighbours = delaunay.cavity.iter().flat_map(|&tet| delaunay.tets.corners(tet));
        if neighbours.all(|other| surface.points.at(other).distance_squared(middle) > 2.0 * half_side * half_side) {
            delaunay.commit(vertex);
            return;
        }
    }
    surface.pop_point();
}

/// Divides `cell`, which has `vertices` in it, and adds the cells that are not divided further to `leaves`.
fn collect_leaves(cell: Cell, vertices: &mut [DVec3], min_half_side: f64, leaves: &mut Vec<Cell>) {
    if vertices.len() <= MAX_VERTICES_PER_CELL || cell.half_side < min_half_side {
        leaves.push(cell);
        return;
    }
    vertices.sort_unstable_by_key(|&vertex| cell.octant_of(vertex));
    let mut rest = vertices;
    for octant in 0..8 {
        let count = rest.partition_point(|&vertex| cell.octant_of(vertex) <= octant);
        let (own, later) = rest.split_at_mut(count);
        collect_leaves(cell.child(octant), own, min_half_side, leaves);
        rest = later;
    }
}

impl Cell {
    /// One bit for each axis, set if the point is beyond the middle.
    fn octant_of(&self, point: DVec3) -> u32 {
        point.cmpgt(self.middle).bitmask()
    }

    fn child(&self, octant: u32) -> Self {
        let is_beyond = BVec3::new(octant & 1 > 0, octant & 2 > 0, octant & 4 > 0);
        let toward = DVec3::select(is_beyond, DVec3::ONE, DVec3::NEG_ONE);
        Self { middle: self.middle + toward * self.half_side / 2.0, half_side: self.half_side / 2.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complexes::{complex_of, plc_of, positions_on, surface_of};
    use crate::testing::{grid_points, seeded, shapes};
    use proptest::prelude::*;

    #[test]
    fn a_fine_globe_gets_seeds_well_inside_it() {
        let globe = shapes::globe(24);
        let plc = plc_of(&globe);
        let mut complex = complex_of(surface_of(&globe), &[]);
        seed_interior(&mut complex, &Locator::new(&plc), &plc.vertices, 0.0);
        let seeds =
            positions_on(&complex.surface, |carrier| carrier == Carrier::Space).split_off(complex.enclosure.len());
        assert!(seeds.len() >= 8 && seeds.iter().all(|seed| seed.length() < 0.9), "{seeds:?}");
    }

    #[test]
    fn a_seed_needs_room() {
        let is_inserted = |distance: f64| {
            let middle = DVec3::splat(0.5);
            let mut complex = complex_of(surface_of(&shapes::cube()), &[middle + distance * DVec3::X]);
            let before = complex.surface.points.len();
            insert_if_alone(&mut complex, Cell { middle, half_side: 0.25 });
            complex.surface.points.len() > before
        };
        assert_eq!([0.0, 0.35, 0.36].map(is_inserted), [false, false, true]);
    }

    proptest! {
        #![proptest_config(seeded(16))]

        #[test]
        fn leaves_fill_the_root_and_none_is_crowded(mut grid in grid_points(8, 1..500)) {
            let mut leaves = Vec::new();
            collect_leaves(Cell { middle: DVec3::splat(3.5), half_side: 4.0 }, &mut grid, 0.0, &mut leaves);
            prop_assert_eq!(leaves.iter().map(|leaf| leaf.half_side.powi(3)).sum::<f64>(), 64.0);

            let is_in = |leaf: &Cell, point: DVec3| (point - leaf.middle).abs().max_element() < leaf.half_side;
            let counts = leaves.iter().map(|leaf| grid.iter().filter(|&&point| is_in(leaf, point)).count());
            prop_assert!(counts.clone().all(|count| count <= MAX_VERTICES_PER_CELL));
            prop_assert_eq!(counts.sum::<usize>(), grid.len());
        }
    }
}
