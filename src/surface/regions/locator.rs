//! Tells which region of a PLC a point is in.
//!
//! A ray along x ends outside, and each triangle on the way swaps the region on its one side for that on the other.
//! Such a swap is an XOR with both their numbers. XOR does not care for order or direction, so the XOR of all the
//! swaps leads from the outside back to the start, and the hits need not be sorted.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::{RegionId, Vertex, ray};
use crate::surface::plc::Plc;
use glam::DVec3;

pub(crate) struct Locator<'a> {
    plc: &'a Plc,
    /// Over the triangles of the PLC.
    tree: BoxTree,
    /// Each as a triangle with a corner twice.
    loose_parts: Vec<[DVec3; 3]>,
    loose_tree: BoxTree,
}

impl<'a> Locator<'a> {
    pub fn new(plc: &'a Plc) -> Self {
        let bounds = |corners: &[Vertex; 3]| Bounds::of(corners.map(|corner| plc.vertices[corner]));
        let loose: Vec<_> = plc.loose_parts().into_iter().map(|[a, b]| [a, b, b]).collect();
        Self {
            plc,
            tree: BoxTree::new(plc.triangles.iter().map(bounds)),
            loose_tree: BoxTree::new(loose.iter().map(bounds)),
            loose_parts: loose.iter().map(|corners| corners.map(|corner| plc.vertices[corner])).collect(),
        }
    }

    /// Whether the surface, or an embedded point or line, is nearer to `point` than `distance`.
    pub fn is_within(&self, distance: f64, point: DVec3) -> bool {
        self.tree.any_triangle_within(distance, point, |item| self.plc.positions(item as usize))
            || self.loose_tree.any_triangle_within(distance, point, |item| self.loose_parts[item as usize])
    }

    /// Exact, unless the point is on the surface.
    pub fn region_at(&self, point: DVec3) -> RegionId {
        let mut region = RegionId::OUTSIDE;
        self.tree.overlapping(&ray::bounds(point), |item| {
            if ray::hits(point, self.plc.positions(item as usize)) {
                let [behind, front] = self.plc.sides[item as usize];
                region.0 ^= behind.0 ^ front.0;
            }
        });
        region
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Options;
    use crate::surface::prepare;
    use crate::surface::tests::*;
    use glam::IVec3;

    /// The rays from a grid of half steps go through vertices and diagonals, and run along edges and within faces.
    #[test]
    fn every_point_off_the_surface_is_located_however_its_ray_grazes() {
        let boxes =
            [[[0.0; 3], [2.0, 3.0, 3.0]], [[2.0, 0.0, 0.0], [5.0, 3.0, 3.0]], [[3.0, 1.0, 1.0], [4.0, 2.0, 2.0]]];
        let [left, right, void] = boxes.map(|[low, high]| cuboid(low, high));
        let plc = prepare(&surface(&[left, right, reversed(&void)].concat()), &Options::default()).unwrap().plc;
        let locator = Locator::new(&plc);
        let grid = (0..13 * 9 * 9).map(|i| IVec3::new(i % 13, i / 13 % 9, i / 13 / 9).as_dvec3() * 0.5 - 0.5);
        let mut located = 0;
        for point in grid.filter(|&point| !locator.is_within(0.1, point)) {
            let expected = match boxes.map(|[low, high]| (point.cmpgt(low.into()) & point.cmplt(high.into())).all()) {
                [true, _, _] => RegionId(0),
                [_, true, false] => RegionId(1),
                _ => RegionId::OUTSIDE,
            };
            assert_eq!(locator.region_at(point), expected, "{point}");
            located += 1;
        }
        // The surface has 314 points on the outside, 25 more on the interface, and 26 around the void.
        assert_eq!(located, 13 * 9 * 9 - (314 + 25 + 26));
    }
}
