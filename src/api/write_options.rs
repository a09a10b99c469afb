//! How a mesh is written to a file.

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
