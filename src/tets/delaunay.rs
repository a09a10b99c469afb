//! Incremental Delaunay tetrahedralization, by the insertion of Bowyer and Watson.
//!
//! The invariant is that no vertex is inside the sphere of any tetrahedron. The tetrahedra whose spheres hold a new
//! point are its *cavity*. The cavity is connected, and the point sees all of its boundary from inside. So the star of
//! the point fills it with positive tetrahedra, and these are Delaunay again. With triangles for tetrahedra:
//!
//! ```text
//!     1. Walk to the point    2. Grow the cavity      3. Replace it by a star
//!
//!        o-------o               o-------o               o-------o
//!       / \  p  / \             /    p    \             / \     / \
//!      /   \   /   \           /           \           /   `-p-'   \
//!     / --> \ /     \         /             \         /  .-' | `-.  \
//!    o-------o-------o       o-------o-------o       o-------o-------o
//! ```
//!
//! That needs exact predicates, and ties that break one way only: [`Points::in_sphere`] gives both. All points are
//! inside one large tetrahedron, the *enclosure*, so none is ever beyond the convex hull.

use super::handles::{Face, Tet};
use super::order::spatial_order;
use super::structure::Tets;
use crate::kernel::{Point, Points, Vertex};
use glam::DVec3;

/// Adds the corners of a positive tetrahedron that holds the ball of `radius` about `centre`.
pub(crate) fn add_enclosure(mut add: impl FnMut(Point) -> Vertex, centre: DVec3, radius: f64) -> [Vertex; 4] {
    // Lopsided, so that it is not cospherical with the symmetric parts of a model.
    let directions = [[2.0, 2.25, 2.5], [2.75, -2.0, -2.25], [-2.5, -2.0, 2.125], [-2.0, 2.375, -2.75]];
    directions.map(|direction| add(Point::Explicit(centre + DVec3::from(direction) * radius)))
}

/// Insertion has two steps, [`Self::propose`] and [`Self::commit`], so that the caller can look at the cavity and then
/// refuse the point. Proposing changes nothing but the marks.
#[derive(Default)]
pub(crate) struct Delaunay {
    pub tets: Tets,
    /// The tetrahedra whose spheres hold the proposed point. They are marked.
    pub cavity: Vec<Tet>,
    /// The tetrahedra of the last insertion.
    pub created: Vec<Tet>,
    /// The faces of the cavity's tetrahedra that look out of it.
    pub cavity_boundary: Vec<Face>,
}

impl Delaunay {
    /// Starts again from the enclosing tetrahedron alone.
    pub fn reset(&mut self, enclosure: [Vertex; 4]) {
        self.tets.clear();
        self.created = vec![self.tets.add(enclosure)];
    }

    /// Inserts vertices, in an order of its own. Stops at the first that coincides with another, or is outside the
    /// enclosure, and returns it.
    pub fn insert_all(&mut self, points: &Points, mut vertices: Vec<Vertex>) -> Result<(), Vertex> {
        spatial_order(&mut vertices, points.rounded());
        for vertex in vertices {
            let near_the_last = self.created[0];
            if !self.propose(points, vertex, near_the_last) {
                return Err(vertex);
            }
            self.commit(vertex);
        }
        Ok(())
    }

    /// Finds the cavity of `vertex`, walking from `start`. False if it is outside the enclosure or already there.
    pub fn propose(&mut self, points: &Points, vertex: Vertex, start: Tet) -> bool {
        let Some(tet) = self.locate(points, vertex, start) else { return false };
        let coincides =
            |&corner: &Vertex| points.at(corner) == points.at(vertex) && points.offset(corner, vertex) == DVec3::ZERO;
        if self.tets.corners(tet).iter().any(coincides) {
            return false;
        }
        // A tetrahedron's sphere holds all of it but its corners.
        self.grow_cavity(points, vertex, tet);
        true
    }

