//! Medit's `.mesh`, as text: sections of a keyword, a count and that many rows. Vertices are numbered from 1.
//!
//! ```text
//! MeshVersionFormatted 2       2 is double precision
//! Dimension 3
//! Vertices    COUNT            x y z  REFERENCE
//! Triangles   COUNT            a b c  REFERENCE          TrianglesP2 has 6 nodes, P3 10, and so on
//! Tetrahedra  COUNT            a b c d  REFERENCE        TetrahedraP2 has 10
//! Edges       COUNT            a b  REFERENCE            EdgesP2 has 3
//! Corners     COUNT            a                         RequiredVertices has the same form
//! End
//! ```
//!
//! References are the tags of patches, regions and sets. There are no names. An embedded point is both a corner and
//! required, so that a remesher keeps it. Other programs give any vertex a reference, so only required ones make sets.

use crate::api::{Error, Order, Result, Tags};
use crate::io::shared::{ElementKind, ElementType, MeshBuilder, Nodes};
use crate::io::text::{ByteScanner, write_lines};
use rustc_hash::FxHashSet;
use std::io::{self, Write};

pub(crate) fn read(bytes: &[u8], builder: &mut MeshBuilder) -> Result<()> {
    let mut references = Vec::new();
    let mut required: Vec<usize> = Vec::new();
    ByteScanner::run(bytes, |scanner| {
        while let Some(word) = scanner.word() {
            match word.to_ascii_lowercase().as_slice() {
                b"dimension" => read_dimension(scanner)?,
                b"vertices" => references = read_vertices(scanner, builder)?,
                b"requiredvertices" => required = scanner.number().and_then(|count| scanner.numbers(count))?,
                b"end" => break,
                keyword => read_other_section(scanner, &String::from_utf8_lossy(keyword), builder)?,
            }
        }
        Ok(())
    })?;
    for number in required {
        if let Some(&reference) = references.get(number.wrapping_sub(1)) {
            builder.points.add_to_set(&[number as i64], reference as i64);
        }
    }
    Ok(())
}

/// The keywords and numbers of sections that we have no use for are passed over, word by word.
fn read_other_section(scanner: &mut ByteScanner, keyword: &str, builder: &mut MeshBuilder) -> Result<()> {
    match keyword.strip_suffix("ordering").map(element_type) {
        Some(Some(ElementType { kind: ElementKind::Tetrahedron, .. })) => {
            builder.note_other_nodes();
            check_ordering::<4>(scanner)
        }
        Some(Some(ElementType { kind: ElementKind::Triangle, .. })) => check_ordering::<3>(scanner),
        _ => element_type(keyword).map_or(Ok(()), |element| read_elements(scanner, element, builder)),
    }
}

/// A keyword is a shape, and then `p` or `q` and the degree unless that is 1.
fn element_type(keyword: &str) -> Option<ElementType> {
    let (shape, degree) = match keyword.as_bytes() {
        [shape @ .., b'p' | b'q', digit @ b'1'..=b'9'] => (shape, usize::from(digit - b'0')),
        shape => (shape, 1),
    };
    let along_edge = degree + 1;
    let in_triangle = along_edge * (along_edge + 1) / 2;
    Some(match shape {
        b"edges" => ElementType::line(along_edge),
        b"triangles" => ElementType::triangle(in_triangle),
        b"quadrilaterals" => ElementType::ignored(along_edge * along_edge),
        b"tetrahedra" => ElementType::tetrahedron(in_triangle * (along_edge + 2) / 3),
        b"hexahedra" | b"prisms" | b"pyramids" => ElementType::OTHER_VOLUME,
        _ => return None,
    })
}

/// A file may give its own order of an element's nodes, by their barycentric coordinates. The corners must be first.
fn check_ordering<const CORNERS: usize>(scanner: &mut ByteScanner) -> Result<()> {
    let _node_count: usize = scanner.number()?;
    for corner in 0..CORNERS {
        let weights: Vec<u32> = scanner.numbers(CORNERS)?;
        if (0..CORNERS).any(|other| (weights[other] > 0) != (other == corner)) {
            return Err(Error::input("elements whose corners are not their first nodes are not supported"));
        }
    }
    Ok(())
}

fn read_dimension(scanner: &mut ByteScanner) -> Result<()> {
    match scanner.number::<u8>()? {
        3 => Ok(()),
        _ => Err(Error::input("the mesh is not in 3 dimensions")),
    }
}

