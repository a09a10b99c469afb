//! The soup itself, and how a given surface is welded into one.
//!
//! Welding is exact: only vertices with equal coordinates become one, and scaling is by a power of two.

use super::face::{Face, Side, Tag, rotations};
use super::groups::Groups;
use super::positions::Positions;
use super::shares::ShareTable;
use crate::api::Surface;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::normal;
use crate::kernel::{Triangle, Vertex, ordered};
use glam::DVec3;

/// Faces on distinct vertices.
///
/// A vertex keeps its handle when it falls out of use. The handles of faces last until [`Self::merge_faces`].
#[derive(Clone)]
pub(crate) struct Soup {
    pub vertices: Vec<DVec3>,
    /// Indexed by [`Triangle`].
    pub faces: Vec<Face>,
    /// For each vertex, a bound on how far repair has moved the surface there.
    pub displacement: Vec<f64>,
    /// How many of the vertices come from the input. They are first.
    pub given: usize,
    /// The power of two that turns coordinates into the model's. They are near 1, so that f64 estimates work.
    pub unit: f64,
    pub shares: ShareTable,
}

impl Soup {
    /// One face for each triangle, not yet merged. Unused vertices are dropped, and the others keep their order.
    pub fn weld(surface: &Surface) -> Self {
        let (mut vertices, welded) = distinct_vertices(surface);
        let unit = lossless_unit(&vertices);
        for vertex in &mut vertices {
            *vertex *= unit.recip();
        }
        let face = |(corners, &tag): (&[u32; 3], _)| Face::new(corners.map(|given| welded[given as usize]), Tag(tag));
        let faces = surface.triangles.iter().zip(&surface.tags).map(face).collect();
        let (given, shares) = (vertices.len(), ShareTable::default());
        Self { displacement: vec![0.0; given], given, vertices, faces, unit, shares }
    }

