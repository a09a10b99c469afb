//! Picks the format of a surface.
//!
//! Models are often saved under the wrong extension, so in reading the content decides, and the name only where the
//! content cannot. The tests run from the surest sign to the weakest.

use crate::api::{Error, Options, Result, Surface};
use crate::io::files::{OutputFiles, extension, load};
use crate::io::formats::cad::{self, CadFormat};
use crate::io::formats::tetgen::{self, Dialect, NodeFile};
use crate::io::formats::{obj, off, ply, stl, three_mf};
use crate::io::shared::{Purpose, ends_within_an_index};
use crate::io::text::{Scanner, decode};
use std::path::Path;

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

impl Surface {
    /// Reads an STL, OBJ, OFF, PLY or 3MF file, or TetGen's `.poly` or `.smesh`, whole or not at all.
    ///
    /// For STEP, IGES and BREP it runs the converter `tetcham-step`, and gives triangles that suit the default tolerance.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &Options::default())
    }

    /// The same as [`read`](Self::read). The triangles of a CAD file suit [`Options::tolerance`], and the progress hook
    /// can stop the converter.
    pub fn read_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        let node_file = || load(&path.with_extension("node"));
        let surface = load(path).and_then(|bytes| match cad_format(&bytes) {
            Some(format) => cad::read(path, format, options),
            None => parse(&bytes, &extension(path), &node_file, Purpose::Solid),
        });
        named(surface, path)
    }

    /// Fails if no CAD file could be read. It is for the command line, and no part of the API.
    #[doc(hidden)]
    pub fn check_cad_converter() -> Result<()> {
        cad::installed_converter().map(drop)
    }

    /// The same as [`read`](Self::read) for a file of this `name` and content. No other file is opened, so it cannot be a
    /// CAD file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, name: impl AsRef<Path>) -> Result<Self> {
        let name = name.as_ref();
        let node_file = || Err(Error::input("it is not in memory"));
        named(parse(&bytes.into(), &extension(name), &node_file, Purpose::Solid), name)
    }
}

/// Puts the file's name on its bodies, warnings and errors.
pub(super) fn named(result: Result<Surface>, path: &Path) -> Result<Surface> {
    let mut surface = result.map_err(|error| error.within(path.display()))?;
    surface.set_file_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    for warning in &mut surface.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(surface)
}

fn cad_format(bytes: &[u8]) -> Option<CadFormat> {
    CadFormat::of(bytes).filter(|_| !stl::has_binary_length(bytes))
}

pub(super) fn parse(bytes: &[u8], extension: &str, node_file: NodeFile, purpose: Purpose) -> Result<Surface> {
    // The header of a binary STL file may hold anything, so its length is tested before any magic number.
    if stl::has_binary_length(bytes) {
        return stl::read_binary(bytes);
    }
    if bytes.starts_with(ZIP_MAGIC) {
        return three_mf::read(bytes);
    }
    if let Some(result) = ply::read_if_binary(bytes) {
        return result;
    }
    if bytes.starts_with(GZIP_MAGIC) {
        return Err(Error::input("it is compressed with gzip: unpack it first"));
    }
    if let Some(format) = cad_format(bytes) {
        return Err(Error::input(format!("{} can be read only from a path, and only as a solid", format.name())));
    }
    match decode(bytes) {
        Some(text) => parse_text(&text, extension, node_file, purpose),
        // It may be cut short, or have something after its end.
        None if extension == "stl" || stl::holds_binary_count(bytes) => stl::read_binary(bytes),
        None => Err(Error::input("it has control characters, so it is not text, and it is not binary STL, PLY or 3MF")),
    }
}

fn parse_text(text: &str, extension: &str, node_file: NodeFile, purpose: Purpose) -> Result<Surface> {
    let mut scanner = Scanner::new(text);
    let first = scanner.clone().any_word().ok_or_else(|| Error::input("the file is empty"))?.to_ascii_lowercase();
    let starts_with_count = first.starts_with(|c: char| c.is_ascii_digit());
    let mut surface = match extension {
        // A keyword at the start.
        _ if first.starts_with("solid") || first == "facet" => stl::read_text(&mut scanner),
        _ if first == "ply" => ply::read_text(&mut scanner),
        _ if off::is_keyword(&first) => off::read(&mut scanner),
        // Formats that start with a bare number look alike.
        "off" if starts_with_count => off::read(&mut scanner),
        "poly" if starts_with_count => tetgen::read_plc(text, Dialect::Poly, node_file, purpose),
        "smesh" if starts_with_count => tetgen::read_plc(text, Dialect::Smesh, node_file, purpose),
        // Weaker signs.
        _ if obj::has_vertex(scanner.clone()) => obj::read(&mut scanner, purpose),
        _ if starts_with_count && tetgen::has_header(text) => tetgen::read_plc(text, Dialect::Poly, node_file, purpose),
        _ => Err(Error::input(
            "its content is not STL, OBJ, OFF, PLY, 3MF, STEP, IGES, BREP, or TetGen's .poly or .smesh",
        )),
    }?;
    if ends_within_an_index(text, &surface) {
        return Err(scanner.error_at(text.len(), "the file ends within the number of a vertex: it is cut short"));
    }
    surface.warnings.extend(scanner.warning());
    Ok(surface)
}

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
            "stl" => stl::write_surface,
            "obj" => obj::write_surface,
            "off" => off::write_surface,
            _ => {
                let message = format!("{}: the extension of a surface must be .stl, .obj or .off", path.display());
                return Err(Error::usage(message));
            }
        };
        self.add(path, |out| write(out, surface))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::corners;

    #[test]
    fn the_content_wins_over_the_extension() {
        let folder = tempfile::tempdir().unwrap();
        let surface = Surface::new(vec![[0.1, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]).unwrap();
        for written_as in ["a.stl", "a.obj", "a.OFF"] {
            let path = folder.path().join(written_as);
            surface.write(&path).unwrap();
            for read_as in ["b.stl", "b.obj", "b.off", "b.ply", "b.poly", "b"] {
                let read = Surface::from_bytes(std::fs::read(&path).unwrap(), read_as).unwrap();
                assert_eq!(corners(&read), corners(&surface), "{written_as} as {read_as}");
            }
        }
    }
}
