//! Splits encroached subsegments and subfacets.

use super::Refiner;
use super::queues::Job;
use crate::complex::{Carrier, Complex, Place, State};
use crate::kernel::geometry::circle_centre;
use crate::kernel::{FacetId, Points, Triangle, Vertex, ordered, rotated};
use crate::tets::{EDGES, FACES};

/// How far a point may move to get short parameters, relative to the radius of its sphere.
pub(super) const SLACK: f64 = 1e-5;

/// A vertex that is inside a sphere by less than this share of the radius squared is on it, but for rounding.
/// Splitting for those would never end on a rotated grid.
const MARGIN: f64 = 1e-4;

fn encroaches_on_segment(points: &Points, [a, b]: [Vertex; 2], vertex: Vertex) -> bool {
    let (u, v) = (points.at(a) - points.at(vertex), points.at(b) - points.at(vertex));
    u.dot(v) < -MARGIN * (u - v).length_squared() && points.dot_sign(vertex, a, b).is_negative()
}

fn encroaches_on_triangle(points: &Points, corners @ [a, b, c]: [Vertex; 3], vertex: Vertex) -> bool {
    let origin = points.at(a);
    let (centre, reach) = (circle_centre(points.at(b) - origin, points.at(c) - origin), points.at(vertex) - origin);
    reach.length_squared() * (1.0 + MARGIN) < 2.0 * reach.dot(centre)
        && points.in_diametral_sphere(corners, vertex).is_positive()
}

