//! Gmsh's `.msh`, version 2.2, as text. Each patch and region is one physical group, and edges come first.

use super::names::names;
use crate::io::write::gmsh::write_head;
use crate::io::write::text::write_lines;
use crate::planar::mesh::Mesh;
use std::io::{self, Write};

const LINE: u8 = 1;
const TRIANGLE: u8 = 2;

pub(super) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let (tags, names) = (mesh.tags(), names(mesh));
    write_head(out, "2.2", [(1, &tags.patches, &names.patches), (2, &tags.regions, &names.regions)])?;
    writeln!(out, "$Nodes\n{}", mesh.vertices.len())?;
    write_lines(out, mesh.vertices.len(), |vertex, line| {
        line.integer(vertex + 1).point(mesh.vertices[vertex]).word("0");
    })?;
    let count = mesh.boundary.len() + mesh.triangles.len();
    writeln!(out, "$EndNodes\n$Elements\n{count}")?;
    write_lines(out, count, |index, line| {
        let (element_type, nodes, tag) = match index.checked_sub(mesh.boundary.len()) {
            None => (LINE, &mesh.boundary[index][..], tags.patches[mesh.patches[index] as usize]),
            Some(at) => (TRIANGLE, &mesh.triangles[at][..], tags.regions[mesh.regions[at] as usize]),
        };
        line.integer(index + 1).integer(element_type).word("2").integer(tag).integer(tag).numbers(nodes);
    })?;
    writeln!(out, "$EndElements")
}
