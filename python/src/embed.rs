//! The keyword `embed`, as `_embedding.py` packs it: a list of paths, and of dictionaries of arrays.

use crate::arrays::unpack;
use crate::job::raise;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use tetcham::{Embedding, Surface};

/// One entry of the list. A file is read later, without the GIL.
pub enum Source {
    File(PathBuf),
    Arrays(Embedding),
}

pub fn sources(entries: &[Bound<PyAny>]) -> PyResult<Vec<Source>> {
    let source = |entry: &Bound<PyAny>| match entry.cast::<PyDict>() {
        Ok(arrays) => from_arrays(arrays).map(Source::Arrays),
        Err(_) => entry.extract().map(Source::File),
    };
    entries.iter().map(source).collect()
}

fn from_arrays(arrays: &Bound<PyAny>) -> PyResult<Embedding> {
    let name: String = arrays.get_item("name")?.extract()?;
    let vertices = unpack(arrays, "vertices")?;
    let embedding = match arrays.get_item("kind")?.extract::<String>()?.as_str() {
        "points" => Embedding::points(&name, &vertices),
        "line" => Embedding::line(&name, &vertices),
        _ => Surface::new(vertices, unpack(arrays, "triangles")?).and_then(|sheet| Embedding::sheet(&name, sheet)),
    };
    embedding.map_err(raise)
}

/// Reads the files, and scales everything as the surface is.
pub fn load(sources: Vec<Source>, scale: Option<f64>) -> tetcham::Result<Vec<Embedding>> {
    let load = |source| {
        let mut embedding = match source {
            Source::File(path) => Embedding::read(path)?,
            Source::Arrays(embedding) => embedding,
        };
        if let Some(factor) = scale {
            embedding.scale(factor)?;
        }
        Ok(embedding)
    };
    sources.into_iter().map(load).collect()
}
