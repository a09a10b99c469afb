//! Keyword arguments, named as the command line's options are.

use crate::arrays::unpack;
use crate::job::{Job, raise};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::path::PathBuf;
use std::sync::Arc;
use tetcham::planar::{self, Method};
use tetcham::{Boundary, Error, ErrorKind, Length, Options, Progress, SizeField, Zone};

type Value<'py> = Bound<'py, PyAny>;

const BOUNDARIES: [(&str, Boundary); 2] = [("exact", Boundary::Exact), ("chamfered", Boundary::Chamfered)];

pub fn usage(message: impl Into<String>) -> PyErr {
    raise(Error::new(ErrorKind::Usage, message))
}

/// Sets an option that 2D and 3D have under one name, or gives false. Their types differ, hence a macro.
macro_rules! set_shared {
    ($options:ident, $key:ident, $value:ident, $job:ident, $patch:path) => {{
        match $key {
            "boundary" => $options.boundary = choice($value, BOUNDARIES)?,
            "min_angle" => $options.min_angle = Some($value.extract()?),
            "chamfer_radius" => $options.chamfer_radius = Some(length($value)?),
            "min_feature" => $options.min_feature = Some(length($value)?),
            "max_edge" => $options.max_edge = Some(length($value)?),
            "gradation" => $options.gradation = $value.extract()?,
            "no_refine" => $options.refine = !$value.is_truthy()?,
            "strict" => $options.strict = $value.is_truthy()?,
            "size_patch" => {
                let sizes = by_name($value, length)?;
                $options.local_sizes.extend(sizes.into_iter().map(|(name, size)| ($patch(name), size)));
            }
            "size" => $options.set_size_function(size_function(callable($value)?, $job.clone())),
            "progress" => $options.set_progress_hook(progress_hook(Some(callable($value)?), $job.clone())),
            _ => return Ok(false),
        }
    }};
}

/// The options of the 3D mesher, but for [`embed`](crate::embed).
pub fn solid(keywords: &Bound<PyDict>, job: &Arc<Job>) -> PyResult<Options> {
    let mut options = Options::default();
    options.set_progress_hook(progress_hook(None, job.clone()));
    for_each(keywords, |key, value| {
        let sizes = &mut options.local_sizes;
        match key {
            "tolerance" => options.tolerance = Some(length(value)?),
            "keep_surface" => options.keep_surface = value.is_truthy()?,
            "curved" => options.curved = value.is_truthy()?,
            "min_dihedral" => options.min_dihedral = Some(value.extract()?),
            "handover" => options.handover = Some(length(value)?),
            "max_volume" => options.max_volume = Some(value.extract()?),
            "max_tets" => options.max_tets = Some(count(value)?),
            "no_improve" => options.improve = !value.is_truthy()?,
            "feature_angle" => options.feature_angle = value.extract()?,
            "enclosure" => options.enclosure = Some(length(value)?),
            "overlap" => options.overlap = value.extract::<String>()?.parse().map_err(raise)?,
            "glue" => options.glue = Some(length(value)?),
            "name_by" => options.name_by = value.extract::<String>()?.parse().map_err(raise)?,
            "threads" => options.threads = Some(count(value)?),
            "stage_statistics" => options.stage_statistics = value.is_truthy()?,
            "size_region" => {
                sizes.extend(by_name(value, length)?.into_iter().map(|(name, size)| (Zone::Region(name), size)))
            }
            // Its errors are of the input, so it is read apart.
            "size_field" => {}
            "size_sphere" => zones(sizes, value, |[x, y, z, radius]| Zone::Sphere { centre: [x, y, z], radius })?,
            "size_box" => zones(sizes, value, |[a, b, c, x, y, z]| Zone::Box { low: [a, b, c], high: [x, y, z] })?,
            _ => set_shared!(options, key, value, job, Zone::Patch),
        }
        Ok(true)
    })?;
    options.size_field =
        keywords.get_item("size_field")?.filter(|value| !value.is_none()).map(size_field).transpose()?;
    Ok(options)
}

/// A path, or a dictionary of arrays, as `_options.py` packs it.
fn size_field(value: Value) -> PyResult<SizeField> {
    let field = if value.is_instance_of::<PyDict>() {
        SizeField::new(unpack(&value, "vertices")?, unpack(&value, "tetrahedra")?, unpack(&value, "sizes")?)
    } else {
        let path: PathBuf = value.extract()?;
        value.py().detach(|| SizeField::read(path))
    };
    field.map_err(raise)
}

