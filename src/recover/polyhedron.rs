//! Tetrahedralizes a polyhedron that is known to have a constrained Delaunay tetrahedralization (CDT).
//!
//! There are two ways. Carving is quick, but works only if every face of the boundary is Delaunay. Gift wrapping always
//! works, but looks at every vertex for every tetrahedron. Ties between cospherical vertices break in one way
//! everywhere, so the CDT is unique, and both give the same tetrahedra.

use super::carve::Carver;
use super::gift_wrap::gift_wrap;
use crate::complex::{Carrier, SurfaceMesh};
use crate::kernel::{Points, Vertex};

/// With no more vertices than this, gift wrapping has next to nothing to search, and carving is not worth its set-up.
const FEW_VERTICES: usize = 8;

/// How the halves of a cavity are tetrahedralized.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// Carving where that works, and else gift wrapping.
    DelaunayFirst,
    /// Forces the rare path.
    #[cfg(test)]
    GiftWrap,
}

#[derive(Default)]
pub(super) struct Polyhedron {
    /// A closed surface, facing inward.
    pub boundary: Vec<[Vertex; 3]>,
    /// Its vertices, in any order. Those that are on the boundary may be left out.
    pub vertices: Vec<Vertex>,
}

/// Keeps its buffers from one polyhedron to the next.
pub(super) struct Tetrahedralizer {
    method: Method,
    carver: Carver,
}

impl Tetrahedralizer {
    /// Adds four points to `surface`, which carving needs. They never become vertices of the mesh.
    pub fn new(surface: &mut SurfaceMesh, method: Method) -> Self {
        Self { method, carver: Carver::new(|point| surface.add_point(point, Carrier::Space)) }
    }

    /// The tetrahedra of the polyhedron's CDT, all positive, or nothing if it has none after all.
    pub fn tetrahedralize(&mut self, points: &mut Points, polyhedron: &Polyhedron) -> Option<Vec<[Vertex; 4]>> {
        let boundary = &polyhedron.boundary;
        let mut vertices = [boundary.as_flattened(), &polyhedron.vertices].concat();
        vertices.sort_unstable();
        vertices.dedup();

        if self.method == Method::DelaunayFirst
            && vertices.len() > FEW_VERTICES
            && let Some(tets) = self.carver.carve(points, boundary, &vertices)
        {
            return Some(tets);
        }
        gift_wrap(points, boundary, &vertices)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Point;
    use crate::recover::tests::{canonical, inward_boundary, total_volume};
    use crate::testing::complexes::surface_of;
    use crate::testing::{grid_points, seeded, shapes};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn both_methods_give_the_same_tetrahedra_and_use_every_vertex(grid in grid_points(3, 1..10)) {
            let mut surface = surface_of(&shapes::cube());
            let boundary = inward_boundary(&surface);
            let inside = grid.iter().map(|&point| Point::Explicit((point + 1.0) / 4.0));
            let vertices = inside.map(|point| surface.add_point(point, Carrier::Space)).collect();
            let polyhedron = Polyhedron { boundary, vertices };

            let [first, wrapped] = [Method::DelaunayFirst, Method::GiftWrap].map(|method| {
                Tetrahedralizer::new(&mut surface, method).tetrahedralize(&mut surface.points, &polyhedron).unwrap()
            });
            prop_assert!((total_volume(&surface.points, &wrapped) - 1.0).abs() < 1e-12);
            prop_assert!(polyhedron.vertices.iter().all(|vertex| wrapped.as_flattened().contains(vertex)));
            prop_assert_eq!(canonical(first), canonical(wrapped));
        }
    }
}
