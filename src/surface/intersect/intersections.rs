//! Finds, exactly, all the faces of a soup that have more in common than shared corners and edges.
//!
//! Most pairs of faces that come close are neighbours around a vertex. So each star is first tested as a whole
//! ([`is_simple_star`]), and the pairs within those that pass are never looked at.

use super::meeting::{Meeting, View, meeting};
use super::pairs::PairTree;
use super::star::is_simple_star;
use crate::api::{Error, Result};
use crate::kernel::{Triangle, Vertex};
use crate::surface::soup::{Soup, links};
use glam::DVec3;
use rayon::prelude::*;

/// Bounds time and memory. It is far more intersecting pairs than a real model has.
const MOST_PAIRS: usize = 5_000_000;
/// A large model may have this many more for each of its faces.
const MORE_PAIRS_PER_FACE: usize = 10;
/// Fewer stars than this are not worth a task of their own.
const STARS_PER_TASK: usize = 512;

#[derive(Clone, Copy)]
pub(crate) struct Intersection {
    pub faces: [Triangle; 2],
    /// About where an edge of one goes through the inside of the other. Without that they may only be in contact.
    pub piercing: Option<DVec3>,
}

pub(crate) struct Intersections {
    /// The degenerate faces, whose corners are on one line, in order. They are in no pair.
    pub flat: Vec<Triangle>,
    /// In an order that does not depend on the threads.
    pub pairs: Vec<Intersection>,
}

impl Intersections {
    /// The soup's faces must be merged.
    pub fn of(soup: &Soup) -> Result<Self> {
        Self::at_most(soup, usize::MAX)
    }

    /// Fails, and early, if there are more than `limit` pairs.
    pub fn at_most(soup: &Soup, limit: usize) -> Result<Self> {
        debug_assert!(soup.faces.iter().all(|face| !face.is_collapsed()));
        let has_area = |&face: &Triangle| View::of(soup.triangle(face)).is_some();
        let (proper, flat): (Vec<_>, Vec<_>) = soup.face_handles().partition(has_area);
        let corners: Vec<_> = proper.iter().map(|&face| soup.faces[face].corners).collect();

        let links = links(soup.vertices.len(), corners.iter().copied());
        let vertices = Vertex::par_range(soup.vertices.len()).with_min_len(STARS_PER_TASK);
        let is_simple: Vec<_> = vertices.map(|vertex| is_simple_star(soup, vertex, links.of(vertex))).collect();

        let limit = limit.min(MOST_PAIRS + MORE_PAIRS_PER_FACE * corners.len());
        // The tree numbers the triangles as `corners` and `proper` do.
        let pairs = PairTree::new(&soup.vertices, &corners, &is_simple, 0.0).find(limit, |a, b| {
            let piercing = match meeting(|vertex| soup.at(vertex), corners[a], corners[b])? {
                Meeting::Contact => None,
                Meeting::Piercing(point) => Some(point),
            };
            Some(Intersection { faces: [proper[a], proper[b]], piercing })
        });
        let pairs = pairs.ok_or_else(|| Error::limit(format!("more than {limit} pairs of triangles intersect")))?;
        Ok(Self { flat, pairs })
    }

    pub fn is_empty(&self) -> bool {
        self.flat.is_empty() && self.pairs.is_empty()
    }

    /// Both faces of each pair, and then the flat ones. A face may come more than once.
    pub fn all_faces(&self) -> impl Iterator<Item = Triangle> {
        self.pairs.iter().flat_map(|pair| pair.faces).chain(self.flat.iter().copied())
    }

