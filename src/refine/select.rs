//! Picks the tetrahedra that are wholly inside the solid (§5.5).

use crate::complex::{Complex, FLATNESS, TetLabel, VolumeMesh};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::is_flat;
use crate::kernel::{FacetId, Points, RegionId, Sign, Vertex};
use crate::surface::Locator;
use crate::tets::Tet;
use glam::DVec3;
use rayon::prelude::*;
use std::ops::ControlFlow;

/// The tetrahedra that no part of the surface passes through, that are inside, and that `keeps` accepts.
pub(crate) fn wholly_inside(
    complex: &mut Complex,
    locator: &Locator,
    keeps: impl Fn([DVec3; 4]) -> bool + Sync,
) -> VolumeMesh {
    let all: Vec<_> = complex.surface.triangles().map(|triangle| triangle.corners).collect();
    let absent: Vec<_> = all.into_iter().filter(|&corners| complex.find_face(corners).is_none()).collect();
    let (surface, tets) = (&complex.surface, &complex.delaunay.tets);
    let points = &surface.points;
    let tree = BoxTree::new(absent.iter().map(|corners| Bounds::of(corners.map(|corner| points.at(corner)))));
    let label = |tet: Tet| {
        let corners = Some(tet).filter(|&tet| tets.exists(tet)).map(|tet| tets.corners(tet))?;
        let shape @ [a, b, c, d] = corners.map(|corner| points.at(corner));
        // One that is flat lies in a facet and fills nothing.
        if corners.iter().any(|corner| complex.enclosure.contains(corner)) || is_flat(shape, 4.0 * FLATNESS) {
            return None;
        }
        let region = Some(locator.region_at(a + (b - a + (c - a) + (d - a)) / 4.0))
            .filter(|&region| region != RegionId::OUTSIDE)?;
        let bounds = Bounds::of(shape);
        let cuts = |item: u32| {
            if are_apart(points, corners, absent[item as usize]) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let wall = |slot| {
            surface
                .find_triangle(tets.triangle(tet.face(slot)))
                .map_or(FacetId::NONE, |index| surface.triangle(index).facet)
        };
        (tree.search(|other| other.overlaps(&bounds), cuts).is_none() && keeps(shape))
            .then(|| TetLabel { facets: [0, 1, 2, 3].map(wall), region })
    };
    let labels: Vec<_> = Tet::par_range(tets.slots()).map(label).collect();
    VolumeMesh::copy(tets, |tet| labels[tet], points.rounded().to_vec(), surface.carriers.clone())
}

/// Whether the triangle misses the open tetrahedron. If it does, a plane through three of the seven points parts them.
fn are_apart(points: &Points, tet: [Vertex; 4], triangle: [Vertex; 3]) -> bool {
    let all = [triangle[0], triangle[1], triangle[2], tet[0], tet[1], tet[2], tet[3]];
    let mut planes = (2..7).flat_map(|k| (1..k).flat_map(move |j| (0..j).map(move |i| [all[i], all[j], all[k]])));
    planes.any(|plane| {
        let side = |vertex: &Vertex| if plane.contains(vertex) { Sign::Zero } else { points.orient3d(plane, *vertex) };
        let mut sides = tet.iter().map(side).filter(|side| !side.is_zero());
        sides
            .next()
            .is_some_and(|own| sides.all(|side| side == own) && triangle.iter().all(|corner| side(corner) != own))
    })
}
