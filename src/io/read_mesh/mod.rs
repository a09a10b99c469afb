//! Reads tetrahedral meshes, one file a format.

mod abaqus;
mod builder;
mod gmsh;
mod medit;
mod scanner;
mod tetgen;
mod vtu;
mod vtu_arrays;

use super::file::unreadable;
use super::write::Format;
use crate::api::{Mesh, Result};
use builder::Builder;
use std::path::Path;

/// The error is the reason alone, without the file's name.
type Parsed<T> = std::result::Result<T, String>;

impl Mesh {
    /// Reads a mesh from `.msh` (2.2 or 4.1), `.vtu`, `.mesh`, `.inp`, or `.node` with `.ele`, whoever wrote it.
    ///
    /// The mesh is as the file has it, so it need not be valid: see [`faults`](Self::faults). Of elements of higher
    /// order only the corners are kept.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut builder = Builder::default();
        match Format::of(path) {
            Ok(Format::Gmsh) => parse(path, |bytes| gmsh::read(bytes, &mut builder)),
            Ok(Format::Vtu) => parse(path, |bytes| vtu::read(bytes, &mut builder)),
            Ok(Format::Medit) => parse(path, |bytes| medit::read(bytes, &mut builder)),
            Ok(Format::Abaqus) => parse(path, |bytes| abaqus::read(bytes, &mut builder)),
            Ok(Format::TetGen) => tetgen::read(path, &mut builder),
            Ok(Format::Stl | Format::Obj) => Err(unreadable(path, "this format holds a surface, not tetrahedra")),
            Err(_) => Err(unreadable(path, "the extension of a mesh must be .msh, .vtu, .mesh, .inp or .node")),
        }?;
        builder.finish().map_err(|reason| unreadable(path, reason))
    }
}

fn parse(path: &Path, read: impl FnOnce(&[u8]) -> Parsed<()>) -> Result<()> {
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, error))?;
    read(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).map_err(|reason| unreadable(path, reason))
}
