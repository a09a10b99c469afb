//! The valid input that the meshing stages start from.
//!
//! Whatever was wrong with the given surface ends here. The later stages rely on the promises of a [`Plc`], which have
//! been tested exactly, and do not test them again.

use crate::kernel::{RegionId, Vertex, edges_of};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// A piecewise linear complex, given as triangles.
///
/// Vertices are distinct and all used. No triangle is degenerate or repeated, and two triangles meet only in a
/// shared vertex or edge. An edge may have any number of triangles, and regions agree all around it.
///
/// A triangle with the same region on both sides is part of an *inner sheet*, such as a crack. Only those may have a
/// *free border*, an edge with no other triangle, and two of them need not face the same way across their edge.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plc {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[Vertex; 3]>,
    /// For each triangle, the regions behind it and in front of it. The one behind is never [`RegionId::OUTSIDE`].
    pub sides: Vec<[RegionId; 2]>,
    /// For each triangle, an index into `patch_names`.
    pub patches: Vec<u32>,
    pub region_names: Vec<String>,
    pub patch_names: Vec<String>,
    /// For each patch, what its name was made from.
    pub patch_stems: Vec<Stem>,
}

/// A patch's name before it is made unique.
#[derive(Clone, Debug)]
pub(crate) struct Stem {
    pub name: String,
    /// Whether the input gave it to this very patch.
    pub is_given: bool,
}

impl Plc {
    /// Those of the corners of a triangle.
    pub fn positions(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|corner| self.vertices[corner])
    }

    /// Whether a triangle has the same region on both sides.
    pub fn is_inner_sheet(&self, triangle: usize) -> bool {
        let [behind, front] = self.sides[triangle];
        behind == front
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
