//! Prepares the facets that are flat only up to rounding.
//!
//! They have no exact plane to recover, so every edge of their triangulation must become Delaunay, as a segment must.
//! Splitting edges always gets there, but the two steps here get most of the way with far fewer points.

use super::segments::{deepest_encroacher, threatened_edges};
use crate::complex::Complex;
use crate::kernel::{Triangle, Vertex};

/// Flips each missing edge whose other diagonal is there.
pub(super) fn follow_space(complex: &mut Complex) {
    // Each flip trades a missing edge for one that is there, so this ends.
    while complex.surface.folds().into_iter().filter(|&ends| complex.follow_space(ends)).count() > 0 {}
}

/// Gives the facets a vertex opposite each one that hovers close over a missing edge, so that both sides of a thin wall
/// have the same triangles. Returns the segments that this may have destroyed.
pub(super) fn mirror_hovering_vertices(complex: &mut Complex) -> Vec<[Vertex; 2]> {
    // Only the vertices of before are mirrored, or the images would chase each other into an acute crease.
    let originals = Vertex::new(complex.surface.points.len());
    let (mut suspects, mut threatened, mut star) = (complex.surface.folds(), Vec::new(), Vec::new());
    while let Some(ends @ [a, b]) = suspects.pop() {
        if !complex.surface.is_free(ends) || complex.find_edge(ends).is_some() {
            continue;
        }
        let triangle = complex.surface.triangles_on(ends)[0];
        let (number, facet) = (complex.surface.triangle(triangle).facet, complex.surface.facet_of(triangle).clone());
        let length = complex.surface.points.offset(a, b).length();
        let hovers = |vertex: Vertex, position| {
            vertex < originals && (crate::complex::FLATNESS * 4.0..0.1 * length).contains(&facet.height(position).abs())
        };
        let Some(position) =
            deepest_encroacher(complex, ends, &mut star, hovers).map(|vertex| complex.surface.points.at(vertex))
        else {
            continue;
        };
        let (surface, height) = (&mut complex.surface, facet.height(position).abs());
        let vertex = surface.add_facet_point(number, position, height / 64.0);
        let is_clear = |index: Triangle| {
            surface.triangle(index).edges().into_iter().all(|edge| {
                let [p, q] = edge.map(|end| surface.points.at(end));
                let gap = if surface.is_constrained(edge) {
                    crate::kernel::geometry::segment_distance_squared(surface.points.at(vertex), p, q)
                } else {
                    p.distance_squared(surface.points.at(vertex))
                };
                gap > height * height
            })
        };
        let place = surface
            .locate(triangle, vertex)
            .ok()
            .filter(|&place| surface.triangles_at(place).into_iter().all(is_clear));
        let Some(place) = place.filter(|_| complex.propose(vertex, a)) else {
            complex.surface.pop_point();
            continue;
        };
        threatened.extend(threatened_edges(complex));
        complex.delaunay.commit(vertex);
        let surface = &mut complex.surface;
        surface.forget_changes();
        surface.insert(place, vertex);
        suspects.push(ends);
        suspects.extend(surface.changed_triangles().iter().flat_map(|&index| surface.triangle(index).edges()));
    }
    threatened
}