/// Returns their references.
fn read_vertices(scanner: &mut ByteScanner, builder: &mut MeshBuilder) -> Result<Vec<f64>> {
    let mut references = Vec::new();
    for number in 1..=scanner.number()? {
        builder.node(number, scanner.point()?)?;
        references.push(scanner.number()?);
    }
    Ok(references)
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
    let references = nodes.points.node_markers(nodes.count(), &tags.point_sets);
    writeln!(out, "MeshVersionFormatted 2\nDimension 3\nVertices\n{}", nodes.count())?;
    write_lines(out, nodes.count(), |node, line| {
        line.point(nodes.point(node)).integer(references[node]);
    })?;
    writeln!(out, "Triangles{degree}\n{}", mesh.boundary.len())?;
    write_lines(out, mesh.boundary.len(), |index, line| {
        line.numbers(&nodes.triangle(index)).integer(tags.patches[mesh.patches[index] as usize]);
    })?;
    writeln!(out, "Tetrahedra{degree}\n{}", mesh.tetrahedra.len())?;
    write_lines(out, mesh.tetrahedra.len(), |index, line| {
        line.numbers(&nodes.tetrahedron(index)).integer(tags.regions[mesh.regions[index] as usize]);
    })?;
    if nodes.lines.count() > 0 {
        writeln!(out, "Edges{degree}\n{}", nodes.lines.count())?;
        write_lines(out, nodes.lines.count(), |index, line| {
            line.numbers(&nodes.line(index)).integer(tags.line_sets[nodes.lines.sets[index] as usize]);
        })?;
    }
    write_required_corners(out, nodes.points.corners.as_flattened())?;
    writeln!(out, "End")
}

/// Each vertex once, in the order given.
fn write_required_corners(out: &mut dyn Write, vertices: &[u32]) -> io::Result<()> {
    if vertices.is_empty() {
        return Ok(());
    }
    let mut seen = FxHashSet::default();
    let vertices: Vec<u32> = vertices.iter().copied().filter(|&vertex| seen.insert(vertex)).collect();
    for section in ["Corners", "RequiredVertices"] {
        writeln!(out, "{section}\n{}", vertices.len())?;
        write_lines(out, vertices.len(), |index, line| {
            line.numbers(&[vertices[index]]);
        })?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{read_mesh, written_corner, written_with_sets};
    use crate::testing::meshes::CORNER;

    #[test]
    fn references_are_tags() {
        let text = written_corner(write, Order::Linear);
        assert!(text.ends_with("0.0 0.0 1.0 0\nTriangles\n1\n1 3 2 1\nTetrahedra\n1\n1 2 3 4 2\nEnd\n"), "{text}");
    }

    #[test]
    fn points_are_required_corners_with_references() {
        let text = written_with_sets(write, Order::Linear);
        assert!(text.contains("0.0 0.0 0.0 0\n1.0 0.0 0.0 4\n0.0 1.0 0.0 0\n0.0 0.0 1.0 4\n"), "{text}");
        assert!(text.ends_with("Edges\n2\n4 1 3\n1 2 3\nCorners\n2\n4\n2\nRequiredVertices\n2\n4\n2\nEnd\n"), "{text}");
    }

    #[test]
    fn elements_of_any_degree_keep_their_corners() {
        let file = |sections: &str| format!("Vertices 5  0 0 0 0  1 0 0 0  0 1 0 0  0 0 1 0  9 9 9 0 {sections}");
        for (degree, tetrahedron, triangle) in [(3, 20, 10), (4, 35, 15)] {
            let [inner, on_face] = [tetrahedron - 4, triangle - 3].map(|count| "5 ".repeat(count));
            let sections = format!("TetrahedraP{degree} 1  1 2 3 4 {inner} 7 TrianglesP{degree} 1  1 3 2 {on_face} 8");
            let mesh = read_mesh(read, file(&sections)).unwrap();
            assert_eq!(mesh.vertices, CORNER);
            assert_eq!([mesh.patch_names, mesh.region_names], [["patch_8"], ["region_7"]]);
        }
        let ordered = |rows| read_mesh(read, file(&format!("Tetrahedra 1 1 2 3 4 0 TrianglesP2Ordering 6 {rows}")));
        assert!(ordered("2 0 0  0 2 0  0 0 2  1 1 0  0 1 1  1 0 1").is_ok());
        assert!(ordered("2 0 0  1 1 0  0 2 0  0 1 1  0 0 2  1 0 1").is_err());
        assert!(read_mesh(read, file("Tetrahedra 1 1 2 3 4 0 HexahedraQ2 1")).is_err());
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
