//! Ways into the kernel for `cargo bench`. They are not part of the API, and may change in any release.
//!
//! Each returns a count, so that the compiler cannot drop the work.

use crate::kernel::{Point, Points, Vertex};
use crate::tets::{Delaunay, add_enclosure};
use glam::DVec3;

#[cfg(feature = "counters")]
pub use crate::kernel::counters::predicate_counts;

/// The most points that a predicate takes.
const LONGEST_RUN: usize = 5;
/// Far around the unit cube, as the mesher's enclosure is around a model.
const ENCLOSURE_RADIUS: f64 = 64.0;

/// Points to run predicates on. Each predicate takes a run of consecutive points.
pub struct Cloud(Points);

impl Cloud {
    /// With `implicit`, each point is replaced by the one a third of the way to the next.
    pub fn new(positions: &[[f64; 3]], implicit: bool) -> Self {
        let mut points = explicit_points(positions);
        if implicit {
            for next in 1..positions.len() {
                points.push(Point::OnEdge { ends: [next - 1, next].map(Vertex::new), t: 1.0 / 3.0 });
            }
        }
        Self(points)
    }

    /// The last `count` runs. If there are implicit points, those are the last.
    fn last_runs(&self, count: usize) -> impl Iterator<Item = [Vertex; LONGEST_RUN]> {
        let runs = self.0.len() + 1 - LONGEST_RUN;
        (runs - count..runs).map(|first| std::array::from_fn(|offset| Vertex::new(first + offset)))
    }

    /// How many of the last `count` runs start with a positive tetrahedron.
    pub fn orientations(&self, count: usize) -> usize {
        self.last_runs(count).filter(|&[a, b, c, d, _]| self.0.orient3d([a, b, c], d).is_positive()).count()
    }

    /// How many of the last `count` runs pass the in-sphere test.
    pub fn in_spheres(&self, count: usize) -> usize {
        self.last_runs(count).filter(|&[a, b, c, d, e]| self.0.in_sphere([a, b, c, d], e)).count()
    }
}

/// The number of tetrahedra in the Delaunay tetrahedralization of points of the unit cube, with those of its enclosure.
/// `None` if two points coincide.
pub fn delaunay(positions: &[[f64; 3]]) -> Option<usize> {
    let mut points = explicit_points(positions);
    let mut delaunay = Delaunay::default();
    delaunay.reset(add_enclosure(|point| points.push(point), DVec3::ZERO, ENCLOSURE_RADIUS));
    delaunay.insert_all(&points, Vertex::range(positions.len()).collect()).ok()?;
    Some(delaunay.tets.len())
}

fn explicit_points(positions: &[[f64; 3]]) -> Points {
    Points::explicit(positions.iter().copied().map(DVec3::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A positive tetrahedron, and a point inside it.
    const POSITIONS: [[f64; 3]; 5] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.25; 3]];

    #[test]
    fn probes_count_what_they_say() {
        let cloud = Cloud::new(&POSITIONS, false);
        assert_eq!((cloud.orientations(1), cloud.in_spheres(1)), (1, 1));
        assert_eq!(delaunay(&POSITIONS[..1]), Some(4));
        assert_eq!(delaunay(&[POSITIONS[4]; 2]), None);
    }
}
