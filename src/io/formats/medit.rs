//! Medit's `.mesh`, as text: sections of a keyword, a count and that many rows. Vertices are numbered from 1.
//!
//! ```text
//! MeshVersionFormatted 2       2 is double precision
//! Dimension 3
//! Vertices    COUNT            x y z  REFERENCE
//! Triangles   COUNT            a b c  REFERENCE          TrianglesP2 has 6 nodes
//! Tetrahedra  COUNT            a b c d  REFERENCE        TetrahedraP2 has 10
//! End
//! ```
//!
//! The references of triangles and tetrahedra are the tags of patches and regions. There are no names.

use crate::api::{Error, Order, Result, Tags};
use crate::io::shared::{ElementType, MeshBuilder, Nodes};
use crate::io::text::{ByteScanner, write_lines};
use std::io::{self, Write};

pub(crate) fn read(bytes: &[u8], builder: &mut MeshBuilder) -> Result<()> {
    ByteScanner::run(bytes, |scanner| {
        while let Some(word) = scanner.word() {
            match word.to_ascii_lowercase().as_slice() {
                b"dimension" => read_dimension(scanner)?,
                b"vertices" => read_vertices(scanner, builder)?,
                b"tetrahedra" => read_elements(scanner, ElementType::tetrahedron(4), builder)?,
                b"tetrahedrap2" => read_elements(scanner, ElementType::tetrahedron(10), builder)?,
                b"triangles" => read_elements(scanner, ElementType::triangle(3), builder)?,
                b"trianglesp2" => read_elements(scanner, ElementType::triangle(6), builder)?,
                b"edges" => read_elements(scanner, ElementType::ignored(2), builder)?,
                b"edgesp2" => read_elements(scanner, ElementType::ignored(3), builder)?,
                b"hexahedra" | b"prisms" | b"pyramids" => read_elements(scanner, ElementType::OTHER_VOLUME, builder)?,
                // The keywords and numbers of sections that we have no use for.
                _ => {}
            }
        }
        Ok(())
    })
}

fn read_dimension(scanner: &mut ByteScanner) -> Result<()> {
    match scanner.number::<u8>()? {
        3 => Ok(()),
        _ => Err(Error::input("the mesh is not in 3 dimensions")),
    }
}

fn read_vertices(scanner: &mut ByteScanner, builder: &mut MeshBuilder) -> Result<()> {
    for number in 1..=scanner.number()? {
        builder.node(number, scanner.point()?)?;
        let _reference: f64 = scanner.number()?;
    }
    Ok(())
}

fn read_elements(scanner: &mut ByteScanner, element: ElementType, builder: &mut MeshBuilder) -> Result<()> {
    for _ in 0..scanner.number::<usize>()? {
        let nodes = scanner.numbers(element.nodes)?;
        let reference = scanner.number()?;
        builder.element(element.kind, &nodes, reference)?;
    }
    Ok(())
}

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let tags = Tags::of(mesh);
    let degree = match nodes.order {
        Order::Linear => "",
        Order::Quadratic => "P2",
    };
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{read_mesh, written_corner};
    use crate::testing::meshes::CORNER;

    #[test]
    fn references_are_tags() {
        let text = written_corner(write, Order::Linear);
        assert!(text.ends_with("0.0 0.0 1.0 0\nTriangles\n1\n1 3 2 1\nTetrahedra\n1\n1 2 3 4 2\nEnd\n"), "{text}");
    }

    #[test]
    fn other_sections_are_passed_over_unless_they_have_volume() {
        let with = |section: &str| written_corner(write, Order::Quadratic).replace("End", section);
        let mesh = read_mesh(read, with("Corners 2 1 2\n# Prisms 1\nEDGES 1 1 2 0\nHexahedra 0")).unwrap();
        assert_eq!(mesh.vertices, CORNER);
        assert_eq!([mesh.patch_names, mesh.region_names], [["patch_1"], ["region_2"]]);
        let error = read_mesh(read, with("Pyramids 1 1 2 3 4 5 0")).unwrap_err();
        assert!(error.to_string().ends_with("volume elements that are not tetrahedra"));
    }
}
