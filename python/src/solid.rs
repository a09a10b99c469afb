//! Surfaces or meshes in, tetrahedra out.

use crate::arrays::{pack, unpack};
use crate::embed;
use crate::job::{self, Job, json, raise};
use crate::mesh::{pack_mesh, unpack_mesh};
use crate::options::{self, usage};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use tetcham::{Length, Mesh, MshVersion, Order, Report, WriteOptions};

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
        let (mesh, report, nearest) = job.run(keywords.py(), move || {
            if let Some(factor) = scale {
                // This scales a copy, so the caller's surface stays as it is.
                Arc::make_mut(&mut surface).scale(factor)?;
            }
            options.embed = embed::load(sources, scale)?;
            let (mesh, report) = tetcham::tetrahedralize(&surface, &options)?;
            let nearest = surface.nearest_triangles(&mesh)?;
            Ok((mesh, report, nearest))
        })?;
        let arrays = pack_mesh(keywords.py(), &mesh, &report)?;
        pack(&arrays, "input_triangles", &nearest)?;
        Ok(arrays)
    }
}

/// Its report has only its figures, and what the file has besides.
#[pyfunction]
pub fn read_mesh(py: Python, path: PathBuf) -> PyResult<Bound<PyDict>> {
    let (mesh, report) = Job::new().run(py, move || {
        let (mesh, warnings) = Mesh::read_whole(path)?;
        let mut report = Report::default();
        (report.quality, report.warnings) = (mesh.quality()?, warnings);
        Ok((mesh, report))
    })?;
    pack_mesh(py, &mesh, &report)
}

#[pyfunction]
pub fn remesh<'py>(arrays: &Bound<'py, PyDict>, keywords: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyDict>> {
    let job = Job::new();
    let (given, options) = (unpack_mesh(arrays)?, options::solid(keywords, &job)?);
    let (mesh, report) = job.run(arrays.py(), move || tetcham::remesh(&given, &options))?;
    pack_mesh(arrays.py(), &mesh, &report)
}

#[pyfunction]
pub fn write_mesh(arrays: &Bound<PyDict>, path: PathBuf, quadratic: bool, msh_version: String) -> PyResult<()> {
    let mesh = unpack_mesh(arrays)?;
    let mut options = WriteOptions::default();
    options.order = if quadratic { Order::Quadratic } else { Order::Linear };
    options.msh_version = match msh_version.as_str() {
        "2.2" => MshVersion::V2_2,
        "4.1" => MshVersion::V4_1,
        other => return Err(usage(format!("msh_version: {other:?} is neither \"2.2\" nor \"4.1\""))),
    };
    job::write(arrays.py(), move |files| files.add_mesh(&mesh, path, &options))
}
