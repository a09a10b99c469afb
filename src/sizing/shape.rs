//! The shapes that a size zone can have, and the distance to each.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::triangle_distance_squared;
use crate::kernel::ray;
use glam::DVec3;

pub(super) enum Shape {
    Ball {
        centre: DVec3,
        radius: f64,
    },
    Box(Bounds),
    Patch(Triangles),
    /// What these enclose.
    Region(Triangles),
}

impl Shape {
    /// The distance from `point`, which is zero inside. If it is more than `limit`, the answer may be `limit`, which
    /// cuts the search among triangles short.
    pub fn distance(&self, point: DVec3, limit: f64) -> f64 {
        match self {
            Self::Ball { centre, radius } => (point.distance(*centre) - radius).max(0.0),
            Self::Box(bounds) => bounds.distance_squared(point).sqrt(),
            Self::Region(triangles) if triangles.enclose(point) => 0.0,
            Self::Patch(triangles) | Self::Region(triangles) => triangles.distance(point, limit),
        }
    }

    /// Up to rounding, so that a patch has its own vertices.
    pub fn contains(&self, point: DVec3) -> bool {
        const ROUNDING: f64 = 1e-12;
        self.distance(point, 2.0 * ROUNDING) < ROUNDING
    }
}

pub(super) struct Triangles {
    corners: Vec<[DVec3; 3]>,
    tree: BoxTree,
}

impl Triangles {
    pub fn new(corners: Vec<[DVec3; 3]>) -> Self {
        Self { tree: BoxTree::new(corners.iter().copied().map(Bounds::of)), corners }
    }

    /// They must be closed. It is exact, unless the point is on them.
    pub fn enclose(&self, point: DVec3) -> bool {
        let mut is_inside = false;
        self.tree.overlapping(&ray::bounds(point), |item| is_inside ^= ray::hits(point, self.corners[item as usize]));
        is_inside
    }

    fn distance(&self, point: DVec3, limit: f64) -> f64 {
        let distance_squared = |item: u32| triangle_distance_squared(point, self.corners[item as usize]);
        self.tree.nearest(point, limit * limit, distance_squared).map_or(limit, |(_, squared)| squared.sqrt())
    }
}