    /// A tetrahedron that holds `vertex`, inside or on its boundary.
    ///
    /// This is the visibility walk: leave through any face that the point is beyond. It cannot cycle in a Delaunay
    /// tetrahedralization.
    fn locate(&self, points: &Points, vertex: Vertex, mut tet: Tet) -> Option<Tet> {
        debug_assert!(self.tets.exists(tet));
        // The point is never beyond the face that we came in by, which saves a test.
        let mut entry = Face::NONE;
        loop {
            let is_beyond =
                |&face: &Face| face != entry && points.orient3d(self.tets.triangle(face), vertex).is_positive();
            let Some(exit) = tet.faces().find(is_beyond) else { return Some(tet) };
            entry = self.tets.across(exit);
            if entry.is_none() {
                return None;
            }
            tet = entry.tet();
        }
    }

    /// Finds the cavity of `vertex`, which is inside the enclosure and inside the sphere of `seed`.
    pub fn grow_cavity(&mut self, points: &Points, vertex: Vertex, seed: Tet) {
        self.grow_cavity_within(points, vertex, seed, |_, _| false);
    }

    /// Finds the part of the cavity that can be reached from `seed` without passing a face that `is_wall`. The vertex
    /// need not see all of its boundary, and may be committed only if it does.
    ///
    /// The search goes breadth first, with the cavity as its queue. A tetrahedron that fails the test is passed over,
    /// so that it is not tested again through another face.
    pub fn grow_cavity_within(
        &mut self,
        points: &Points,
        vertex: Vertex,
        seed: Tet,
        mut is_wall: impl FnMut(&Tets, Face) -> bool,
    ) {
        let Self { tets, cavity, cavity_boundary, .. } = self;
        cavity.clear();
        cavity_boundary.clear();
        tets.clear_marks();
        tets.mark(seed);
        cavity.push(seed);
        let mut next = 0;
        while let Some(&tet) = cavity.get(next) {
            next += 1;
            for face in tet.faces() {
                let other = tets.across(face);
                if other.is_none() || is_wall(tets, face) {
                    cavity_boundary.push(face);
                    continue;
                }
                let neighbour = other.tet();
                if tets.is_seen(neighbour) {
                    if !tets.is_marked(neighbour) {
                        cavity_boundary.push(face);
                    }
                } else if points.in_sphere(tets.corners(neighbour), vertex) {
                    tets.mark(neighbour);
                    cavity.push(neighbour);
                } else {
                    tets.pass_over(neighbour);
                    cavity_boundary.push(face);
                }
            }
        }
    }

    /// Inserts the vertex whose cavity was found last.
    pub fn commit(&mut self, vertex: Vertex) {
        self.tets.replace_by_star(&self.cavity, &self.cavity_boundary, vertex, &mut self.created);
        debug_assert!(
            self.created.iter().all(|tet| (0..3).all(|slot| self.tets.across(tet.face(slot)).is_some())),
            "the boundary of the cavity of {vertex:?} is not closed"
        );
    }

