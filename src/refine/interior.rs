//! The rule for the volume: splits bad tetrahedra at or near their circumcentres (§5.4).
//!
//! The circumsphere of a Delaunay tetrahedron is empty, so its centre is a whole radius from every vertex, and
//! inserting it destroys the tetrahedron. Any point well inside the sphere does as well, so the centre need not be
//! exact (§5.6), and [`placement`](super::placement) looks for a better one. If there is none, and the point would
//! encroach on the surface, it is rejected, and the surface is split instead.
//!
//! The paper refines a whole box around the model (§5.1). Here tetrahedra outside the solid are left as they are.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::criteria::{BadTet, Flaw, judge};
use super::encroachment::{find_encroached, subfacet_on_the_way};
use super::placement::{SLACK, Search, Site};
use super::preview::{Limits, Nearness};
use super::queues::Job;
use super::refiner::Refiner;
use crate::complex::{Carrier, FLATNESS};
use crate::kernel::geometry::{circle_centre, is_flat};
use crate::kernel::{Point, RegionId, Vertex};
use crate::tets::Tet;
use glam::DVec3;

/// How far a new vertex stays from what recovery will put back, as a share of its insertion radius. More leaves more
/// bad tetrahedra unsplit near it, and less leaves flatter ones when it is back.
const CLEARANCE: f64 = 0.5;

/// How many points are previewed for a skinny tetrahedron. They save a tenth of all points, and more save little more.
const CANDIDATES: usize = 6;
/// Farther out, they would be too near to the vertices around.
const SPREAD: f64 = 0.3;
/// Their least insertion radius, in shortest edges. It must be over 1 for refinement to end. The proof's 2 is only for
/// a point that may be rejected, and no candidate has the surface split.
const LEAST_RADIUS: f64 = 1.2;
/// Beyond this many shortest edges from its site, a tetrahedron is in a raw part, where one point is as good as
/// another.
const FARTHEST_SEARCH: f64 = 6.0;

/// A circumcentre that is farther away than this many diagonals of the model is pulled in to half of that. It is then
/// still outside the model, and safely inside the enclosure.
const FARTHEST_CENTRE: f64 = 4.0;

/// Whether a tetrahedron has no volume but for rounding, as one has whose corners are in one facet of a rotated model.
/// Each corner can be off the facet's plane, so its height can be several times that.
#[inline]
pub(super) fn is_flat_up_to_rounding(shape: [DVec3; 4]) -> bool {
    is_flat(shape, 4.0 * FLATNESS)
}

/// What came of offering a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Offer {
    Inserted,
    /// [`Refiner::encroached`] has what is in its way.
    Encroaches,
    Refused,
}

