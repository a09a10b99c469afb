//! The faces of a CAD model as quadratic patches over its triangles.

use crate::api::Surface;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{nearest_on_triangle, normal, triangle_distance_squared};
use crate::kernel::{Units, edges_of, ordered};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A point that is further than this from all triangles is on what repair has added. Coordinates are at most 1.
const ON_TRIANGLE: f64 = 1e-5;

pub(crate) struct TrueFaces {
    /// The corners of each triangle, and the bulges of its edges. There are none unless some edge has a bulge.
    patches: Vec<([DVec3; 3], [DVec3; 3])>,
    tree: BoxTree,
}

impl TrueFaces {
    pub fn of(surface: &Surface, units: Units) -> Self {
        let bulges: FxHashMap<_, _> = surface.bulges.iter().map(|bulge| (ordered(bulge.ends), bulge.way)).collect();
        let patch = |&corners: &[u32; 3]| {
            let shape = corners.map(|corner| units.to_mesher(DVec3::from(surface.vertices[corner as usize])));
            let bulge = |ends| units.to_mesher(bulges.get(&ordered(ends)).copied().unwrap_or_default());
            (shape, edges_of(corners).map(bulge))
        };
        let patches: Vec<_> =
            if bulges.is_empty() { Vec::new() } else { surface.triangles.iter().map(patch).collect() };
        Self { tree: BoxTree::new(patches.iter().map(|&(shape, _)| Bounds::of(shape))), patches }
    }

    /// The way to the true face from a point on the triangles.
    pub(super) fn way_from(&self, point: DVec3) -> DVec3 {
        let distance_squared = |index: u32| triangle_distance_squared(point, self.patches[index as usize].0);
        let Some((index, _)) = self.tree.nearest(point, ON_TRIANGLE * ON_TRIANGLE, distance_squared) else {
            return DVec3::ZERO;
        };
        let (shape @ [a, b, c], bulges) = self.patches[index as usize];
        let foot = nearest_on_triangle(point, shape);
        let areas = DVec3::from([[foot, b, c], [a, foot, c], [a, b, foot]].map(|part| normal(part).length()));
        let weights = areas / areas.element_sum().max(f64::MIN_POSITIVE);
        edges_of(weights.to_array()).into_iter().zip(bulges).map(|([from, to], bulge)| 4.0 * from * to * bulge).sum()
    }
}
