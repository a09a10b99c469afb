//! Proves that the boundary of a mesh is the input surface, up to rounding.
//!
//! The walls of each facet must lie in its plane, and their outline must run along its segments from end to end.
//! Together with positive tetrahedra whose other faces pair up, that leaves no point of the solid covered twice or not
//! at all. It takes no search, so it is cheap enough to run on every mesh.

use crate::api::{Error, Result};
use crate::complex::{Carrier, Facet, Subfacet, SurfaceMesh, VolumeMesh};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{FacetId, Vertex, ordered};
use glam::DVec3;
use rayon::prelude::*;

/// How far the boundary may be from the input, when the largest coordinate is between 1/2 and 1.
pub(crate) const TOLERANCE: f64 = 1.0 / (1_u64 << 45) as f64;

/// An edge, as a facet runs along it.
type Side = (FacetId, [Vertex; 2]);

/// The segments of each facet.
pub(crate) struct Outlines(Vec<Side>);

impl Outlines {
    /// The surface must be as it was made.
    pub fn new(surface: &SurfaceMesh) -> Self {
        let sides = surface.triangles().flat_map(|triangle| triangle.edges().map(|ends| (triangle.facet, ends)));
        Self(sides.filter(|&(_, ends)| surface.is_constrained(ends)).collect())
    }

    pub fn check(&self, mesh: &VolumeMesh, walls: &[Subfacet], facets: &[Facet], input: &[DVec3]) -> Result<()> {
        let fault = |what: &str, vertex: Vertex| {
            Err(Error::internal(format!("verification failed: {what}")).at(mesh.at(vertex)))
        };
        if let Some(vertex) = Vertex::range(input.len())
            .find(|&vertex| mesh.tets.incident_tet(vertex).is_none() || mesh.at(vertex) != input[vertex])
        {
            return fault("an input vertex is missing", vertex);
        }
        let is_off = |wall: &&Subfacet| {
            facets
                .get(wall.facet.index())
                .is_none_or(|facet| wall.corners.iter().any(|&corner| facet.height(mesh.at(corner)).abs() > TOLERANCE))
        };
        if let Some(wall) = walls.iter().find(is_off) {
            return fault("the boundary is off the surface", wall.corners[0]);
        }

        let edges = walls.iter().flat_map(|&Subfacet { corners: [a, b, c], facet }| {
            [[a, b], [b, c], [c, a]].map(|ends| ((facet, ordered(ends)), if ends[0] < ends[1] { 1 } else { -1 }))
        });
        // Along one segment, the ends of the pieces cancel, and what is left cancels the ends of the segment.
        let mut ends = Vec::new();
        for ((facet, edge @ [from, to]), count) in uncancelled(edges.collect()) {
            let is_along = |whole: &[Vertex; 2]| {
                let [a, b] = whole.map(|end| input[end]);
                edge.iter().all(|&end| segment_distance_squared(mesh.at(end), a, b) <= TOLERANCE * TOLERANCE)
            };
            let Some(whole) = Carrier::segment_between(edge.map(|end| mesh.carriers[end])).filter(is_along) else {
                return fault("a facet's outline is off its segments", from);
            };
            ends.extend([((facet, whole, from), -count), ((facet, whole, to), count)]);
        }
        ends.extend(self.0.iter().flat_map(|&(facet, [from, to])| {
            [((facet, ordered([from, to]), from), 1), ((facet, ordered([from, to]), to), -1)]
        }));
        uncancelled(ends).first().map_or(Ok(()), |&((.., vertex), _)| fault("a facet is not covered", vertex))
    }
}

/// The keys whose counts do not sum to zero, with those sums.
fn uncancelled<K: Copy + Ord + Send>(mut counts: Vec<(K, i32)>) -> Vec<(K, i32)> {
    counts.par_sort_unstable_by_key(|&(key, _)| key);
    let sums = counts.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|&(_, count)| count).sum()));
    sums.filter(|&(_, sum)| sum != 0).collect()
}
