//! Exact ray casting along the axes.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::{Point, Points, Sign, Vertex};
use crate::surface::soup::{Soup, rotations};
use glam::DVec3;

/// A ray toward the positive end of an axis.
pub(in crate::surface) struct Ray {
    /// It starts strictly inside this triangle, or at this point if the corners are the same.
    start: [DVec3; 3],
    pub axis: usize,
    /// Triangles beyond this coordinate may be ignored.
    pub end: f64,
}

pub(in crate::surface) enum Hit {
    /// The ray leaves this side of the face (0 is behind) for the other.
    Leaves(usize),
    StartsOn,
}

impl Ray {
    pub fn new(start: [DVec3; 3], axis: usize) -> Self {
        Self { start, axis, end: f64::MAX }
    }

    fn points(&self) -> Points {
        let mut points = Points::explicit(self.start);
        points.push(Point::OnTriangle { corners: [0, 1, 2].map(Vertex), u: 0.25, v: 0.25 });
        points
    }

    /// The start, rounded. Rounding is monotone, so it is in every box that the true start is in.
    pub fn origin(&self) -> DVec3 {
        self.points().at(Vertex(3))
    }

    /// The start is moved by (ε, ε²) across the axis, so that the ray meets no edge.
    fn hit(&self, points: &mut Points, triangle: [DVec3; 3]) -> Option<Hit> {
        let (origin, x, y) = (Vertex(3), (self.axis + 1) % 3, (self.axis + 2) % 3);
        let corners = triangle.map(|corner| points.push(Point::Explicit(corner)));
        let [first, second, third] = rotations(corners).map(|[a, b, _]| {
            let (from, to) = (points.at(a), points.at(b));
            let turns =
                [points.orient2d([a, b, origin], self.axis), Sign::of(from[y] - to[y]), Sign::of(to[x] - from[x])];
            turns.into_iter().find(|turn| !turn.is_zero())
        });
        let facing = first.filter(|_| first == second && first == third);
        let hit = facing.and_then(|facing| match points.orient3d(corners, origin) * facing {
            Sign::Negative => Some(Hit::Leaves(usize::from(facing.is_negative()))),
            Sign::Zero => Some(Hit::StartsOn),
            Sign::Positive => None,
        });
        corners.iter().for_each(|_| points.pop());
        hit
    }
}

/// Calls `visit` with the index of the ray and of the face for each hit, in no order along the ray.
pub(in crate::surface) fn cast(soup: &Soup, rays: &[Ray], mut visit: impl FnMut(usize, u32, Hit)) {
    let mut points: Vec<_> = rays.iter().map(Ray::points).collect();
    let tree = BoxTree::new(rays.iter().zip(&points).map(|(ray, points)| {
        let mut high = points.at(Vertex(3));
        high[ray.axis] = high[ray.axis].max(ray.end);
        Bounds { low: points.at(Vertex(3)), high }
    }));
    for face in 0..soup.faces.len() as u32 {
        let triangle = soup.triangle(face);
        tree.overlapping(&Bounds::of(triangle), |ray| {
            if let Some(hit) = rays[ray as usize].hit(&mut points[ray as usize], triangle) {
                visit(ray as usize, face, hit);
            }
        });
    }
}
