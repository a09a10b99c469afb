//! The cavity of a missing part of a facet: the tetrahedra that cross it, as two polyhedra to be tetrahedralized anew.
//!
//! A face or a tetrahedron *crosses* the facet's plane if it has a vertex strictly on each side. The edges around the
//! missing part are in the tetrahedralization, so no face passes through them. A search that starts inside them and
//! steps only through crossing faces therefore stays inside them, and needs no test but that against the plane.
//!
//! A face of the cavity that does not cross is on the cavity boundary of its side. That holds even for a face between
//! two tetrahedra of the cavity, which is then listed once facing each way. It stays in the constrained Delaunay
//! tetrahedralization, because a new constraint only hides vertices.

use super::polyhedron::Polyhedron;
use crate::kernel::{Points, Sign, Vertex};
use crate::tets::{Tet, Tets};
use rustc_hash::FxHashMap;

pub(super) struct Cavity {
    pub tets: Vec<Tet>,
    /// The half that the facet's normal points into.
    pub in_front: Polyhedron,
    pub behind: Polyhedron,
}

impl Cavity {
    /// The cavity of the `missing` subfacets, which are in one plane, from a `first` tetrahedron that crosses them.
    /// Returns nothing if it reaches the hull of the tetrahedralization, which means that the surface crosses itself.
    pub fn grow(points: &Points, tets: &mut Tets, missing: &[[Vertex; 3]], first: Tet) -> Option<Self> {
        let plane = missing[0];
        // A vertex comes up many times, and one that is in the plane needs exact arithmetic, so sides are remembered.
        let mut sides: FxHashMap<Vertex, Sign> = plane.into_iter().map(|corner| (corner, Sign::Zero)).collect();
        let mut side_of = |vertex| *sides.entry(vertex).or_insert_with(|| points.orient3d(plane, vertex));

        let mut cavity = Self { tets: vec![first], in_front: Polyhedron::default(), behind: Polyhedron::default() };
        tets.clear_marks();
        tets.mark(first);
        let mut next = 0;
        while let Some(&tet) = cavity.tets.get(next) {
            next += 1;
            for face in tet.faces() {
                let [a, b, c] = tets.triangle(face);
                let signs = [a, b, c].map(&mut side_of);
                if !signs.contains(&Sign::Negative) {
                    cavity.in_front.boundary.push([a, c, b]);
                } else if !signs.contains(&Sign::Positive) {
                    cavity.behind.boundary.push([a, c, b]);
                } else {
                    let other = tets.across(face);
                    if other.is_none() {
                        return None;
                    }
                    if !tets.is_marked(other.tet()) {
                        tets.mark(other.tet());
                        cavity.tets.push(other.tet());
                    }
                }
            }
        }

        cavity.close_halves(missing);
        cavity.share_out_vertices(sides);
        Some(cavity)
    }

    /// Adds the missing subfacets to the boundary of both halves, facing into each.
    fn close_halves(&mut self, missing: &[[Vertex; 3]]) {
        self.in_front.boundary.extend(missing);
        self.behind.boundary.extend(missing.iter().map(|&[a, b, c]| [a, c, b]));
    }

    /// Gives each half its vertices. One that hovers just over the facet may have had only faces that cross it. It is
    /// then on no face of the boundary, and would be lost.
    fn share_out_vertices(&mut self, sides: FxHashMap<Vertex, Sign>) {
        for (vertex, side) in sides {
            match side {
                Sign::Positive => self.in_front.vertices.push(vertex),
                Sign::Negative => self.behind.vertices.push(vertex),
                Sign::Zero => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Point, edges_of};
    use crate::recover::tests::{bottom_of, pierced_cube};
    use crate::testing::complexes::{signed_volume, vertex_at};
    use glam::DVec3;

    #[test]
    fn the_cavity_around_a_piercing_edge_is_two_closed_pyramids() {
        let mut complex = pierced_cube();
        let missing = bottom_of(&complex).map(|triangle| complex.surface.triangle(triangle).corners);
        let [above, below] = [0.125, -0.125].map(|z| vertex_at(&complex.surface, [0.5, 0.5, z]));
        let first = complex.find_edge([above, below]).unwrap();
        let points = &complex.surface.points;
        let cavity = Cavity::grow(points, &mut complex.delaunay.tets, &missing, first).unwrap();

        assert_eq!(cavity.tets.len(), 4);
        // The bottom of the cube faces down.
        for (half, tip) in [(cavity.in_front, below), (cavity.behind, above)] {
            assert_eq!((half.boundary.len(), half.vertices), (6, vec![tip]));
            let edges: Vec<_> = half.boundary.iter().copied().flat_map(edges_of).collect();
            assert!(edges.iter().all(|&[a, b]| edges.contains(&[b, a])));
            let cone =
                |&[a, b, c]: &[Vertex; 3]| signed_volume([points.at(a), points.at(b), points.at(c), DVec3::ZERO]);
            assert!((half.boundary.iter().map(cone).sum::<f64>() - 0.125 / 3.0).abs() < 1e-15);
        }
    }

    #[test]
    fn a_plane_that_no_edges_fence_in_has_no_cavity() {
        let mut complex = pierced_cube();
        let [above, below] = [0.125, -0.125].map(|z| vertex_at(&complex.surface, [0.5, 0.5, z]));
        let first = complex.find_edge([above, below]).unwrap();
        let points = &mut complex.surface.points;
        let plane = [DVec3::ZERO, DVec3::X, DVec3::Y].map(|at| points.push(Point::Explicit(at.with_z(0.0625))));
        assert!(Cavity::grow(points, &mut complex.delaunay.tets, &[plane], first).is_none());
    }
}
