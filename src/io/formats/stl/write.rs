//! Writes text STL. Its only names are those of solids, so each patch becomes one.

use crate::api::{Label, Mesh, Surface};
use crate::io::shared::{first_as_word, named_patches};
use crate::io::text::{write_lines, write_point};
use crate::kernel::geometry::normal;
use crate::quality::needle_normal;
use std::io::{self, Write};

/// The boundary and the interfaces of a mesh.
pub(crate) fn write_boundary(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    for (name, triangles) in named_patches(mesh) {
        writeln!(out, "solid {name}")?;
        write_lines(out, triangles.len(), |index, line| {
            let corners = mesh.points(&mesh.boundary[triangles[index] as usize]);
            line.word("facet normal").point(needle_normal(corners).normalize_or_zero().to_array()).end();
            line.word("outer loop").end();
            for corner in corners {
                line.word("vertex").point(corner.to_array()).end();
            }
            line.word("endloop").end().word("endfacet");
        })?;
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}

/// A solid for each run of triangles with one label, which keeps their order.
pub(crate) fn write_surface(out: &mut dyn Write, surface: &Surface) -> io::Result<()> {
    if surface.triangles().is_empty() {
        return writeln!(out, "solid surface\nendsolid surface");
    }
    for (Label { file, object, group, .. }, triangles) in surface.runs() {
        let name = first_as_word(&[group, object, file]);
        writeln!(out, "solid {name}")?;
        for triangle in triangles {
            let corners = triangle.map(|corner| surface.vertices()[corner as usize]);
            write_point(out, "facet normal ", normal(corners.map(Into::into)).normalize_or_zero().into())?;
            writeln!(out, "outer loop")?;
            for corner in corners {
                write_point(out, "vertex ", corner)?;
            }
            writeln!(out, "endloop\nendfacet")?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::written;
    use crate::testing::meshes::{CORNER, one_tetrahedron};

    #[test]
    fn stl_io_finds_the_boundary_facing_outward() {
        let text = written(|out| write_boundary(out, &one_tetrahedron(CORNER)));
        assert!(text.starts_with("solid base\n"));
        let read = stl_io::read_stl(&mut io::Cursor::new(text)).unwrap();
        let [face] = &read.faces[..] else { panic!("not one face") };
        assert_eq!(face.normal.0, [0.0, 0.0, -1.0]);
        assert_eq!(face.vertices.map(|vertex| read.vertices[vertex].0), [[0.0; 3], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]);
    }
}
