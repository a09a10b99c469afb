//! Recovery by reconnection, for surfaces with very many edges that are far from Delaunay.
//!
//! A CAD export has walls of long needles side by side. To make one of those edges Delaunay, a Steiner point needs a
//! twin on each of its neighbours, so *n* edges can take *n*² points. Here the tetrahedralization gives up being
//! Delaunay instead. What is in the way of an edge or a triangle is [removed](cone) by connecting the tetrahedra there
//! anew, and only where that cannot be done does the surface get a point. Improvement then mends the shapes.
//!
//! ```text
//!         p                p
//!       / | \            /   \         a b is missing, and p q is the first thing in its way. The tetrahedra at p q
//!      a  |  b    →     a-----b        give way to a cone from a. All new edges start at a, so none is in the way.
//!       \ | /            \   /
//!         q                q
//! ```
//!
//! # Why it ends
//!
//! No edit destroys a subsegment or a subfacet that is there. The segments come first, each to its end before the next.
//! Every cone for a segment has its apex on it, so no new face is in its way, and at least one old one has gone. A
//! Steiner point leaves fewer on either side of it.
//!
//! Then come the facets, likewise. Every cone for a facet has its apex in it, so no new edge passes through it, and one
//! old one has gone. Where none is left, the tetrahedra have faces that cover the facet, and it takes those as its
//! subfacets. So the edges that a Steiner point makes in a facet never need points of their own.
//!
//! A Steiner point is exactly on the surface, but only near the crossing that it is for. If that is not near enough,
//! recovery fails, and the caller can try the way that has a full proof.
//!
//! The edit is the cavity operator of Loseille and Löhner 2013, "Cavity-based operators for mesh adaptation". The
//! points at crossings are those of Weatherill and Hassan 1994.

mod cone;
mod obstacles;

use super::segments::has_too_many_bits;
use crate::api::{Error, Options, Result, Stage};
use crate::complex::{Carrier, Complex, Place};
use crate::kernel::{FacetId, Point, Triangle, Vertex, edges_of};
use crate::tets::Tet;
use cone::{Cone, Margin};
use obstacles::{Inward, Piercing, Walker, crossing_share, look_inward};
use std::collections::VecDeque;

/// How many edges or triangles pass between two reports of progress, at which the user can cancel.
const CHECKPOINT_INTERVAL: usize = 4096;

/// Makes every subsegment and subfacet part of the tetrahedralization. Its folds must be frozen.
/// Fails if the complex would have more than `max_points` points.
pub(super) fn recover(complex: &mut Complex, max_points: usize, options: &Options) -> Result<()> {
    complex.surface.forget_changes();
    let edges = complex.surface.constrained_edges().into();
    let triangles = Triangle::range(complex.surface.triangle_count()).collect();
    let mut recovery = Recovery { complex, edges, triangles, cone: Cone::default(), walker: Walker::default() };
    for turn in 0.. {
        if turn % CHECKPOINT_INTERVAL == 0 {
            options.checkpoint(Stage::Cdt, recovery.complex.delaunay.tets.len())?;
        }
        let (has_advanced, corner) = if let Some(ends) = recovery.edges.pop_front() {
            (recovery.advance_edge(ends), ends[0])
        } else if let Some(triangle) = recovery.triangles.pop_front() {
            (recovery.advance_triangle(triangle), recovery.complex.surface.triangle(triangle).corners[0])
        } else {
            break;
        };
        let points = &recovery.complex.surface.points;
        if !has_advanced || points.len() > max_points {
            return Err(Error::limit("the surface could not be kept with few points").at(points.at(corner)));
        }
    }
    Ok(())
}

struct Recovery<'a> {
    complex: &'a mut Complex,
    /// Those that may be missing. What an edit leaves to do goes to the front.
    edges: VecDeque<[Vertex; 2]>,
    triangles: VecDeque<Triangle>,
    cone: Cone,
    walker: Walker,
}

