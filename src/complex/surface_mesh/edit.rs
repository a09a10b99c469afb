//! The edits of the surface. [`crate::triangles`] has the drawing and the reasoning of each within one facet.
//!
//! What is added here is that facets share their segments: a vertex on a subsegment goes into every facet there.
//!
//! ```text
//!       b                 b
//!     / | \             / | \         Each facet on the subsegment a b has one triangle on it. Two are drawn, and
//!    c  |  d     ⇒     c--v--d        there may be any number. Each of those triangles is split at v, and then each
//!     \ | /             \ | /         facet is made Delaunay again on its own.
//!       a                 a
//! ```

use super::structure::{EdgeKind, Label, State, SurfaceMesh};
use crate::complex::carrier::Carrier;
use crate::kernel::{FacetId, Triangle, Vertex, edges_of, ordered};
use crate::triangles::{Found, HalfEdge, Predicates, Trace};
use glam::DVec3;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

/// Where a new vertex is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Triangle(Triangle),
    Edge([Vertex; 2]),
}

impl SurfaceMesh {
    /// Searches the facet of `start` for `vertex`, without crossing a constrained edge.
    /// The error is a constrained edge that it is on or behind, or none if the point is there already.
    pub fn locate(&self, start: Triangle, vertex: Vertex) -> Result<Place, Option<[Vertex; 2]>> {
        let (triangles, planes) = (&self.triangles, self.planes());
        let label = triangles.label(start);
        let side = |edge: HalfEdge| planes.orient(label, [triangles.origin(edge), triangles.tip(edge), vertex]);
        match triangles.search(start, side) {
            Found::Triangle(triangle) => Ok(Place::Triangle(triangle)),
            Found::Edge(edge) if triangles.is_constrained(edge) => Err(Some(triangles.ends(edge))),
            Found::Edge(edge) => Ok(Place::Edge(triangles.ends(edge))),
            Found::Vertex => Err(None),
            Found::Nothing(obstacle) => Err(obstacle.map(|edge| triangles.ends(edge))),
        }
    }

    /// The triangles that a vertex at `place` would split.
    pub fn triangles_at(&self, place: Place) -> SmallVec<[Triangle; 4]> {
        match place {
            Place::Triangle(triangle) => smallvec![triangle],
            Place::Edge(ends) => self.triangles_on(ends).into(),
        }
    }

    /// Inserts `vertex` where it is known to be.
    pub fn insert(&mut self, place: Place, vertex: Vertex) {
        let suspects = match place {
            Place::Triangle(triangle) => self.split_triangle(triangle, vertex),
            Place::Edge(ends) => self.split_edge(ends, vertex),
        };
        self.legalize(suspects);
    }

    fn split_triangle(&mut self, triangle: Triangle, vertex: Vertex) -> Vec<[Vertex; 2]> {
        let suspects = edges_of(self.triangles.corners(triangle)).to_vec();
        self.cavity.start_in(triangle.edge(0));
        self.cavity.grow(&self.triangles, |_| false);
        self.cavity.fill(&mut self.triangles, vertex);
        suspects
    }

    fn split_edge(&mut self, ends: [Vertex; 2], vertex: Vertex) -> Vec<[Vertex; 2]> {
        let mut suspects = Vec::new();
        if !self.loose_edges.is_empty() && self.loose_edges.remove(&ordered(ends)) {
            self.loose_edges.extend(ends.map(|end| ordered([end, vertex])));
        }
        // A split takes its triangles off the edge: both of them within a facet, and one at a time on a segment.
        while let Some(&triangle) = self.triangles_on(ends).first() {
            self.triangles.split_edge(self.triangles.edge_between(triangle, ends), vertex, &mut suspects);
        }
        suspects
    }

    pub(super) fn legalize(&mut self, suspects: Vec<[Vertex; 2]>) {
        let (triangles, planes) = self.for_edit();
        triangles.legalize(&planes, suspects);
    }

    /// The edge that a flip would put in the place of `ends`, if that is a free edge.
    pub fn other_diagonal(&self, ends: [Vertex; 2]) -> Option<[Vertex; 2]> {
        let [_, _, c, d] = self.triangles.quadrilateral(self.free_edge(ends)?);
        Some([c, d])
    }

    /// Flips a free edge, Delaunay or not. False if that would fold a triangle over.
    pub fn try_flip(&mut self, ends: [Vertex; 2]) -> bool {
        let Some(edge) = self.free_edge(ends) else { return false };
        let can_flip = self.triangles.can_flip(&self.planes(), edge);
        if can_flip {
            self.triangles.flip(edge);
        }
        can_flip
    }

    fn free_edge(&self, ends: [Vertex; 2]) -> Option<HalfEdge> {
        self.triangles.find_edge(ends).filter(|&edge| !self.triangles.is_constrained(edge))
    }

