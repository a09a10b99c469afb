//! A tetrahedral mesh as a dictionary of arrays, both ways.

use crate::arrays::{pack, pack_groups, pack_sets, unpack, unpack_groups, unpack_sets};
use crate::job::json;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tetcham::{CurvedEdge, LineSet, Mesh, PointField, PointSet, Report, Tags};

pub fn pack_mesh<'py>(py: Python<'py>, mesh: &Mesh, report: &Report) -> PyResult<Bound<'py, PyDict>> {
    let arrays = PyDict::new(py);
    pack(&arrays, "vertices", &mesh.vertices)?;
    pack(&arrays, "cells", &mesh.tetrahedra)?;
    pack(&arrays, "boundary", &mesh.boundary)?;
    pack_groups(&arrays, [(&mesh.regions, &mesh.region_names), (&mesh.patches, &mesh.patch_names)])?;
    pack_sets(&arrays, "line_sets", mesh.line_sets.iter().map(|set| (&set.name, &set.edges)))?;
    pack_sets(&arrays, "point_sets", mesh.point_sets.iter().map(|set| (&set.name, &set.vertices)))?;
    pack_sets(&arrays, "point_fields", mesh.point_fields.iter().map(|field| (&field.name, &field.values)))?;
    let (ends, nodes): (Vec<_>, Vec<_>) = mesh.curved_edges.iter().map(|edge| (edge.ends, edge.node)).unzip();
    pack(&arrays, "curved_edges", &ends)?;
    pack(&arrays, "curved_nodes", &nodes)?;
    let tags = mesh.tags.as_ref().map(|tags| [&tags.patches, &tags.regions, &tags.line_sets, &tags.point_sets]);
    arrays.set_item("tags", tags)?;
    arrays.set_item("report", json(report)?)?;
    Ok(arrays)
}

pub fn unpack_mesh(arrays: &Bound<PyDict>) -> PyResult<Mesh> {
    let mut mesh = Mesh::default();
    mesh.vertices = unpack(arrays, "vertices")?;
    mesh.tetrahedra = unpack(arrays, "cells")?;
    mesh.boundary = unpack(arrays, "boundary")?;
    [(mesh.regions, mesh.region_names), (mesh.patches, mesh.patch_names)] = unpack_groups(arrays)?;
    for (name, edges) in unpack_sets(arrays, "line_sets")? {
        let mut set = LineSet::default();
        (set.name, set.edges) = (name, edges);
        mesh.line_sets.push(set);
    }
    for (name, vertices) in unpack_sets(arrays, "point_sets")? {
        let mut set = PointSet::default();
        (set.name, set.vertices) = (name, vertices);
        mesh.point_sets.push(set);
    }
    for (ends, node) in unpack(arrays, "curved_edges")?.into_iter().zip(unpack(arrays, "curved_nodes")?) {
        let mut edge = CurvedEdge::default();
        (edge.ends, edge.node) = (ends, node);
        mesh.curved_edges.push(edge);
    }
    for (name, values) in unpack_sets::<f64>(arrays, "point_fields")? {
        let mut field = PointField::default();
        (field.name, field.components, field.values) = (name, values.len() / mesh.vertices.len().max(1), values);
        mesh.point_fields.push(field);
    }
    mesh.tags = arrays.as_any().get_item("tags")?.extract::<Option<[Vec<u32>; 4]>>()?.map(|lists| {
        let mut tags = Tags::default();
        [tags.patches, tags.regions, tags.line_sets, tags.point_sets] = lists;
        tags
    });
    Ok(mesh)
}
