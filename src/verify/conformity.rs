//! Proves that the boundary of a mesh is the input surface, up to rounding.
//!
//! The subfacets of each facet must lie in its plane, and their outline must run along its segments from end to end.
//! Together with positive tetrahedra whose other faces pair up, that leaves no point of the solid covered twice or not
//! at all. It takes no search, so it is cheap enough to run on every mesh.
//!
//! ```text
//!    a ──▶ p ──▶ q ──▶ b      An edge between two subfacets of a facet is run once each way, and cancels. What is left
//!    a ◀────────────── b      is the outline. Along one segment its pieces' ends cancel in turn, and what is left of
//!                             those must cancel the ends of the segment.
//! ```

use crate::api::{Error, Result};
use crate::complex::{Carrier, Facet, Subfacet, SurfaceMesh, VolumeMesh};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{FacetId, Vertex, edges_of, ordered};
use glam::DVec3;
use rayon::prelude::*;

/// How far the boundary may be from the input, in the mesher's units: 2⁻⁴⁵, which is eight times the flatness that
/// facets are merged within, and so leaves room for the rounding of the points on them.
const TOLERANCE: f64 = 1.0 / (1_u64 << 45) as f64;

/// An edge as a facet runs along it, with the facet on its left.
type Side = (FacetId, [Vertex; 2]);

/// The segments of each facet.
pub(crate) struct Outlines(Vec<Side>);

fn failure(what: &str, mesh: &VolumeMesh, vertex: Vertex) -> Error {
    Error::internal(format!("verification failed: {what}")).at(mesh.at(vertex))
}

impl Outlines {
    /// The surface must be as it was made.
    pub fn new(surface: &SurfaceMesh) -> Self {
        let sides = surface.triangles().flat_map(|triangle| triangle.edges().map(|ends| (triangle.facet, ends)));
        Self(sides.filter(|&(_, ends)| surface.is_constrained(ends)).collect())
    }

    /// `input` has the positions of the input's vertices.
    pub fn check(&self, mesh: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet], input: &[DVec3]) -> Result<()> {
        check_input_vertices(mesh, input)?;
        check_planes(mesh, subfacets, facets)?;
        self.check_outlines(mesh, subfacets, input)
    }

    fn check_outlines(&self, mesh: &VolumeMesh, subfacets: &[Subfacet], input: &[DVec3]) -> Result<()> {
        // On each segment of each facet, a piece of the outline counts for its end and against its start…
        let mut ends = Vec::new();
        for ((facet, edge @ [from, to]), times) in outline_of(subfacets) {
            let Some(segment) = segment_along(edge, mesh, input) else {
                return Err(failure("a facet's outline is off its segments", mesh, from));
            };
            ends.extend([((facet, segment, from), -times), ((facet, segment, to), times)]);
        }
        // …and the segment itself counts the other way.
        for &(facet, side @ [from, to]) in &self.0 {
            ends.extend([((facet, ordered(side), from), 1), ((facet, ordered(side), to), -1)]);
        }
        match uncancelled(ends).first() {
            Some(&((.., vertex), _)) => Err(failure("a facet is not covered", mesh, vertex)),
            None => Ok(()),
        }
    }
}

fn check_input_vertices(mesh: &VolumeMesh, input: &[DVec3]) -> Result<()> {
    let is_missing = |&vertex: &Vertex| mesh.tets.incident_tet(vertex).is_none() || mesh.at(vertex) != input[vertex];
    match Vertex::range(input.len()).find(is_missing) {
        Some(vertex) => Err(failure("an input vertex is missing", mesh, vertex)),
        None => Ok(()),
    }
}

fn check_planes(mesh: &VolumeMesh, subfacets: &[Subfacet], facets: &[Facet]) -> Result<()> {
    for Subfacet { corners, facet } in subfacets {
        let is_off = |facet: &Facet| corners.iter().any(|&corner| facet.height(mesh.at(corner)).abs() > TOLERANCE);
        if facets.get(facet.index()).is_none_or(is_off) {
            return Err(failure("the boundary is off the surface", mesh, corners[0]));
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

/// The input segment that an edge's ends claim to be on, if their coordinates agree.
fn segment_along(edge: [Vertex; 2], mesh: &VolumeMesh, input: &[DVec3]) -> Option<[Vertex; 2]> {
    let segment = Carrier::segment_between(edge.map(|end| mesh.carriers[end]))?;
    let [a, b] = segment.map(|end| input[end]);
    let is_near = |&end: &Vertex| segment_distance_squared(mesh.at(end), a, b) <= TOLERANCE * TOLERANCE;
    edge.iter().all(is_near).then_some(segment)
}

/// The keys whose counts do not sum to zero, with those sums.
fn uncancelled<K: Copy + Ord + Send>(mut counts: Vec<(K, i32)>) -> Vec<(K, i32)> {
    counts.par_sort_unstable_by_key(|&(key, _)| key);
    let sums = counts.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|&(_, count)| count).sum()));
    sums.filter(|&(_, sum)| sum != 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Options;
    use crate::complex::{Complex, Merge};
    use crate::recover::{self, Method};
    use crate::testing::shapes;

    #[test]
    fn verification_notices_a_hole_and_a_point_off_the_surface() {
        let plc = shapes::twisted_prism(3, 0.5).plc();
        let mut complex = Complex::new(SurfaceMesh::new(&plc, Merge::Exactly));
        let outlines = Outlines::new(&complex.surface);
        recover::recover(&mut complex, Method::DelaunayFirst, 1000, &Options::default()).unwrap();
        let mut volume = recover::label_regions(&mut complex).unwrap();
        let facets = &complex.surface.facets;
        let subfacets = volume.subfacets(facets);
        outlines.check(&volume, &subfacets, facets, &plc.vertices).unwrap();

        for missing in 0..subfacets.len() {
            let others = [&subfacets[..missing], &subfacets[missing + 1..]].concat();
            assert!(outlines.check(&volume, &others, facets, &plc.vertices).is_err());
        }
        let added = volume.carriers.iter().position(|carrier| matches!(carrier, Carrier::Segment(_))).unwrap();
        volume.positions[added].x += 1e-12;
        assert!(outlines.check(&volume, &subfacets, facets, &plc.vertices).is_err());
    }
}
