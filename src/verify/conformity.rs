//! Proves that the subfacets of a mesh are the input's facets, up to rounding.
//!
//! # What is checked
//!
//! *Near* means within [`TOLERANCE`]. For each facet:
//!
//! 1. The corners of its subfacets, and those of its own triangles, are near its plane.
//! 2. The outline of its subfacets runs near its segments, along each from end to end.
//! 3. Each subfacet is *upright*: it turns as the facet does, by an exact test. Or else it is a *splinter*: no wider
//!    than the tolerance, and near the facet all along its length.
//!
//! ```text
//!    a ──▶ p ──▶ q ──▶ b      An edge between two subfacets of a facet is run once each way, and cancels. What is left
//!    a ◀────────────── b      is the outline. Along one segment its pieces' ends cancel in turn, and what is left of
//!                             those must cancel the ends of the segment.
//! ```
//!
//! # Why that is enough
//!
//! Look along the facet's axis, and count the subfacets over a point: the upright ones as 1, and the inverted ones as
//! −1. The count is the winding number of their outline. By 2, that is 1 on the facet and 0 beside it, except near its
//! segments. This alone proves little, since an inverted subfacet cancels a needless upright one:
//!
//! ```text
//!    ─────────────────────▶┐
//!                  ┌◀──────┘        A pleat, in section. It has the plane and the outline of the facet. It may reach
//!                  └──▶             far beyond the facet, as a crack or a fin of no thickness.
//! ```
//!
//! By 3, nothing cancels but on the splinters. So off those, a point of the facet is under exactly one subfacet, and a
//! point beside it under none. The splinters are near the facet too, and 1 takes all this from the view back to space.
//! That rules out holes, overlaps and pleats, a vertex outside its facet, and pieces of a segment out of order: each
//! either changes the count, or needs an inverted subfacet as wide as the fault.
//!
//! The plane of a needle is noise, but any plane will do that passes 1 and is not steep in the view. A triangle that is
//! too thin for f64 to give it a normal has no upright subfacets, so only splinters pass.
//!
//! So the subfacets can be slid onto their facets without leaving their neighbourhood. That changes no winding number
//! farther away, and [`super::partition`] goes on from there to the tetrahedra.
//!
//! # What is trusted
//!
//! The facets as they are first made: their triangles, sides and patches. Of the later stages nothing is trusted.
//! Carriers and labels only say what to compare with, so a wrong one can fail a right mesh, but not pass a wrong one.
//! Only splinters take a search, and most meshes have none, so this is cheap enough to run on every mesh.

use super::geometry::is_edge_near;
use crate::api::{Error, Result};
use crate::complex::{Carrier, Facet, Subfacet, SurfaceMesh, VolumeMesh};
use crate::kernel::geometry::{is_narrow, segment_distance_squared};
use crate::kernel::{FacetId, Vertex, edges_of, ordered};
use glam::DVec3;
use rayon::prelude::*;

/// How far the boundary may be from the input, in the mesher's units: 2⁻⁴⁵, which is eight times the flatness that
/// facets are merged within, and so leaves room for the rounding of the points on them.
pub(super) const TOLERANCE: f64 = 1.0 / (1_u64 << 45) as f64;

/// An edge as a facet runs along it, with the facet on its left.
pub(crate) type Side = (FacetId, [Vertex; 2]);

/// The facets before any point was added: what the finished mesh is held against.
pub(crate) struct InputFacets {
    /// The vertices that have to stay, and where.
    fixed: Vec<(Vertex, DVec3)>,
    /// In the order of their facets.
    triangles: Vec<(FacetId, [DVec3; 3])>,
    /// The segments of each facet, sorted.
    sides: Vec<Side>,
}

fn failure(what: &str, place: DVec3) -> Error {
    Error::internal(format!("verification failed: {what}")).at(place)
}

