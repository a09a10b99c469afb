//! Copies the inside of a graph into a plain mesh.
//!
//! The graph numbers things in the order in which they were made. The mesh follows the input wherever it can: the
//! input's vertices come first, regions are in the order in which the input names them, patches go by their markers,
//! and boundary edges run along one segment after another. What has no triangle is left out.

use crate::api::Result;
use crate::kernel::Vertex;
use crate::planar::api::{Domain, Mesh};
use crate::planar::complex::{Cdt, Graph, PartId, Patch, SegmentId};
use crate::planar::shape::{parameter_on_line, segment_distance};
use crate::triangles::HalfEdge;
use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// In place of a number in the mesh, for what is left out.
const UNUSED: u32 = u32::MAX;
/// The same for a vertex that is yet to get its number.
const UNNUMBERED: u32 = u32::MAX - 1;

pub(crate) fn extract(graph: &Graph, domain: &Domain) -> Result<Mesh> {
    let cdt = &graph.cdt;
    let (vertices, numbers) = number_vertices(graph);
    let number = |vertex: Vertex| numbers[vertex];
    let vertex_markers = vertex_markers(graph, domain, &numbers, vertices.len());
    let triangles = cdt.inside().map(|triangle| cdt.corners(triangle).map(number)).collect();
    let (regions, region_names) = number_regions(graph, domain);

    let edges = boundary_edges(graph)?;
    let boundary = edges.iter().map(|edge| cdt.ends(edge.side).map(number)).collect();
    let (patches, patch_names) = number_patches(graph, &edges);
    Ok(Mesh { vertices, vertex_markers, triangles, regions, boundary, patches, region_names, patch_names })
}

/// The points of the mesh, and for each [`Vertex`] of the graph its index among them.
fn number_vertices(graph: &Graph) -> (Vec<[f64; 2]>, Vec<u32>) {
    let cdt = &graph.cdt;
    let mut numbers = vec![UNUSED; cdt.vertex_count()];
    for triangle in cdt.inside() {
        for corner in cdt.corners(triangle) {
            numbers[corner] = UNNUMBERED;
        }
    }
    let mut points = Vec::new();
    for vertex in graph.inputs.iter().copied().chain(cdt.vertices()) {
        if numbers[vertex] == UNNUMBERED {
            numbers[vertex] = points.len() as u32;
            points.push(cdt.point(vertex).into());
        }
    }
    (points, numbers)
}

/// Of input vertices that were merged, the first that has a marker gives it.
fn vertex_markers(graph: &Graph, domain: &Domain, numbers: &[u32], count: usize) -> Vec<i32> {
    let mut markers = vec![0; count];
    for (&vertex, &marker) in graph.inputs.iter().zip(&domain.vertex_markers) {
        let number = numbers[vertex];
        if number != UNUSED && markers[number as usize] == 0 {
            markers[number as usize] = marker;
        }
    }
    markers
}

/// The region of each triangle, and the name of each region. Parts of one name are one region.
fn number_regions(graph: &Graph, domain: &Domain) -> (Vec<u32>, Vec<String>) {
    let part_of_triangle: Vec<PartId> = graph.cdt.inside().map(|triangle| graph.cdt.part(triangle)).collect();
    let names = region_names(graph, domain, &part_of_triangle);
    let region_of_name: FxHashMap<&String, u32> = names.iter().zip(0..).collect();
    let region_of_part: Vec<u32> =
        graph.parts.iter().map(|part| region_of_name.get(&part.name).copied().unwrap_or(UNUSED)).collect();
    let regions = part_of_triangle.into_iter().map(|part| region_of_part[part]).collect();
    (regions, names)
}

/// Each name that has a triangle, once: those of polygons, then those of regions, then that of the unnamed parts.
fn region_names(graph: &Graph, domain: &Domain, part_of_triangle: &[PartId]) -> Vec<String> {
    let mut is_used = vec![false; graph.parts.len()];
    for &part in part_of_triangle {
        is_used[part] = true;
    }
    let used_parts = graph.parts.iter().zip(is_used).filter(|&(_, is_used)| is_used);
    let mut unlisted: FxHashSet<&String> = used_parts.map(|(part, _)| &part.name).collect();

    let of_polygons = domain.polygons.iter().map(|polygon| &polygon.name);
    let of_regions = domain.regions.iter().map(|region| &region.name);
    let of_parts = graph.parts.iter().map(|part| &part.name);
    let mut names = Vec::new();
    for name in of_polygons.chain(of_regions).chain(of_parts) {
        if unlisted.remove(name) {
            names.push(name.clone());
        }
    }
    names
}

/// A subsegment that has a triangle of the mesh.
struct BoundaryEdge {
    /// It has the mesh on its left. Where both halves do, it is the one that runs the way of the segment.
    side: HalfEdge,
    segment: SegmentId,
    /// It grows along the segment.
    position: f64,
}

