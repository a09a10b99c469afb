//! Writes meshes and surfaces, one file a format.

use crate::api::{Error, ErrorKind, Mesh, MshVersion, Order, Result, WriteOptions};
use crate::io::files::{OutputFiles, extension, parse_file, unreadable};
use crate::io::formats::{abaqus, gmsh, medit, obj, stl, tetgen, vtu};
use crate::io::parts::mesh_builder::Builder;
use crate::io::parts::nodes::Nodes;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Gmsh,
    Vtu,
    Medit,
    Abaqus,
    TetGen,
    Stl,
    Obj,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "msh" => Ok(Self::Gmsh),
            "vtu" => Ok(Self::Vtu),
            "mesh" => Ok(Self::Medit),
            "inp" => Ok(Self::Abaqus),
            "node" | "ele" | "face" | "neigh" => Ok(Self::TetGen),
            "stl" => Ok(Self::Stl),
            "obj" => Ok(Self::Obj),
            _ => Err(Error::usage(format!(
                "{}: the extension of a mesh must be .msh, .vtu, .mesh, .inp or .node, or .stl or .obj for its boundary",
                path.display()
            ))),
        }
    }
}

impl OutputFiles {
    /// Adds a mesh, in the format that the extension of `path` names.
    pub fn add_mesh(&mut self, mesh: &Mesh, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        let path = path.as_ref();
        let format = Format::of(path)?;
        mesh.check_layout(ErrorKind::Usage)?;
        let nodes =
            Nodes::new(mesh, options.order == Order::Quadratic && !matches!(format, Format::Stl | Format::Obj))?;
        match format {
            Format::Gmsh => match options.msh_version {
                MshVersion::V2_2 => self.add(path, |out| gmsh::write_2_2(out, &nodes)),
                MshVersion::V4_1 => self.add(path, |out| gmsh::write_4_1(out, &nodes)),
            },
            Format::Vtu => self.add(path, |out| vtu::write(out, &nodes)),
            Format::Medit => self.add(path, |out| medit::write(out, &nodes)),
            Format::Abaqus => {
                abaqus::check_printed(&nodes)?;
                self.add(path, |out| abaqus::write(out, &nodes))
            }
            Format::TetGen => (tetgen::FILES.iter())
                .try_for_each(|(extension, write)| self.add(path.with_extension(extension), |out| write(out, &nodes))),
            Format::Stl => self.add(path, |out| stl::write_boundary(out, mesh)),
            Format::Obj => self.add(path, |out| obj::write_boundary(out, mesh)),
        }
    }
}

impl Mesh {
    /// The files that writing a mesh to `path` makes, or an error if its extension names no format.
    pub fn files_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path = path.as_ref();
        Ok(match Format::of(path)? {
            Format::TetGen => tetgen::FILES.iter().map(|(extension, _)| path.with_extension(extension)).collect(),
            _ => vec![path.to_owned()],
        })
    }

    /// Writes the mesh in the format that the extension of `path` names. The file appears whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_with(path, &WriteOptions::default())
    }

    /// The same as [`write`](Self::write), with options.
    pub fn write_with(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        let mut files = OutputFiles::new();
        files.add_mesh(self, path, options)?;
        files.commit()
    }
}

impl Mesh {
    /// Reads a mesh from `.msh` (2.2 or 4.1), `.vtu`, `.mesh`, `.inp`, or `.node` with `.ele`, whoever wrote it.
    ///
    /// The mesh is as the file has it, so it need not be valid: see [`faults`](Self::faults). Of elements of higher
    /// order only the corners are kept.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut builder = Builder::default();
        match Format::of(path) {
            Ok(Format::Gmsh) => parse_file(path, |bytes| gmsh::read(bytes, &mut builder)),
            Ok(Format::Vtu) => parse_file(path, |bytes| vtu::read(bytes, &mut builder)),
            Ok(Format::Medit) => parse_file(path, |bytes| medit::read(bytes, &mut builder)),
            Ok(Format::Abaqus) => parse_file(path, |bytes| abaqus::read(bytes, &mut builder)),
            Ok(Format::TetGen) => tetgen::read_mesh(path, &mut builder),
            Ok(Format::Stl | Format::Obj) => Err(unreadable(path, "this format holds a surface, not tetrahedra")),
            Err(_) => Err(unreadable(path, "the extension of a mesh must be .msh, .vtu, .mesh, .inp or .node")),
        }?;
        builder.finish().map_err(|reason| unreadable(path, reason))
    }
}
