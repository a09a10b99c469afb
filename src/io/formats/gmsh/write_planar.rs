//! Writes a 2D mesh as `.msh`, version 2.2, in the plane z = 0. Edges are numbered first.

use super::element_types::{LINE_2, TRIANGLE_3};
use super::write::write_head;
use crate::io::shared::Names;
use crate::io::text::write_lines;
use crate::planar::Mesh;
use std::io::{self, Write};

pub(crate) fn write_planar(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let tags = mesh.tags();
    write_head(out, "2.2", 2, &tags, &Names::planar(mesh))?;
    writeln!(out, "$Nodes\n{}", mesh.vertices.len())?;
    write_lines(out, mesh.vertices.len(), |vertex, line| {
        line.integer(vertex + 1).point(mesh.vertices[vertex]).word("0");
    })?;
    let count = mesh.boundary.len() + mesh.triangles.len();
    writeln!(out, "$EndNodes\n$Elements\n{count}")?;
    write_lines(out, count, |index, line| {
        let (element_type, nodes, tag) = match index.checked_sub(mesh.boundary.len()) {
            None => (LINE_2, &mesh.boundary[index][..], tags.patches[mesh.patches[index] as usize]),
            Some(triangle) => {
                (TRIANGLE_3, &mesh.triangles[triangle][..], tags.regions[mesh.regions[triangle] as usize])
            }
        };
        // Two tags: that of the physical group, and that of the entity.
        line.integer(index + 1).integer(element_type).word("2").integer(tag).integer(tag).numbers(nodes);
    })?;
    writeln!(out, "$EndElements")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{square, written};

    #[test]
    fn markers_become_physical_tags() {
        let text = written(|out| write_planar(out, &square()));
        assert!(text.contains("3\n1 5 \"patch_5\"\n2 1 \"left\"\n2 7 \"region_7\"\n"), "{text}");
        assert!(text.contains("$Elements\n3\n1 1 2 5 5 1 2\n2 2 2 1 1 1 3 4\n3 2 2 7 7 1 2 3\n"), "{text}");
    }
}
