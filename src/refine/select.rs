//! Picks the tetrahedra that are wholly inside the solid, without recovering its surface (§5.5).
//!
//! After refinement the active subfacets are faces of the tetrahedralization, but filtered and chamfered ones may be
//! missing, and cut through tetrahedra. A tetrahedron that no missing subfacet cuts is all in one region, so its
//! centroid tells which. The others are left out, even if most of them is inside.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::interior::is_flat_up_to_rounding;
use crate::complex::{Complex, TetLabel, VolumeMesh};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::centroid;
use crate::kernel::{FacetId, Points, RegionId, Sign, Vertex};
use crate::surface::Locator;
use crate::tets::Tet;
use glam::DVec3;
use rayon::prelude::*;
use std::ops::ControlFlow;

/// The tetrahedra that are wholly inside, and that `keeps` accepts. It is asked about no others.
pub(crate) fn wholly_inside(
    complex: &mut Complex,
    locator: &Locator,
    keeps: impl Fn([DVec3; 4]) -> bool + Sync,
) -> VolumeMesh {
    let missing = MissingSubfacets::find(complex);
    let complex = &*complex;
    let tets = &complex.delaunay.tets;
    let points = &complex.surface.points;

    let label_if_kept = |tet: Tet| {
        if !tets.exists(tet) {
            return None;
        }
        let corners = tets.corners(tet);
        let region = region_of_centroid(complex, locator, corners);
        let is_kept = region != RegionId::OUTSIDE && !missing.any_cuts(points, corners) && keeps(points.shape(corners));
        is_kept.then(|| TetLabel { facets: facets_of(complex, tet), region })
    };
    let labels: Vec<_> = Tet::par_range(tets.slots()).map(label_if_kept).collect();
    VolumeMesh::copy(tets, |tet| labels[tet], points.rounded().to_vec(), complex.surface.carriers.clone())
}

/// A tetrahedron at the enclosure counts as outside. So does a flat one, which lies in a facet and fills nothing.
fn region_of_centroid(complex: &Complex, locator: &Locator, corners: [Vertex; 4]) -> RegionId {
    let shape = complex.surface.points.shape(corners);
    if corners.iter().any(|corner| complex.enclosure.contains(corner)) || is_flat_up_to_rounding(shape) {
        return RegionId::OUTSIDE;
    }
    locator.region_at(centroid(shape))
}

/// For each face, the facet that it lies in, or [`FacetId::NONE`].
fn facets_of(complex: &Complex, tet: Tet) -> [FacetId; 4] {
    std::array::from_fn(|slot| {
        let subfacet = complex.surface.find_triangle(complex.delaunay.tets.triangle(tet.face(slot)));
        subfacet.map_or(FacetId::NONE, |subfacet| complex.surface.triangle(subfacet).facet)
    })
}

/// The triangles of the surface that are no faces of the tetrahedralization.
struct MissingSubfacets {
    triangles: Vec<[Vertex; 3]>,
    tree: BoxTree,
}

impl MissingSubfacets {
    fn find(complex: &mut Complex) -> Self {
        let mut triangles: Vec<_> = complex.surface.triangles().map(|triangle| triangle.corners).collect();
        triangles.retain(|&corners| complex.find_face(corners).is_none());
        let points = &complex.surface.points;
        let tree = BoxTree::new(triangles.iter().map(|corners| Bounds::of(corners.map(|corner| points.at(corner)))));
        Self { triangles, tree }
    }

