//! STEP, IGES and BREP. They need a CAD kernel, so a converter of the Python package reads them, in a process of its own.
//!
//! | Module | Its job |
//! |---|---|
//! | [`format`](mod@format) | Tells the three by their content |
//! | [`answer`] | Makes a surface of what the converter prints |
//! | [`converter`] | Runs it, and ends it |

mod answer;
mod converter;
mod format;

pub(crate) use converter::{installed_converter, read};
pub(crate) use format::CadFormat;
