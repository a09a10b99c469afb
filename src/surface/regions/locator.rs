//! Tells which region a point is in.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::{orient2d, orient3d};
use crate::kernel::{RegionId, Sign, Vertex};
use crate::surface::plc::Plc;
use glam::DVec3;

pub(crate) struct Locator<'a> {
    plc: &'a Plc,
    tree: BoxTree,
}

impl<'a> Locator<'a> {
    pub fn new(plc: &'a Plc) -> Self {
        let bounds = |corners: &[Vertex; 3]| Bounds::of(corners.map(|corner| plc.vertices[corner]));
        Self { plc, tree: BoxTree::new(plc.triangles.iter().map(bounds)) }
    }

    /// Whether the surface is nearer to `point` than `distance`.
    pub fn is_within(&self, distance: f64, point: DVec3) -> bool {
        self.tree.any_triangle_within(distance, point, |item| self.plc.positions(item as usize))
    }

    /// Exact, unless the point is on the surface. A ray along x ends outside, and each triangle on the way swaps the
    /// region on its one side for the other, so the XOR of all their sides leads back to the start.
    pub fn region_at(&self, point: DVec3) -> RegionId {
        let mut region = RegionId::OUTSIDE;
        self.tree.overlapping(&Bounds { low: point, high: point.with_x(f64::INFINITY) }, |item| {
            let [a, b, c] = self.plc.positions(item as usize);
            // Most triangles are clearly beside the ray, and are dismissed with the error bound of their products.
            let rough = |from: DVec3, to: DVec3| {
                let (left, right) = ((from.y - point.y) * (to.z - point.z), (from.z - point.z) * (to.y - point.y));
                let error = 1e-15 * (left.abs() + right.abs()) + f64::MIN_POSITIVE;
                u8::from(left - right > error) | u8::from(right - left > error) << 1
            };
            if rough(a, b) | rough(b, c) | rough(c, a) == 3 {
                return;
            }
            // A ray through an edge is moved a little in y, and much less in z.
            let turn = |from: DVec3, to: DVec3| match orient2d(from, to, point, 0) {
                Sign::Zero if from.z != to.z => Sign::of(from.z - to.z),
                Sign::Zero => Sign::of(to.y - from.y),
                sign => sign,
            };
            let facing = turn(a, b);
            if turn(b, c) == facing && turn(c, a) == facing && (orient3d(a, b, c, point) * facing).is_negative() {
                let [behind, in_front] = self.plc.sides[item as usize];
                region.0 ^= behind.0 ^ in_front.0;
            }
        });
        region
    }
}
