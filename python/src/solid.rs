//! Surfaces in, tetrahedra out.

use crate::arrays::{pack, pack_groups, pack_sets, unpack, unpack_groups, unpack_sets};
use crate::embed;
use crate::job::{self, Job, json, raise};
use crate::options::{self, usage};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use tetcham::{CurvedEdge, Length, LineSet, Mesh, MshVersion, Order, PointSet, WriteOptions};

/// Keeps what arrays cannot hold: the names of a file's regions and patches.
#[pyclass(frozen, module = "tetcham._native")]
pub struct Surface(Arc<tetcham::Surface>);

#[pymethods]
impl Surface {
    #[new]
    fn new(arrays: &Bound<PyDict>) -> PyResult<Self> {
        let surface = tetcham::Surface::new(unpack(arrays, "vertices")?, unpack(arrays, "triangles")?);
        Ok(Self(surface.map_err(raise)?.into()))
    }

    /// The tolerance among the `keywords` says how fine the triangles of a CAD file are, once they are scaled.
    #[staticmethod]
    fn read(
        first: PathBuf,
        others: Vec<PathBuf>,
        converter: Vec<OsString>,
        scale: Option<f64>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Self> {
        let job = Job::new();
        let mut options = options::solid(keywords, &job)?;
        options.set_cad_converter(converter);
        if let (Some(Length::Absolute(tolerance)), Some(factor)) = (&mut options.tolerance, scale) {
            *tolerance /= factor;
        }
        job.run(keywords.py(), move || {
            let mut surface = tetcham::Surface::read_with(first, &options)?;
            for path in others {
                surface.append(tetcham::Surface::read_with(path, &options)?);
            }
            Ok(Self(surface.into()))
        })
    }

    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let arrays = PyDict::new(py);
        pack(&arrays, "vertices", self.0.vertices())?;
        pack(&arrays, "triangles", self.0.triangles())?;
        Ok(arrays)
    }

    fn inspect(&self, embed: Vec<Bound<PyAny>>, keywords: &Bound<PyDict>) -> PyResult<String> {
        let job = Job::new();
        let surface = self.0.clone();
        let mut options = options::solid(keywords, &job)?;
        let sources = embed::sources(&embed)?;
        let inspect = move || {
            options.embed = embed::load(sources, None)?;
            surface.inspect(&options)
        };
        json(&job.run(keywords.py(), inspect)?)
    }

    fn tetrahedralize<'py>(
        &self,
        scale: Option<f64>,
        embed: Vec<Bound<'py, PyAny>>,
        keywords: &Bound<'py, PyDict>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let job = Job::new();
        let mut surface = self.0.clone();
        let mut options = options::solid(keywords, &job)?;
        let sources = embed::sources(&embed)?;
        let (mesh, report) = job.run(keywords.py(), move || {
            if let Some(factor) = scale {
                // This scales a copy, so the caller's surface stays as it is.
                Arc::make_mut(&mut surface).scale(factor)?;
            }
            options.embed = embed::load(sources, scale)?;
            tetcham::tetrahedralize(&surface, &options)
        })?;
        let arrays = PyDict::new(keywords.py());
        pack(&arrays, "vertices", &mesh.vertices)?;
        pack(&arrays, "cells", &mesh.tetrahedra)?;
        pack(&arrays, "boundary", &mesh.boundary)?;
        pack_groups(&arrays, [(&mesh.regions, &mesh.region_names), (&mesh.patches, &mesh.patch_names)])?;
        pack_sets(&arrays, "line_sets", mesh.line_sets.iter().map(|set| (&set.name, &set.edges)))?;
        pack_sets(&arrays, "point_sets", mesh.point_sets.iter().map(|set| (&set.name, &set.vertices)))?;
        let (ends, nodes): (Vec<_>, Vec<_>) = mesh.curved_edges.iter().map(|edge| (edge.ends, edge.node)).unzip();
        pack(&arrays, "curved_edges", &ends)?;
        pack(&arrays, "curved_nodes", &nodes)?;
        arrays.set_item("report", json(&report)?)?;
        Ok(arrays)
    }
}

#[pyfunction]
pub fn write_mesh(arrays: &Bound<PyDict>, path: PathBuf, quadratic: bool, msh_version: String) -> PyResult<()> {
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
    let mut options = WriteOptions::default();
    options.order = if quadratic { Order::Quadratic } else { Order::Linear };
    options.msh_version = match msh_version.as_str() {
        "2.2" => MshVersion::V2_2,
        "4.1" => MshVersion::V4_1,
        other => return Err(usage(format!("msh_version: {other:?} is neither \"2.2\" nor \"4.1\""))),
    };
    job::write(arrays.py(), move |files| files.add_mesh(&mesh, path, &options))
}