    /// Halves each subsegment of these input segments for as long as `is_too_long` holds for its ends.
    pub fn subdivide(&mut self, segments: &FxHashSet<[Vertex; 2]>, is_too_long: impl Fn([DVec3; 2]) -> bool) {
        let is_listed = |ends: [Vertex; 2]| {
            let segment = Carrier::segment_between(ends.map(|end| self.carriers[end]));
            segment.is_some_and(|segment| segments.contains(&segment))
        };
        let subsegments = self.edges().filter(|&(ends, edge)| edge.kind == EdgeKind::Segment && is_listed(ends));
        let mut pending: Vec<_> = subsegments.map(|(ends, _)| ends).collect();
        while let Some(ends) = pending.pop() {
            if is_too_long(ends.map(|end| self.points.at(end))) {
                let middle = self.add_edge_point(ends, 0.5, 0.0);
                self.insert(Place::Edge(ends), middle);
                pending.extend(ends.map(|end| [end, middle]));
            }
        }
    }

    /// Makes `ends` a seam of `facet`. False if a vertex or a constrained edge is in the way.
    pub fn insert_seam(&mut self, facet: FacetId, ends: [Vertex; 2]) -> bool {
        let fan = if self.edge(ends).is_some() { Vec::new() } else { self.fan(ends[0]) };
        let own = fan.iter().filter(|&&triangle| self.triangle(triangle).facet == facet);
        let spokes = own.map(|&triangle| self.triangles.edge_from(triangle, ends[0]));
        let Trace::Clear(crossed) = self.triangles.trace(&self.planes(), ends, spokes, |_| false) else { return false };

        let (triangles, planes) = self.for_edit();
        let mut suspects = Vec::new();
        let edge = triangles.flip_away(&planes, ends, crossed, &mut suspects);
        let seam = edge.filter(|&edge| !triangles.is_constrained(edge));
        if let Some(seam) = seam {
            triangles.set_constrained(seam, true);
        }
        triangles.legalize(&planes, suspects);
        seam.is_some()
    }

    /// The triangles at `vertex`, in all facets. Only where bodies touch at the vertex alone are some missing.
    fn fan(&self, vertex: Vertex) -> Vec<Triangle> {
        let mut fan = vec![self.incident_triangle(vertex)];
        let mut seen: FxHashSet<Triangle> = fan.iter().copied().collect();
        let mut next = 0;
        while let Some(&triangle) = fan.get(next) {
            next += 1;
            let [_, b, c] = self.triangle(triangle).starting_at(vertex);
            let neighbours = self.triangles_on([vertex, b]).iter().chain(self.triangles_on([vertex, c]));
            fan.extend(neighbours.filter(|&&other| seen.insert(other)));
        }
        fan
    }

    pub fn set_state(&mut self, triangle: Triangle, state: State) {
        self.triangles.set_label(triangle, Label { state, ..self.triangles.label(triangle) });
    }

    /// Gives `state` to the triangle `seed` and all that free edges connect it with.
    pub fn flood(&mut self, seed: Triangle, state: State) {
        self.triangles.flood(seed, |label| Label { state, ..label });
    }

    /// Puts back what the filter and the chamfers took away. Their points stay, and their seams go.
    pub fn restore(&mut self) {
        let mut seams = Vec::new();
        for triangle in self.triangles.slots() {
            self.set_state(triangle, State::Active);
            for edge in triangle.edges() {
                if self.kind_of(edge) == EdgeKind::Seam {
                    self.triangles.set_constrained(edge, false);
                    seams.push(ordered(self.triangles.ends(edge)));
                }
            }
        }
        seams.sort_unstable();
        self.legalize(seams);
    }

    /// Turns each [fold](Self::folds) into a seam, and returns these. Each triangle of a facet that is not exactly
    /// planar is then a plane piece of its own, as the theory of the constrained Delaunay tetrahedralization needs.
    pub fn freeze_folds(&mut self) -> Vec<[Vertex; 2]> {
        let folds = self.folds();
        for &ends in &folds {
            if let Some(edge) = self.free_edge(ends) {
                self.triangles.set_constrained(edge, true);
            }
        }
        self.are_folds_frozen = true;
        folds
    }

