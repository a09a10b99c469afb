//! Planar domains in, triangles out.

use crate::arrays::{pack, pack_groups, unpack, unpack_groups};
use crate::job::{self, Job, json};
use crate::options;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use tetcham::planar::{self, Domain, Mesh, Region};

type Ring = Vec<[f64; 2]>;

/// A path, or a dictionary of arrays.
fn domain(source: &Bound<PyAny>) -> PyResult<Domain> {
    if !source.is_instance_of::<PyDict>() {
        let path: PathBuf = source.extract()?;
        return Job::new().run(source.py(), move || Domain::read(path));
    }
    let mut domain = Domain::new(unpack(source, "vertices")?, unpack(source, "segments")?);
    domain.vertex_markers = unpack(source, "vertex_markers")?;
    domain.segment_markers = unpack(source, "segment_markers")?;
    domain.holes = unpack(source, "holes")?;
    let regions: Vec<([f64; 2], String)> = source.get_item("regions")?.extract()?;
    domain.regions = regions.into_iter().map(|(point, name)| Region::new(point, name)).collect();
    let polygons: Vec<(String, Vec<Ring>)> = source.get_item("polygons")?.extract()?;
    for (name, rings) in polygons {
        domain.add_polygon(name, &rings);
    }
    Ok(domain)
}

#[pyfunction]
pub fn triangulate<'py>(
    source: &Bound<'py, PyAny>,
    ignore_file_areas: bool,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let job = Job::new();
    let options = options::planar(keywords, &job)?;
    let mut domain = domain(source)?;
    if ignore_file_areas {
        domain.regions.iter_mut().for_each(|region| region.max_area = None);
    }
    let (mesh, report) = job.run(source.py(), move || planar::triangulate(&domain, &options))?;
    let arrays = PyDict::new(source.py());
    arrays.set_item("report", json(&report)?)?;
    pack(&arrays, "vertices", &mesh.vertices)?;
    pack(&arrays, "vertex_markers", &mesh.vertex_markers)?;
    pack(&arrays, "cells", &mesh.triangles)?;
    pack(&arrays, "boundary", &mesh.boundary)?;
    pack_groups(&arrays, [(&mesh.regions, &mesh.region_names), (&mesh.patches, &mesh.patch_names)])?;
    Ok(arrays)
}

fn mesh(arrays: &Bound<PyDict>) -> PyResult<Mesh> {
    let mut mesh = Mesh::default();
    mesh.vertices = unpack(arrays, "vertices")?;
    mesh.vertex_markers = unpack(arrays, "vertex_markers")?;
    mesh.triangles = unpack(arrays, "cells")?;
    mesh.boundary = unpack(arrays, "boundary")?;
    [(mesh.regions, mesh.region_names), (mesh.patches, mesh.patch_names)] = unpack_groups(arrays)?;
    Ok(mesh)
}

#[pyfunction]
pub fn write_planar_mesh(arrays: &Bound<PyDict>, path: PathBuf) -> PyResult<()> {
    let mesh = mesh(arrays)?;
    job::write(arrays.py(), move |files| files.add_planar_mesh(&mesh, path))
}

#[pyfunction]
pub fn voronoi<'py>(arrays: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyDict>> {
    let mesh = mesh(arrays)?;
    let dual = Job::new().run(arrays.py(), move || mesh.voronoi())?;
    let result = PyDict::new(arrays.py());
    result.set_item("cells", dual.cells)?;
    pack(&result, "vertices", &dual.vertices)?;
    pack(&result, "sites", &dual.sites)?;
    pack(&result, "edges", &dual.edges)?;
    pack(&result, "dual_edges", &dual.dual_edges)?;
    Ok(result)
}
