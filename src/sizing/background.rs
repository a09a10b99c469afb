//! Looks up sizes on a background mesh.
//!
//! An edge is measured at its midpoint, so a long one would step over a small size that stands alone. That is why the
//! sizes are first graded: each is lowered to what its neighbours allow, the least first, as in Dijkstra's algorithm.

use crate::api::SizeField;
use crate::kernel::Units;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{nearest_on_triangle, normal, triangle_distance_squared};
use crate::tets::FACES;
use glam::{DVec3, DVec4};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

/// A point is in a tetrahedron if no weight is further under zero, which rounding can do on a face.
const LEAST_WEIGHT: f64 = -1e-12;

/// In the mesher's units.
pub(super) struct Background<'a> {
    tetrahedra: &'a [[u32; 4]],
    positions: Vec<DVec3>,
    sizes: Vec<f64>,
    tree: BoxTree,
}

impl<'a> Background<'a> {
    pub fn new(field: &'a SizeField, units: Units, gradation: f64) -> Self {
        let positions: Vec<_> = field.vertices.iter().map(|&vertex| units.to_mesher(DVec3::from(vertex))).collect();
        let boxes = field.tetrahedra.iter().map(|corners| Bounds::of(corners.map(|corner| positions[corner as usize])));
        let (tree, sizes) = (BoxTree::new(boxes), field.sizes.iter().map(|&size| units.to_mesher(size)).collect());
        let mut background = Self { tetrahedra: &field.tetrahedra, positions, sizes, tree };
        background.grade(gradation);
        background
    }

    fn grade(&mut self, gradation: f64) {
        let mut stars = vec![Vec::new(); self.positions.len()];
        for (corners, tet) in self.tetrahedra.iter().zip(0_u32..) {
            corners.iter().for_each(|&corner| stars[corner as usize].push(tet));
        }
        // Sizes are positive, so their bits sort as they do.
        let mut waiting: BinaryHeap<_> = self.sizes.iter().map(|size| size.to_bits()).zip(0..).map(Reverse).collect();
        while let Some(Reverse((_, vertex))) = waiting.pop() {
            // A vertex may wait several times, and its first turn is the one with its final size.
            let star = std::mem::take(&mut stars[vertex]);
            for other in star.into_iter().flat_map(|tet| self.tetrahedra[tet as usize]).map(|other| other as usize) {
                let allowed = self.sizes[vertex] + gradation * self.positions[vertex].distance(self.positions[other]);
                if allowed < self.sizes[other] {
                    self.sizes[other] = allowed;
                    waiting.push(Reverse((allowed.to_bits(), other)));
                }
            }
        }
    }

    /// It is infinite only if the coordinates are too far apart for f64.
    pub fn at(&self, point: DVec3) -> f64 {
        let within = |tet: u32| self.within(tet, point).map_or(ControlFlow::Continue(()), ControlFlow::Break);
        let inside = self.tree.search(|bounds| bounds.distance_squared(point) == 0.0, within);
        inside.or_else(|| self.nearest(point)).unwrap_or(f64::INFINITY)
    }

    fn within(&self, tet: u32, point: DVec3) -> Option<f64> {
        let corners = self.tetrahedra[tet as usize].map(|corner| corner as usize);
        let [a, b, c, d] = corners.map(|corner| self.positions[corner] - point);
        let volumes = DVec4::new(b.dot(c.cross(d)), -a.dot(c.cross(d)), a.dot(b.cross(d)), -a.dot(b.cross(c)));
        let weights = volumes / volumes.element_sum();
        let is_inside = weights.cmpge(DVec4::splat(LEAST_WEIGHT)).all() && weights.is_finite();
        is_inside.then(|| weights.max(DVec4::ZERO).dot(corners.map(|corner| self.sizes[corner]).into()))
    }

    /// The size at the nearest point of any face.
    fn nearest(&self, point: DVec3) -> Option<f64> {
        let faces = |tet: u32| FACES.map(|face| face.map(|slot| self.tetrahedra[tet as usize][slot] as usize));
        let shape = |face: [usize; 3]| face.map(|corner| self.positions[corner]);
        let gap = |face| triangle_distance_squared(point, shape(face));
        let (tet, _) =
            self.tree.nearest(point, f64::MAX, |tet| faces(tet).map(gap).into_iter().fold(f64::MAX, f64::min))?;
        let face = faces(tet).into_iter().min_by_key(|&face| gap(face).to_bits())?;
        let ([a, b, c], sizes) = (shape(face), DVec3::from(face.map(|corner| self.sizes[corner])));
        let foot = nearest_on_triangle(point, [a, b, c]);
        let areas = DVec3::from([[foot, b, c], [a, foot, c], [a, b, foot]].map(|part| normal(part).length()));
        Some(if areas == DVec3::ZERO { sizes.min_element() } else { (areas / areas.element_sum()).dot(sizes) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::cubes;
    use glam::dvec3;

    /// On a block of side 4.
    fn sizes_at<const N: usize>(size: impl Fn(DVec3) -> f64, points: [DVec3; N]) -> [f64; N] {
        let mesh = cubes(4);
        let sizes = mesh.vertices.iter().map(|&vertex| size(vertex.into())).collect();
        let field = SizeField::new(mesh.vertices, mesh.tetrahedra, sizes).unwrap();
        let background = Background::new(&field, Units::SAME, 0.5);
        points.map(|point| (background.at(point) * 1e9).round() / 1e9)
    }

    #[test]
    fn a_linear_field_is_exact_inside_and_has_the_nearest_value_outside() {
        let points = [dvec3(1.3, 2.1, 0.7), DVec3::ONE, dvec3(2.5, 1.5, -3.0), DVec3::splat(9.0)];
        assert_eq!(sizes_at(|point| 1.0 + 0.2 * point.x + 0.1 * point.y, points), [1.47, 1.3, 1.65, 2.2]);
    }

    #[test]
    fn a_small_size_that_stands_alone_grows_by_the_gradation() {
        let size = |point| if point == DVec3::ZERO { 0.1 } else { 2.0 };
        assert_eq!(sizes_at(size, [0.0, 0.5, 3.0, 4.0].map(|x| DVec3::X * x)), [0.1, 0.35, 1.6, 2.0]);
    }
}
