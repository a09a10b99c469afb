//! Scatters a few graded points inside a finely triangulated surface that the filter has held back.
//!
//! Without them its CDT consists of needles from wall to wall, and each point that improvement adds would meet
//! thousands of those.

use crate::complex::{Carrier, Complex};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Point, RegionId, shorten};
use crate::surface::Locator;
use glam::{BVec3, DVec3};
use rayon::prelude::*;

/// An octree cell with more input vertices than this is divided.
const CROWD: usize = 48;

/// Inserts the middle of each leaf of an octree over `vertices` that is well inside and far from other points.
pub(crate) fn seed_interior(complex: &mut Complex, locator: &Locator, vertices: &[DVec3], min_feature: f64) {
    let (bounds, mut leaves) = (Bounds::of(vertices.iter().copied()), Vec::new());
    divide(
        &mut vertices.to_vec(),
        bounds.centre(),
        (bounds.high - bounds.low).max_element() / 2.0,
        min_feature,
        &mut leaves,
    );
    let is_clear = |&(middle, half): &(DVec3, f64)| {
        !locator.is_within(half, middle) && locator.region_at(middle) != RegionId::OUTSIDE
    };
    let mut seeds: Vec<_> = leaves.into_par_iter().with_min_len(256).filter(is_clear).collect();
    seeds.sort_by(|a, b| b.1.total_cmp(&a.1));
    for (middle, half) in seeds {
        let Complex { surface, delaunay, .. } = complex;
        let vertex = surface
            .add_point(Point::Explicit(middle.map(|coordinate| shorten(coordinate, half / 64.0))), Carrier::Space);
        let is_lonely = delaunay.propose(&surface.points, vertex, delaunay.created[0])
            && delaunay
                .cavity
                .iter()
                .flat_map(|&tet| delaunay.tets.corners(tet))
                .all(|corner| surface.points.at(corner).distance_squared(middle) > 2.0 * half * half);
        if is_lonely { delaunay.commit(vertex) } else { surface.pop_point() }
    }
}

fn divide(vertices: &mut [DVec3], middle: DVec3, half: f64, least: f64, leaves: &mut Vec<(DVec3, f64)>) {
    if vertices.len() <= CROWD || half < least {
        return leaves.push((middle, half));
    }
    let octant = |vertex: &DVec3| vertex.cmpgt(middle).bitmask();
    vertices.sort_unstable_by_key(octant);
    let mut rest = vertices;
    for child in 0..8 {
        let (own, others) = rest.split_at_mut(rest.partition_point(|vertex| octant(vertex) <= child));
        let toward = DVec3::select(BVec3::new(child & 1 > 0, child & 2 > 0, child & 4 > 0), DVec3::ONE, DVec3::NEG_ONE);
        divide(own, middle + toward * half / 2.0, half / 2.0, least, leaves);
        rest = others;
    }
}
