//! Gmsh's `.msh`, version 2.2, as text. Each patch and region is one physical group, and edges come first.

use super::write::write_head;
use crate::io::parts::names::planar_names;
use crate::io::text::lines::write_lines;
use crate::planar::Mesh;
use std::io::{self, Write};

const LINE: u8 = 1;
const TRIANGLE: u8 = 2;

pub(crate) fn write_planar(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let (tags, names) = (mesh.tags(), planar_names(mesh));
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
