//! Reads points, lines and sheets, from the formats of surfaces and from lists of points.

use super::surface::{named, parse};
use crate::api::{Embedding, Error, Loose, Result, Surface, composed};
use crate::io::files::{extension, load, load_text};
use crate::io::formats::{point_rows, tetgen};
use crate::io::shared::Purpose;
use std::path::Path;

impl Embedding {
    /// Reads a file in any format that [`Surface::read`] takes. Its faces are sheets. OBJ's `p` and `l` are points
    /// and lines, and a file with nothing but vertices has those as its points. TetGen's `.node`, and
    /// rows of x, y and z in `.xyz`, `.csv` or `.txt`, are points too.
    ///
    /// What has no name in the file is named after the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let node_file = || load(&path.with_extension("node"));
        let parts = match extension(path).as_str() {
            "xyz" | "csv" | "txt" => point_rows::read(&load_text(path)?),
            "node" => tetgen::read_nodes(&load_text(path)?),
            other => load(path).and_then(|bytes| parse(&bytes, other, &node_file, Purpose::Embedding)),
        };
        let mut parts = named(parts.and_then(or_its_vertices), path)?;
        name_the_unnamed(&mut parts, &composed(&path.file_stem().unwrap_or_default().to_string_lossy()));
        Ok(Self::of(parts))
    }
}

/// A file with nothing but vertices is a cloud of points.
fn or_its_vertices(mut parts: Surface) -> Result<Surface> {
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

#[cfg(test)]
mod tests {
    use super::*;

    const VERTICES: &str = "v 0 0 0\nv 1 0 0\nv 0 2 0\n";

    fn read(name: &str, text: &str) -> Result<Surface> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
        Embedding::read(folder.path().join(name)).map(|embedding| embedding.parts)
    }

    /// The name and the size of each set, points first.
    fn sets(statements: &str) -> Vec<String> {
        let parts = read("a.obj", &format!("{VERTICES}{statements}")).unwrap();
        let points = parts.points.iter().map(|set| format!("{} {}", set.name, set.elements.len()));
        points.chain(parts.lines.iter().map(|set| format!("{} {}", set.name, set.elements.len()))).collect()
    }

    #[test]
    fn sets_are_named_by_the_last_object_or_group_or_else_by_the_file() {
        assert_eq!(sets("p 1 2 3\no cable\nl 1 2 -1\n"), ["a 3", "cable 2"]);
        assert_eq!(sets("p 1\nl 1/1 2/2\n"), ["a_points 1", "a_lines 1"]);
        assert_eq!(sets("l 1 2\nf 1 2 3\n"), ["a_lines 1"]);
        assert_eq!(sets("o x\ng y\np 1\no z\np 2\ng y\np 3\ng default\np 1\n"), ["y 2", "z 2"]);
    }

    #[test]
    fn faces_are_sheets_and_lines_count_only_in_a_file_to_embed() {
        let text = format!("{VERTICES}f 1 2 3\nl 3 2\np 2\n");
        let parts = read("a.obj", &text).unwrap();
        assert!(parts.labels[0].is_sheet && parts.triangles == [[0, 1, 2]] && !parts.lines[0].may_be_outside);
        assert_eq!(parts.lines[0].elements, [[[0.0, 2.0, 0.0], [1.0, 0.0, 0.0]]]);
        let solid = Surface::from_bytes(text, "a.obj").unwrap();
        assert!(!solid.labels[0].is_sheet && solid.lines.is_empty() && solid.points.is_empty());
    }

    #[test]
    fn bare_vertices_are_points_in_every_format() {
        let ply = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n";
        for (name, text) in [
            ("a.obj", "v 1 2 3\n"),
            ("a.off", "OFF\n1 0 0\n1 2 3\n"),
            ("a.ply", &format!("{ply}end_header\n1 2 3\n")),
            ("a.node", "1 3 0 0\n0 1 2 3\n"),
            ("a.CSV", "x,y,z\r1,2,3\r"),
        ] {
            let expected = Loose { name: "a".into(), elements: vec![[[1.0, 2.0, 3.0]]], may_be_outside: false };
            assert_eq!(read(name, text).unwrap().points, [expected], "{name}");
        }
    }

    #[test]
    fn an_error_names_the_file_and_the_line() {
        for (name, text, end) in [
            ("a.obj", "v 0 0 0\nl 1 2\n", "a.obj: line 2: a line uses vertex 2, but there are only 1"),
            ("a.obj", "v 0 0 0\nl 1\n", "a.obj: line 2: a line needs two vertices or more"),
            ("a.xyz", "# none\n", "a.xyz: it has no points, lines or faces to embed"),
        ] {
            let error = read(name, text).unwrap_err().to_string();
            assert!(error.ends_with(end), "{error}");
        }
    }
}
