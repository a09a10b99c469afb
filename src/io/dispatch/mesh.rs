//! Picks the format of a tetrahedral mesh, by its extension.

use crate::api::{Error, ErrorKind, Mesh, MshVersion, Order, Result, WriteOptions};
use crate::io::files::{OutputFiles, extension, parse_mesh_file, unreadable};
use crate::io::formats::{abaqus, gmsh, medit, obj, stl, tetgen, vtu};
use crate::io::shared::{MeshBuilder, Nodes};
use std::path::{Path, PathBuf};

/// The start of the message about an extension that [`Format::of`] does not know.
const KNOWN_EXTENSIONS: &str = "the extension of a mesh must be .msh, .vtu, .mesh, .inp or .node";

#[derive(Clone, Copy)]
enum Format {
    Gmsh,
    Vtu,
    Medit,
    Abaqus,
    TetGen,
    Stl,
    Obj,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "msh" => Some(Self::Gmsh),
            "vtu" => Some(Self::Vtu),
            "mesh" => Some(Self::Medit),
            "inp" => Some(Self::Abaqus),
            "node" | "ele" | "face" | "neigh" => Some(Self::TetGen),
            "stl" => Some(Self::Stl),
            "obj" => Some(Self::Obj),
            _ => None,
        }
    }

    fn of_output(path: &Path) -> Result<Self> {
        let unknown = || Error::usage(format!("{KNOWN_EXTENSIONS}, or .stl or .obj for its boundary"));
        Self::of(path).ok_or_else(|| unknown().within(path.display()))
    }
}

fn files(path: &Path, has_sets: bool) -> Result<Vec<PathBuf>> {
    Ok(match Format::of_output(path)? {
        Format::TetGen => tetgen::files(has_sets).map(|(extension, _)| path.with_extension(extension)).collect(),
        _ => vec![path.to_owned()],
    })
}

impl Mesh {
    /// Reads a mesh from `.msh` (2.2 or 4.1), `.vtu`, `.mesh`, `.inp`, or `.node` with `.ele`, whoever wrote it.
    ///
    /// The mesh is as the file has it, so it need not be valid: see [`faults`](Self::faults). Of elements of higher
    /// order only the corners are kept.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::read_into(MeshBuilder::default(), path.as_ref())?.0)
    }

    /// The same as [`read`](Self::read), with the [`curved_edges`](Self::curved_edges) of 10-node tetrahedra. A higher order
    /// is an error of the kind [`ErrorKind::Limit`].
    pub fn read_curved(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::read_into(MeshBuilder::with_curved_edges(), path.as_ref())?.0)
    }

    /// The same as [`read`](Self::read), for a mesh that is to be written again, as after [`remesh`](crate::remesh). It
    /// has the file's [`tags`](Self::tags), and the [`point_fields`](Self::point_fields) of a `.vtu`. The warnings say
    /// what else the file has.
    pub fn read_whole(path: impl AsRef<Path>) -> Result<(Self, Vec<String>)> {
        let (mut mesh, warnings) = Self::read_into(MeshBuilder::with_extras(), path.as_ref())?;
        if matches!(Format::of(path.as_ref()), Some(Format::Abaqus)) {
            // Its sets have names alone.
            mesh.tags = None;
        }
        Ok((mesh, warnings))
    }

    fn read_into(mut builder: MeshBuilder, path: &Path) -> Result<(Self, Vec<String>)> {
        match Format::of(path).ok_or_else(|| unreadable(path, KNOWN_EXTENSIONS))? {
            Format::Gmsh => parse_mesh_file(path, |bytes| gmsh::read(bytes, &mut builder)),
            Format::Vtu => parse_mesh_file(path, |bytes| vtu::read(bytes, &mut builder)),
            Format::Medit => parse_mesh_file(path, |bytes| medit::read(bytes, &mut builder)),
            Format::Abaqus => parse_mesh_file(path, |bytes| abaqus::read(bytes, &mut builder)),
            Format::TetGen => tetgen::read_mesh(path, &mut builder),
            Format::Stl | Format::Obj => Err(unreadable(path, "this format holds a surface, not tetrahedra")),
        }?;
        builder.finish_with_warnings().map_err(|error| error.within(path.display()))
    }

    /// The files that writing a mesh to `path` makes, or an error if its extension names no format.
    pub fn files_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        files(path.as_ref(), false)
    }

    /// The same for a mesh that [has sets](Self::has_sets), for which TetGen's format has one more file.
    pub fn files_with_sets_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        files(path.as_ref(), true)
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

impl OutputFiles {
    /// Adds a mesh, in the format that the extension of `path` names.
    pub fn add_mesh(&mut self, mesh: &Mesh, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        let path = path.as_ref();
        let format = Format::of_output(path)?;
        mesh.check_layout(ErrorKind::Usage)?;
        // A boundary has no mid-edge nodes, so it cannot fail for them.
        let order = if matches!(format, Format::Stl | Format::Obj) { Order::Linear } else { options.order };
        let nodes = Nodes::new(mesh, order)?;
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
            Format::TetGen => {
                for (extension, write) in tetgen::files(mesh.has_sets()) {
                    self.add(path.with_extension(extension), |out| write(out, &nodes))?;
                }
                Ok(())
            }
            Format::Stl => self.add(path, |out| stl::write_boundary(out, mesh)),
            Format::Obj => self.add(path, |out| obj::write_boundary(out, mesh)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::{CORNER, corner_with_sets, one_tetrahedron};

    /// The name and the vertices of each set of `mesh`, lines first, as they come back from a file.
    fn sets_read_back(mesh: &Mesh, path: &Path, options: &WriteOptions) -> Vec<(String, Vec<u32>)> {
        mesh.write_with(path, options).unwrap();
        let read = Mesh::read(path).unwrap();
        assert_eq!((&read.vertices, &read.tetrahedra), (&mesh.vertices, &mesh.tetrahedra));
        let lines = read.line_sets.into_iter().map(|set| (set.name, set.edges.into_flattened()));
        lines.chain(read.point_sets.into_iter().map(|set| (set.name, set.vertices))).collect()
    }

    #[test]
    fn sets_come_back_from_every_format_as_far_as_it_holds_them() {
        let folder = tempfile::tempdir().unwrap();
        let named = [("wire", &[3, 0, 0, 1][..]), ("tips", &[3, 1])];
        for (file, msh_version, expected) in [
            ("a.msh", MshVersion::V2_2, named),
            ("a.msh", MshVersion::V4_1, named),
            ("a.vtu", MshVersion::V2_2, named),
            ("a.mesh", MshVersion::V2_2, [("3", &[3, 0, 0, 1]), ("4", &[3, 1])]),
            ("a.node", MshVersion::V2_2, [("3", &[3, 0, 0, 1]), ("4", &[1, 3])]),
            ("a.inp", MshVersion::V2_2, [("wire", &[0, 1, 3]), ("tips", &[3, 1])]),
        ] {
            let path = folder.path().join(file);
            let expected = expected.map(|(name, vertices)| (name.to_owned(), vertices.to_vec()));
            for order in [Order::Linear, Order::Quadratic] {
                let options = WriteOptions { order, msh_version };
                assert_eq!(sets_read_back(&corner_with_sets(), &path, &options), expected, "{file} {options:?}");
                // This leaves the `.edge` file of the mesh before.
                assert_eq!(sets_read_back(&one_tetrahedron(CORNER), &path, &options), [], "{file} {options:?}");
            }
        }
    }
}
