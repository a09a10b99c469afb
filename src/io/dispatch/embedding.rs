//! Reads points, lines and sheets, from the formats of surfaces and from lists of points.

use super::surface::{named, parse};
use crate::api::{Embedding, Error, Loose, Result, Surface};
use crate::io::files::{extension, load};
use crate::io::shared::Purpose;
use std::path::Path;

impl Embedding {
    /// Reads a file in any format that [`Surface::read`] takes. Its faces are sheets. OBJ's `p` and `l` are points
    /// and lines, and a file with nothing but vertices has those as its points.
    ///
    /// What has no name in the file is named after the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut parts = named(load(path).and_then(|bytes| read_parts(&bytes, path)), path)?;
        name_the_unnamed(&mut parts, &path.file_stem().unwrap_or_default().to_string_lossy());
        Ok(Self::of(parts))
    }
}

fn read_parts(bytes: &[u8], path: &Path) -> Result<Surface> {
    let node_file = || load(&path.with_extension("node"));
    let mut parts = parse(bytes, &extension(path), &node_file, Purpose::Embedding)?;
    if parts.triangles.is_empty() && parts.lines.is_empty() && parts.points.is_empty() {
        if parts.vertices.is_empty() {
            return Err(Error::input("it has no points, lines or faces to embed"));
        }
        let elements = std::mem::take(&mut parts.vertices).into_iter().map(|vertex| [vertex]).collect();
        parts.points.push(Loose { elements, ..Loose::default() });
    }
    Ok(parts)
}

/// Sheets without a name take that of the file. So do points or lines, with a suffix if they must share it.
fn name_the_unnamed(parts: &mut Surface, stem: &str) {
    let sheets = parts.labels.iter().any(|label| label.object.is_empty() && label.group.is_empty());
    let lines = parts.lines.iter_mut().map(|set| &mut set.name).find(|name| name.is_empty());
    let points = parts.points.iter_mut().map(|set| &mut set.name).find(|name| name.is_empty());
    let is_shared = sheets || (lines.is_some() && points.is_some());
    for (name, kind) in [(lines, "lines"), (points, "points")] {
        if let Some(name) = name {
            *name = if is_shared { format!("{stem}_{kind}") } else { stem.to_owned() };
        }
    }
}
