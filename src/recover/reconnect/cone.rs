//! The one edit of reconnection: a set of tetrahedra gives way to a cone from one vertex, the *apex*.
//!
//! The apex must see every face of the cavity's boundary that it is not on. Behind a face that it does not see, the
//! cavity takes the next tetrahedron too. Positive tetrahedra on all those faces then fill the cavity exactly once.

use crate::complex::Complex;
use crate::kernel::geometry::is_flat;
use crate::kernel::{Points, Vertex, edges_of, ordered, third_corner};
use crate::tets::{EDGES, Face, Tet, Tets};
use rustc_hash::FxHashSet;

/// A cavity that has grown by so many tetrahedra is given up, which bounds the cost of a failure.
const MOST_GROWTH: usize = 256;
/// A tetrahedron of this height stays positive when its corners are rounded, with room for later edits.
const SAFE_HEIGHT: f64 = 1e-12;

/// How well the apex must see a face.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Margin {
    Safe,
    /// The new tetrahedron may be so flat that improvement has to untangle it.
    None,
}

impl Margin {
    pub const BEST_FIRST: [Self; 2] = [Self::Safe, Self::None];

    /// The triangle faces away from the apex.
    fn lets_see(self, points: &Points, apex: Vertex, triangle @ [a, b, c]: [Vertex; 3]) -> bool {
        (self == Self::None || !is_flat(points.shape([a, b, c, apex]), SAFE_HEIGHT))
            && points.orient3d(triangle, apex).is_negative()
    }
}

/// Scratch space, which lasts from one edit to the next.
#[derive(Default)]
pub(super) struct Cone {
    /// Its tetrahedra are marked.
    cavity: Vec<Tet>,
    /// The new tetrahedra, each with the apex last.
    tets: Vec<[Vertex; 4]>,
    /// The edges of their bases, lesser end first, and the corners of those, each as an edge to itself.
    base_parts: FxHashSet<[Vertex; 2]>,
    created: Vec<Tet>,
}

impl Cone {
    /// Replaces `seeds`, and what else it must. False, and no change, if that would lose a vertex, a subsegment or a
    /// subfacet.
    pub fn raise(&mut self, complex: &mut Complex, apex: Vertex, seeds: &[Tet], margin: Margin) -> bool {
        if !self.grow_cavity(complex, apex, seeds, margin) {
            return false;
        }
        self.stand_on_boundary(&complex.delaunay.tets, apex);
        let is_lossless = self.cavity.iter().all(|&tet| self.keeps_what_matters(complex, apex, tet));
        if is_lossless {
            complex.delaunay.tets.replace(&self.cavity, &self.tets, &mut self.created, |_, _| {});
        }
        is_lossless
    }

    fn grow_cavity(&mut self, complex: &mut Complex, apex: Vertex, seeds: &[Tet], margin: Margin) -> bool {
        let (surface, tets) = (&complex.surface, &mut complex.delaunay.tets);
        tets.clear_marks();
        seeds.iter().for_each(|&seed| tets.mark(seed));
        seeds.clone_into(&mut self.cavity);
        let mut next = 0;
        while let Some(&tet) = self.cavity.get(next) {
            next += 1;
            for face in tet.faces() {
                let (triangle, beyond) = (tets.triangle(face), tets.across(face));
                if is_inner(tets, face) || triangle.contains(&apex) || margin.lets_see(&surface.points, apex, triangle)
                {
                    continue;
                }
                let is_too_large = self.cavity.len() > seeds.len() + MOST_GROWTH;
                if beyond.is_none() || is_too_large || surface.find_triangle(triangle).is_some() {
                    return false;
                }
                tets.mark(beyond.tet());
                self.cavity.push(beyond.tet());
            }
        }
        true
    }

    fn stand_on_boundary(&mut self, tets: &Tets, apex: Vertex) {
        self.tets.clear();
        self.base_parts.clear();
        let boundary = self.cavity.iter().flat_map(|tet| tet.faces()).filter(|&face| !is_inner(tets, face));
        for base @ [a, b, c] in boundary.map(|face| tets.triangle(face)).filter(|base| !base.contains(&apex)) {
            self.tets.push([a, c, b, apex]);
            self.base_parts.extend(edges_of(base).map(ordered).into_iter().chain(base.map(|corner| [corner; 2])));
        }
    }

    /// Whether the cone has the corners of a tetrahedron of the cavity, and the subsegments and subfacets among its
    /// parts.
    fn keeps_what_matters(&self, complex: &Complex, apex: Vertex, tet: Tet) -> bool {
        let (surface, tets) = (&complex.surface, &complex.delaunay.tets);
        let corners = tets.corners(tet);
        let is_in_base = |ends: [Vertex; 2]| self.base_parts.contains(&ordered(ends));
        let keeps_edge = |ends: [Vertex; 2]| ends.contains(&apex) || is_in_base(ends) || !surface.is_constrained(ends);
        let keeps_face = |triangle: [Vertex; 3]| {
            let is_side = |&ends: &[Vertex; 2]| third_corner(triangle, ends) == apex && is_in_base(ends);
            edges_of(triangle).iter().any(is_side) || surface.find_triangle(triangle).is_none()
        };
        corners.iter().all(|&corner| corner == apex || is_in_base([corner; 2]))
            && EDGES.iter().all(|&[i, j, ..]| keeps_edge([corners[i], corners[j]]))
            && tet.faces().filter(|&face| is_inner(tets, face)).all(|face| keeps_face(tets.triangle(face)))
    }
}

/// Whether a face of the cavity has the cavity on its other side too.
fn is_inner(tets: &Tets, face: Face) -> bool {
    tets.across(face).is_some() && tets.is_marked(tets.across(face).tet())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recover::tests::{bottom_of, pierced_cube};
    use crate::testing::complexes::vertex_at;
    use glam::DVec3;

    #[test]
    fn a_cone_from_a_corner_removes_the_edge_through_a_side_and_brings_the_side() {
        let mut complex = pierced_cube();
        let piercing = [0.125, -0.125].map(|z| vertex_at(&complex.surface, [0.5, 0.5, z]));
        let start = complex.find_edge(piercing).unwrap();
        let ring = complex.delaunay.tets.ring(start, piercing);
        let [first, second] = bottom_of(&complex).map(|triangle| complex.surface.triangle(triangle).corners);
        let apex = first.into_iter().find(|corner| second.contains(corner)).unwrap();
        assert!(Cone::default().raise(&mut complex, apex, &ring.tets, Margin::Safe));
        complex.delaunay.validate(&complex.surface.points, |_| true).unwrap();
        assert!(complex.find_edge(piercing).is_none());
        assert!(complex.find_face(first).is_some() && complex.find_face(second).is_some());
    }

    #[test]
    fn a_cone_that_would_lose_a_vertex_changes_nothing() {
        let mut complex = pierced_cube();
        let [apex, inner] = [DVec3::ZERO, DVec3::new(0.5, 0.5, 0.125)].map(|at| vertex_at(&complex.surface, at));
        let mut star = Vec::new();
        complex.delaunay.tets.star(inner, &mut star);
        assert!(!Cone::default().raise(&mut complex, apex, &star, Margin::None));
        assert!(star.iter().all(|&tet| complex.delaunay.tets.exists(tet)));
    }
}
