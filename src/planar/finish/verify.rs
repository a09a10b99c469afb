//! Checks a finished mesh, in the numbers that will be written.

use crate::api::{Error, Result};
use crate::kernel::plane::{encroaches, in_circle, orient};
use crate::kernel::{Vertex, ordered};
use crate::planar::api::mesh::Mesh;
use crate::planar::complex::graph::Graph;
use crate::planar::finish::adjacency::{Adjacency, Side};
use crate::planar::refine::sizes::{Sizes, unreachable_size};
use crate::planar::shape::{Shape, centroid};
use glam::DVec2;
use rustc_hash::FxHashSet;

/// Positive triangles whose unpaired edges are all on segments cover the domain once, and nothing else.
pub(crate) fn check_tiling(mesh: &Mesh, adjacency: &Adjacency) -> Result<()> {
    let fault = |what: &str, vertex: u32| Err(Error::internal(what).at(mesh.points([vertex])[0].extend(0.0)));
    for &corners in &mesh.triangles {
        let [a, b, c] = mesh.points(corners);
        if !orient(a, b, c).is_positive() {
            return fault("a triangle is flat or inverted", corners[0]);
        }
    }
    if let Some(vertex) = adjacency.overlap {
        return fault("triangles overlap", vertex);
    }
    let mut unmet: FxHashSet<_> = mesh.boundary.iter().map(|&ends| ordered(ends.map(Vertex))).collect();
    let mut is_on_segment = vec![false; mesh.vertices.len()];
    mesh.boundary.as_flattened().iter().for_each(|&end| is_on_segment[end as usize] = true);
    let region = |side: Side| mesh.regions[side.triangle() as usize];
    for (side, twin) in adjacency.edges() {
        let [from, to, _] = side.vertices(mesh);
        let is_listed = is_on_segment[from as usize] && unmet.remove(&ordered([from, to].map(Vertex)));
        if !is_listed && twin.map(region) != Some(region(side)) {
            return fault("a region ends where there is no segment", from);
        }
    }
    unmet.into_iter().min().map_or(Ok(()), |[from, _]| fault("a part of a segment is not an edge", from.0))
}

pub(crate) fn check_sizes(graph: &Graph, sizes: &Sizes) -> Result<()> {
    let mesh = &graph.mesh;
    match mesh
        .inside()
        .find(|&triangle| sizes.is_too_large(&Shape::of(mesh.points_of(triangle)), mesh.region(triangle)))
    {
        Some(triangle) => Err(unreachable_size(centroid(mesh.points_of(triangle)))),
        None => Ok(()),
    }
}

/// A place where an edge is not Delaunay, or where a circumcentre is beyond the outline.
pub(crate) fn find_non_delaunay(mesh: &Mesh, adjacency: &Adjacency) -> Option<DVec2> {
    adjacency.edges().find_map(|(side, twin)| {
        let [a, b, c] = mesh.points(side.vertices(mesh));
        let is_in_circle = |twin: Side| in_circle([a, b, c], mesh.points(twin.vertices(mesh))[2]);
        twin.map_or_else(|| encroaches(c, a, b), is_in_circle).then(|| a.midpoint(b))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_broken_mesh_is_caught() {
        let check = |change: fn(&mut Mesh)| {
            let mut mesh = Mesh {
                vertices: vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
                triangles: vec![[0, 1, 2], [0, 2, 3]],
                regions: vec![0, 0],
                boundary: vec![[0, 1], [1, 2], [2, 3], [3, 0]],
                ..Mesh::default()
            };
            change(&mut mesh);
            check_tiling(&mesh, &Adjacency::of(&mesh)).err().map(|error| error.to_string()).unwrap_or_default()
        };
        assert_eq!(check(|_| {}), "");
        assert!(check(|mesh| mesh.vertices[3] = [0.5, 0.5]).contains("flat"));
        assert!(check(|mesh| mesh.triangles[1] = [0, 1, 3]).contains("overlap"));
        assert!(check(|mesh| mesh.triangles.truncate(1)).contains("no segment"));
        assert!(check(|mesh| mesh.regions[1] = 1).contains("no segment"));
        assert!(check(|mesh| mesh.boundary.push([1, 3])).contains("not an edge"));
    }
}
