//! Copies the inside of a graph into a plain mesh.

use crate::api::Result;
use crate::kernel::Vertex;
use crate::planar::api::domain::Domain;
use crate::planar::api::mesh::Mesh;
use crate::planar::complex::graph::Graph;
use crate::planar::shape::{parameter, segment_distance};
use crate::triangles::HalfEdge;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const UNUSED: u32 = u32::MAX;
const WANTED: u32 = u32::MAX - 1;

pub(crate) fn extract(graph: &Graph, domain: &Domain) -> Result<Mesh> {
    let (source, mut mesh) = (&graph.mesh, Mesh::default());
    let mut numbers = vec![UNUSED; source.vertex_count()];
    source.inside().flat_map(|triangle| source.corners(triangle)).for_each(|vertex| numbers[vertex] = WANTED);
    for vertex in graph.inputs.iter().copied().chain(Vertex::range(source.vertex_count())) {
        if numbers[vertex] == WANTED {
            numbers[vertex] = mesh.vertices.len() as u32;
            mesh.vertices.push(source.point(vertex).into());
        }
    }
    let number = |vertex: Vertex| numbers[vertex];
    mesh.vertex_markers = vec![0; mesh.vertices.len()];
    for (&vertex, &marker) in graph.inputs.iter().zip(&domain.vertex_markers).rev() {
        if number(vertex) != UNUSED && marker != 0 {
            mesh.vertex_markers[number(vertex) as usize] = marker;
        }
    }
    mesh.triangles = source.inside().map(|triangle| source.corners(triangle).map(number)).collect();
    let faces: Vec<u32> = source.inside().map(|triangle| source.region(triangle).0).collect();
    (mesh.regions, mesh.region_names) = name_regions(faces, graph, domain);

    let edges = boundary(graph)?;
    let segment = |index: u32| &graph.segments[index as usize];
    let order = |index: u32| segment(index).marker.map_or(i64::MAX, i64::from);
    let used: BTreeMap<i64, u32> = edges.iter().map(|&(_, index)| (order(index), index)).collect();
    let keys: Vec<i64> = used.keys().copied().collect();
    mesh.patch_names = used.values().map(|&index| segment(index).patch_name()).collect();
    mesh.patches = edges.iter().map(|&(_, index)| keys.partition_point(|&key| key < order(index)) as u32).collect();
    mesh.boundary = edges.iter().map(|&(edge, _)| source.ends(edge).map(number)).collect();
    Ok(mesh)
}

/// Turns faces into regions, one for each name that has a triangle, in the input's order.
fn name_regions(mut faces: Vec<u32>, graph: &Graph, domain: &Domain) -> (Vec<u32>, Vec<String>) {
    let mut is_used = vec![false; graph.faces.len()];
    faces.iter().for_each(|&face| is_used[face as usize] = true);
    let used = graph.faces.iter().zip(is_used).filter(|&(_, is_used)| is_used);
    let mut indices: FxHashMap<&String, u32> = used.map(|(face, _)| (&face.name, UNUSED)).collect();
    let given =
        domain.polygons.iter().map(|polygon| &polygon.name).chain(domain.regions.iter().map(|region| &region.name));
    let mut names = Vec::new();
    for name in given.chain(graph.faces.iter().map(|face| &face.name)) {
        if let Some(index @ &mut UNUSED) = indices.get_mut(name) {
            *index = names.len() as u32;
            names.push(name.clone());
        }
    }
    let regions: Vec<u32> = graph.faces.iter().map(|face| indices.get(&face.name).copied().unwrap_or(UNUSED)).collect();
    faces.iter_mut().for_each(|face| *face = regions[*face as usize]);
    (faces, names)
}

/// The subsegments with the mesh on their left, and their segments, in order along those.
fn boundary(graph: &Graph) -> Result<Vec<(HalfEdge, u32)>> {
    let mesh = &graph.mesh;
    let mut edges = Vec::new();
    for (&ends, &segment) in &graph.subsegments {
        let [a, b] = graph.segments[segment as usize].ends.map(|end| mesh.point(end));
        let is_in_place = ends.iter().all(|&end| segment_distance(mesh.point(end), a, b) <= graph.scale.tolerance);
        let edge = mesh.find_edge(ends).filter(|&edge| is_in_place && mesh.is_constrained(edge));
        let edge = edge.ok_or_else(|| mesh.fault("a part of a segment is lost", ends[0]))?;
        let [from, to] = mesh.end_points(edge).map(|end| parameter(end, a, b));
        let sides = if from < to { [edge, mesh.twin(edge)] } else { [mesh.twin(edge), edge] };
        edges.extend(
            sides.into_iter().find(|side| mesh.is_inside(side.triangle())).map(|side| (side, segment, from + to)),
        );
    }
    edges.sort_unstable_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2)));
    Ok(edges.into_iter().map(|(edge, segment, _)| (edge, segment)).collect())
}
