//! Splits bad tetrahedra at their circumcentres.

use super::Refiner;
use super::boundary::SLACK;
use super::queues::Job;
use crate::complex::{Carrier, FLATNESS, State, SurfaceMesh};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{circle_centre, is_flat, sphere_centre};
use crate::kernel::{Point, RegionId, Vertex, shorten};
use crate::tets::Tet;
use glam::DVec3;

/// The ratio that refinement is proved to reach. All that goes beyond it runs under the insertion-radius guard.
const PROVED_RATIO: f64 = 2.0;
/// The paper's ρ (§5.7): in a sliver the shortest edge is this many times the gap between two opposite edges.
const SLIVER_RATIO: f64 = 7.2;
/// How far a new point stays from what will be put back, relative to its radius.
const CLEARANCE: f64 = 0.5;

/// The triangles that the filter and the chamfers hold back.
pub(super) struct HeldBack {
    triangles: Vec<[DVec3; 3]>,
    tree: BoxTree,
}

impl HeldBack {
    pub fn new(surface: &SurfaceMesh) -> Self {
        let inactive = surface.numbered_triangles().filter(|(_, triangle)| triangle.state != State::Active);
        let triangles: Vec<_> = inactive.map(|(index, _)| surface.positions(index)).collect();
        Self { tree: BoxTree::new(triangles.iter().copied().map(Bounds::of)), triangles }
    }

    fn is_within(&self, distance: f64, point: DVec3) -> bool {
        self.tree.any_triangle_within(distance, point, |item| self.triangles[item as usize])
    }
}

fn is_sliver([u, v, w]: [DVec3; 3], shortest_squared: f64) -> bool {
    let widest =
        [u.cross(w - v), v.cross(w - u), w.cross(v - u)].map(DVec3::length_squared).into_iter().fold(0.0, f64::max);
    shortest_squared * widest > (SLIVER_RATIO * u.cross(v).dot(w)).powi(2)
}

impl Refiner<'_> {
    pub(super) fn check_tet(&mut self, tet: Tet) {
        let (tets, surface, settings) = (&self.complex.delaunay.tets, &self.complex.surface, self.settings);
        if !tets.exists(tet) {
            return;
        }
        let corners = tets.corners(tet);
        let is_in_space = |corner: Vertex| surface.carriers[corner] == Carrier::Space;
        if corners.iter().any(|&corner| is_in_space(corner) && !self.is_inside[corner]) {
            return;
        }
        let shape = surface.points.shape(corners);
        let edges @ [u, v, w] = [shape[1] - shape[0], shape[2] - shape[0], shape[3] - shape[0]];
        let shortest_squared =
            [u, v, w, v - u, w - u, w - v].map(DVec3::length_squared).into_iter().fold(f64::INFINITY, f64::min);
        let shortest_squared = shortest_squared.max(settings.min_feature.powi(2));
        let mut centre = sphere_centre(u, v, w);
        let ratio_squared = centre.length_squared() / shortest_squared;
        let is_oversize = settings.sizing.is_some_and(|sizing| sizing.is_bounded() && sizing.excess(shape) > 1.0);
        let is_misshapen =
            ratio_squared > settings.ratio.powi(2) || settings.removes_slivers && is_sliver(edges, shortest_squared);
        let is_guarded = !is_oversize && ratio_squared <= PROVED_RATIO.powi(2);
        if !(is_oversize || is_misshapen && (ratio_squared >= 1.0 || !centre.is_finite())) {
            return;
        }
        let touches_space = corners.into_iter().any(is_in_space);
        if is_flat(shape, 4.0 * FLATNESS) {
            if !touches_space {
                return;
            }
            // Its sphere is all noise, but holds the disc of any face.
            centre = circle_centre(u, v);
        }
        let diagonal = self.complex.diagonal;
        if centre.length() > 4.0 * diagonal {
            let toward = centre.normalize_or_zero();
            centre = (u + v + w) / 4.0 + toward * 2.0 * diagonal;
        }
        if !centre.is_finite()
            || self.queues.postpones(Job::Tet(tet), centre.length())
            || !touches_space && !self.may_be_inside(corners)
        {
            return;
        }
        self.split_tet(tet, shape[0] + centre, centre.length(), if is_guarded { shortest_squared.sqrt() } else { 0.0 });
    }

    /// False only if a part of this tetrahedron, whose corners are all on the surface, is outside.
    fn may_be_inside(&self, corners: [Vertex; 4]) -> bool {
        let surface = &self.complex.surface;
        let centroid = corners.iter().map(|&corner| surface.points.at(corner)).sum::<DVec3>() / 4.0;
        let facet = corners.iter().find_map(|&corner| match surface.carriers[corner] {
            Carrier::Facet(facet) => Some(&surface.facets[facet]),
            _ => None,
        });
        match facet {
            Some(facet) => facet.sides[usize::from(facet.height(centroid) > 0.0)] != RegionId::OUTSIDE,
            None => self.locator.region_at(centroid) != RegionId::OUTSIDE,
        }
    }

    fn split_tet(&mut self, tet: Tet, centre: DVec3, radius: f64, guard: f64) {
        let centre = centre.map(|coordinate| shorten(coordinate, SLACK * radius));
        if self.settings.restores_surface && self.held_back.is_within(CLEARANCE * radius, centre) {
            return;
        }
        // A centre can escape through a gap in the constraints.
        let is_inside = self.locator.region_at(centre) != RegionId::OUTSIDE;
        if !is_inside && self.settings.restores_surface {
            return;
        }
        let (surface, delaunay) = (&mut self.complex.surface, &mut self.complex.delaunay);
        let vertex = surface.add_point(Point::Explicit(centre), Carrier::Space);
        if !surface.points.in_sphere(delaunay.tets.corners(tet), vertex) {
            return surface.pop_point();
        }
        delaunay.grow_cavity(&surface.points, vertex, tet);
        self.find_encroached(vertex);
        if self.encroached.is_empty() {
            return self.commit(vertex, None, is_inside);
        }
        self.complex.surface.pop_point();
        if self.split_encroached(guard) {
            self.queues.push(Job::Tet(tet));
        }
    }
}