impl InputFacets {
    /// The surface must be as it was made.
    pub fn new(surface: &SurfaceMesh) -> Self {
        let triangles: Vec<_> =
            surface.triangles().map(|triangle| Subfacet { corners: triangle.corners, facet: triangle.facet }).collect();
        let edges = triangles.iter().flat_map(|triangle| edges_of(triangle.corners).map(|ends| (triangle.facet, ends)));
        let sides = edges.filter(|&(_, ends)| surface.is_constrained(ends)).collect();
        Self::from_parts(surface.points.rounded(), &surface.carriers, &triangles, sides)
    }

    /// Only the vertices that are their own carriers have to stay, and `sides` run between those.
    pub fn from_parts(positions: &[DVec3], carriers: &[Carrier], triangles: &[Subfacet], mut sides: Vec<Side>) -> Self {
        let placed = |triangle: &Subfacet| (triangle.facet, triangle.corners.map(|corner| positions[corner]));
        let mut triangles: Vec<_> = triangles.iter().map(placed).collect();
        triangles.sort_by_key(|&(facet, _)| facet);
        sides.sort_unstable();
        let fixed = Vertex::enumerate(positions.iter().copied()).filter(|&(it, _)| carriers[it] == Carrier::Input(it));
        Self { fixed: fixed.collect(), triangles, sides }
    }

    pub fn check(&self, mesh: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet]) -> Result<()> {
        check_input_vertices(mesh, &self.fixed)?;
        let placed = subfacets.iter().map(|subfacet| (subfacet.facet, subfacet.corners.map(|corner| mesh.at(corner))));
        check_planes(self.triangles.iter().copied().chain(placed), facets)?;
        self.check_outlines(mesh, subfacets)?;
        self.check_turns(mesh, subfacets, facets)?;
        check_kept(mesh, subfacets, facets)
    }

    fn check_outlines(&self, mesh: &VolumeMesh, subfacets: &[Subfacet]) -> Result<()> {
        // On each segment of each facet, a piece of the outline counts for its end and against its start…
        let mut ends = Vec::new();
        for ((facet, edge @ [from, to]), times) in outline_of(subfacets) {
            let Some(segment) = self.segment_along(facet, edge, mesh) else {
                return Err(failure("a facet's outline is off its segments", mesh.at(from)));
            };
            ends.extend([((facet, segment, from), -times), ((facet, segment, to), times)]);
        }
        // …and the segment itself counts the other way.
        for &(facet, side @ [from, to]) in &self.sides {
            ends.extend([((facet, ordered(side), from), 1), ((facet, ordered(side), to), -1)]);
        }
        match uncancelled(ends).first() {
            Some(&((.., vertex), _)) => Err(failure("a facet is not covered", mesh.at(vertex))),
            None => Ok(()),
        }
    }

    /// The segment that an edge's ends claim to be on, if `facet` has it and their coordinates agree.
    fn segment_along(&self, facet: FacetId, edge: [Vertex; 2], mesh: &VolumeMesh) -> Option<[Vertex; 2]> {
        let segment @ [a, b] = Carrier::segment_between(edge.map(|end| mesh.carriers[end]))?;
        let is_side = |side| self.sides.binary_search(&(facet, side)).is_ok();
        let is_near =
            |&end: &Vertex| segment_distance_squared(mesh.at(end), mesh.at(a), mesh.at(b)) <= TOLERANCE * TOLERANCE;
        ((is_side([a, b]) || is_side([b, a])) && edge.iter().all(is_near)).then_some(segment)
    }

    fn check_turns(&self, mesh: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet]) -> Result<()> {
        for &Subfacet { corners, facet } in subfacets {
            let shape = corners.map(|corner| mesh.at(corner));
            if facets[facet].has_clear_view() && facets[facet].is_upright(shape) {
                continue;
            }
            if !is_narrow(shape, TOLERANCE) {
                return Err(failure("the boundary is folded over", shape[0]));
            }
            if !is_edge_near(longest_edge(shape), &self.triangles_of(facet), TOLERANCE) {
                return Err(failure("a splinter of the boundary sticks out of its facet", shape[0]));
            }
        }
        Ok(())
    }

    fn triangles_of(&self, facet: FacetId) -> Vec<[DVec3; 3]> {
        let first = self.triangles.partition_point(|&(own, _)| own < facet);
        self.triangles[first..].iter().take_while(|&&(own, _)| own == facet).map(|&(_, shape)| shape).collect()
    }
}

