//! Writes OBJ, with a group for each patch.

use crate::api::{Label, Mesh, Surface};
use crate::io::shared::{first_as_word, named_patches};
use crate::io::text::{write_lines, write_point};
use std::io::{self, Write};

/// The boundary and the interfaces of a mesh, with only the vertices that are on them.
pub(crate) fn write_boundary(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let mut used = mesh.boundary.as_flattened().to_vec();
    used.sort_unstable();
    used.dedup();
    write_lines(out, used.len(), |index, line| {
        line.word("v").point(mesh.vertices[used[index] as usize]);
    })?;
    let renumbered = |vertex| used.partition_point(|&other| other < vertex) as u32;
    for (name, triangles) in named_patches(mesh) {
        writeln!(out, "g {name}")?;
        write_lines(out, triangles.len(), |index, line| {
            line.word("f").numbers(&mesh.boundary[triangles[index] as usize].map(renumbered));
        })?;
    }
    Ok(())
}

/// An object for each body too, so that reading the file gives the surface back.
pub(crate) fn write_surface(out: &mut dyn Write, surface: &Surface) -> io::Result<()> {
    for &vertex in surface.vertices() {
        write_point(out, "v ", vertex)?;
    }
    let mut last_body = String::new();
    for (Label { file, object, group, .. }, triangles) in surface.runs() {
        let body = first_as_word(&[object, file]);
        if body != last_body {
            writeln!(out, "o {body}")?;
            last_body = body;
        }
        writeln!(out, "g {}", first_as_word(&[group, "default"]))?;
        for [a, b, c] in triangles {
            writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::written;
    use crate::testing::meshes::{CORNER, one_tetrahedron};

    #[test]
    fn vertices_off_the_boundary_are_left_out() {
        let mesh = Mesh { boundary: vec![[0, 3, 2]], ..one_tetrahedron(CORNER) };
        let text = written(|out| write_boundary(out, &mesh));
        assert_eq!(text, "v 0.0 0.0 0.0\nv 0.0 1.0 0.0\nv 0.0 0.0 1.0\ng base\nf 1 3 2\n");
    }
}
