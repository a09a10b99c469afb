//! Encroachment: whether a vertex is too close to a subsegment or a subfacet (§2.2).
//!
//! A vertex *encroaches* on one if it is inside its diametral sphere, the smallest sphere through its corners. One that
//! nothing encroaches on is called *Gabriel*. It is in the Delaunay tetrahedralization, and it keeps the circumcentres
//! of the tetrahedra on each side from crossing to the other.
//!
//! In a Delaunay tetrahedralization both questions are local. If any vertex encroaches on an edge or a face, then a
//! corner of one of its tetrahedra does. And if a new vertex encroaches on one that was Gabriel, then one of its
//! tetrahedra is in the new vertex's cavity.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::queues::Job;
use crate::complex::{Carrier, Complex, State};
use crate::kernel::geometry::circle_centre;
use crate::kernel::{FacetId, Points, Triangle, Vertex, ordered, rotated};
use crate::tets::{EDGES, FACES, Tet};
use glam::DVec3;

/// A vertex that is inside a sphere by less than about this share of its size squared is on it, but for rounding.
/// Splitting for those would never end on a rotated grid.
const MARGIN: f64 = 1e-4;

/// Whether the vertex encroaches by the margin. The exact test has the last word, for where rounding is larger still.
fn encroaches_on_subsegment(points: &Points, [a, b]: [Vertex; 2], vertex: Vertex) -> bool {
    let [u, v] = [points.at(a) - points.at(vertex), points.at(b) - points.at(vertex)];
    let is_clearly_inside = u.dot(v) < -MARGIN * (u - v).length_squared();
    is_clearly_inside && points.dot_sign(vertex, a, b).is_negative()
}

/// As [`encroaches_on_subsegment`].
fn encroaches_on_subfacet(points: &Points, corners: [Vertex; 3], vertex: Vertex) -> bool {
    is_clearly_in_diametral_sphere(corners.map(|corner| points.at(corner)), points.at(vertex))
        && points.in_diametral_sphere(corners, vertex).is_positive()
}

#[inline]
pub(super) fn is_clearly_in_diametral_sphere([a, b, c]: [DVec3; 3], point: DVec3) -> bool {
    // The sphere passes through a, so |offset − centre|² < |centre|² comes down to this.
    let offset = point - a;
    offset.length_squared() * (1.0 + MARGIN) < 2.0 * offset.dot(circle_centre(b - a, c - a))
}

/// Whether a subsegment is in the tetrahedralization, and nothing encroaches on it.
pub(super) fn is_gabriel_subsegment(complex: &mut Complex, ends: [Vertex; 2]) -> bool {
    let Some(tet) = complex.find_edge(ends) else { return false };
    let ring = complex.delaunay.tets.ring(tet, ends);
    // The ring is closed, so its first vertex is also its last.
    !ring.vertices[1..].iter().any(|&vertex| encroaches_on_subsegment(&complex.surface.points, ends, vertex))
}

/// Whether a subfacet is in the tetrahedralization, and nothing encroaches on it.
pub(super) fn is_gabriel_subfacet(complex: &mut Complex, subfacet: Triangle) -> bool {
    let corners = complex.surface.triangle(subfacet).corners;
    let Some(face) = complex.find_face(corners) else { return false };
    let tets = &complex.delaunay.tets;
    let mut apexes = [face, tets.across(face)].into_iter().filter(|side| side.is_some()).map(|side| tets.apex(side));
    !apexes.any(|apex| encroaches_on_subfacet(&complex.surface.points, corners, apex))
}

/// The first active subfacet that a walk from `tet` to `vertex`, which is in its sphere, would pass through.
///
/// The vertex is in the spheres of all tetrahedra on the way, so it would destroy that subfacet. This is far cheaper
/// than its cavity, which can be most of the space around the solid.
pub(super) fn subfacet_on_the_way(complex: &Complex, mut tet: Tet, vertex: Vertex) -> Option<[Vertex; 3]> {
    let (surface, tets) = (&complex.surface, &complex.delaunay.tets);
    loop {
        let exit = tet.faces().find(|&face| surface.points.orient3d(tets.triangle(face), vertex).is_positive())?;
        if surface.state_of(tets.triangle(exit)) == Some(State::Active) {
            return Some(tets.triangle(exit));
        }
        tet = Some(tets.across(exit)).filter(|face| face.is_some())?.tet();
    }
}