/// Once this holds, the positions of the input can be read from the mesh.
fn check_input_vertices(mesh: &VolumeMesh, fixed: &[(Vertex, DVec3)]) -> Result<()> {
    match fixed.iter().find(|&&(vertex, place)| mesh.tets.incident_tet(vertex).is_none() || mesh.at(vertex) != place) {
        Some(&(_, place)) => Err(failure("an input vertex is missing", place)),
        None => Ok(()),
    }
}

/// A kept facet is one triangle. A subfacet that covers it alone is that triangle.
fn check_kept(mesh: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet]) -> Result<()> {
    let mut is_covered = vec![false; facets.len()];
    let is_second = |subfacet: &&Subfacet| std::mem::replace(&mut is_covered[subfacet.facet], true);
    match subfacets.iter().filter(|subfacet| facets[subfacet.facet].is_kept).find(is_second) {
        Some(subfacet) => Err(failure("a kept triangle is split", mesh.at(subfacet.corners[0]))),
        None => Ok(()),
    }
}

fn check_planes(triangles: impl Iterator<Item = (FacetId, [DVec3; 3])>, facets: &[Facet]) -> Result<()> {
    for (facet, shape) in triangles {
        let is_near = |facet: &Facet| shape.iter().all(|&corner| facet.height(corner).abs() <= TOLERANCE);
        if !facets.get(facet.index()).is_some_and(is_near) {
            return Err(failure("the boundary is off the surface", shape[0]));
        }
    }
    Ok(())
}

/// The edges, lesser vertex first, that the subfacets of a facet run along more often one way than the other.
fn outline_of(subfacets: &[Subfacet]) -> Vec<(Side, i32)> {
    let counts = subfacets.iter().flat_map(|&Subfacet { corners, facet }| {
        edges_of(corners).map(|ends @ [from, to]| ((facet, ordered(ends)), if from < to { 1 } else { -1 }))
    });
    uncancelled(counts.collect())
}

/// The keys whose counts do not sum to zero, with those sums.
fn uncancelled<K: Copy + Ord + Send>(mut counts: Vec<(K, i32)>) -> Vec<(K, i32)> {
    counts.par_sort_unstable_by_key(|&(key, _)| key);
    let sums = counts.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|&(_, count)| count).sum()));
    sums.filter(|&(_, sum)| sum != 0).collect()
}

