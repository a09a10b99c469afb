//! The files that a command names.

use super::values::usage;
use std::path::{Path, PathBuf};
use tetcham::{Result, Surface};

pub fn read_surface(first: &Path, others: &[PathBuf], scale: Option<f64>) -> Result<Surface> {
    let mut surface = Surface::read(first)?;
    for path in others {
        surface.append(Surface::read(path)?);
    }
    if let Some(factor) = scale {
        surface.scale(factor)?;
    }
    Ok(surface)
}

/// The `.node` file that a PLC takes its points from, if it has none of its own.
pub fn point_file(model: &Path) -> Option<PathBuf> {
    let points = model.with_extension("node");
    let stands_alone = || std::fs::read(model).is_ok_and(|bytes| Surface::from_bytes(bytes, model).is_ok());
    let is_plc = has_any_extension(model, &["poly", "smesh"]) && model.is_file();
    (is_plc && points.is_file() && !stands_alone()).then_some(points)
}

pub fn default_output(input: &Path) -> PathBuf {
    let mut name = input.file_stem().unwrap_or("mesh".as_ref()).to_owned();
    name.push(".msh");
    name.into()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn has_any_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| has_extension(path, extension))
}

pub fn require_extension(path: &Path, what: &str, extensions: &[&str]) -> Result<()> {
    if has_any_extension(path, extensions) {
        return Ok(());
    }
    Err(usage(format!("{}: the extension of {what} must be .{}", path.display(), extensions.join(" or ."))))
}
