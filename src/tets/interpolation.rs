//! Linear interpolation on any list of tetrahedra. A point outside them takes the nearest value.

use super::numbering::FACES;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{nearest_on_triangle, normal, triangle_distance_squared};
use glam::{DVec3, DVec4};
use std::ops::ControlFlow;

/// A point is in a tetrahedron if no weight is further under zero, which rounding can do on a face.
const LEAST_WEIGHT: f64 = -1e-12;

/// The corners of a tetrahedron may be in any order.
pub(crate) struct Interpolator<'a> {
    tetrahedra: &'a [[u32; 4]],
    positions: Vec<DVec3>,
    tree: BoxTree,
}

/// How much each of some vertices counts at a point. No weight is negative.
pub(crate) struct Weights {
    vertices: [u32; 4],
    weights: DVec4,
}

impl Weights {
    /// A vertex that does not count is not asked, so its value may be NaN.
    #[inline]
    pub fn blend(&self, value: impl Fn(usize) -> f64) -> f64 {
        let terms = self.vertices.into_iter().zip(self.weights.to_array()).filter(|&(_, weight)| weight > 0.0);
        terms.map(|(vertex, weight)| weight * value(vertex as usize)).sum()
    }
}

impl<'a> Interpolator<'a> {
    pub fn new(positions: Vec<DVec3>, tetrahedra: &'a [[u32; 4]]) -> Self {
        let boxes = tetrahedra.iter().map(|corners| Bounds::of(corners.map(|corner| positions[corner as usize])));
        Self { tetrahedra, tree: BoxTree::new(boxes), positions }
    }

    /// None only if the coordinates are too far apart for f64.
    pub fn at(&self, point: DVec3) -> Option<Weights> {
        let within = |tet: u32| self.within(tet, point).map_or(ControlFlow::Continue(()), ControlFlow::Break);
        self.tree.search(|bounds| bounds.distance_squared(point) == 0.0, within).or_else(|| self.nearest(point))
    }

    fn within(&self, tet: u32, point: DVec3) -> Option<Weights> {
        let vertices = self.tetrahedra[tet as usize];
        let [a, b, c, d] = vertices.map(|corner| self.positions[corner as usize] - point);
        let volumes = DVec4::new(b.dot(c.cross(d)), -a.dot(c.cross(d)), a.dot(b.cross(d)), -a.dot(b.cross(c)));
        let weights = volumes / volumes.element_sum();
        let is_inside = weights.cmpge(DVec4::splat(LEAST_WEIGHT)).all() && weights.is_finite();
        is_inside.then(|| Weights { vertices, weights: weights.max(DVec4::ZERO) })
    }

    /// At the nearest point of any face.
    fn nearest(&self, point: DVec3) -> Option<Weights> {
        let faces = |tet: u32| FACES.map(|face| face.map(|slot| self.tetrahedra[tet as usize][slot]));
        let shape = |face: [u32; 3]| face.map(|corner| self.positions[corner as usize]);
        let gap = |face| triangle_distance_squared(point, shape(face));
        let (tet, _) =
            self.tree.nearest(point, f64::MAX, |tet| faces(tet).map(gap).into_iter().fold(f64::MAX, f64::min))?;
        let face @ [first, second, third] = faces(tet).into_iter().min_by_key(|&face| gap(face).to_bits())?;
        let [a, b, c] = shape(face);
        let foot = nearest_on_triangle(point, [a, b, c]);
        let areas = DVec3::from([[foot, b, c], [a, foot, c], [a, b, foot]].map(|part| normal(part).length()));
        let weights = if areas == DVec3::ZERO { DVec3::X } else { areas / areas.element_sum() };
        Some(Weights { vertices: [first, second, third, first], weights: weights.extend(0.0) })
    }
}
