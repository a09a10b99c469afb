//! Reads TetGen's `.node` and `.ele`, and `.face` and `.edge` if they are there.

use super::commas::without_separators;
use super::edge_order::EDGE_ORDER;
use crate::api::{Error, Order, Result};
use crate::io::files::parse_mesh_file;
use crate::io::shared::{ElementKind, MeshBuilder, NO_GROUP};
use crate::io::text::{ByteScanner, number, whole_number};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::path::Path;

/// Attributes that are not whole numbers get groups from here on, above the whole numbers that f64 can count to.
const FIRST_FRACTIONAL: i64 = 1 << 53;

/// `path` may be that of any of the files.
pub(crate) fn read_mesh(path: &Path, builder: &mut MeshBuilder) -> Result<()> {
    builder.set_edge_order(EDGE_ORDER);
    let node_header = read_table(&path.with_extension("node"), |header, row| read_node(header, row, builder))?;
    let order = read_tetrahedra(&path.with_extension("ele"), builder)?;
    let faces = path.with_extension("face");
    if faces.exists() {
        read_table(&faces, |header, row| read_face(header, row, builder))?;
    }
    let edges = path.with_extension("edge");
    if has_node_markers(&node_header) && edges.exists() {
        read_table(&edges, |header, row| read_edge(header, order, row, builder))?;
    }
    Ok(())
}

fn has_node_markers(header: &[usize]) -> bool {
    header.get(3).is_some_and(|&flag| flag != 0)
}

/// The mesh is whole without its markers, so one that cannot be read is none.
fn read_node(header: &[usize], row: &mut ByteScanner, builder: &mut MeshBuilder) -> Result<()> {
    let node = row.number()?;
    builder.node(node, row.point()?)?;
    if has_node_markers(header) {
        let after_attributes = std::iter::from_fn(|| row.word()).nth(header[2]);
        builder.points.add_to_set(&[node], after_attributes.and_then(marker).unwrap_or(NO_GROUP));
    }
    Ok(())
}

fn read_edge(header: &[usize], order: Order, row: &mut ByteScanner, builder: &mut MeshBuilder) -> Result<()> {
    let _own_number: i64 = row.number()?;
    let nodes = row.numbers(if order == Order::Quadratic { 3 } else { 2 })?;
    let marker = row.word().filter(|_| header.get(1) != Some(&0)).and_then(marker);
    builder.lines.add_to_set(&nodes[..2], marker.unwrap_or(NO_GROUP));
    Ok(())
}

fn marker(word: &[u8]) -> Option<i64> {
    whole_number(str::from_utf8(word).ok()?)
}

/// Commas that may be decimal ones stay, and are then an error.
fn without_commas(bytes: &[u8]) -> Cow<'_, [u8]> {
    if bytes.contains(&b',') {
        without_separators(&String::from_utf8_lossy(bytes)).into_owned().into_bytes().into()
    } else {
        bytes.into()
    }
}

/// Reads a header whose first number counts the lines that follow, and gives each of those to `read_row`.
/// Returns the header.
fn read_table(path: &Path, mut read_row: impl FnMut(&[usize], &mut ByteScanner) -> Result<()>) -> Result<Vec<usize>> {
    let mut header = Vec::new();
    let read = |scanner: &mut ByteScanner| {
        let mut first_line = ByteScanner::new(scanner.line().ok_or_else(|| Error::input("the file is empty"))?);
        header.push(first_line.number()?);
        while let Ok(number) = first_line.number() {
            header.push(number);
        }
        for _ in 0..header[0] {
            let row = scanner.line().ok_or_else(|| Error::input("the file ends too early"))?;
            read_row(&header, &mut ByteScanner::new(row))?;
        }
        Ok(())
    };
    parse_mesh_file(path, |bytes| ByteScanner::run(&without_commas(bytes), read))?;
    Ok(header)
}