impl Refiner<'_> {
    /// Splits a tetrahedron if it is still there, is bad and inside, and is large enough for this level.
    pub(super) fn check_tet(&mut self, tet: Tet) {
        let Some(bad) = self.judge(tet) else { return };
        let radius = bad.to_centre.length();
        if bad.flaw == Flaw::Sliver {
            self.slivers.push(tet);
        } else if self.queues.is_for_later(radius) {
            self.queues.postpone(Job::Tet(tet), radius);
        } else if self.may_be_inside(tet) {
            self.split_tet(tet, &bad);
        }
    }

    fn split_tet(&mut self, tet: Tet, bad: &BadTet) {
        if bad.flaw != Flaw::Skinny || !self.settings.spares_points {
            return self.split_at(tet, Site::circumcentre(self.shape(tet), bad), bad.min_radius);
        }
        let site = Site::off_centre(self.shape(tet), bad);
        let limits = Limits { nearness: Nearness::Clear, min_radius: LEAST_RADIUS * bad.shortest };
        let search = Search { candidates: CANDIDATES, spread: SPREAD, limits, worst_change: f64::INFINITY };
        let is_worth_a_search = site.radius <= FARTHEST_SEARCH * bad.shortest;
        if !(is_worth_a_search && self.split_at_best(tet, site, search)) {
            self.split_at(tet, site, bad.min_radius);
        }
    }

    pub(super) fn shape(&self, tet: Tet) -> [DVec3; 4] {
        self.complex.surface.points.shape(self.complex.delaunay.tets.corners(tet))
    }

    /// As [`judge`], with a centre that can be used. Returns nothing for one that is gone, or is plainly outside.
    pub(super) fn judge(&self, tet: Tet) -> Option<BadTet> {
        let tets = &self.complex.delaunay.tets;
        if !tets.exists(tet) || tets.corners(tet).iter().any(|&corner| self.is_outside(corner)) {
            return None;
        }
        let shape = self.shape(tet);
        let bad = judge(shape, self.settings)?;
        let is_all_on_surface = !tets.corners(tet).iter().any(|&corner| self.is_in_space(corner));
        if is_all_on_surface && is_flat_up_to_rounding(shape) {
            // It lies in a facet, and fills nothing.
            return None;
        }
        Some(BadTet { to_centre: usable_centre(shape, bad.to_centre, self.complex.diagonal)?, ..bad })
    }

    pub(super) fn may_be_inside(&self, tet: Tet) -> bool {
        self.sides.may_be_inside(&self.complex.surface, self.complex.delaunay.tets.corners(tet))
    }

    /// Tries the best points around `site`. Returns whether one was inserted.
    pub(super) fn split_at_best(&mut self, tet: Tet, site: Site, search: Search) -> bool {
        let sites = site.best_around(self.complex, tet, search, self.settings);
        sites.into_iter().any(|site| self.offer(tet, site, search.limits.nearness) == Offer::Inserted)
    }

    /// Inserts the point of `site`, or splits something that it encroaches on if that has at least `min_radius`.
    pub(super) fn split_at(&mut self, tet: Tet, site: Site, min_radius: f64) {
        if self.offer(tet, site, Nearness::Clear) == Offer::Encroaches && self.split_encroached(site.radius, min_radius)
        {
            // That split may not have destroyed it.
            self.queues.push(Job::Tet(tet));
        }
    }

    /// Inserts a point in the sphere of `tet`, unless it is too near to the surface, or beyond it.
    fn offer(&mut self, tet: Tet, site: Site, nearness: Nearness) -> Offer {
        if self.settings.restores_surface && self.inactive.is_within(CLEARANCE * site.radius, site.point) {
            return Offer::Refused;
        }
        let vertex = self.complex.surface.add_point(Point::Explicit(site.point), Carrier::Space);
        match self.propose_in_space(vertex, tet, nearness) {
            Ok(is_inside) => {
                // Symmetry can put a point right in a gap of the surface, where the ray may say either. It can then be
                // a corner of a tetrahedron that is wholly inside.
                let is_inside = is_inside || self.inactive.is_within(SLACK * site.radius, site.point);
                self.commit_in_space(vertex, is_inside);
                Offer::Inserted
            }
            Err(offer) => {
                self.complex.surface.pop_point();
                offer
            }
        }
    }

    /// Returns whether the vertex is inside the solid, or why it cannot be committed.
    fn propose_in_space(&mut self, vertex: Vertex, tet: Tet, nearness: Nearness) -> Result<bool, Offer> {
        let points = &self.complex.surface.points;
        // Only in a tetrahedron as fine as rounding can the point miss the sphere.
        if !points.in_sphere(self.complex.delaunay.tets.corners(tet), vertex) {
            return Err(Offer::Refused);
        }
        if !self.settings.keeps_gabriel
            && let Some(corners) = subfacet_on_the_way(self.complex, tet, vertex)
        {
            self.encroached = vec![Job::Subfacet(corners)];
            return Err(Offer::Encroaches);
        }
        // A point can escape through a gap that the filter or a chamfer has left.
        let is_inside = self.sides.locator.region_at(points.at(vertex)) != RegionId::OUTSIDE;
        if self.settings.restores_surface && !is_inside {
            return Err(Offer::Refused);
        }
        self.complex.delaunay.grow_cavity(points, vertex, tet);
        find_encroached(self.complex, vertex, self.settings.keeps_gabriel, &mut self.encroached);
        if nearness == Nearness::Clear && !self.encroached.is_empty() { Err(Offer::Encroaches) } else { Ok(is_inside) }
    }
}

