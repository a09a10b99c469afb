//! The valid input that the meshing stages start from.
//!
//! Whatever was wrong with the given surface ends here. The later stages rely on the promises of a [`Plc`], which have
//! been tested exactly, and do not test them again.

use crate::kernel::{RegionId, Vertex, edges_of, geometry, ordered};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// A piecewise linear complex, given as triangles.
///
/// Vertices are distinct and all used. No triangle is degenerate or repeated, and two triangles meet only in a
/// shared vertex or edge. An edge may have any number of triangles, and regions agree all around it.
///
/// A triangle with the same region on both sides is part of an *inner sheet*, such as a crack. Only those may have a
/// *free border*, an edge with no other triangle, and two of them need not face the same way across their edge.
///
/// Embedded points and lines are vertices and edges, which need not be those of a triangle. Those that are not are
/// *loose*. They are inside the regions, and meet a triangle or each other only in a shared vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plc {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[Vertex; 3]>,
    /// For each triangle, the regions behind it and in front of it. The one behind is never [`RegionId::OUTSIDE`].
    pub sides: Vec<[RegionId; 2]>,
    /// For each triangle, an index into `patch_names`.
    pub patches: Vec<u32>,
    /// For each triangle, whether it has to be a face of the mesh as it is. It is empty if none has to.
    pub kept: Vec<bool>,
    pub region_names: Vec<String>,
    pub patch_names: Vec<String>,
    /// For each patch, what its name was made from.
    pub patch_stems: Vec<Stem>,
    /// The input's own bounds on the volumes of tetrahedra. They stay in the model's units.
    pub max_volumes: Vec<(RegionId, f64)>,
    pub point_sets: Vec<Set<1>>,
    pub line_sets: Vec<Set<2>>,
}

/// Embedded points, with one corner each, or the edges of embedded lines, in their order and direction.
#[derive(Clone, Debug)]
pub(crate) struct Set<const CORNERS: usize> {
    /// It is not yet unique.
    pub name: String,
    pub elements: Vec<[Vertex; CORNERS]>,
}

/// A patch's name before it is made unique.
#[derive(Clone, Debug)]
pub(crate) struct Stem {
    pub name: String,
    pub origin: Origin,
}

/// What made a patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The feature angle.
    Found,
    /// A name in the input.
    Named,
    /// A face of a CAD model. Such a patch may have no triangles.
    CadFace,
}

impl Stem {
    /// Whether the input gave the name to this very patch.
    #[inline]
    pub fn is_given(&self) -> bool {
        self.origin != Origin::Found
    }
}

impl Plc {
    /// Of the solid as a whole, without its interfaces.
    pub fn volume_and_area(&self) -> (f64, f64) {
        let origin = self.vertices[0];
        let (mut volume, mut area) = (0.0, 0.0);
        for (corners, _) in self.triangles.iter().zip(&self.sides).filter(|(_, sides)| sides[1] == RegionId::OUTSIDE) {
            let triangle = corners.map(|corner| self.vertices[corner]);
            volume += geometry::normal(triangle).dot(triangle[0] - origin) / 6.0;
            area += geometry::area(triangle);
        }
        (volume, area)
    }

    pub fn has_cad_faces(&self) -> bool {
        self.patch_stems.iter().any(|stem| stem.origin == Origin::CadFace)
    }

    /// Those of the corners of a triangle.
    pub fn positions(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|corner| self.vertices[corner])
    }

    pub fn is_kept(&self, triangle: usize) -> bool {
        self.kept.get(triangle) == Some(&true)
    }

    /// Whether a triangle has the same region on both sides.
    pub fn is_inner_sheet(&self, triangle: usize) -> bool {
        let [behind, front] = self.sides[triangle];
        behind == front
    }

    /// The embedded points, and the ends of the edges of embedded lines. There are repeats.
    pub fn embedded_vertices(&self) -> impl Iterator<Item = Vertex> {
        let points = self.point_sets.iter().flat_map(|set| set.elements.as_flattened());
        points.chain(self.line_sets.iter().flat_map(|set| set.elements.as_flattened())).copied()
    }

    /// The edges of the embedded lines, lesser vertex first.
    pub fn line_edges(&self) -> FxHashSet<[Vertex; 2]> {
        self.line_sets.iter().flat_map(|set| &set.elements).copied().map(ordered).collect()
    }

    /// The loose edges, lesser vertex first, and each loose vertex as an edge of no length. They are sorted.
    pub fn loose_parts(&self) -> Vec<[Vertex; 2]> {
        let mut parts = self.line_edges();
        parts.extend(self.embedded_vertices().map(|vertex| [vertex; 2]));
        if !parts.is_empty() {
            for ends in self.triangles.iter().flat_map(|&corners| edges_of(corners)) {
                parts.remove(&ordered(ends));
                parts.remove(&[ends[0]; 2]);
            }
        }
        let mut parts = Vec::from_iter(parts);
        parts.sort_unstable();
        parts
    }

    /// The vertices that stay keep their order.
    pub fn drop_unused_vertices(&mut self) {
        let mut is_used = vec![false; self.vertices.len()];
        for vertex in self.triangles.as_flattened().iter().copied().chain(self.embedded_vertices()) {
            is_used[vertex] = true;
        }
        let mut numbers = vec![Vertex::NONE; is_used.len()];
        for (old, position) in Vertex::enumerate(std::mem::take(&mut self.vertices)).filter(|&(old, _)| is_used[old]) {
            numbers[old] = Vertex::new(self.vertices.len());
            self.vertices.push(position);
        }
        let points = self.point_sets.iter_mut().flat_map(|set| set.elements.as_flattened_mut());
        let ends = self.line_sets.iter_mut().flat_map(|set| set.elements.as_flattened_mut());
        for vertex in self.triangles.as_flattened_mut().iter_mut().chain(points).chain(ends) {
            *vertex = numbers[*vertex];
        }
    }

    /// The edges that have the outside in more than one gap around them, lesser vertex first.
    pub fn pinched_edges(&self) -> FxHashSet<[Vertex; 2]> {
        // Each gap is between a triangle that runs along the edge one way and one that runs the other way.
        let outer = self.triangles.iter().zip(&self.sides).filter(|(_, sides)| sides[1] == RegionId::OUTSIDE);
        let mut rising: Vec<_> = outer.flat_map(|(&corners, _)| edges_of(corners)).filter(|[a, b]| a < b).collect();
        rising.sort_unstable();
        rising.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::api::Options;
    use crate::surface::prepare;
    use crate::surface::tests::*;

    #[test]
    fn bodies_are_pinched_where_they_share_an_edge_and_not_where_they_share_a_side() {
        let pinched = |low: [f64; 3]| {
            let pair = surface(&[cube(0.0, 1.0), cuboid(low, low.map(|value| value + 1.0))].concat());
            let plc = prepare(&pair, &Options::default()).unwrap().plc;
            Vec::from_iter(plc.pinched_edges().iter().map(|edge| edge.map(|end| plc.vertices[end].to_array())))
        };
        assert_eq!(pinched([1.0, 1.0, 0.0]), [[[1.0, 1.0, 0.0], [1.0, 1.0, 1.0]]]);
        assert!(pinched([1.0, 0.0, 0.0]).is_empty());
    }
}
