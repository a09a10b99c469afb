//! The parts of a `.vtu` file, for any kind of cell, with uncompressed binary arrays in base64.
//!
//! A file is [`start`], [`points`], [`cells`], any [`point_data`] and [`cell_data`], in that order. Each array is given
//! as a function of the index, and is never in memory whole.

use crate::api::PointField;
use crate::io::text::write_records;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::io::{self, Write};
use std::ops::Deref;

/// The regions, the patches, or the sets of one kind.
pub(super) struct Groups<'a> {
    /// Such as `region`.
    pub kind: &'a str,
    pub names: &'a [String],
    pub tags: &'a [u32],
}

/// Cell arrays cannot hold names, so those of the `groups` become field data.
pub(super) fn start(out: &mut dyn Write, groups: &[Groups], points: usize, cells: usize) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
    writeln!(out, "<UnstructuredGrid>\n<FieldData>")?;
    for &Groups { kind, names, tags } in groups {
        for (name, tag) in names.iter().zip(tags) {
            write!(out, r#"<DataArray type="Int32" Name="{kind}:{name}" NumberOfTuples="1" format="ascii">"#)?;
            writeln!(out, "{tag}</DataArray>")?;
        }
    }
    writeln!(out, "</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">")
}

pub(super) fn points(out: &mut dyn Write, count: usize, point: impl Fn(usize) -> [f64; 3] + Sync) -> io::Result<()> {
    writeln!(out, "<Points>")?;
    let attributes = r#"type="Float64" Name="Points" NumberOfComponents="3""#;
    array(out, attributes, size_of::<[f64; 3]>() * count, count, |index, bytes| {
        for value in point(index) {
            bytes.extend(value.to_le_bytes());
        }
    })?;
    writeln!(out, "</Points>")
}

/// `end_of` counts the nodes of a cell and of all before it.
pub(super) fn cells<Nodes: Deref<Target = [u32]>>(
    out: &mut dyn Write,
    count: usize,
    nodes: impl Fn(usize) -> Nodes + Sync,
    end_of: impl Fn(usize) -> usize + Sync,
    cell_type: impl Fn(usize) -> u8 + Sync,
) -> io::Result<()> {
    let total = count.checked_sub(1).map_or(0, &end_of);
    writeln!(out, "<Cells>")?;
    array(out, r#"type="Int32" Name="connectivity""#, size_of::<u32>() * total, count, |cell, bytes| {
        for node in nodes(cell).iter() {
            bytes.extend(node.to_le_bytes());
        }
    })?;
    if i32::try_from(total).is_ok() {
        integers(out, "offsets", count, |cell| end_of(cell) as u32)?;
    } else {
        scalars(out, "Int64", "offsets", count, |cell| (end_of(cell) as i64).to_le_bytes())?;
    }
    scalars(out, "UInt8", "types", count, |cell| [cell_type(cell)])?;
    writeln!(out, "</Cells>")
}

/// Each of `count` points gets the mean of the values at its two `ends`.
pub(super) fn point_data(
    out: &mut dyn Write,
    fields: &[PointField],
    count: usize,
    ends: impl Fn(usize) -> [u32; 2] + Sync,
) -> io::Result<()> {
    if fields.is_empty() {
        return Ok(());
    }
    writeln!(out, "<PointData>")?;
    for field @ PointField { name, components, .. } in fields {
        let name = quick_xml::escape::escape(name.replace(char::is_control, " "));
        let width = if *components > 1 { format!(r#" NumberOfComponents="{components}""#) } else { String::new() };
        let attributes = format!(r#"type="Float64" Name="{name}"{width}"#);
        array(out, &attributes, size_of::<f64>() * components * count, count, |point, bytes| {
            let [one, other] = ends(point).map(|end| field.at(end as usize));
            bytes.extend(one.iter().zip(other).flat_map(|(a, &b)| a.midpoint(b).to_le_bytes()));
        })?;
    }
    writeln!(out, "</PointData>")
}

/// Ends the file with the [`integers`] and [`reals`] that `arrays` writes. A viewer starts with the one named `shown`.
pub(super) fn cell_data(
    out: &mut dyn Write,
    shown: Option<&str>,
    arrays: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    match shown {
        Some(name) => writeln!(out, r#"<CellData Scalars="{name}">"#)?,
        None => writeln!(out, "<CellData>")?,
    }
    arrays(out)?;
    writeln!(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

/// An array of numbers under 2³¹.
pub(super) fn integers(
    out: &mut dyn Write,
    name: &str,
    count: usize,
    value: impl Fn(usize) -> u32 + Sync,
) -> io::Result<()> {
    scalars(out, "Int32", name, count, |index| value(index).to_le_bytes())
}

pub(super) fn reals(
    out: &mut dyn Write,
    name: &str,
    count: usize,
    value: impl Fn(usize) -> f32 + Sync,
) -> io::Result<()> {
    scalars(out, "Float32", name, count, |index| value(index).to_le_bytes())
}

fn scalars<const N: usize>(
    out: &mut dyn Write,
    number_type: &str,
    name: &str,
    count: usize,
    value: impl Fn(usize) -> [u8; N] + Sync,
) -> io::Result<()> {
    let attributes = format!(r#"type="{number_type}" Name="{name}""#);
    array(out, &attributes, N * count, count, |index, bytes| bytes.extend(value(index)))
}

/// An array of `count` records. Its header comes first, so their `size` in bytes must be known beforehand.
fn array(
    out: &mut dyn Write,
    attributes: &str,
    size: usize,
    count: usize,
    record: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    let header = (size as u64).to_le_bytes();
    let mut encoder = Encoder { out, pending: header.to_vec(), text: String::new() };
    write_records(&mut encoder, count, record)?;
    encoder.encode(encoder.pending.len())?;
    writeln!(out, "</DataArray>")
}

/// Encodes whole blocks at a time, where the crate's own writer goes a kilobyte at a time.
struct Encoder<'a> {
    out: &'a mut dyn Write,
    /// Base64 takes three bytes at a time, and pads any fewer. So the odd ones wait for the next block.
    pending: Vec<u8>,
    /// Scratch space.
    text: String,
}

impl Encoder<'_> {
    /// Writes out the first `count` of the pending bytes.
    fn encode(&mut self, count: usize) -> io::Result<()> {
        self.text.clear();
        STANDARD.encode_string(&self.pending[..count], &mut self.text);
        self.pending.drain(..count);
        self.out.write_all(self.text.as_bytes())
    }
}

impl Write for Encoder<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        self.encode(self.pending.len() / 3 * 3)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The bytes of the array `name` in a file that was written here, without their header, which must be right.
#[cfg(test)]
pub(super) fn array_bytes(file: &str, name: &str) -> Vec<u8> {
    let line = file.lines().find(|line| line.contains(&format!("Name=\"{name}\""))).unwrap();
    let mut header = STANDARD.decode(line.split(['<', '>']).nth(2).unwrap()).unwrap();
    let data = header.split_off(8);
    assert_eq!(header, (data.len() as u64).to_le_bytes());
    data
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::written;

    #[test]
    fn an_array_of_many_blocks_is_one_run_of_base64() {
        for count in [0, 1, 2, 5000] {
            let file = written(|out| integers(out, "a", count, |index| index as u32));
            assert!(array_bytes(&file, "a").into_iter().eq((0..count as u32).flat_map(u32::to_le_bytes)), "{count}");
        }
    }
}