impl Refiner<'_> {
    pub(super) fn active_triangle(&self, corners: [Vertex; 3]) -> Option<Triangle> {
        let surface = &self.complex.surface;
        surface.find_triangle(corners).filter(|&index| surface.triangle(index).state == State::Active)
    }

    pub(super) fn check_segment(&mut self, ends @ [a, b]: [Vertex; 2]) {
        if !self.complex.surface.is_constrained(ends) {
            return;
        }
        let is_clear = self.complex.find_edge(ends).is_some_and(|tet| {
            let ring = self.complex.delaunay.tets.ring(tet, ends);
            !ring.vertices[1..].iter().any(|&vertex| encroaches_on_segment(&self.complex.surface.points, ends, vertex))
        });
        if !is_clear
            && !self.queues.postpones(Job::Segment(ends), self.complex.surface.points.offset(a, b).length() / 2.0)
        {
            self.split_segment(ends, 0.0);
        }
    }

    /// Whether a subfacet is in the tetrahedralization, and nothing encroaches on it.
    pub(super) fn is_gabriel(&mut self, index: Triangle) -> bool {
        let corners = self.complex.surface.triangle(index).corners;
        let Some(face) = self.complex.find_face(corners) else { return false };
        let Complex { surface, delaunay, .. } = &*self.complex;
        let sides = [face, delaunay.tets.across(face)].into_iter().filter(|&side| side.is_some());
        !sides.map(|side| delaunay.tets.apex(side)).any(|apex| encroaches_on_triangle(&surface.points, corners, apex))
    }

    pub(super) fn check_triangle(&mut self, corners @ [a, b, c]: [Vertex; 3]) {
        let Some(index) = self.active_triangle(corners) else { return };
        if self.is_gabriel(index) {
            return;
        }
        if !self.complex.surface.facet_of(index).is_planar
            && [[a, b], [b, c], [c, a]].into_iter().any(|ends| self.complex.follow_space(ends))
        {
            return self.queue_touched();
        }
        let points = &self.complex.surface.points;
        let radius = circle_centre(points.offset(a, b), points.offset(a, c)).length();
        if !self.queues.postpones(Job::Triangle(corners), radius) {
            if self.split_triangle(index, 0.0) {
                self.queues.push(Job::Triangle(corners))
            } else {
                self.given_up.push(Job::Triangle(corners))
            }
        }
    }

    /// Splits one of the things that a refused point encroached on, a subsegment if there is one.
    /// No split makes an edge shorter than `guard`. False if none could be split.
    pub(super) fn split_encroached(&mut self, guard: f64) -> bool {
        let mut jobs = std::mem::take(&mut self.encroached);
        jobs.sort_by_key(|job| !matches!(job, Job::Segment(_)));
        jobs.into_iter().any(|job| match job {
            Job::Segment(ends) => self.split_segment(ends, guard),
            Job::Triangle(corners) => {
                self.active_triangle(corners).is_some_and(|index| self.split_triangle(index, guard))
            }
            Job::Tet(_) => false,
        })
    }

    fn split_segment(&mut self, ends @ [a, b]: [Vertex; 2], guard: f64) -> bool {
        if self.complex.surface.points.offset(a, b).length() < self.settings.min_feature.max(2.0 * guard) {
            return false;
        }
        let vertex = self.complex.surface.add_edge_point(ends, 0.5, 0.0);
        if !self.complex.propose(vertex, a) {
            self.complex.surface.pop_point();
            return false;
        }
        self.find_encroached(vertex);
        self.encroached.extend([Job::Segment([a, vertex]), Job::Segment([vertex, b])]);
        self.commit(vertex, Some(Place::Edge(ends)), false);
        true
    }

    /// Inserts a subfacet's circumcentre, or splits a subsegment that this would encroach on.
    fn split_triangle(&mut self, index: Triangle, guard: f64) -> bool {
        let surface = &mut self.complex.surface;
        let triangle = surface.triangle(index);
        let [a, b, c] = triangle.corners;
        let centre = circle_centre(surface.points.offset(a, b), surface.points.offset(a, c));
        let radius = centre.length().min(self.complex.diagonal);
        if radius < guard.max(self.settings.min_feature / 2.0) || !centre.is_finite() {
            return false;
        }
        let vertex = surface.add_facet_point(triangle.facet, surface.points.at(a) + centre, SLACK * radius);
        self.encroached.clear();
        match surface.locate(index, vertex) {
            Err(obstacle) => self.encroached.extend(obstacle.map(Job::Segment)),
            Ok(place) if self.complex.propose(vertex, a) => {
                self.find_encroached(vertex);
                if !self.encroached.iter().any(|job| matches!(job, Job::Segment(_))) {
                    self.commit(vertex, Some(place), false);
                    return true;
                }
                self.encroached.retain(|job| matches!(job, Job::Segment(_)));
            }
            Ok(_) => {}
        }
        self.complex.surface.pop_point();
        self.split_encroached(guard)
    }

    /// Lists what the proposed vertex encroaches on. Whatever was clear before is a part of its cavity.
    pub(super) fn find_encroached(&mut self, vertex: Vertex) {
        self.encroached.clear();
        let Complex { surface, delaunay, .. } = &*self.complex;
        let own_facet = match surface.carriers[vertex] {
            Carrier::Facet(facet) => facet,
            _ => FacetId::NONE,
        };
        let mut note = |job| {
            if !self.encroached.contains(&job) {
                self.encroached.push(job);
            }
        };
        for &tet in &delaunay.cavity {
            let corners = delaunay.tets.corners(tet);
            let on_surface = corners.map(|corner| surface.carriers[corner] != Carrier::Space);
            let ([a, b, c, d], position) = (surface.points.shape(corners), surface.points.at(vertex));
            let reach = [a - position, b - position, c - position, d - position];
            for [i, j, ..] in EDGES {
                let ends = [corners[i], corners[j]];
                if on_surface[i]
                    && on_surface[j]
                    && reach[i].dot(reach[j]) < 0.0
                    && surface.is_active_border(ends)
                    && encroaches_on_segment(&surface.points, ends, vertex)
                {
                    note(Job::Segment(ordered(ends)));
                }
            }
            for (face, [i, j, k]) in tet.faces().zip(FACES) {
                // A face inside the cavity comes up twice.
                let other = delaunay.tets.across(face);
                let is_repeat = other < face && delaunay.tets.is_marked(other.tet());
                if on_surface[i]
                    && on_surface[j]
                    && on_surface[k]
                    && !is_repeat
                    && let Some(triangle) =
                        surface.find_triangle([corners[i], corners[j], corners[k]]).map(|index| surface.triangle(index))
                    && triangle.state == State::Active
                    && triangle.facet != own_facet
                    && encroaches_on_triangle(&surface.points, triangle.corners, vertex)
                {
                    note(Job::Triangle(rotated(triangle.corners)));
                }
            }
        }
    }
}