/// Sets `found` to the active subsegments and subfacets in the cavity of the proposed `vertex` that it encroaches on.
/// Unless the surface is kept Gabriel, a vertex can destroy a subfacet without that, and so those count too.
///
/// This runs for every vertex, and few edges or faces of a cavity are on the surface. So the cheap tests come before
/// the look-ups in the surface.
pub(super) fn find_encroached(complex: &Complex, vertex: Vertex, keeps_gabriel: bool, found: &mut Vec<Job>) {
    found.clear();
    let mut search = Search { complex, vertex, keeps_gabriel, found };
    for &tet in &complex.delaunay.cavity {
        let corners = complex.delaunay.tets.corners(tet);
        let is_on_surface = corners.map(|corner| complex.surface.carriers[corner] != Carrier::Space);
        search.check_edges(corners, is_on_surface);
        search.check_faces(tet, corners, is_on_surface);
    }
}

struct Search<'a> {
    complex: &'a Complex,
    vertex: Vertex,
    keeps_gabriel: bool,
    found: &'a mut Vec<Job>,
}

impl Search<'_> {
    #[inline]
    fn check_edges(&mut self, corners: [Vertex; 4], is_on_surface: [bool; 4]) {
        let surface = &self.complex.surface;
        let [a, b, c, d] = surface.points.shape(corners);
        let position = surface.points.at(self.vertex);
        let to_corner = [a - position, b - position, c - position, d - position];
        for [i, j, ..] in EDGES {
            let ends = [corners[i], corners[j]];
            let is_candidate = is_on_surface[i] && is_on_surface[j] && to_corner[i].dot(to_corner[j]) < 0.0;
            if is_candidate
                && surface.is_active_border(ends)
                && encroaches_on_subsegment(&surface.points, ends, self.vertex)
            {
                self.note(Job::Subsegment(ordered(ends)));
            }
        }
    }

    #[inline]
    fn check_faces(&mut self, tet: Tet, corners: [Vertex; 4], is_on_surface: [bool; 4]) {
        let Complex { surface, delaunay, .. } = self.complex;
        for (face, [i, j, k]) in tet.faces().zip(FACES) {
            if !(is_on_surface[i] && is_on_surface[j] && is_on_surface[k]) {
                continue;
            }
            // A face inside the cavity comes up twice.
            let other = delaunay.tets.across(face);
            let is_destroyed = other.is_some() && delaunay.tets.is_marked(other.tet());
            if is_destroyed && other < face {
                continue;
            }
            let Some(index) = surface.find_triangle([corners[i], corners[j], corners[k]]) else { continue };
            let subfacet = surface.triangle(index);
            if subfacet.state == State::Active
                && !self.is_on_facet(subfacet.facet)
                && (is_destroyed && !self.keeps_gabriel
                    || encroaches_on_subfacet(&surface.points, subfacet.corners, self.vertex))
            {
                self.note(Job::Subfacet(rotated(subfacet.corners)));
            }
        }
    }

    /// The subfacets of its own facet do not count. The vertex replaces those that it encroaches on.
    fn is_on_facet(&self, facet: FacetId) -> bool {
        self.complex.surface.carriers[self.vertex] == Carrier::Facet(facet)
    }

    fn note(&mut self, job: Job) {
        if !self.found.contains(&job) {
            self.found.push(job);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Point;
    use crate::testing::complexes::{complex_of, surface_of, vertex_at};
    use crate::testing::{grid_point, grid_points, seeded, shapes};
    use glam::{DVec3, dvec3};
    use proptest::prelude::*;

    /// The subsegments and subfacets that a vertex encroaches on, by testing all.
    fn all_encroached_by(complex: &Complex, vertex: Vertex) -> Vec<Job> {
        let surface = &complex.surface;
        let edges = surface.edges().map(|(ends, _)| ordered(ends)).filter(|&ends| surface.is_constrained(ends));
        let subsegments = edges.filter(|&ends| encroaches_on_subsegment(&surface.points, ends, vertex));
        let triangles = surface.triangles().map(|triangle| rotated(triangle.corners));
        let subfacets = triangles.filter(|&corners| encroaches_on_subfacet(&surface.points, corners, vertex));
        subsegments.map(Job::Subsegment).chain(subfacets.map(Job::Subfacet)).collect()
    }

    fn propose(complex: &mut Complex, position: DVec3, carrier: Carrier) -> (Vertex, Vec<Job>) {
        let vertex = complex.surface.add_point(Point::Explicit(position), carrier);
        assert!(complex.propose(vertex, Vertex(0)));
        let mut found = Vec::new();
        find_encroached(complex, vertex, true, &mut found);
        (vertex, found)
    }

    #[test]
    fn a_vertex_must_be_inside_the_sphere_by_more_than_rounding() {
        // The unit sphere is diametral for both.
        let encroaches = |z: f64| {
            let points = Points::explicit([DVec3::X, -DVec3::X, DVec3::Y, z * DVec3::Z]);
            let [a, b, c, vertex] = [0, 1, 2, 3].map(Vertex);
            [encroaches_on_subsegment(&points, [a, b], vertex), encroaches_on_subfacet(&points, [a, b, c], vertex)]
        };
        assert_eq!([0.0, 0.999, -0.999].map(encroaches), [[true; 2]; 3]);
        assert_eq!([0.999_999, 1.0, 1.001].map(encroaches), [[false; 2]; 3]);
    }

    #[test]
    fn a_vertex_on_a_facet_does_not_encroach_on_that_facet_or_on_a_filtered_one() {
        let position = dvec3(0.5, 0.5, 0.0);
        let mut complex = complex_of(surface_of(&shapes::cube()), &[]);
        let (_, found) = propose(&mut complex, position, Carrier::Space);
        let [Job::Subfacet(corners), Job::Subfacet(_)] = found[..] else { panic!("{found:?}") };
        let bottom = complex.surface.find_triangle(corners).unwrap();

        let carrier = Carrier::Facet(complex.surface.triangle(bottom).facet);
        assert_eq!(propose(&mut complex, position, carrier).1, []);
        complex.surface.flood(bottom, State::Filtered);
        assert_eq!(propose(&mut complex, position, Carrier::Space).1, []);
    }

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn the_cavity_has_all_that_a_new_vertex_encroaches_on(point in grid_point(6)) {
            let mut complex = complex_of(surface_of(&shapes::cube()), &[]);
            let (vertex, found) = propose(&mut complex, point / 4.0 - 0.125, Carrier::Space);
            let expected = all_encroached_by(&complex, vertex);
            prop_assert!(found.len() == expected.len() && expected.iter().all(|job| found.contains(job)));
        }

        #[test]
        fn the_neighbours_show_whether_any_vertex_encroaches(grid in grid_points(6, 1..4)) {
            let crowd: Vec<_> = grid.iter().map(|&point| point / 4.0 - 0.125).collect();
            let mut complex = complex_of(surface_of(&shapes::cube()), &crowd);
            let vertices = crowd.iter().map(|&position| vertex_at(&complex.surface, position));
            let encroached: Vec<_> = vertices.flat_map(|vertex| all_encroached_by(&complex, vertex)).collect();

            for subfacet in Triangle::range(complex.surface.triangle_count()) {
                let triangle = complex.surface.triangle(subfacet);
                let is_encroached = encroached.contains(&Job::Subfacet(rotated(triangle.corners)));
                prop_assert_eq!(is_gabriel_subfacet(&mut complex, subfacet), !is_encroached);
                for ends in triangle.edges() {
                    if complex.surface.is_constrained(ends) {
                        let is_encroached = encroached.contains(&Job::Subsegment(ordered(ends)));
                        prop_assert_eq!(is_gabriel_subsegment(&mut complex, ends), !is_encroached);
                    }
                }
            }
        }
    }
}