    #[inline]
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.vertices[vertex]
    }

    #[inline]
    pub fn points(&self, corners: [Vertex; 3]) -> [DVec3; 3] {
        corners.map(|vertex| self.at(vertex))
    }

    /// The positions of a face's corners.
    #[inline]
    pub fn triangle(&self, face: Triangle) -> [DVec3; 3] {
        self.points(self.faces[face].corners)
    }

    pub fn face_handles(&self) -> impl DoubleEndedIterator<Item = Triangle> + Clone + use<> {
        Triangle::range(self.faces.len())
    }

    /// A point in the coordinates that the user knows.
    pub fn in_model(&self, point: DVec3) -> DVec3 {
        point * self.unit
    }

    /// The box around all vertices, used or not.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().copied())
    }

    /// The signed volume that these faces enclose by their weights, if they are closed.
    pub fn volume(&self, faces: impl Iterator<Item = Triangle>) -> f64 {
        // It is a sum of cones from a corner, which keeps a small volume far from the origin from being lost.
        let mut origin = None;
        let cone = |face: Triangle| {
            let triangle = self.triangle(face);
            let apex = *origin.get_or_insert(triangle[0]);
            f64::from(self.faces[face].weight) * (triangle[0] - apex).dot(normal(triangle))
        };
        faces.map(cone).sum::<f64>() / 6.0
    }

    /// For each vertex, whether a face has it.
    pub fn used_vertices(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.vertices.len()];
        for corner in self.faces.iter().flat_map(|face| face.corners) {
            is_used[corner] = true;
        }
        is_used
    }

    /// The vertex at `point`. If `positions` has none there, one is added with this `displacement`.
    pub fn vertex_at(&mut self, point: DVec3, positions: &mut Positions, displacement: f64) -> Vertex {
        let fresh = Vertex::new(self.vertices.len());
        let vertex = positions.get_or_insert(point, fresh);
        if vertex == fresh {
            // Adding zero turns −0 into +0, as in welding.
            self.vertices.push(point + 0.0);
            self.displacement.push(displacement);
        }
        vertex
    }

    pub fn max_displacement(&self, vertices: impl IntoIterator<Item = Vertex>) -> f64 {
        vertices.into_iter().fold(0.0, |most, vertex| self.displacement[vertex].max(most))
    }

    /// Notes that the surface next to `origins` has moved by `distance`, to `vertex`.
    pub fn record_move(&mut self, origins: &[Vertex], vertex: Vertex, distance: f64) {
        let total = self.max_displacement(origins.iter().copied()) + distance;
        self.displacement[vertex] = self.displacement[vertex].max(total);
    }

    /// Makes the faces use only the first of the vertices at each position, and merges them.
    pub fn weld_again(&mut self) {
        let mut positions = Positions::of(&self.vertices);
        for corner in self.faces.iter_mut().flat_map(|face| &mut face.corners) {
            let first = positions.get_or_insert(self.vertices[*corner], *corner);
            self.displacement[first] = self.displacement[first].max(self.displacement[*corner]);
            *corner = first;
        }
        self.merge_faces();
    }

    /// Drops collapsed faces, adds up those with the same corners, and turns each so that its weight is not negative.
    /// No winding number changes, and the faces keep their order.
    ///
    /// Returns the corners of the duplicates: the faces that repeated another, facing the same way.
    pub fn merge_faces(&mut self) -> Vec<[Vertex; 3]> {
        let mut duplicates = Vec::new();
        for (repeat, first) in self.repeated_faces() {
            let (face, sum) = (self.faces[repeat], &mut self.faces[first]);
            let faces_same_way = rotations(sum.corners).contains(&face.corners);
            let face = if faces_same_way { face } else { face.turned() };
            if Side::BOTH.iter().any(|&side| sum.tags[side].is_some() && face.tags[side].is_some()) {
                duplicates.push(face.corners);
            }
            sum.weight += face.weight;
            sum.shares = self.shares.sum(sum.shares, face.shares);
            sum.mark = sum.mark.min(face.mark);
            // Any tag is less than none.
            sum.tags = Side::BOTH.map(|side| sum.tags[side].min(face.tags[side]));
            // It goes with the collapsed ones.
            self.faces[repeat].corners = [face.corners[0]; 3];
        }
        self.faces.retain(|face| !face.is_collapsed());
        for face in self.faces.iter_mut().filter(|face| face.weight < 0) {
            *face = face.turned();
        }
        duplicates
    }

    /// In order, each face that has the corners of an earlier one, and the first that has them. None is collapsed.
    fn repeated_faces(&self) -> Vec<(Triangle, Triangle)> {
        let with_sorted_corners = |face: Triangle| {
            let [a, b, c] = self.faces[face].corners;
            let [low, high] = ordered([a, b]);
            let corners = [low.min(c), c.clamp(low, high), high.max(c)];
            (corners[0], (corners, face))
        };
        let faces = self.face_handles().filter(|&face| !self.faces[face].is_collapsed());
        let sorted = Groups::new(self.vertices.len(), faces.map(with_sorted_corners)).into_sorted(|&entry| entry);
        let alike = sorted.chunk_by(|a, b| a.0 == b.0);
        let mut repeats: Vec<_> = alike.flat_map(|all| all[1..].iter().map(|&(_, face)| (face, all[0].1))).collect();
        repeats.sort_unstable();
        repeats
    }
}

/// The distinct positions that triangles use, and for each given vertex that is used, which of them it has.
fn distinct_vertices(surface: &Surface) -> (Vec<DVec3>, Vec<Vertex>) {
    let mut is_used = vec![false; surface.vertices.len()];
    for &given in surface.triangles.as_flattened() {
        is_used[given as usize] = true;
    }
    // By Euler's formula, this is how many vertices a closed surface that is like a sphere has.
    let mut positions = Positions::with_capacity(surface.triangles.len() / 2 + 2);
    let mut distinct = Vec::new();
    let mut welded = vec![Vertex::NONE; surface.vertices.len()];
    for given in (0..is_used.len()).filter(|&given| is_used[given]) {
        // Adding zero turns −0 into +0.
        let position = DVec3::from(surface.vertices[given]) + 0.0;
        let fresh = Vertex::new(distinct.len());
        welded[given] = positions.get_or_insert(position, fresh);
        if welded[given] == fresh {
            distinct.push(position);
        }
    }
    (distinct, welded)
}