/// The circumcentre, or where that is noise or far away, another point in the sphere. Both are relative to corner 0.
fn usable_centre(shape @ [a, b, c, d]: [DVec3; 4], mut to_centre: DVec3, diagonal: f64) -> Option<DVec3> {
    let [u, v, w] = [b - a, c - a, d - a];
    if is_flat_up_to_rounding(shape) {
        // Whatever its sphere is, it holds the disc of each face.
        to_centre = circle_centre(u, v);
    }
    if to_centre.length() > FARTHEST_CENTRE * diagonal {
        // The sphere holds the centroid, and so all that is between it and the centre.
        let to_centroid = (u + v + w) / 4.0;
        to_centre = to_centroid + to_centre.normalize_or_zero() * (FARTHEST_CENTRE / 2.0) * diagonal;
    }
    to_centre.is_finite().then_some(to_centre)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::State;
    use crate::kernel::Triangle;
    use crate::kernel::geometry::sphere_centre;
    use crate::refine::Settings;
    use crate::refine::inactive::InactiveSurface;
    use crate::refine::tests::{added_by, settings};
    use crate::testing::complexes::vertex_at;
    use crate::testing::shapes;
    use glam::dvec3;

    /// Offers a point for one of the tetrahedra in a cube. They all have the cube's own sphere.
    fn offer(refiner: &mut Refiner, centre: DVec3, radius: f64, min_radius: f64) {
        let tets = &refiner.complex.delaunay.tets;
        let is_inside = |&tet: &Tet| !tets.corners(tet).iter().any(|&corner| refiner.is_outside(corner));
        let tet = tets.iter().find(is_inside).unwrap();
        refiner.split_at(tet, Site::near(centre, radius), min_radius);
    }

    fn filter_all(refiner: &mut Refiner) {
        let surface = &mut refiner.complex.surface;
        Triangle::range(surface.triangle_count()).for_each(|triangle| surface.set_state(triangle, State::Filtered));
        refiner.inactive = InactiveSurface::new(surface);
    }

    /// Offers a point for a cube of which everything is filtered.
    fn added_to_open_cube(centre: DVec3, radius: f64, restores_surface: bool) -> Vec<DVec3> {
        added_by(&shapes::cube(), &Settings { restores_surface, ..settings() }, |refiner| {
            filter_all(refiner);
            offer(refiner, centre, radius, 0.0);
        })
    }

    #[test]
    fn a_centre_that_encroaches_gives_way_to_a_split_of_the_surface_if_the_guard_allows() {
        let centre = dvec3(0.5, 0.5, 0.125);
        let added = |min_radius| added_by(&shapes::cube(), &settings(), |it| offer(it, centre, 0.5, min_radius));
        // It encroaches on five facets, and one of them gets its middle. That has a radius of 0.707.
        let is_middle_of_facet = |point: DVec3| point.distance(DVec3::splat(0.5)) == 0.5;
        assert!(matches!(added(0.7)[..], [point] if is_middle_of_facet(point)));
        assert_eq!(added(0.8), []);
    }

    #[test]
    fn a_centre_beyond_a_subfacet_that_need_not_be_gabriel_has_that_one_split() {
        let settings = Settings { keeps_gabriel: false, ..settings() };
        let added = added_by(&shapes::cube(), &settings, |it| offer(it, dvec3(0.5, 0.5, -0.25), 0.5, 0.0));
        assert_eq!(added, [dvec3(0.5, 0.5, 0.0)]);
    }

    #[test]
    fn a_centre_keeps_clear_of_what_will_be_put_back() {
        let centre = dvec3(0.5, 0.5, 0.25);
        assert_eq!(added_to_open_cube(centre, 0.49, true), [centre]);
        assert_eq!(added_to_open_cube(centre, 0.51, true), []);
        assert_eq!(added_to_open_cube(centre, 0.51, false), [centre]);
    }

    #[test]
    fn a_centre_escapes_through_a_gap_only_if_the_gap_stays() {
        let outside = dvec3(0.5, 0.5, -0.25);
        assert_eq!(added_to_open_cube(outside, 0.1, true), []);
        assert_eq!(added_to_open_cube(outside, 0.1, false), [outside]);
    }

    #[test]
    fn a_point_in_a_gap_of_the_surface_is_not_outside() {
        let is_outside = |centre: DVec3| {
            let mut is_outside = false;
            let added = added_by(&shapes::cube(), &Settings { restores_surface: false, ..settings() }, |refiner| {
                filter_all(refiner);
                offer(refiner, centre, 0.1, 0.0);
                is_outside = refiner.is_outside(vertex_at(&refiner.complex.surface, centre));
            });
            assert_eq!(added, [centre]);
            is_outside
        };
        for toward_facet in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            assert_eq!([0.5, 0.625].map(|distance| is_outside(0.5 + distance * toward_facet)), [false, true]);
        }
    }

    #[test]
    fn a_point_that_misses_the_sphere_is_not_inserted() {
        assert_eq!(added_to_open_cube(dvec3(0.5, 0.5, -0.5), 0.1, false), []);
    }

    #[test]
    fn a_flat_tetrahedron_uses_the_centre_of_a_face_and_a_far_centre_is_pulled_in() {
        let centre = |height: f64| {
            let shape @ [_, u, v, w] = [DVec3::ZERO, DVec3::X, DVec3::Y, dvec3(0.25, 0.25, height)];
            usable_centre(shape, sphere_centre(u, v, w), 1.0).unwrap()
        };
        assert_eq!(centre(0.0), dvec3(0.5, 0.5, 0.0));
        assert_eq!(centre(0.25), dvec3(0.5, 0.5, -0.625));
        assert!(centre(1e-9).distance(dvec3(0.3125, 0.3125, -2.0)) < 1e-6);
    }
}