/// In the order of their segments, and along each. Fails if a subsegment is not where it should be.
fn boundary_edges(graph: &Graph) -> Result<Vec<BoundaryEdge>> {
    let cdt = &graph.cdt;
    let mut edges = Vec::new();
    for (&ends, &segment) in &graph.subsegments {
        let whole = graph.segment_points(segment);
        let edge = find_subsegment(cdt, ends, whole, graph.scale.tolerance)?;
        let [from, to] = cdt.end_points(edge).map(|end| parameter_on_line(end, whole));
        let forward = if from < to { edge } else { cdt.twin(edge) };
        if let Some(side) = cdt.inner_sides(forward).next() {
            edges.push(BoundaryEdge { side, segment, position: from + to });
        }
    }
    edges.sort_unstable_by(|a, b| a.segment.cmp(&b.segment).then(a.position.total_cmp(&b.position)));
    Ok(edges)
}

/// The constrained edge between `ends`, which must be within `tolerance` of the `whole` segment.
fn find_subsegment(cdt: &Cdt, ends: [Vertex; 2], whole: [DVec2; 2], tolerance: f64) -> Result<HalfEdge> {
    let is_in_place = cdt.points_at(ends).into_iter().all(|end| segment_distance(end, whole) <= tolerance);
    match cdt.find_constrained(ends) {
        Some(edge) if is_in_place => Ok(edge),
        _ => Err(cdt.internal_error("a part of a segment is lost", ends[0])),
    }
}

/// The patch of each edge, and the name of each patch.
fn number_patches(graph: &Graph, edges: &[BoundaryEdge]) -> (Vec<u32>, Vec<String>) {
    let patch_of = |edge: &BoundaryEdge| graph.segments[edge.segment].patch;
    let used: BTreeSet<Patch> = edges.iter().map(patch_of).collect();
    let in_order: Vec<Patch> = used.into_iter().collect();
    let number = |edge: &BoundaryEdge| in_order.partition_point(|&patch| patch < patch_of(edge)) as u32;
    (edges.iter().map(number).collect(), in_order.iter().map(|patch| patch.name()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Boundary;
    use crate::kernel::ordered;
    use crate::planar::api::Region;
    use crate::planar::corners::protect;
    use crate::planar::tests::*;

    #[test]
    fn input_vertices_come_first_without_duplicates_and_strays() {
        let mut domain = rectangle(4.0, 4.0);
        domain.vertices.extend([[9.0, 9.0], [4.0, 0.0], [0.0, 4.0], [1.0, 2.0]]);
        domain.vertex_markers = vec![0, 0, 3, 4, 5, 6, 7];
        let mut graph = graph_of(&domain);
        let bottom = [graph.inputs[0], graph.inputs[1]];
        split_at(&mut graph, bottom, 0.5);

        let mesh = extract(&graph, &domain).unwrap();
        assert_eq!(mesh.vertices[..4], square(0.0, 4.0));
        assert_eq!(mesh.vertices[4..], [[1.0, 2.0], [2.0, 0.0]]);
        assert_eq!(mesh.vertex_markers, [0, 6, 3, 4, 0, 0]);
    }

    #[test]
    fn regions_follow_the_input_and_parts_of_one_name_are_one() {
        let mut domain = rectangle(4.0, 1.0);
        for x in [1.0, 2.0, 3.0] {
            domain.add_line(&[[x, 0.0], [x, 1.0]]);
        }
        let named = [(3.5, "z"), (9.0, "nowhere"), (2.5, "a"), (1.5, "z")];
        domain.regions = named.map(|(x, name)| Region::new([x, 0.5], name)).to_vec();

        let mesh = extract(&graph_of(&domain), &domain).unwrap();
        assert_eq!(mesh.region_names, ["z", "a", "0"]);
        for (&corners, &region) in mesh.triangles.iter().zip(&mesh.regions) {
            let column = crate::planar::shape::centroid(mesh.points(corners)).x as usize;
            assert_eq!(region, [2, 0, 1, 0][column]);
        }
    }

    #[test]
    fn the_outline_has_the_mesh_on_its_left_and_patches_go_by_number() {
        let mut domain = spike();
        domain.segments = vec![[1, 0], [1, 2], [2, 0]];
        domain.segment_markers = vec![10, 9, -1];
        let mut graph = graph_of(&domain);
        protect(&mut graph, &options(|o| o.boundary = Boundary::Chamfered)).unwrap();

        // The apex is gone. 0 and 1 are the ends of the base, and 2 and 3 the lower and the upper cut.
        let mesh = extract(&graph, &domain).unwrap();
        assert_eq!(mesh.boundary, [[2, 0], [0, 1], [1, 3], [3, 2]]);
        assert_eq!(mesh.patch_names, ["-1", "9", "10", "chamfer"]);
        assert_eq!(mesh.patches, [2, 1, 0, 3]);
    }

    #[test]
    fn a_subsegment_that_is_off_its_segment_is_caught() {
        let domain = rectangle(4.0, 4.0);
        let mut graph = graph_of(&domain);
        graph.subsegments.insert(ordered([graph.inputs[0], graph.inputs[1]]), SegmentId(2));
        assert!(extract(&graph, &domain).unwrap_err().to_string().contains("a part of a segment is lost"));
    }
}
