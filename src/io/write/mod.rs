//! Writes meshes and surfaces, one file a format.

mod abaqus;
mod boundary;
mod files;
pub(crate) mod gmsh;
mod medit;
pub(crate) mod names;
mod nodes;
mod surface;
mod tetgen;
pub(crate) mod text;
mod vtu;
pub(crate) mod vtu_grid;

pub(crate) use abaqus::FACE_LABELS;
pub use files::OutputFiles;

use super::file::extension;
use crate::api::{Error, ErrorKind, Mesh, Result};
use crate::quality::check_layout;
use nodes::Nodes;
use std::path::{Path, PathBuf};

/// The version of Gmsh's `.msh` format. Both are written as text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MshVersion {
    /// 2.2, which nearly every solver reads.
    #[default]
    V2_2,
    /// 4.1, Gmsh's own default.
    V4_1,
}

/// The polynomial order of the elements in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Nodes at the corners only.
    #[default]
    Linear,
    /// A node in the middle of each edge too, for 10-node tetrahedra and 6-node triangles.
    Quadratic,
}

/// How a mesh is written. Start from `WriteOptions::default()` and set fields.
///
/// ```
/// # let surface = tetcham::Surface::read("datasets/schoenhardt.stl")?;
/// # let (mesh, _) = tetcham::tetrahedralize(&surface, &tetcham::Options::default())?;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("part.inp");
/// let mut options = tetcham::WriteOptions::default();
/// options.order = tetcham::Order::Quadratic;
/// mesh.write_with(&path, &options)?;
/// assert_eq!(tetcham::Mesh::read(&path)?.tetrahedra, mesh.tetrahedra);
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The order of the elements.
    pub order: Order,
    /// The version of `.msh` files.
    pub msh_version: MshVersion,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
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
        check_layout(mesh, ErrorKind::Usage)?;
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
            Format::Stl => self.add(path, |out| boundary::write_stl(out, mesh)),
            Format::Obj => self.add(path, |out| boundary::write_obj(out, mesh)),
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