    /// One face of each pair, and then the flat ones: enough to tell the user where to look.
    pub fn witnesses(&self) -> impl Iterator<Item = Triangle> {
        self.pairs.iter().map(|pair| pair.faces[0]).chain(self.flat.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{ErrorKind, Surface};
    use crate::surface::soup::rotations;
    use crate::surface::tests::{cube, grid_tetrahedra, soup};
    use num_rational::Ratio;
    use std::array::from_fn;
    use std::collections::BTreeSet;

    type Point = [Ratio<i128>; 3];

    fn minus(a: Point, b: Point) -> Point {
        from_fn(|axis| a[axis] - b[axis])
    }

    fn cross(a: Point, b: Point) -> Point {
        from_fn(|axis| a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3])
    }

    fn dot(a: Point, b: Point) -> Ratio<i128> {
        (0..3).map(|axis| a[axis] * b[axis]).sum()
    }

    /// Clips one triangle to the other, and looks for a corner of the result off what the two share.
    fn intersect_improperly(first: [Point; 3], second: [Point; 3]) -> bool {
        let (zero, [a, b, c]) = (Ratio::from(0), second);
        let normal = cross(minus(b, a), minus(c, a));
        let edge_planes = rotations(second).map(|[from, to, _]| (from, cross(normal, minus(to, from))));
        let mut polygon = first.to_vec();
        for (origin, inward) in [(a, normal), (a, normal.map(|value| -value))].into_iter().chain(edge_planes) {
            let mut kept = Vec::new();
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let [start, end] = [from, to].map(|point| dot(minus(point, origin), inward));
                kept.extend((start >= zero).then_some(from));
                if start * end < zero {
                    kept.push(from_fn(|axis| from[axis] + (to[axis] - from[axis]) * (start / (start - end))));
                }
            }
            polygon = kept;
        }
        let shared: Vec<_> = first.into_iter().filter(|corner| second.contains(corner)).collect();
        polygon.iter().any(|&point| match shared[..] {
            [from, to] => cross(minus(to, from), minus(point, from)) != [zero; 3],
            _ => !shared.contains(&point),
        })
    }

    /// Two cones on one random ring, so that stars are closed and often wind twice or fold over.
    fn grid_spindle(rng: &mut fastrand::Rng, ring: u32) -> Surface {
        let vertices = (0..ring + 2).map(|_| from_fn(|_| f64::from(rng.u32(0..5)))).collect();
        let triangles = (0..ring).flat_map(|i| [[ring, i, (i + 1) % ring], [ring + 1, (i + 1) % ring, i]]);
        Surface::new(vertices, triangles.collect()).unwrap()
    }

    #[test]
    fn intersections_agree_with_rational_clipping() {
        let (mut rng, mut total) = (fastrand::Rng::with_seed(1), 0);
        for case in 0..400 {
            let surface = if case % 2 == 0 {
                grid_tetrahedra(&mut rng, 3, 2 + case % 3)
            } else {
                grid_spindle(&mut rng, 3 + case % 5)
            };
            let mut soup = Soup::weld(&surface);
            soup.merge_faces();
            let found = Intersections::of(&soup).unwrap();
            let exact = |face: Triangle| {
                soup.triangle(face).map(|p| (p * soup.unit).to_array().map(|x| Ratio::from(x as i128)))
            };
            let is_flat = |[a, b, c]: [Point; 3]| cross(minus(b, a), minus(c, a)) == [Ratio::from(0); 3];
            let (flat, proper): (Vec<_>, Vec<_>) = soup.face_handles().partition(|&face| is_flat(exact(face)));
            assert_eq!(found.flat, flat);
            let all = proper.iter().flat_map(|&a| proper.iter().map(move |&b| [a, b])).filter(|[a, b]| a < b);
            let expected: BTreeSet<_> = all.filter(|&[a, b]| intersect_improperly(exact(a), exact(b))).collect();
            let pairs = found.pairs.iter().map(|pair| pair.faces).map(|[a, b]| [a.min(b), a.max(b)]);
            assert_eq!(pairs.collect::<BTreeSet<_>>(), expected, "case {case}");
            total += expected.len();
        }
        assert!(total > 2000);
    }

    #[test]
    fn more_pairs_than_the_limit_are_an_error() {
        let soup = soup(&[cube(0.0, 2.0), cube(1.0, 3.0)].concat());
        let count = Intersections::of(&soup).unwrap().pairs.len();
        assert!(Intersections::at_most(&soup, count).is_ok());
        assert_eq!(Intersections::at_most(&soup, count - 1).err().map(|error| error.kind()), Some(ErrorKind::Limit));
    }
}