fn read_tetrahedra(path: &Path, builder: &mut MeshBuilder) -> Result<Order> {
    let mut fractional = FxHashMap::default();
    let header = read_table(path, |header, row| {
        let node_count = header.get(1).copied().unwrap_or(4);
        let has_attribute = header.get(2).is_some_and(|&count| count > 0);
        let _own_number: i64 = row.number()?;
        let nodes = row.numbers(node_count)?;
        let attribute = if has_attribute { row.number()? } else { 0.0 };
        builder.element(ElementKind::Tetrahedron, &nodes, group_of(attribute, &mut fractional))
    })?;
    for (bits, group) in fractional {
        builder.tetrahedra.names.insert(group, f64::from_bits(bits).to_string());
    }
    Ok(if header.get(1) == Some(&10) { Order::Quadratic } else { Order::Linear })
}

/// A whole attribute is its own group. Any other is looked up in `fractional` by its bits, or added to it.
fn group_of(attribute: f64, fractional: &mut FxHashMap<u64, i64>) -> i64 {
    if attribute.fract() == 0.0 {
        return attribute as i64;
    }
    let fresh = FIRST_FRACTIONAL + fractional.len() as i64;
    *fractional.entry(attribute.to_bits()).or_insert(fresh)
}

/// The header does not give the order of the faces, so the length of a row must tell:
///
/// ```text
/// NUMBER  a b c  [three mid-edge nodes]  [MARKER]  [two tetrahedra, from TetGen's -nn]
/// ```
///
/// Without mid-edge nodes a row has at most seven numbers, or six if there are no markers.
fn read_face(header: &[usize], row: &mut ByteScanner, builder: &mut MeshBuilder) -> Result<()> {
    let numerals = std::iter::from_fn(|| row.word()).take_while(|word| !word[0].is_ascii_alphabetic());
    let numbers: Vec<i64> =
        numerals.map(|word| marker(word).map_or_else(|| number(word), Ok)).collect::<Result<_>>()?;
    let has_markers = header.get(1) != Some(&0);
    let longest_linear = if has_markers { 7 } else { 6 };
    let node_count = if numbers.len() > longest_linear { 6 } else { 3 };
    let nodes = numbers.get(1..=node_count).ok_or_else(|| Error::input("a face has too few nodes"))?;
    let marker = numbers.get(1 + node_count).filter(|_| has_markers);
    builder.element(ElementKind::Triangle, nodes, marker.copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_comma_is_not_taken_for_a_space() {
        assert_eq!(*without_commas(b"1, 0.5, 2"), *b"1  0.5  2");
        assert_eq!(*without_commas(b"1 0,5 0,25 1,0"), *b"1 0,5 0,25 1,0");
    }

    #[test]
    fn the_marker_is_found_in_a_row_of_any_kind() {
        let rows = [
            (1, "1  1 2 3  9", 9),
            (1, "1  1 2 3  9  5 -1", 9),
            (1, "1  1 2 3  4 5 6  9", 9),
            (1, "1  1 2 3  4 5 6  9  5 -1", 9),
            (0, "1  1 2 3  5 -1", 0),
            (0, "1  1 2 3  4 5 6", 0),
        ];
        for (markers, row, marker) in rows {
            let mut builder = MeshBuilder::default();
            read_face(&[1, markers], &mut ByteScanner::new(row.as_bytes()), &mut builder).unwrap();
            assert_eq!((builder.triangles.corners, builder.triangles.groups), (vec![1, 2, 3], vec![marker]), "{row}");
        }
    }

    #[test]
    fn fractional_attributes_are_regions_of_their_own() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ele");
        std::fs::write(path.with_extension("node"), "4 3 0 0\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 1\n# end").unwrap();
        std::fs::write(&path, "3 4 1\n0  0 1 2 3  2.5\n1  0 1 2 3  2.0\n2  0 1 2 3  2.5\n").unwrap();
        let mut builder = MeshBuilder::default();
        read_mesh(&path, &mut builder).unwrap();
        let mesh = builder.finish().unwrap();
        assert_eq!(mesh.regions, [1, 0, 1]);
        assert_eq!(mesh.region_names, ["region_2", "2.5"]);
    }
}