/// No point of a triangle is farther from this edge than the triangle is wide.
fn longest_edge([a, b, c]: [DVec3; 3]) -> [DVec3; 2] {
    let edges = [[a, b], [b, c], [c, a]];
    edges[DVec3::from(edges.map(|[from, to]| from.distance_squared(to))).max_position()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Options;
    use crate::complex::{Complex, Merge};
    use crate::kernel::RegionId;
    use crate::recover::{self, Method};
    use crate::surface::Plc;
    use crate::testing::shapes;
    use glam::dvec3;

    /// One facet in the plane z = 0, and points to make subfacets of, rightly or wrongly.
    struct Sheet {
        plc: Plc,
        mesh: VolumeMesh,
    }

    impl Sheet {
        /// A polygon whose first corner sees all of it.
        fn new(outline: &[[f64; 2]]) -> Self {
            let vertices: Vec<_> = outline.iter().map(|&[x, y]| dvec3(x, y, 0.0)).collect();
            let count = vertices.len();
            let triangles: Vec<_> = (2..count).map(|last| [0, last - 1, last].map(Vertex::new)).collect();
            let carriers = Vertex::range(count).map(Carrier::Input).collect();
            let mut mesh = VolumeMesh { positions: vertices.clone(), carriers, ..VolumeMesh::default() };
            // The tetrahedra only have to say that the input's vertices are in use.
            for &[a, b, c] in &triangles {
                mesh.tets.add([a, b, c, Vertex::new(count)]);
            }
            let sides = vec![[RegionId(0), RegionId::OUTSIDE]; triangles.len()];
            Self { plc: Plc { vertices, patches: vec![0; triangles.len()], triangles, sides, ..Plc::default() }, mesh }
        }

        fn square() -> Self {
            Self::new(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
        }

        fn with(mut self, [x, y]: [f64; 2], carrier: Carrier) -> Self {
            self.mesh.positions.push(dvec3(x, y, 0.0));
            self.mesh.carriers.push(carrier);
            self
        }

        /// What verification says of these subfacets.
        fn verdict(&self, triangles: &[[u32; 3]]) -> String {
            let surface = SurfaceMesh::new(&self.plc, Merge::Exactly);
            let subfacet = |corners: &[u32; 3]| Subfacet { corners: corners.map(Vertex), facet: FacetId(0) };
            let subfacets: Vec<_> = triangles.iter().map(subfacet).collect();
            let result = InputFacets::new(&surface).check(&self.mesh, &subfacets, &surface.facets);
            result.map_or_else(|error| error.to_string(), |()| RIGHT.into())
        }

        #[track_caller]
        fn assert_verdict(&self, triangles: &[[u32; 3]], expected: &str) {
            let verdict = self.verdict(triangles);
            assert!(verdict.contains(expected), "{verdict}");
        }
    }

    const RIGHT: &str = "right";
    const ON_FACET: Carrier = Carrier::Facet(FacetId(0));
    const ON_FIRST_SIDE: Carrier = Carrier::Segment([Vertex(0), Vertex(1)]);
    const HALVES: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];
    /// The square, around vertex 4.
    const FAN: [[u32; 3]; 4] = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];

    #[test]
    fn a_hole_a_second_layer_and_a_facet_that_faces_inward_fail() {
        let sheet = Sheet::square().with([0.5, 0.25], ON_FACET);
        sheet.assert_verdict(&FAN, RIGHT);
        sheet.assert_verdict(&FAN[1..], "off its segments");
        sheet.assert_verdict(&[], "not covered");
        sheet.assert_verdict(&[&FAN[..], &HALVES].concat(), "not covered");
        sheet.assert_verdict(&FAN.map(|[a, b, c]| [a, c, b]), "not covered");
    }

    #[test]
    fn a_flip_across_a_reflex_corner_fails() {
        let dart = Sheet::new(&[[0.5, 0.5], [0.0, 0.0], [1.0, 0.5], [0.0, 1.0]]);
        dart.assert_verdict(&HALVES, RIGHT);
        dart.assert_verdict(&[[1, 2, 3], [0, 1, 3]], "folded over");
    }

    #[test]
    fn a_pleat_within_the_facet_fails() {
        let sheet = Sheet::square().with([0.25, 0.5], ON_FACET);
        sheet.assert_verdict(&[[0, 1, 4], [1, 2, 4], [2, 0, 4], [0, 2, 3]], "folded over");
    }

    #[test]
    fn a_vertex_may_be_outside_its_facet_only_by_rounding() {
        for (y, expected) in [(0.0, RIGHT), (-1e-16, RIGHT), (-1e-13, "folded over"), (-0.5, "folded over")] {
            Sheet::square().with([0.5, y], ON_FACET).assert_verdict(&FAN, expected);
        }
    }

    #[test]
    fn a_subfacet_that_rounding_inverts_in_the_middle_of_its_facet_passes() {
        let sheet = Sheet::square().with([0.5, 0.5 + 1e-15], ON_FACET);
        sheet.assert_verdict(&[[0, 1, 4], [1, 2, 4], [2, 0, 4], [0, 2, 3]], RIGHT);
    }

    #[test]
    fn a_whisker_fails_however_thin() {
        // Vertex 4 is on the line of the diagonal, and its subfacets have no area.
        let whisker = [[0, 1, 2], [0, 2, 3], [0, 2, 4], [2, 0, 4]];
        Sheet::square().with([1.5, 1.5], ON_FACET).assert_verdict(&whisker, "sticks out");
    }

    #[test]
    fn a_vertex_off_the_plane_off_its_segment_or_beyond_its_end_fails() {
        let split = [[0, 4, 3], [4, 1, 2], [4, 2, 3]];
        let with_point = |point| Sheet::square().with(point, ON_FIRST_SIDE);
        with_point([0.5, 1e-16]).assert_verdict(&split, RIGHT);
        with_point([0.5, 1e-13]).assert_verdict(&split, "off its segments");
        with_point([1.25, 0.0]).assert_verdict(&split, "off its segments");
        let mut lifted = with_point([0.5, 0.0]);
        lifted.mesh.positions[4].z = 1e-13;
        lifted.assert_verdict(&split, "off the surface");
    }

    #[test]
    fn the_pieces_of_a_segment_must_be_in_order() {
        let pieces = [[0, 4, 3], [4, 5, 3], [5, 1, 3], [1, 2, 3]];
        let with_points =
            |[p, q]: [f64; 2]| Sheet::square().with([p, 0.0], ON_FIRST_SIDE).with([q, 0.0], ON_FIRST_SIDE);
        with_points([0.25, 0.75]).assert_verdict(&pieces, RIGHT);
        with_points([0.75, 0.25]).assert_verdict(&pieces, "folded over");
    }

    #[test]
    fn a_carrier_cannot_make_up_a_segment() {
        let sheet = Sheet::square().with([0.5, 0.5], Carrier::Segment([Vertex(0), Vertex(2)]));
        sheet.assert_verdict(&[[0, 1, 4], [1, 2, 4], [0, 2, 3]], "off its segments");
    }

    #[test]
    fn a_needle_without_a_normal_still_holds_its_vertices() {
        let needle = || Sheet::new(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1e-200]]);
        let fan = [[0, 1, 3], [1, 2, 3], [2, 0, 3]];
        let mut sheet = needle().with([0.75, 1e-201], ON_FACET);
        sheet.assert_verdict(&fan, RIGHT);
        // From the axis, this looks just the same.
        sheet.mesh.positions[3].z = 0.5;
        sheet.assert_verdict(&fan, "folded over");
    }

    #[test]
    fn an_input_vertex_must_not_move() {
        let mut sheet = Sheet::square();
        sheet.mesh.positions[2].x += f64::EPSILON;
        sheet.assert_verdict(&HALVES, "input vertex is missing");
    }

    #[test]
    fn no_subfacet_of_a_real_mesh_can_be_dropped_or_given_to_another_facet() {
        let mut plc = shapes::twisted_prism(3, 0.5).plc();
        // Each triangle is a patch, and so a facet.
        plc.patches = (0..plc.triangles.len() as u32).collect();
        let mut complex = Complex::new(SurfaceMesh::new(&plc, Merge::Exactly));
        let input = InputFacets::new(&complex.surface);
        recover::recover(&mut complex, recover::Settings::plain(Method::DelaunayFirst, 1000), &Options::default())
            .unwrap();
        let volume = recover::label_regions(&mut complex).unwrap();
        let facets = &complex.surface.facets;
        let passes = |subfacets: &[Subfacet]| input.check(&volume, subfacets, facets).is_ok();
        let subfacets = volume.subfacets(facets);
        assert!(passes(&subfacets));

        for index in 0..subfacets.len() {
            let mut spoiled = subfacets.clone();
            for facet in FacetId::range(facets.len()).chain([FacetId::NONE]) {
                spoiled[index].facet = facet;
                assert_eq!(passes(&spoiled), facet == subfacets[index].facet);
            }
            spoiled.remove(index);
            assert!(!passes(&spoiled));
        }
    }

    #[test]
    fn the_border_between_two_patches_of_one_plane_must_stay() {
        let mut sheet = Sheet::square();
        sheet.plc.patches[1] = 1;
        let surface = SurfaceMesh::new(&sheet.plc, Merge::Exactly);
        let passes = |triangles: [[u32; 3]; 2]| {
            let subfacets = [0, 1].map(|i| Subfacet { corners: triangles[i].map(Vertex), facet: FacetId::new(i) });
            InputFacets::new(&surface).check(&sheet.mesh, &subfacets, &surface.facets).is_ok()
        };
        assert!(passes(HALVES));
        assert!(!passes([HALVES[1], HALVES[0]]) && !passes([[0, 1, 3], [1, 2, 3]]));
    }
}
