//! Reads surfaces, one file a format. The content decides the format, and the name only where it cannot.

use crate::api::{Error, Result, Surface};
use crate::io::files::{OutputFiles, extension, load};
use crate::io::formats::{obj, off, ply, stl, tetgen, three_mf};
use crate::io::parts::truncation;
use crate::io::text::scanner::Scanner;
use crate::io::text::{self};
use std::path::Path;

impl Surface {
    /// Reads an STL, OBJ, OFF, PLY or 3MF file, or TetGen's `.poly` or `.smesh`, whole or not at all.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let node_file = || load(&path.with_extension("node"));
        named(load(path).and_then(|bytes| parse(bytes, path, &node_file)), path)
    }

    /// The same as [`read`](Self::read) for a file of this `name` and content. No other file is opened.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, name: impl AsRef<Path>) -> Result<Self> {
        let node_file = || Err(Error::input("it is not in memory"));
        named(parse(bytes.into(), name.as_ref(), &node_file), name.as_ref())
    }
}

/// Puts the file's name on its bodies, warnings and errors.
fn named(result: Result<Surface>, path: &Path) -> Result<Surface> {
    let mut surface = result.map_err(|error| error.within(path.display()))?;
    surface.set_file_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    surface.warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
    Ok(surface)
}

fn parse(bytes: Vec<u8>, name: &Path, node_file: &dyn Fn() -> Result<Vec<u8>>) -> Result<Surface> {
    if stl::has_binary_length(&bytes) {
        return stl::read_binary(bytes);
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return three_mf::read(&bytes);
    }
    if let Some(result) = ply::read_binary(&bytes) {
        return result;
    }
    if bytes.starts_with(b"\x1f\x8b\x08") {
        return Err(Error::input("it is compressed with gzip: unpack it first"));
    }
    let extension = extension(name);
    let Some(text) = text::decode(&bytes) else {
        return if extension == "stl" || stl::holds_binary_count(&bytes) {
            stl::read_binary(bytes)
        } else {
            Err(Error::input("it has control characters, so it is not text, and it is not binary STL, PLY or 3MF"))
        };
    };
    let mut scanner = Scanner::new(&text);
    let first = scanner.clone().any_word().ok_or_else(|| Error::input("the file is empty"))?.to_ascii_lowercase();
    let starts_with_count = first.starts_with(|c: char| c.is_ascii_digit());
    let mut surface = match extension.as_str() {
        _ if first.starts_with("solid") || first == "facet" => stl::read_text(&mut scanner),
        _ if first == "ply" => ply::read_text(&mut scanner),
        _ if off::is_keyword(&first) => off::read(&mut scanner),
        _ if first.starts_with("iso-10303") => Err(Error::input("it is a STEP file: export it as STL or 3MF")),
        "off" if starts_with_count => off::read(&mut scanner),
        "poly" | "smesh" if starts_with_count => tetgen::read(&mut scanner, extension == "poly", node_file),
        _ if obj::has_vertex(scanner.clone()) => obj::read(&mut scanner),
        _ if starts_with_count && tetgen::has_header(scanner.clone()) => tetgen::read(&mut scanner, true, node_file),
        _ => Err(unknown_format()),
    }?;
    if [0, 1].into_iter().any(|first| truncation::ends_within_an_index(&text, &surface, first)) {
        return Err(scanner.error("the file ends within the number of a vertex: it is cut short"));
    }
    surface.warnings.extend(scanner.warning());
    Ok(surface)
}

fn unknown_format() -> Error {
    Error::input("its content is not STL, OBJ, OFF, PLY, 3MF, or TetGen's .poly or .smesh")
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
        self.add(path, |out| write(surface, out))
    }
}