impl Recovery<'_> {
    /// If a subsegment is missing, takes one step toward it, and queues what is left to do. False if there is no such
    /// step.
    fn advance_edge(&mut self, ends @ [a, b]: [Vertex; 2]) -> bool {
        if self.complex.find_edge(ends).is_some() {
            return true;
        }
        let Some(from_a) = self.walker.first_obstacle(self.complex, [a, b]) else { return false };
        let Some(from_b) = self.walker.first_obstacle(self.complex, [b, a]) else { return false };
        // Halfway between the first and the last obstacle, a point has fewer on either side.
        let [first, last] = [&from_a, &from_b].map(|obstacle| crossing_share(self.complex, ends, obstacle.triangle));
        Margin::BEST_FIRST.into_iter().any(|margin| {
            let mut ways = [(a, &from_a), (b, &from_b)].into_iter();
            if ways.any(|(end, obstacle)| self.cone.raise(self.complex, end, &obstacle.tets, margin)) {
                self.edges.push_front(ends);
                return true;
            }
            self.split_edge(ends, first.midpoint(last), from_a.tets[0], margin)
        })
    }

    /// The same for a subfacet. All subsegments must be there.
    fn advance_triangle(&mut self, triangle: Triangle) -> bool {
        let subfacet = self.complex.surface.triangle(triangle);
        if self.complex.find_face(subfacet.corners).is_some() {
            return true;
        }
        let mut piercings = Vec::new();
        for side in subfacet.edges() {
            match look_inward(self.complex, subfacet.corners, side) {
                Some(Inward::Face(corners)) => return self.adopt(subfacet.facet, corners),
                Some(Inward::Piercing(piercing)) => piercings.push(piercing),
                None => {}
            }
        }
        if piercings.is_empty() {
            // None of its sides is there yet. Its neighbours will bring one.
            self.triangles.push_back(triangle);
            return true;
        }
        self.triangles.push_front(triangle);
        Margin::BEST_FIRST.into_iter().any(|margin| {
            let mut ways = piercings.iter().flat_map(|piercing| subfacet.corners.map(|apex| (apex, &piercing.tets)));
            ways.any(|(apex, tets)| self.cone.raise(self.complex, apex, tets, margin))
                || piercings.iter().any(|piercing| self.split_facet(triangle, piercing, margin))
        })
    }

    /// Makes a face of the tetrahedra that lies in a facet one of its subfacets, for good.
    fn adopt(&mut self, facet: FacetId, face: [Vertex; 3]) -> bool {
        let surface = &mut self.complex.surface;
        // Where bodies touch at a vertex, the surface finds only some of its triangles, so both ends are tried.
        let is_adopted = edges_of(face).into_iter().all(|[a, b]| {
            surface.is_constrained([a, b]) || surface.insert_seam(facet, [a, b]) || surface.insert_seam(facet, [b, a])
        });
        let neighbours = edges_of(face).into_iter().flat_map(|side| surface.triangles_on(side));
        let in_facet = neighbours.filter(|&&neighbour| surface.triangle(neighbour).facet == facet);
        let next: Vec<_> = in_facet.copied().collect();
        self.queue_changed_triangles();
        next.into_iter().for_each(|triangle| self.triangles.push_front(triangle));
        is_adopted && self.complex.surface.find_triangle(face).is_some()
    }

    /// `t` is the share of the way from `ends[0]`, and `near` any tetrahedron.
    fn split_edge(&mut self, ends: [Vertex; 2], t: f64, near: Tet, margin: Margin) -> bool {
        if !(t > 0.0 && t < 1.0) {
            return false;
        }
        let vertex = self.complex.surface.add_edge_point(ends, t, 0.0);
        let home = self.walker.locate(self.complex, vertex, near);
        let is_split = self.insert(Place::Edge(ends), vertex, home.as_slice(), margin);
        if is_split {
            ends.into_iter().for_each(|end| self.edges.push_front([end, vertex]));
        }
        is_split
    }

    /// Puts a point where an edge passes through the facet of `near`.
    fn split_facet(&mut self, near: Triangle, piercing: &Piercing, margin: Margin) -> bool {
        let subfacet = self.complex.surface.triangle(near);
        let Some([u, v]) = piercing.weights(self.complex, subfacet.corners) else { return false };
        let surface = &mut self.complex.surface;
        let point = Point::OnTriangle { corners: subfacet.corners, u, v };
        let vertex = surface.add_point(point, Carrier::Facet(subfacet.facet));
        match surface.locate(near, vertex) {
            Ok(place) => self.insert(place, vertex, &piercing.tets, margin),
            Err(_) => {
                surface.pop_point();
                false
            }
        }
    }

    /// Puts the newest point into the tetrahedra and the surface, or else takes it back.
    fn insert(&mut self, place: Place, vertex: Vertex, seeds: &[Tet], margin: Margin) -> bool {
        let fits = !has_too_many_bits(&self.complex.surface, vertex)
            && !seeds.is_empty()
            && self.cone.raise(self.complex, vertex, seeds, margin);
        if fits {
            self.complex.surface.insert(place, vertex);
            self.queue_changed_triangles();
        } else {
            self.complex.surface.pop_point();
        }
        fits
    }

    fn queue_changed_triangles(&mut self) {
        self.complex.surface.changed_triangles().iter().for_each(|&triangle| self.triangles.push_front(triangle));
        self.complex.surface.forget_changes();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{Merge, SurfaceMesh};
    use crate::recover::{Method, Settings, label_regions};
    use crate::testing::complexes::{complex_of, surface_of, volume_of};
    use crate::testing::shapes::{self, Shape};
    use crate::testing::{grid_points, seeded};
    use fastrand::Rng;
    use proptest::prelude::*;

    /// The volume inside, once all tetrahedra are known to be positive and to have the surface.
    fn checked_volume(complex: &mut Complex) -> f64 {
        complex.surface.validate().unwrap();
        complex.delaunay.validate(&complex.surface.points, |_| true).unwrap();
        volume_of(&label_regions(complex).unwrap(), |_| true)
    }

    /// In the mesher's units.
    fn volume_within(shape: &Shape) -> f64 {
        shape.plc().volume_and_area().0
    }

    fn assert_recovered(shape: &Shape, mut complex: Complex, volume: f64) {
        complex.surface.freeze_folds();
        recover(&mut complex, 100_000, &Options::default()).unwrap_or_else(|error| panic!("{}: {error}", shape.name));
        assert!((checked_volume(&mut complex) / volume - 1.0).abs() < 1e-9, "{}", shape.name);
    }

    #[test]
    fn every_shape_is_recovered_also_where_no_tetrahedralization_has_its_vertices_alone() {
        let mut rng = Rng::with_seed(1);
        let stubborn = [shapes::twisted_prism(3, 0.5), shapes::twisted_prism(40, 0.05), shapes::chazelle(5, 1e-3)];
        for shape in shapes::assortment().into_iter().chain(stubborn) {
            let turned = shape.rotated(&mut rng);
            for (shape, merge) in [(&shape, Merge::Exactly), (&turned, Merge::Exactly), (&turned, Merge::UpToRounding)]
            {
                assert_recovered(shape, complex_of(SurfaceMesh::new(&shape.plc(), merge), &[]), volume_within(shape));
            }
        }
    }

    #[test]
    fn a_drum_of_needles_with_a_slanted_end_takes_far_fewer_points_than_its_cdt() {
        let drum = shapes::twisted_prism(200, 0.01).mapped(|point| point.with_z(point.z * (3.0 + point.x)) / 4.0);
        let points_added = |reconnects_after: Option<usize>| {
            let mut complex = Complex::new(surface_of(&drum));
            let before = complex.surface.points.len();
            let settings = Settings { reconnects_after, ..Settings::plain(Method::DelaunayFirst, 1_000_000) };
            let outcome = crate::recover::recover(&mut complex, settings, &Options::default()).unwrap();
            assert_eq!(outcome == crate::recover::Outcome::Reconnected, reconnects_after.is_some());
            assert!((checked_volume(&mut complex) / volume_within(&drum) - 1.0).abs() < 1e-9);
            complex.surface.points.len() - before
        };
        // With the second, making the edges Delaunay is begun and given up.
        let [at_once, midway, never] = [Some(0), Some(1700), None].map(points_added);
        assert!(
            at_once <= 400 && 5 * at_once < never && (1700..never).contains(&midway),
            "{at_once}, {midway}, {never}"
        );
    }

    #[test]
    fn the_limit_on_points_is_an_error() {
        let mut complex = complex_of(surface_of(&shapes::twisted_prism(3, 0.5)), &[]);
        let points = complex.surface.points.len();
        assert_eq!(recover(&mut complex, points, &Options::default()).unwrap_err().kind(), crate::ErrorKind::Limit);
    }

    proptest! {
        #![proptest_config(seeded(64))]

        /// The grid straddles the cube's sides, so that many edges pass exactly through other edges.
        #[test]
        fn a_cube_is_recovered_among_any_points(grid in grid_points(6, 3..40)) {
            let crowd: Vec<_> = grid.iter().map(|&point| point / 4.0 - 0.125).collect();
            assert_recovered(&shapes::cube(), complex_of(surface_of(&shapes::cube()), &crowd), 1.0);
        }
    }
}
