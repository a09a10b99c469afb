//! The native part of the Python package. It takes and gives arrays as bytes, and the Python part gives them shape.

mod arrays;
mod embed;
mod job;
mod mesh;
mod options;
mod planar;
mod solid;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<solid::Surface>()?;
    module.add_function(wrap_pyfunction!(solid::read_mesh, module)?)?;
    module.add_function(wrap_pyfunction!(solid::remesh, module)?)?;
    module.add_function(wrap_pyfunction!(solid::write_mesh, module)?)?;
    module.add_function(wrap_pyfunction!(planar::triangulate, module)?)?;
    module.add_function(wrap_pyfunction!(planar::write_planar_mesh, module)?)?;
    module.add_function(wrap_pyfunction!(planar::voronoi, module)?)
}
