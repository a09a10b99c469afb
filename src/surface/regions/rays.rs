//! Exact ray casting along the axes.
//!
//! Two things make it exact. A ray starts at an implicit point, which is truly inside its triangle, however thin that
//! is. And the start is thought of as moved by (ε, ε²) across the axis, so that the ray meets no edge or vertex, and
//! crosses a surface exactly once wherever it goes through it.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::{Point, Points, Sign, Triangle, Vertex};
use crate::surface::soup::{Side, Soup, rotations};
use glam::DVec3;

/// In a ray's points, the start follows the three corners that define it.
const START: Vertex = Vertex(3);

/// A ray toward the positive end of an axis.
pub(super) struct Ray {
    /// It starts strictly inside this triangle, or at this point if the corners are the same.
    start: [DVec3; 3],
    pub axis: usize,
    /// Triangles beyond this coordinate may be ignored.
    pub end: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Hit {
    /// The ray leaves this side of the face for the other.
    Leaves(Side),
    StartsOn,
}

impl Ray {
    /// The triangle must not be parallel to the axis.
    pub fn from_triangle(triangle: [DVec3; 3], axis: usize) -> Self {
        Self { start: triangle, axis, end: f64::MAX }
    }

    pub fn from_point(point: DVec3) -> Self {
        Self::from_triangle([point; 3], 0)
    }

    /// The start, rounded. Rounding is monotone, so it is in every box that the true start is in.
    pub fn origin(&self) -> DVec3 {
        self.points().at(START)
    }

    fn points(&self) -> Points {
        let mut points = Points::explicit(self.start);
        // Any point inside would do. Quarters keep its coordinates short.
        points.push(Point::OnTriangle { corners: [0, 1, 2].map(Vertex), u: 0.25, v: 0.25 });
        points
    }

    fn bounds(&self, points: &Points) -> Bounds {
        let low = points.at(START);
        let mut high = low;
        high[self.axis] = high[self.axis].max(self.end);
        Bounds { low, high }
    }

    /// `points` are the ray's own. The triangle's corners join them for the time of the test.
    fn hit(&self, points: &mut Points, triangle: [DVec3; 3]) -> Option<Hit> {
        let corners = triangle.map(|corner| points.push(Point::Explicit(corner)));
        let hit = self.hit_corners(points, corners);
        for _ in corners {
            points.pop();
        }
        hit
    }

    fn hit_corners(&self, points: &Points, corners: [Vertex; 3]) -> Option<Hit> {
        let [first, second, third] = rotations(corners).map(|[a, b, _]| self.side_of_edge(points, a, b));
        let line_goes_through = first == second && first == third;
        // Positive if the ray goes from behind the triangle to its front.
        let facing = first.filter(|_| line_goes_through)?;
        match points.orient3d(corners, START) * facing {
            Sign::Negative => Some(Hit::Leaves(if facing.is_positive() { Side::Behind } else { Side::Front })),
            Sign::Zero => Some(Hit::StartsOn),
            Sign::Positive => None,
        }
    }

    /// Positive if the moved ray passes to the left of an edge. `None` if the edge is parallel to the ray.
    fn side_of_edge(&self, points: &Points, a: Vertex, b: Vertex) -> Option<Sign> {
        let (x, y) = ((self.axis + 1) % 3, (self.axis + 2) % 3);
        let (from, to) = (points.at(a), points.at(b));
        // The orientation is a polynomial in ε. These are its terms in 1, ε and ε², and the first that is there
        // decides.
        let terms = [points.orient2d([a, b, START], self.axis), Sign::of(from[y] - to[y]), Sign::of(to[x] - from[x])];
        terms.into_iter().find(|term| !term.is_zero())
    }
}

/// Calls `visit` with the index of the ray and with the face for each hit, in no order along the ray.
///
/// The rays are usually far fewer than the faces, so it is they that go into a tree.
pub(super) fn cast(soup: &Soup, rays: &[Ray], mut visit: impl FnMut(usize, Triangle, Hit)) {
    let mut points: Vec<_> = rays.iter().map(Ray::points).collect();
    let tree = BoxTree::new(rays.iter().zip(&points).map(|(ray, points)| ray.bounds(points)));
    for face in soup.face_handles() {
        let triangle = soup.triangle(face);
        tree.overlapping(&Bounds::of(triangle), |ray| {
            let ray = ray as usize;
            if let Some(hit) = rays[ray].hit(&mut points[ray], triangle) {
                visit(ray, face, hit);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use crate::testing::grid_point;
    use proptest::prelude::*;

    fn hits(soup: &Soup, ray: Ray) -> Vec<Hit> {
        let mut hits = Vec::new();
        cast(soup, &[ray], |_, _, hit| hits.push(hit));
        hits
    }

    #[test]
    fn a_ray_through_diagonals_crosses_each_side_once() {
        let cube = soup(&cube(0.0, 2.0));
        let from = |x: f64| hits(&cube, Ray::from_point(DVec3::new(x, 1.0, 1.0)));
        assert_eq!(from(-1.0), [Hit::Leaves(Side::Front), Hit::Leaves(Side::Behind)]);
        assert_eq!(from(0.0), [Hit::StartsOn, Hit::Leaves(Side::Behind)]);
        assert_eq!(from(1.0), [Hit::Leaves(Side::Behind)]);
        assert_eq!(from(3.0), []);
    }

    #[test]
    fn a_ray_starts_on_its_triangle_even_if_no_f64_point_is_inside_that() {
        let needle = triangle([[0.1, 0.1, 0.1], [0.7, 0.3, 0.9], [0.7, 0.3_f64.next_up(), 0.9]]);
        assert_eq!(hits(&soup(&[needle]), Ray::from_triangle(needle, 2)), [Hit::StartsOn]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        /// These rays run along edges and within the planes of faces.
        #[test]
        fn a_ray_from_outside_leaves_as_often_as_it_enters(boxes in grid_boxes(1..2), start in grid_point(6)) {
            let start = start.with_x(-1.0);
            let [low, high] = boxes[0];
            let goes_through = (low.y..high.y).contains(&start.y) && (low.z..high.z).contains(&start.z);
            let expected = [Hit::Leaves(Side::Front), Hit::Leaves(Side::Behind)].repeat(usize::from(goes_through));
            prop_assert_eq!(hits(&soup(&cuboids(&boxes)), Ray::from_point(start)), expected);
        }
    }
}
