//! The parts of VTK's XML unstructured grid, with uncompressed binary arrays in base64.
//!
//! A file is [`start`], [`points`], [`cells`] and [`cell_data`], in that order.

use crate::io::text::lines::write_records;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::io::{self, Write};
use std::ops::Deref;

/// `groups` has `region` or `patch`, with their names and tags. They become field data.
pub(crate) fn start(
    out: &mut dyn Write,
    groups: &[(&str, &[String], &[u32])],
    points: usize,
    cells: usize,
) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
    writeln!(out, "<UnstructuredGrid>\n<FieldData>")?;
    for &(kind, names, tags) in groups {
        for (name, tag) in names.iter().zip(tags) {
            write!(out, r#"<DataArray type="Int32" Name="{kind}:{name}" NumberOfTuples="1" format="ascii">"#)?;
            writeln!(out, "{tag}</DataArray>")?;
        }
    }
    writeln!(out, "</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">")
}

pub(crate) fn points(out: &mut dyn Write, count: usize, point: impl Fn(usize) -> [f64; 3] + Sync) -> io::Result<()> {
    writeln!(out, "<Points>")?;
    array(out, r#"type="Float64" Name="Points" NumberOfComponents="3""#, 24 * count, |out| {
        write_records(out, count, |index, bytes| {
            point(index).iter().for_each(|value| bytes.extend(value.to_le_bytes()))
        })
    })?;
    writeln!(out, "</Points>")
}

/// `end_of` counts the nodes of a cell and of all before it.
pub(crate) fn cells<Nodes: Deref<Target = [u32]>>(
    out: &mut dyn Write,
    count: usize,
    nodes: impl Fn(usize) -> Nodes + Sync,
    end_of: impl Fn(usize) -> usize + Sync,
    cell_type: impl Fn(usize) -> u8 + Sync,
) -> io::Result<()> {
    let total = count.checked_sub(1).map_or(0, &end_of);
    writeln!(out, "<Cells>")?;
    array(out, r#"type="Int32" Name="connectivity""#, 4 * total, |out| {
        write_records(out, count, |cell, bytes| nodes(cell).iter().for_each(|node| bytes.extend(node.to_le_bytes())))
    })?;
    if i32::try_from(total).is_ok() {
        scalars(out, r#"type="Int32" Name="offsets""#, count, |cell| (end_of(cell) as i32).to_le_bytes())?;
    } else {
        scalars(out, r#"type="Int64" Name="offsets""#, count, |cell| (end_of(cell) as i64).to_le_bytes())?;
    }
    scalars(out, r#"type="UInt8" Name="types""#, count, |cell| [cell_type(cell)])?;
    writeln!(out, "</Cells>")
}

/// Ends the file with the [`scalars`] that `arrays` writes. A viewer starts with the one named `shown`.
pub(crate) fn cell_data(
    out: &mut dyn Write,
    shown: Option<&str>,
    arrays: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(out, "<CellData{}>", shown.map(|name| format!(" Scalars=\"{name}\"")).unwrap_or_default())?;
    arrays(out)?;
    writeln!(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

pub(crate) fn scalars<const N: usize>(
    out: &mut dyn Write,
    attributes: &str,
    count: usize,
    value: impl Fn(usize) -> [u8; N] + Sync,
) -> io::Result<()> {
    array(out, attributes, N * count, |out| write_records(out, count, |index, bytes| bytes.extend(value(index))))
}

/// An array of the `size` bytes that `fill` writes.
fn array(
    out: &mut dyn Write,
    attributes: &str,
    size: usize,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    let mut encoder = Encoder { out, pending: (size as u64).to_le_bytes().to_vec(), text: String::new() };
    fill(&mut encoder)?;
    encoder.encode(encoder.pending.len())?;
    writeln!(out, "</DataArray>")
}

/// Encodes whole blocks at a time, where the crate's own writer goes a kilobyte at a time.
struct Encoder<'a> {
    out: &'a mut dyn Write,
    pending: Vec<u8>,
    text: String,
}

impl Encoder<'_> {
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
