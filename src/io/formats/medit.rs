//! Medit `.mesh`, as text. Groups are the references.

use crate::api::Tags;
use crate::io::parts::mesh_builder::{Builder, Kind};
use crate::io::parts::nodes::Nodes;
use crate::io::text::Parsed;
use crate::io::text::byte_scanner::Scanner;
use crate::io::text::lines::write_lines;
use std::io::{self, Write};

pub(crate) fn read(bytes: &[u8], builder: &mut Builder) -> Parsed<()> {
    Scanner::run(bytes, |text| {
        while let Some(word) = text.word() {
            let (kind, nodes) = match word.to_ascii_lowercase().as_slice() {
                b"dimension" if text.number::<u8>()? != 3 => return Err("the mesh is not in 3 dimensions".to_owned()),
                b"vertices" => {
                    for number in 1..=text.number()? {
                        builder.node(number, text.point()?)?;
                        text.number::<f64>()?;
                    }
                    continue;
                }
                b"tetrahedra" => (Kind::Tetrahedron, 4),
                b"tetrahedrap2" => (Kind::Tetrahedron, 10),
                b"triangles" => (Kind::Triangle, 3),
                b"trianglesp2" => (Kind::Triangle, 6),
                b"edges" => (Kind::Ignored, 2),
                b"edgesp2" => (Kind::Ignored, 3),
                b"hexahedra" | b"prisms" | b"pyramids" => (Kind::OtherVolume, 0),
                // The keywords and numbers of sections that we have no use for.
                _ => continue,
            };
            for _ in 0..text.number::<usize>()? {
                let numbers = text.numbers(nodes + 1)?;
                builder.element(kind, &numbers[..nodes], numbers[nodes])?;
            }
        }
        Ok(())
    })
}

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let (mesh, tags) = (nodes.mesh, Tags::of(nodes.mesh));
    let degree = if nodes.quadratic { "P2" } else { "" };
    writeln!(out, "MeshVersionFormatted 2\nDimension 3\nVertices\n{}", nodes.count())?;
    write_lines(out, nodes.count(), |node, line| {
        line.point(nodes.point(node)).word("0");
    })?;
    writeln!(out, "Triangles{degree}\n{}", mesh.boundary.len())?;
    write_lines(out, mesh.boundary.len(), |index, line| {
        line.numbers(&nodes.triangle(index)).integer(tags.patches[mesh.patches[index] as usize]);
    })?;
    writeln!(out, "Tetrahedra{degree}\n{}", mesh.tetrahedra.len())?;
    write_lines(out, mesh.tetrahedra.len(), |index, line| {
        line.numbers(&nodes.tetrahedron(index)).integer(tags.regions[mesh.regions[index] as usize]);
    })?;
    writeln!(out, "End")
}
