//! Finds what is in the way of a missing edge or triangle. Every decision is exact, and only where a point goes is not.

use crate::complex::Complex;
use crate::kernel::{Vertex, edges_of};
use crate::tets::{Face, Tet};
use smallvec::SmallVec;

/// The first face that an edge passes through, on its way from one end.
pub(super) struct Obstacle {
    pub triangle: [Vertex; 3],
    /// Those that have it or, if the edge passes through a side of it, that side. One of them has the end.
    pub tets: SmallVec<[Tet; 16]>,
}

/// What is next to an edge in a facet.
pub(super) enum Inward {
    /// A face of the tetrahedra that lies in the facet.
    Face([Vertex; 3]),
    Piercing(Piercing),
}

/// An edge that passes through a facet.
pub(super) struct Piercing {
    ends: [Vertex; 2],
    /// Those around the edge.
    pub tets: SmallVec<[Tet; 16]>,
}

/// Walks from tetrahedron to tetrahedron toward a vertex.
///
/// Where they are not Delaunay, a walk that tries the faces in a fixed order can go round in a circle. One that starts
/// with a face at random cannot for long (Devillers, Pion and Teillaud 2002). The sequence is the same on every run.
#[derive(Default)]
pub(super) struct Walker {
    state: u64,
}

impl Walker {
    /// A tetrahedron that holds `target`, inside or on its boundary.
    pub fn locate(&mut self, complex: &Complex, target: Vertex, start: Tet) -> Option<Tet> {
        self.walk(complex, target, start, |_| true)
    }

    /// None if the edge is there, or passes through a vertex.
    pub fn first_obstacle(&mut self, complex: &Complex, [from, to]: [Vertex; 2]) -> Option<Obstacle> {
        let (points, tets) = (&complex.surface.points, &complex.delaunay.tets);
        let is_at_start = |face: Face| tets.apex(face) != from;
        let tet = self.walk(complex, to, tets.incident_tet(from)?, is_at_start)?;
        let exit = tet.faces().find(|&face| !is_at_start(face))?;
        let triangle = tets.triangle(exit);
        let mut grazed = edges_of(triangle).into_iter().filter(|&[p, q]| points.orient3d([from, p, q], to).is_zero());
        let tets = match (grazed.next(), grazed.next()) {
            (None, _) if tets.across(exit).is_some() => [tet, tets.across(exit).tet()].into_iter().collect(),
            (Some(side), None) => tets.ring(tet, side).tets,
            _ => return None,
        };
        Some(Obstacle { triangle, tets })
    }

    /// Leaves through the faces that it `may_pass`, for as long as `target` is beyond one. None at the hull.
    fn walk(
        &mut self,
        complex: &Complex,
        target: Vertex,
        mut tet: Tet,
        may_pass: impl Fn(Face) -> bool,
    ) -> Option<Tet> {
        let (points, tets) = (&complex.surface.points, &complex.delaunay.tets);
        let mut entry = Face::NONE;
        loop {
            let first = self.next_slot();
            let leads_on = |&face: &Face| {
                face != entry && may_pass(face) && points.orient3d(tets.triangle(face), target).is_positive()
            };
            let Some(exit) = (first..first + 4).map(|slot| tet.face(slot % 4)).find(leads_on) else { return Some(tet) };
            entry = tets.across(exit);
            tet = entry.is_some().then(|| entry.tet())?;
        }
    }

    /// The two highest bits of Knuth's linear congruential sequence.
    fn next_slot(&mut self) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 62) as usize
    }
}

/// About what share of the way from `ends[0]` an edge meets the plane of a triangle.
pub(super) fn crossing_share(complex: &Complex, ends: [Vertex; 2], [a, b, c]: [Vertex; 3]) -> f64 {
    let points = &complex.surface.points;
    let normal = points.offset(a, b).cross(points.offset(a, c));
    let [before, after] = ends.map(|end| points.offset(a, end).dot(normal).abs());
    if before + after > 0.0 { before / (before + after) } else { 0.5 }
}

/// What a facet runs into from one side of its subfacet. None if that side is missing.
pub(super) fn look_inward(complex: &mut Complex, subfacet: [Vertex; 3], side @ [a, b]: [Vertex; 2]) -> Option<Inward> {
    let start = complex.find_edge(side)?;
    let (points, tets) = (&complex.surface.points, &complex.delaunay.tets);
    // A turn about the side passes the plane twice. From behind to the front, it passes the subfacet's half of it.
    let ring = tets.ring(start, side);
    let sign = |i: usize| points.orient3d(subfacet, ring.vertices[i]);
    let last_behind = (0..ring.tets.len()).find(|&i| sign(i).is_negative() && !sign(i + 1).is_negative())?;
    let ends = [ring.vertices[last_behind], ring.vertices[last_behind + 1]];
    Some(if sign(last_behind + 1).is_zero() {
        Inward::Face([a, b, ends[1]])
    } else {
        Inward::Piercing(Piercing { ends, tets: tets.ring(ring.tets[last_behind], ends).tets })
    })
}

impl Piercing {
    /// The weights of the second and the third corner for about where it meets the plane of a triangle.
    pub fn weights(&self, complex: &Complex, triangle: [Vertex; 3]) -> Option<[f64; 2]> {
        let (points, [p, q]) = (&complex.surface.points, self.ends);
        let [a, b, c] = triangle;
        let [along_b, along_c, to_p] = [b, c, p].map(|vertex| points.offset(a, vertex));
        let direction = points.offset(p, q);
        let weights = [to_p.cross(along_c), along_b.cross(to_p)]
            .map(|normal| normal.dot(direction) / along_b.cross(along_c).dot(direction));
        weights.iter().all(|weight| weight.is_finite()).then_some(weights)
    }
}
