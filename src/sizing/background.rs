//! Looks up sizes on a background mesh.
//!
//! An edge is measured at its midpoint, so a long one would step over a small size that stands alone. That is why the
//! sizes are first graded: each is lowered to what its neighbours allow, the least first, as in Dijkstra's algorithm.

use crate::api::SizeField;
use crate::kernel::Units;
use crate::tets::Interpolator;
use glam::DVec3;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// In the mesher's units.
pub(super) struct Background<'a> {
    interpolator: Interpolator<'a>,
    sizes: Vec<f64>,
}

impl<'a> Background<'a> {
    pub fn new(field: &'a SizeField, units: Units, gradation: f64) -> Self {
        let positions: Vec<_> = field.vertices.iter().map(|&vertex| units.to_mesher(DVec3::from(vertex))).collect();
        let mut sizes: Vec<_> = field.sizes.iter().map(|&size| units.to_mesher(size)).collect();
        grade(&mut sizes, &positions, &field.tetrahedra, gradation);
        Self { interpolator: Interpolator::new(positions, &field.tetrahedra), sizes }
    }

    /// It is infinite only if the coordinates are too far apart for f64.
    pub fn at(&self, point: DVec3) -> f64 {
        self.interpolator.at(point).map_or(f64::INFINITY, |weights| weights.blend(|vertex| self.sizes[vertex]))
    }
}

fn grade(sizes: &mut [f64], positions: &[DVec3], tetrahedra: &[[u32; 4]], gradation: f64) {
    let mut stars = vec![Vec::new(); positions.len()];
    for (corners, tet) in tetrahedra.iter().zip(0_u32..) {
        corners.iter().for_each(|&corner| stars[corner as usize].push(tet));
    }
    // Sizes are positive, so their bits sort as they do.
    let mut waiting: BinaryHeap<_> = sizes.iter().map(|size| size.to_bits()).zip(0..).map(Reverse).collect();
    while let Some(Reverse((_, vertex))) = waiting.pop() {
        // A vertex may wait several times, and its first turn is the one with its final size.
        let star = std::mem::take(&mut stars[vertex]);
        for other in star.into_iter().flat_map(|tet| tetrahedra[tet as usize]).map(|other| other as usize) {
            let allowed = sizes[vertex] + gradation * positions[vertex].distance(positions[other]);
            if allowed < sizes[other] {
                sizes[other] = allowed;
                waiting.push(Reverse((allowed.to_bits(), other)));
            }
        }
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
