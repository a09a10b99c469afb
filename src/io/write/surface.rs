//! Writes a surface with its names and every digit, so that reading it gives it back.

use super::files::OutputFiles;
use super::names::is_plain;
use crate::api::{Error, Label, Result, Surface};
use crate::io::file::extension;
use crate::kernel::geometry::normal;
use std::io::{self, Write};
use std::path::Path;

impl Surface {
    /// Writes the surface as text `.stl`, `.obj` or `.off`. The file appears whole or not at all.
    ///
    /// OBJ keeps the names of bodies and patches, STL those of patches, and OFF none.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = OutputFiles::new();
        files.add_surface(self, path)?;
        files.commit()
    }
}

impl OutputFiles {
    /// Adds a surface, as [`Surface::write`] writes it.
    pub fn add_surface(&mut self, surface: &Surface, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let write = match extension(path).as_str() {
            "stl" => write_stl,
            "obj" => write_obj,
            "off" => write_off,
            _ => {
                let message = format!("{}: the extension of a surface must be .stl, .obj or .off", path.display());
                return Err(Error::usage(message));
            }
        };
        self.add(path, |out| write(surface, out))
    }
}

/// The first of `names` that is given, as one word that no reader takes for anything else.
fn word(names: &[&str]) -> String {
    let name = names.iter().find(|name| !name.is_empty()).unwrap_or(&"surface");
    name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect()
}

fn write_point(out: &mut dyn Write, start: &str, [x, y, z]: [f64; 3]) -> io::Result<()> {
    writeln!(out, "{start}{x:?} {y:?} {z:?}")
}

fn write_stl(surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    if surface.triangles().is_empty() {
        return writeln!(out, "solid surface\nendsolid surface");
    }
    for (Label { file, object, group, .. }, triangles) in surface.runs() {
        let name = word(&[group, object, file]);
        writeln!(out, "solid {name}")?;
        for triangle in triangles {
            let corners = triangle.map(|corner| surface.vertices()[corner as usize]);
            write_point(out, "facet normal ", normal(corners.map(Into::into)).normalize_or_zero().into())?;
            writeln!(out, "outer loop")?;
            corners.into_iter().try_for_each(|corner| write_point(out, "vertex ", corner))?;
            writeln!(out, "endloop\nendfacet")?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}

fn write_obj(surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    surface.vertices().iter().try_for_each(|&vertex| write_point(out, "v ", vertex))?;
    let mut body = String::new();
    for (Label { file, object, group, .. }, triangles) in surface.runs() {
        if body != word(&[object, file]) {
            body = word(&[object, file]);
            writeln!(out, "o {body}")?;
        }
        writeln!(out, "g {}", word(&[group, "default"]))?;
        triangles.iter().try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1))?;
    }
    Ok(())
}

fn write_off(surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "OFF\n{} {} 0", surface.vertices().len(), surface.triangles().len())?;
    surface.vertices().iter().try_for_each(|&vertex| write_point(out, "", vertex))?;
    surface.triangles().iter().try_for_each(|[a, b, c]| writeln!(out, "3 {a} {b} {c}"))
}