/// The options of the 2D mesher.
pub fn planar(keywords: &Bound<PyDict>, job: &Arc<Job>) -> PyResult<planar::Options> {
    let mut options = planar::Options::default();
    options.set_progress_hook(progress_hook(None, job.clone()));
    for_each(keywords, |key, value| {
        let sizes = &mut options.local_sizes;
        match key {
            "method" => options.method = choice(value, [("chew", Method::Chew), ("ruppert", Method::Ruppert)])?,
            "max_area" => options.max_area = Some(value.extract()?),
            "region_area" => options.region_areas = by_name(value, |area| area.extract())?,
            "max_triangles" => options.max_triangles = Some(count(value)?),
            "convex_hull" => options.convex_hull = value.is_truthy()?,
            "delaunay" => options.delaunay = value.is_truthy()?,
            "size_circle" => zones(sizes, value, |[x, y, radius]| planar::Zone::Circle { centre: [x, y], radius })?,
            "size_box" => zones(sizes, value, |[a, b, x, y]| planar::Zone::Box { low: [a, b], high: [x, y] })?,
            _ => set_shared!(options, key, value, job, planar::Zone::Patch),
        }
        Ok(true)
    })?;
    Ok(options)
}

fn callable(value: &Value) -> PyResult<Py<PyAny>> {
    if value.is_callable() { Ok(value.clone().unbind()) } else { Err(usage(format!("{value} is not a function"))) }
}

/// Once the job has stopped, the size is infinite, which asks for no more work.
fn size_function<const N: usize>(size: Py<PyAny>, job: Arc<Job>) -> impl Fn([f64; N]) -> f64 {
    move |point| job.call(|py| size.bind(py).call1(PyTuple::new(py, point)?)?.extract()).unwrap_or(f64::INFINITY)
}

/// Makes the mesher stop with the job, and report to `callback` if there is one.
fn progress_hook(callback: Option<Py<PyAny>>, job: Arc<Job>) -> impl Fn(Progress) -> bool {
    move |progress| {
        if let Some(callback) = &callback {
            let stage = format!("{:?}", progress.stage).to_lowercase();
            job.call(|py| callback.call1(py, (stage, progress.elements)).map(drop));
        }
        job.goes_on()
    }
}

/// Passes each keyword that is not `None` to `set`, which returns false if it does not know it.
fn for_each(keywords: &Bound<PyDict>, mut set: impl FnMut(&str, &Value) -> PyResult<bool>) -> PyResult<()> {
    for (key, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let key: String = key.extract()?;
        if !set(&key, &value).map_err(|error| usage(format!("{key}: {}", error.value(keywords.py()))))? {
            return Err(PyTypeError::new_err(format!("there is no option named {key:?}")));
        }
    }
    Ok(())
}

/// The meaning of one of two words.
fn choice<T: Copy>(value: &Value, choices: [(&str, T); 2]) -> PyResult<T> {
    let word: String = value.extract()?;
    let [(one, _), (other, _)] = choices;
    match choices.iter().find(|(name, _)| *name == word) {
        Some(&(_, choice)) => Ok(choice),
        None => Err(usage(format!("{word:?} is neither {one:?} nor {other:?}"))),
    }
}

/// A whole number from 1, which may be written as `2e6`.
fn count(value: &Value) -> PyResult<usize> {
    let number: f64 = value.extract()?;
    if number >= 1.0 && number.fract() == 0.0 {
        Ok(number as usize)
    } else {
        Err(usage(format!("{value} is not a whole number from 1")))
    }
}

/// A number, or text such as `"2%"`.
fn length(value: &Value) -> PyResult<Length> {
    let text = value.extract::<String>().or_else(|_| value.extract::<f64>().map(|number| number.to_string()))?;
    text.parse().map_err(raise)
}

/// The entries of a mapping. A key may be a number, such as a marker.
fn by_name<T>(mapping: &Value, convert: impl Fn(&Value) -> PyResult<T>) -> PyResult<Vec<(String, T)>> {
    let entry = |item: PyResult<Value>| {
        let (name, value): (Value, Value) = item?.extract()?;
        Ok((name.to_string(), convert(&value)?))
    };
    mapping.call_method0("items")?.try_iter()?.map(entry).collect()
}

/// Adds a local size for each row of `N` numbers and a length.
fn zones<Z, const N: usize>(sizes: &mut Vec<(Z, Length)>, rows: &Value, zone: fn([f64; N]) -> Z) -> PyResult<()> {
    for row in rows.try_iter()? {
        let items = row?.try_iter().and_then(Iterator::collect::<PyResult<Vec<_>>>).unwrap_or_default();
        if items.len() != N + 1 {
            return Err(usage(format!("it takes a list of rows, each of {N} numbers and a length")));
        }
        let mut numbers = [0.0; N];
        for (number, item) in numbers.iter_mut().zip(&items) {
            *number = item.extract()?;
        }
        sizes.push((zone(numbers), length(&items[N])?));
    }
    Ok(())
}