    /// Whether any of them reaches into the tetrahedron.
    fn any_cuts(&self, points: &Points, tet: [Vertex; 4]) -> bool {
        let bounds = Bounds::of(points.shape(tet));
        let stop_at_cut = |item: u32| {
            let is_apart = are_apart(points, tet, self.triangles[item as usize]);
            if is_apart { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        self.tree.search(|other| other.overlaps(&bounds), stop_at_cut).is_some()
    }
}

/// Whether the triangle misses the open tetrahedron, exactly.
///
/// Both are convex, so if it does, a plane parts them. That plane can be turned until it rests on three of the seven
/// corners, so only those 35 planes need a test.
fn are_apart(points: &Points, tet @ [a, b, c, d]: [Vertex; 4], triangle @ [p, q, r]: [Vertex; 3]) -> bool {
    let all = [p, q, r, a, b, c, d];
    for k in 2..all.len() {
        for j in 1..k {
            for i in 0..j {
                if separates(points, [all[i], all[j], all[k]], tet, triangle) {
                    return true;
                }
            }
        }
    }
    false
}

/// Whether the tetrahedron is on one side of the plane and no corner of the triangle is on that side. Both may touch
/// it.
fn separates(points: &Points, plane: [Vertex; 3], tet: [Vertex; 4], triangle: [Vertex; 3]) -> bool {
    let side = |vertex: Vertex| if plane.contains(&vertex) { Sign::Zero } else { points.orient3d(plane, vertex) };
    let mut sides_of_tet = tet.into_iter().map(side).filter(|side| !side.is_zero());
    // Three points on a line make no plane, and have everything on it.
    let Some(tet_side) = sides_of_tet.next() else { return false };
    sides_of_tet.all(|side| side == tet_side) && triangle.into_iter().all(|corner| side(corner) != tet_side)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complexes::{complex_of, plc_of, surface_of, volume_of};
    use crate::testing::shapes;
    use glam::dvec3;

    fn inside_cube(in_space: &[DVec3], keeps: impl Fn([DVec3; 4]) -> bool + Sync) -> VolumeMesh {
        let mut complex = complex_of(surface_of(&shapes::cube()), in_space);
        wholly_inside(&mut complex, &Locator::new(&plc_of(&shapes::cube())), keeps)
    }

    fn is_apart(triangle: [[i32; 3]; 3]) -> bool {
        let tet = [[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]];
        let points = Points::explicit(tet.into_iter().chain(triangle).map(|at| glam::IVec3::from(at).as_dvec3()));
        are_apart(&points, [0, 1, 2, 3].map(Vertex), [4, 5, 6].map(Vertex))
    }

    #[test]
    fn a_triangle_may_touch_a_tetrahedron_but_not_reach_into_it() {
        assert!(is_apart([[-1, -1, 0], [9, 0, 0], [0, 9, 0]]), "covers a face");
        assert!(is_apart([[1, 1, 2], [5, 5, 5], [5, 6, 5]]), "touches a face with a corner");
        assert!(is_apart([[2, -1, 1], [2, 1, -1], [2, -3, -3]]), "touches an edge with an edge");
        assert!(!is_apart([[1, 1, 1], [5, 5, 5], [5, 6, 5]]), "has a corner inside");
        assert!(!is_apart([[2, -1, 2], [2, 2, -1], [2, -3, -3]]), "clips an edge");
        assert!(!is_apart([[-9, -9, 1], [30, -9, 1], [-9, 30, 1]]), "cuts it in two");
    }

    #[test]
    fn a_cube_that_is_all_there_is_kept_with_its_facets() {
        let mesh = inside_cube(&[], |_| true);
        mesh.validate().unwrap();
        assert!((volume_of(&mesh, |_| true) - 1.0).abs() < 1e-12);
        assert_eq!(inside_cube(&[], |_| false).tets.len(), 0);
    }

    #[test]
    fn tetrahedra_that_a_missing_facet_cuts_are_left_out_though_their_centroids_are_inside() {
        // An edge pierces the bottom. Its four tetrahedra have a pyramid of height 0.25 inside the cube.
        let mesh = inside_cube(&[dvec3(0.5, 0.5, 0.25), dvec3(0.5, 0.5, -0.125)], |_| true);
        assert!((volume_of(&mesh, |_| true) - (1.0 - 0.25 / 3.0)).abs() < 1e-12);
    }
}