    /// Checks the structure, that every tetrahedron is positive, and that every unconstrained face is locally Delaunay.
    #[cfg(test)]
    pub fn validate(&self, points: &Points, is_constraint: impl Fn([Vertex; 3]) -> bool) -> Result<(), String> {
        self.tets.validate()?;
        for face in self.tets.iter().flat_map(Tet::faces) {
            let corners = self.tets.corners(face.tet());
            let triangle = self.tets.triangle(face);
            if !points.orient3d(triangle, self.tets.apex(face)).is_negative() {
                return Err(format!("tetrahedron {corners:?} is not positive"));
            }
            let other = self.tets.across(face);
            if other.is_some() && !is_constraint(triangle) && points.in_sphere(corners, self.tets.apex(other)) {
                return Err(format!("the sphere of {corners:?} holds {:?}", self.tets.apex(other)));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::triangle_distance_squared;
    use crate::testing::{grid_points, seeded};
    use crate::tets::numbering::FACES;
    use crate::tets::tests::{corner_lists, grid, tetrahedralize};
    use fastrand::Rng;
    use proptest::prelude::*;

    #[test]
    fn subsets_of_a_grid_are_delaunay() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..30 {
            tetrahedralize(grid(5).filter(|_| rng.bool()).collect());
        }
    }

    #[test]
    fn cospherical_points_are_delaunay() {
        let sphere: Vec<_> = grid(19).map(|point| point - 9.0).filter(|point| point.length_squared() == 81.0).collect();
        assert_eq!(sphere.len(), 102);
        tetrahedralize(sphere);
    }

    #[test]
    fn a_line_and_a_circle_around_it_give_quadratically_many() {
        let line = (0..30).map(|i| DVec3::Z * (f64::from(i) / 30.0 - 0.5));
        let circle = (0..30).map(|i| glam::DVec2::from_angle(f64::from(i) / 30.0 * std::f64::consts::TAU).extend(0.0));
        let (delaunay, _) = tetrahedralize(line.chain(circle).collect());
        let tets = &delaunay.tets;
        assert_eq!(
            tets.iter().filter(|&tet| tets.corners(tet).iter().all(|&vertex| vertex < Vertex(60))).count(),
            29 * 30
        );
    }

    #[test]
    fn a_repeated_point_is_refused() {
        let (mut delaunay, mut points) = tetrahedralize(grid(2).collect());
        let again = points.push(Point::Explicit(DVec3::ONE));
        assert_eq!(delaunay.insert_all(&points, vec![again]), Err(again));
    }

    #[test]
    fn the_enclosure_holds_its_ball() {
        let mut points = Points::explicit([DVec3::splat(7.0)]);
        let corners = add_enclosure(|point| points.push(point), DVec3::splat(7.0), 2.0);
        for face in FACES.map(|face| face.map(|slot| corners[slot])) {
            assert!(points.orient3d(face, Vertex(0)).is_negative());
            assert!(triangle_distance_squared(points.at(Vertex(0)), face.map(|corner| points.at(corner))) > 4.0);
        }
    }

    #[test]
    fn a_point_outside_the_enclosure_is_refused() {
        let (mut delaunay, mut points) = tetrahedralize(grid(2).collect());
        let outside = points.push(Point::Explicit(DVec3::splat(1000.0)));
        assert_eq!(delaunay.insert_all(&points, vec![outside]), Err(outside));
    }

    #[test]
    fn an_implicit_point_that_rounds_to_a_vertex_is_still_inserted() {
        let (mut delaunay, mut points) = tetrahedralize(grid(2).collect());
        let near = points.push(Point::OnEdge { ends: [Vertex(7), Vertex(0)], t: 1e-20 });
        assert_eq!(points.at(near), points.at(Vertex(7)));
        assert_eq!(delaunay.insert_all(&points, vec![near]), Ok(()));
        delaunay.validate(&points, |_| false).unwrap();
    }

    proptest! {
        #![proptest_config(seeded(24))]

        /// Ties are everywhere on a grid, and they break by the vertices' numbers, not by the order of insertion.
        #[test]
        fn any_order_gives_the_same_tetrahedra(positions in grid_points(3, 2..14)) {
            let count = positions.len();
            let (sorted, points) = tetrahedralize(positions);
            let mut backward = Delaunay::default();
            backward.reset(std::array::from_fn(|slot| Vertex::new(count + slot)));
            for vertex in Vertex::range(count).rev() {
                prop_assert!(backward.propose(&points, vertex, backward.created[0]));
                let tets = &backward.tets;
                let mut cavity = backward.cavity.clone();
                cavity.sort_unstable();
                prop_assert!(tets.iter().filter(|&tet| points.in_sphere(tets.corners(tet), vertex)).eq(cavity));
                backward.commit(vertex);
            }
            prop_assert_eq!(corner_lists(&backward.tets), corner_lists(&sorted.tets));
        }
    }
}
