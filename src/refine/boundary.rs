//! The rules for the surface: splits the subsegments (§5.2) and subfacets (§5.3) that are missing or encroached.
//!
//! ```text
//!                                               c                    c
//!                                              / \                  /|\
//!    a-----------b   →   a-----m-----b        /   \       →        / m \       and flips, until the facet's
//!                                            /     \              /.´ `.\      triangulation is Delaunay again
//!                                           a-------b            a-------b
//! ```
//!
//! A subsegment is split at its midpoint, and a subfacet at its circumcentre, in the surface and in the
//! tetrahedralization at once. A circumcentre can be outside its facet, or close to the border. It is then rejected,
//! and the subsegment in its way is split instead.
//!
//! Each split takes a `min_radius`, the least insertion radius that the new vertex may have. It is 0 where refinement
//! is proved to end without it. A split can also be refused for being under the filter's tolerance, `min_feature`. So
//! each returns whether it added a vertex, and only then does the caller try again.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::encroachment::{find_encroached, is_gabriel_subfacet, is_gabriel_subsegment};
use super::placement::SLACK;
use super::queues::Job;
use super::refiner::Refiner;
use crate::complex::Place;
use crate::kernel::geometry::circle_centre;
use crate::kernel::{Triangle, Vertex, edges_of};
use glam::DVec3;
use std::f64::consts::SQRT_2;

