//! The shapes that a size zone can have, and the distance to each.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::triangle_distance_squared;
use glam::DVec3;

pub(super) enum Shape {
    Ball { centre: DVec3, radius: f64 },
    Box(Bounds),
    Patch { triangles: Vec<[DVec3; 3]>, tree: BoxTree },
}

impl Shape {
    pub fn patch(triangles: Vec<[DVec3; 3]>) -> Self {
        let tree = BoxTree::new(triangles.iter().copied().map(Bounds::of));
        Self::Patch { triangles, tree }
    }

    /// The distance from `point`, which is zero inside. If it is more than `limit`, the answer may be `limit`, which
    /// cuts the search of a patch short.
    pub fn distance(&self, point: DVec3, limit: f64) -> f64 {
        match self {
            Self::Ball { centre, radius } => (point.distance(*centre) - radius).max(0.0),
            Self::Box(bounds) => bounds.distance_squared(point).sqrt(),
            Self::Patch { triangles, tree } => {
                let distance_squared = |item: u32| triangle_distance_squared(point, triangles[item as usize]);
                tree.nearest(point, limit * limit, distance_squared).map_or(limit, |(_, squared)| squared.sqrt())
            }
        }
    }
}
