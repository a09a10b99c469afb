//! Ways into the kernel for `cargo bench`. They are not part of the API, and may change in any release.

use crate::kernel::{Point, Points, Vertex};
use crate::tets::{Delaunay, add_enclosure};
use glam::DVec3;

#[cfg(feature = "counters")]
pub use crate::kernel::counters::predicate_counts;

/// Points to run predicates on, five at a time.
pub struct Cloud(Points);

impl Cloud {
    /// With `implicit`, each point is replaced by the one a third of the way to the next.
    pub fn new(positions: &[[f64; 3]], implicit: bool) -> Self {
        let mut points = Points::explicit(positions.iter().copied().map(DVec3::from));
        for first in (1..positions.len() as u32).filter(|_| implicit) {
            points.push(Point::OnEdge { ends: [first - 1, first].map(Vertex), t: 1.0 / 3.0 });
        }
        Self(points)
    }

    fn last(&self, count: usize) -> std::ops::Range<u32> {
        (self.0.len() - count - 4) as u32..self.0.len() as u32 - 4
    }

    /// How many of the last `count` runs of four points are positive.
    pub fn orientations(&self, count: usize) -> usize {
        self.last(count)
            .filter(|&i| self.0.orient3d([i, i + 1, i + 2].map(Vertex), Vertex(i + 3)).is_positive())
            .count()
    }

    /// How many of the last `count` runs of five points pass the in-sphere test.
    pub fn in_spheres(&self, count: usize) -> usize {
        self.last(count).filter(|&i| self.0.in_sphere([i, i + 1, i + 2, i + 3].map(Vertex), Vertex(i + 4))).count()
    }
}

/// The number of tetrahedra in the Delaunay tetrahedralization of distinct points of the unit cube.
pub fn delaunay(positions: &[[f64; 3]]) -> Option<usize> {
    let (mut points, mut delaunay) =
        (Points::explicit(positions.iter().copied().map(DVec3::from)), Delaunay::default());
    delaunay.reset(add_enclosure(|point| points.push(point), DVec3::ZERO, 64.0));
    delaunay.insert_all(&points, Vertex::range(positions.len()).collect()).ok().map(|()| delaunay.tets.len())
}