impl Refiner<'_> {
    /// Splits a subsegment if it is still there, needs it, and is large enough for this level.
    pub(super) fn check_subsegment(&mut self, ends @ [a, b]: [Vertex; 2]) {
        if !self.complex.surface.is_constrained(ends) || self.is_settled_subsegment(ends) {
            return;
        }
        let radius = self.complex.surface.points.offset(a, b).length() / 2.0;
        if self.queues.is_for_later(radius) {
            self.queues.postpone(Job::Subsegment(ends), radius);
        } else {
            self.split_subsegment(ends, 0.0);
        }
    }

    /// Splits a subfacet if it is still there, needs it, and is large enough for this level.
    pub(super) fn check_subfacet(&mut self, corners: [Vertex; 3]) {
        let Some(subfacet) = self.active_subfacet(corners) else { return };
        if self.is_settled_subfacet(subfacet) {
            return;
        }
        if !self.complex.surface.facet_of(subfacet).is_planar && self.flip_to_follow_space(corners) {
            return;
        }
        let job = Job::Subfacet(corners);
        if !self.settings.keeps_gabriel && self.split_missing_side(corners) {
            return self.queues.push(job);
        }
        let radius = self.circumcentre_offset(corners).length();
        if self.queues.is_for_later(radius) {
            self.queues.postpone(job, radius);
        } else if self.split_subfacet(subfacet, 0.0) {
            // It is still there if a subsegment was split in its place.
            self.queues.push(job);
        } else {
            self.given_up.push(job);
        }
    }

    fn is_settled_subsegment(&mut self, ends: [Vertex; 2]) -> bool {
        match self.settings.keeps_gabriel {
            true => is_gabriel_subsegment(self.complex, ends),
            false => self.complex.find_edge(ends).is_some(),
        }
    }

    /// Whether a subfacet needs no split: see [`Settings::keeps_gabriel`](super::Settings::keeps_gabriel).
    pub(super) fn is_settled_subfacet(&mut self, subfacet: Triangle) -> bool {
        match self.settings.keeps_gabriel {
            true => is_gabriel_subfacet(self.complex, subfacet),
            false => self.complex.find_face(self.complex.surface.triangle(subfacet).corners).is_some(),
        }
    }

    /// In a facet that is flat only up to rounding, a subfacet may be missing just because the tetrahedralization has
    /// the other diagonal of four cocircular vertices. A flip mends that without a vertex. Returns whether there was
    /// one.
    fn flip_to_follow_space(&mut self, corners: [Vertex; 3]) -> bool {
        for ends in edges_of(corners) {
            if self.complex.follow_space(ends) {
                self.queue_changed_subfacets();
                return true;
            }
        }
        false
    }

    /// A subsegment that was not Gabriel can go without a new vertex encroaching on it. Its subfacets go with it, and
    /// so it is found here. Returns whether one was split.
    fn split_missing_side(&mut self, corners: [Vertex; 3]) -> bool {
        let before = self.complex.surface.points.len();
        edges_of(corners).into_iter().for_each(|ends| self.check_subsegment(ends));
        self.complex.surface.points.len() > before
    }

    /// Splits the first that can be split of what a rejected vertex encroached on. Its insertion radius was `rejected`.
    ///
    /// Subsegments are tried first. Then come the subfacets that lose no more than √2 of that radius, as the proof
    /// needs: the one under the vertex is such a one (Shewchuk 1998). Otherwise the nearest come first, as they were
    /// found. A centre that is far out encroaches on much that has nothing to do with its tetrahedron.
    pub(super) fn split_encroached(&mut self, rejected: f64, min_radius: f64) -> bool {
        let mut jobs = std::mem::take(&mut self.encroached);
        jobs.sort_by_cached_key(|job| match *job {
            Job::Subfacet(corners) => Some(SQRT_2 * self.circumcentre_offset(corners).length() < rejected),
            _ => None,
        });
        for job in jobs {
            let is_split = match job {
                Job::Subsegment(ends) => self.split_subsegment(ends, min_radius),
                Job::Subfacet(corners) => match self.active_subfacet(corners) {
                    Some(subfacet) => self.split_subfacet(subfacet, min_radius),
                    None => false,
                },
                Job::Tet(_) | Job::Sliver(_) => false,
            };
            if is_split {
                return true;
            }
        }
        false
    }

    /// Inserts the midpoint of a subsegment, whatever that encroaches on.
    fn split_subsegment(&mut self, ends @ [a, b]: [Vertex; 2], min_radius: f64) -> bool {
        let length = self.complex.surface.points.offset(a, b).length();
        if length < self.settings.min_feature.max(2.0 * min_radius) {
            return false;
        }
        let vertex = self.complex.surface.add_edge_point(ends, 0.5, 0.0);
        if !self.complex.propose(vertex, a) {
            self.complex.surface.pop_point();
            return false;
        }
        find_encroached(self.complex, vertex, self.settings.keeps_gabriel, &mut self.encroached);
        // What encroached on the whole may encroach on a half.
        self.encroached.extend([Job::Subsegment([a, vertex]), Job::Subsegment([vertex, b])]);
        self.commit_on_surface(vertex, Place::Edge(ends));
        true
    }

    /// Inserts the circumcentre of a subfacet, or splits a subsegment that is in its way.
    fn split_subfacet(&mut self, subfacet: Triangle, min_radius: f64) -> bool {
        let triangle = self.complex.surface.triangle(subfacet);
        let offset = self.circumcentre_offset(triangle.corners);
        // The circle of a needle can be far larger than the model, and the slack must not grow with it.
        let radius = offset.length().min(self.complex.diagonal);
        if radius < min_radius.max(self.settings.min_feature / 2.0) || !offset.is_finite() {
            return false;
        }
        let surface = &mut self.complex.surface;
        let centre = surface.points.at(triangle.corners[0]) + offset;
        let vertex = surface.add_facet_point(triangle.facet, centre, SLACK * radius);

        match self.propose_in_facet(vertex, subfacet) {
            Some(place) => {
                self.commit_on_surface(vertex, place);
                true
            }
            None => {
                self.complex.surface.pop_point();
                self.split_encroached(radius, min_radius)
            }
        }
    }

    /// Proposes the circumcentre of `subfacet`, and returns its place in the facet.
    /// If it is rejected, [`Self::encroached`] has the subsegments that are the reason.
    fn propose_in_facet(&mut self, vertex: Vertex, subfacet: Triangle) -> Option<Place> {
        self.encroached.clear();
        let place = match self.complex.surface.locate(subfacet, vertex) {
            Ok(place) => place,
            Err(in_the_way) => {
                self.encroached.extend(in_the_way.map(Job::Subsegment));
                return None;
            }
        };
        let near = self.complex.surface.triangle(subfacet).corners[0];
        if !self.complex.propose(vertex, near) {
            return None;
        }
        find_encroached(self.complex, vertex, self.settings.keeps_gabriel, &mut self.encroached);
        if self.encroached.iter().any(Job::is_subsegment) {
            self.encroached.retain(Job::is_subsegment);
            return None;
        }
        Some(place)
    }

    /// The circumcentre of a triangle, relative to its first corner.
    fn circumcentre_offset(&self, [a, b, c]: [Vertex; 3]) -> DVec3 {
        let points = &self.complex.surface.points;
        circle_centre(points.offset(a, b), points.offset(a, c))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::refine::Settings;
    use crate::refine::tests::{added_by, settings};
    use crate::testing::complexes::vertex_at;
    use crate::testing::shapes;
    use glam::dvec3;

    fn x_edge(refiner: &Refiner) -> [Vertex; 2] {
        [DVec3::ZERO, DVec3::X].map(|position| vertex_at(&refiner.complex.surface, position))
    }

    /// The subfacet at z = 0 that has the edge along x.
    fn bottom(refiner: &Refiner) -> Triangle {
        let surface = &refiner.complex.surface;
        *surface.triangles_on(x_edge(refiner)).iter().find(|&&index| surface.facet_of(index).normal.z < -0.5).unwrap()
    }

    #[test]
    fn a_subsegment_is_split_at_its_midpoint_and_the_new_pieces_are_queued() {
        let added = added_by(&shapes::cube(), &settings(), |refiner| {
            let [a, b] = x_edge(refiner);
            assert!(refiner.split_subsegment([a, b], 0.0));
            let middle = vertex_at(&refiner.complex.surface, [0.5, 0.0, 0.0]);
            let jobs = refiner.queues.drain();
            assert!(jobs.contains(&Job::Subsegment([a, middle])) && jobs.contains(&Job::Subsegment([middle, b])));
            for triangle in refiner.complex.surface.triangles().filter(|triangle| triangle.corners.contains(&middle)) {
                assert!(jobs.contains(&Job::Subfacet(triangle.corners)));
            }
        });
        assert_eq!(added, [dvec3(0.5, 0.0, 0.0)]);
    }

    #[test]
    fn the_tolerance_and_the_guard_each_refuse_a_split() {
        let splits = |min_feature, min_radius| {
            let settings = Settings { min_feature, ..settings() };
            let of_subsegment =
                added_by(&shapes::cube(), &settings, |it| _ = it.split_subsegment(x_edge(it), min_radius));
            let of_subfacet = added_by(&shapes::cube(), &settings, |it| _ = it.split_subfacet(bottom(it), min_radius));
            [of_subsegment.len(), of_subfacet.len()]
        };
        // The radii are 0.5 and 0.707.
        assert_eq!([splits(1.0, 0.5), splits(1.1, 0.0), splits(1.5, 0.0)], [[1, 1], [0, 1], [0, 0]]);
        assert_eq!([splits(0.0, 0.6), splits(0.0, 0.8)], [[0, 1], [0, 0]]);
    }

    #[test]
    fn the_nearest_subfacet_is_split_unless_only_another_is_large_enough_for_the_proof() {
        // The radius at z = 0 is 0.53, and at y = 0 it is 0.625.
        let split = |rejected| {
            added_by(&shapes::block(dvec3(0.75, 0.75, 1.0)), &settings(), |refiner| {
                let surface = &refiner.complex.surface;
                let facing = |axis: DVec3| {
                    let mut subfacets = surface.triangles();
                    Job::Subfacet(
                        subfacets.find(|it| surface.facets[it.facet].normal.dot(axis) < -0.5).unwrap().corners,
                    )
                };
                refiner.encroached = vec![facing(DVec3::Z), facing(DVec3::Y)];
                assert!(refiner.split_encroached(rejected, 0.0));
            })[0]
        };
        assert_eq!([0.7, 0.8, 5.0].map(|rejected| split(rejected).z), [0.0, 0.5, 0.0]);
    }

    #[test]
    fn a_subfacet_is_split_at_its_circumcentre() {
        let added = added_by(&shapes::cube(), &settings(), |it| assert!(it.split_subfacet(bottom(it), 0.0)));
        assert_eq!(added, [dvec3(0.5, 0.5, 0.0)]);
    }

    #[test]
    fn a_circumcentre_that_encroaches_on_a_subsegment_gives_way_to_its_midpoint() {
        let oblong = shapes::block(dvec3(1.0, 0.5, 1.0));
        let added = added_by(&oblong, &settings(), |it| assert!(it.split_subfacet(bottom(it), 0.0)));
        assert!(added == [dvec3(0.5, 0.0, 0.0)] || added == [dvec3(0.5, 0.5, 0.0)], "{added:?}");
    }

    #[test]
    fn a_circumcentre_outside_its_facet_gives_way_to_the_subsegment_that_hides_it() {
        let obtuse = shapes::prism("obtuse".to_owned(), &[[0.0, 0.0], [1.0, 0.0], [0.25, 0.125]].map(Into::into), 1.0);
        let added = added_by(&obtuse, &settings(), |it| assert!(it.split_subfacet(bottom(it), 0.0)));
        assert_eq!(added, [dvec3(0.5, 0.0, 0.0)]);
    }

    #[test]
    fn an_encroached_subsegment_that_is_in_the_tetrahedralization_is_split_only_to_keep_it_gabriel() {
        let obtuse = shapes::prism("obtuse".to_owned(), &[[0.0, 0.0], [1.0, 0.0], [0.25, 0.125]].map(Into::into), 1.0);
        let added = |keeps_gabriel| {
            added_by(&obtuse, &Settings { keeps_gabriel, ..settings() }, |it| it.check_subsegment(x_edge(it))).len()
        };
        assert_eq!([true, false].map(added), [1, 0]);
    }

    #[test]
    fn what_is_gabriel_is_left_alone() {
        let added = added_by(&shapes::cube(), &settings(), |refiner| {
            refiner.check_subsegment(x_edge(refiner));
            refiner.check_subfacet(refiner.complex.surface.triangle(bottom(refiner)).corners);
        });
        assert_eq!(added, []);
    }
}
