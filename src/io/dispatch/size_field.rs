//! Picks the format of a size field, by its extension.

use crate::api::{Error, Result, SizeField};
use crate::io::files::{extension, parse_mesh_file, unreadable};
use crate::io::formats::{gmsh, medit, sizes, tetgen, vtu};
use crate::io::shared::MeshBuilder;
use crate::io::text::ByteScanner;
use std::path::{Path, PathBuf};

/// The extensions of the files that make a field together. The last has the sizes.
const MEDIT: [&str; 2] = ["mesh", "sol"];
const TETGEN: [&str; 3] = ["node", "ele", "mtr"];

impl SizeField {
    /// Reads a `.vtu` or `.msh` file with the point field `size`, or just one scalar field on its points; Medit's `.mesh`
    /// with `.sol`; or TetGen's `.node` and `.ele` with `.mtr`. `path` may be that of any of the files.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut builder = MeshBuilder::with_node_values();
        match extension(path).as_str() {
            "vtu" => parse_mesh_file(path, |bytes| vtu::read(bytes, &mut builder))?,
            "msh" => parse_mesh_file(path, |bytes| gmsh::read(bytes, &mut builder))?,
            own if MEDIT.contains(&own) => {
                parse_mesh_file(&path.with_extension("mesh"), |bytes| medit::read(bytes, &mut builder))?;
                read_list(&path.with_extension("sol"), sizes::read_sol, &mut builder)?;
            }
            own if TETGEN.contains(&own) => {
                tetgen::read_mesh(path, &mut builder)?;
                read_list(&path.with_extension("mtr"), sizes::read_mtr, &mut builder)?;
            }
            _ => return Err(unreadable(path, "a size field must be .vtu, .msh, .mesh with .sol, or .node with .mtr")),
        }
        builder.finish_size_field().map_err(|error| error.within(path.display()))
    }

    /// The files that reading `path` needs.
    pub fn files_for(path: impl AsRef<Path>) -> Vec<PathBuf> {
        let path = path.as_ref();
        match [&MEDIT[..], &TETGEN].into_iter().find(|files| files.contains(&extension(path).as_str())) {
            Some(files) => files.iter().map(|own| path.with_extension(own)).collect(),
            None => vec![path.to_owned()],
        }
    }
}

/// Reads a file that has a size for each of the nodes so far, in their order.
fn read_list(path: &Path, read: fn(&mut ByteScanner) -> Result<Vec<f64>>, builder: &mut MeshBuilder) -> Result<()> {
    let add = |scanner: &mut ByteScanner| {
        let (sizes, nodes) = (read(scanner)?, builder.node_numbers().to_vec());
        if sizes.len() != nodes.len() {
            return Err(Error::input(format!("it has {} sizes for {} vertices", sizes.len(), nodes.len())));
        }
        builder.node_values.get_or_insert_default().add("", nodes.into_iter().zip(sizes));
        Ok(())
    };
    parse_mesh_file(path, |bytes| ByteScanner::run(bytes, add))
}
