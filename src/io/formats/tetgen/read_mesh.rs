//! TetGen's `.node` and `.ele`, and `.face` if it is there. Groups are the region attributes and the markers.

use crate::api::Result;
use crate::io::files::parse_file;
use crate::io::parts::mesh_builder::{Builder, Kind};
use crate::io::text::Parsed;
use crate::io::text::byte_scanner::{Scanner, number};
use std::path::Path;

pub(crate) fn read_mesh(path: &Path, builder: &mut Builder) -> Result<()> {
    read_table(&path.with_extension("node"), |_, row| builder.node(row.number()?, row.point()?))?;
    let mut attributes = Vec::new();
    read_table(&path.with_extension("ele"), |header, row| {
        let count = header.get(1).copied().unwrap_or(4);
        row.number::<i64>()?;
        let nodes = row.numbers(count)?;
        let attribute: f64 = if header.get(2).is_some_and(|&count| count > 0) { row.number()? } else { 0.0 };
        builder.element(Kind::Tetrahedron, &nodes, group_of(attribute, &mut attributes))
    })?;
    for (&attribute, index) in attributes.iter().zip(0..) {
        builder.tetrahedra.names.insert(FIRST_FRACTIONAL + index, attribute.to_string());
    }
    let faces = path.with_extension("face");
    if faces.exists() {
        read_table(&faces, |header, row| {
            let numbers: Vec<i64> = std::iter::from_fn(|| row.word()).map(number).collect::<Parsed<_>>()?;
            // A second order puts three more nodes before the marker, and `-nn` two tetrahedra after it.
            let nodes = if numbers.len() > 7 || (numbers.len() == 7 && header.get(1) == Some(&0)) { 6 } else { 3 };
            let marker = numbers.get(1 + nodes).filter(|_| header.get(1) != Some(&0));
            let nodes = numbers.get(1..=nodes).ok_or("a face has too few nodes")?;
            builder.element(Kind::Triangle, nodes, marker.copied().unwrap_or(0))
        })?;
    }
    Ok(())
}

/// Attributes that are not whole numbers get groups from here on.
const FIRST_FRACTIONAL: i64 = 1 << 53;

fn group_of(attribute: f64, fractional: &mut Vec<f64>) -> i64 {
    if attribute.fract() == 0.0 {
        return attribute as i64;
    }
    let known = fractional.iter().rposition(|other| other.to_bits() == attribute.to_bits());
    let index = known.unwrap_or_else(|| {
        fractional.push(attribute);
        fractional.len() - 1
    });
    FIRST_FRACTIONAL + index as i64
}

/// Reads a header whose first number counts the lines that follow, and gives each of those to `read_row`.
fn read_table(path: &Path, mut read_row: impl FnMut(&[usize], &mut Scanner) -> Parsed<()>) -> Result<()> {
    parse_file(path, |bytes| {
        Scanner::run(bytes, |text| {
            let mut first = Scanner::new(text.line().ok_or("the file is empty")?);
            let mut header = vec![first.number()?];
            header.extend(std::iter::from_fn(|| first.number::<usize>().ok()));
            for _ in 0..header[0] {
                read_row(&header, &mut Scanner::new(text.line().ok_or("the file ends too early")?))?;
            }
            Ok(())
        })
    })
}