    /// Checks the triangulation, that no triangle is folded over, and that free edges are Delaunay and within a facet.
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), String> {
        self.triangles.validate_connectivity()?;
        for (number, triangle) in self.numbered_triangles() {
            let name = format!("triangle {:?}", triangle.corners);
            if !self.planes().orient(self.triangles.label(number), triangle.corners).is_positive() {
                return Err(format!("{name} is flat or folded over"));
            }
            for (edge, ends) in number.edges().into_iter().zip(triangle.edges()) {
                if !self.triangles_on(ends).contains(&number) {
                    return Err(format!("{name} is not listed on its edge {ends:?}"));
                }
                if self.across(number, ends).is_some_and(|other| self.triangle(other).facet != triangle.facet) {
                    return Err(format!("{name} meets another facet at the free edge {ends:?}"));
                }
                if self.triangles.is_illegal(&self.planes(), edge) {
                    return Err(format!("the edge {ends:?} of {name} is not Delaunay"));
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Merge;
    use crate::kernel::geometry::area;
    use crate::testing::{grid_points_2d, seeded, shapes};
    use proptest::prelude::*;

    /// A cube with one corner at the origin, and the facet at z = 0.
    struct Cube {
        surface: SurfaceMesh,
        bottom: FacetId,
        side: f64,
    }

    impl Cube {
        fn new() -> Self {
            let surface = SurfaceMesh::new(&shapes::cube().plc(), Merge::Exactly);
            let bottom = FacetId::new(surface.facets.iter().position(|facet| facet.normal == DVec3::NEG_Z).unwrap());
            let side = surface.points.rounded().iter().map(|point| point.x).fold(0.0, f64::max);
            Self { surface, bottom, side }
        }

        /// Inserts the point of the bottom whose coordinates are these eighths of the side.
        fn insert(&mut self, x: f64, y: f64) -> Result<Vertex, Option<[Vertex; 2]>> {
            let vertex = self.surface.add_facet_point(self.bottom, DVec3::new(x, y, 0.0) * self.side / 8.0, 0.0);
            let (start, _) = self.surface.numbered_triangles().find(|(_, other)| other.facet == self.bottom).unwrap();
            let place = self.surface.locate(start, vertex).inspect_err(|_| self.surface.pop_point())?;
            self.surface.insert(place, vertex);
            Ok(vertex)
        }

        fn area_in(&self, state: State) -> f64 {
            let triangles = self.surface.numbered_triangles().filter(|(_, triangle)| triangle.state == state);
            triangles.map(|(triangle, _)| area(self.surface.positions(triangle))).sum::<f64>() / self.side.powi(2)
        }
    }

    #[test]
    fn a_point_that_is_there_or_outside_the_facet_has_no_place() {
        let mut cube = Cube::new();
        cube.insert(4.0, 2.0).unwrap();
        assert_eq!(cube.insert(4.0, 2.0), Err(None));
        for y in [0.0, -1.0] {
            let obstacle = cube.insert(4.0, y).unwrap_err().unwrap();
            assert_eq!(obstacle.map(|end| cube.surface.points.at(end).y), [0.0; 2]);
        }
    }

    #[test]
    fn a_vertex_on_a_segment_goes_into_both_of_its_facets() {
        let mut cube = Cube::new();
        let segment = cube.surface.edges().find(|(_, edge)| edge.kind == EdgeKind::Segment).unwrap().0;
        let longest = cube.side / 4.0;
        cube.surface.subdivide(&FxHashSet::from_iter([ordered(segment)]), |[a, b]| a.distance(b) > longest);
        cube.surface.validate().unwrap();
        assert_eq!((cube.surface.points.len(), cube.surface.triangle_count()), (8 + 3, 12 + 2 * 3));
        assert!(cube.surface.edges().all(|(_, edge)| edge.triangles.len() == 2));
    }

    #[test]
    fn seams_bound_a_flood_until_the_surface_is_restored() {
        let mut cube = Cube::new();
        let corners = [[1.0, 1.0], [1.0, 7.0], [7.0, 1.0]].map(|[x, y]| cube.insert(x, y).unwrap());
        let inner = cube.insert(3.0, 4.0).unwrap();
        cube.insert(5.0, 4.0).unwrap();
        assert!(edges_of(corners).into_iter().all(|ends| cube.surface.insert_seam(cube.bottom, ends)));
        assert!(!cube.surface.insert_seam(cube.bottom, [inner, Vertex(inner.0 + 1)]), "it would cross a seam");
        cube.surface.flood(cube.surface.incident_triangle(inner), State::Chamfered);
        cube.surface.validate().unwrap();
        assert_eq!(cube.area_in(State::Chamfered), 18.0 / 64.0);

        cube.surface.restore();
        cube.surface.validate().unwrap();
        assert_eq!(cube.area_in(State::Active), 6.0);
        assert!(cube.surface.edges().all(|(_, edge)| edge.kind != EdgeKind::Seam));
    }

    #[test]
    fn only_facets_that_are_not_planar_have_folds() {
        assert!(Cube::new().surface.freeze_folds().is_empty());
        let turned = shapes::cube().rotated(&mut fastrand::Rng::with_seed(1));
        let mut surface = SurfaceMesh::new(&turned.plc(), Merge::UpToRounding);
        let folds = surface.freeze_folds();
        assert!(!folds.is_empty() && folds.len() == surface.facets.iter().filter(|facet| !facet.is_planar).count());
        assert!(folds.iter().all(|&ends| surface.is_constrained(ends) && !surface.try_flip(ends)));
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn a_facet_stays_covered_and_delaunay(points in grid_points_2d(7, 1..30)) {
            let mut cube = Cube::new();
            for point in &points {
                cube.insert(point.x + 1.0, point.y + 1.0).unwrap();
            }
            cube.surface.validate().unwrap();
            prop_assert_eq!(cube.surface.triangle_count(), 12 + 2 * points.len());
            prop_assert_eq!(cube.area_in(State::Active), 6.0);
        }
    }
}