/// The power of two next under the largest coordinate, or 1 if dividing by that would round off a tiny one.
fn lossless_unit(vertices: &[DVec3]) -> f64 {
    let largest = vertices.iter().fold(0.0, |most, vertex| vertex.abs().max_element().max(most));
    let unit = power_of_two_below(largest);
    let is_lossless = vertices.iter().all(|&vertex| vertex * unit.recip() * unit == vertex);
    if is_lossless { unit } else { 1.0 }
}

/// The greatest power of two that is at most `value`, kept far enough within range to have an inverse.
pub(crate) fn power_of_two_below(value: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    // These biased exponents are those of 2⁻¹⁰²¹ and 2¹⁰²¹.
    let exponent = (value.to_bits() >> FRACTION_BITS).clamp(2, 2044);
    f64::from_bits(exponent << FRACTION_BITS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    const CORNERS: [[f64; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

    #[test]
    fn welding_joins_equal_vertices_drops_unused_ones_and_scales_exactly() {
        let vertices = vec![[99.0; 3], [0.0; 3], [12.0, 0.0, 0.0], [0.0, 0.1, 0.0], [-0.0; 3], [0.0, 0.0, 3.0]];
        let soup = Soup::weld(&Surface::new(vertices.clone(), vec![[3, 2, 1], [4, 2, 5]]).unwrap());
        assert_eq!((soup.unit, soup.given), (8.0, 4));
        let positions: Vec<_> = soup.vertices.iter().map(|&vertex| soup.in_model(vertex).to_array()).collect();
        assert_eq!(positions, [1, 2, 3, 5].map(|given| vertices[given]));
        assert_eq!([0, 1].map(|face| soup.faces[face].corners), [[2, 1, 0].map(Vertex), [0, 1, 3].map(Vertex)]);
    }

    #[test]
    fn a_model_is_not_scaled_if_that_would_lose_a_coordinate() {
        assert_eq!(lossless_unit(&[DVec3::new(1e300, 1e-300, 0.0)]), 1.0);
        assert_eq!([0.75, 1.0, 5.0].map(power_of_two_below), [0.5, 1.0, 4.0]);
        assert!([0.0, f64::MAX].iter().all(|&value| power_of_two_below(value).recip().is_normal()));
    }

    #[test]
    fn opposite_triangles_merge_into_an_interface_with_both_labels() {
        let mut soup = indexed_soup(&CORNERS, &[[0, 1, 2], [0, 0, 1], [1, 0, 2]]);
        soup.faces[2].tags[0] = Tag(5);
        assert!(soup.merge_faces().is_empty());
        assert_eq!(
            soup.faces,
            [Face { weight: 0, tags: [Tag(0), Tag(5)], ..Face::new([0, 1, 2].map(Vertex), Tag(0)) }]
        );
    }

    #[test]
    fn duplicates_add_up_and_the_sum_faces_the_way_of_most() {
        let mut soup = indexed_soup(&CORNERS, &[[0, 1, 2], [0, 2, 1], [2, 1, 0], [1, 0, 2]]);
        assert_eq!(soup.merge_faces().len(), 2);
        assert_eq!(soup.faces, [Face { weight: 2, tags: [Tag(0); 2], ..Face::new([0, 2, 1].map(Vertex), Tag(0)) }]);
    }

    #[test]
    fn displacements_add_up_along_a_chain_of_moves() {
        let mut soup = indexed_soup(&CORNERS, &[]);
        soup.record_move(&[Vertex(0)], Vertex(1), 0.5);
        soup.record_move(&[Vertex(0), Vertex(1)], Vertex(2), 0.25);
        soup.record_move(&[Vertex(0)], Vertex(2), 0.125);
        assert_eq!(soup.displacement, [0.0, 0.5, 0.75]);
    }
}
