//! VTK's XML unstructured grid. Groups are the cell arrays `region` and `patch`, or else `gmsh:physical`.

use super::arrays::{Array, Encoding};
use crate::io::parts::mesh_builder::{Builder, Kind};
use crate::io::text::Parsed;
use crate::io::text::byte_scanner::find;
use quick_xml::events::{BytesStart, Event};

/// The arrays of one piece, each with the name of the element that it stands in.
type Piece = Vec<(String, Array)>;

fn attribute(tag: &BytesStart, name: &str) -> String {
    tag.try_get_attribute(name).ok().flatten().map(|found| found.value.trim().to_owned()).unwrap_or_default()
}

pub(crate) fn read(bytes: &[u8], builder: &mut Builder) -> Parsed<()> {
    // Raw appended data is no XML, so the parser gets only what comes before it.
    let appended_tag = find(bytes, b"<AppendedData");
    let mark = appended_tag.and_then(|start| Some(start + find(&bytes[start..], b"_")?));
    let (head, appended) = mark.map_or((bytes, &[][..]), |mark| (&bytes[..mark], &bytes[mark + 1..]));
    let head = String::from_utf8_lossy(head);
    let mut reader = quick_xml::Reader::from_str(&head);
    reader.config_mut().expand_empty_elements = true;

    let mut encoding = Encoding { appended, ..Encoding::default() };
    // The first holds the arrays outside any piece.
    let mut pieces = vec![Piece::new()];
    let mut open: Vec<String> = Vec::new();
    loop {
        match reader.read_event().map_err(|error| format!("byte {}: {error}", reader.error_position()))? {
            Event::Start(tag) => {
                match tag.name().0 {
                    "VTKFile" => encoding.configure(|name| attribute(&tag, name))?,
                    "AppendedData" => encoding.is_raw = attribute(&tag, "encoding") == "raw",
                    "Piece" => pieces.push(Piece::new()),
                    "DataArray" => {
                        let array =
                            (open.last().cloned().unwrap_or_default(), Array::new(|name| attribute(&tag, name)));
                        pieces.last_mut().into_iter().zip([array]).for_each(|(piece, array)| piece.push(array));
                    }
                    _ => {}
                }
                open.push(tag.name().0.to_owned());
            }
            Event::Text(text) if open.last().is_some_and(|name| name == "DataArray") => {
                pieces.iter_mut().flatten().next_back().into_iter().for_each(|(_, array)| array.text.push_str(&text));
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof if open.is_empty() || mark.is_some() => break,
            Event::Eof => return Err("the file ends too early".to_owned()),
            _ => {}
        }
    }

    for (_, array) in pieces.iter().flatten().filter(|(parent, _)| parent == "FieldData") {
        let (elements, name) = match array.name.split_once(':') {
            Some(("region", name)) => (&mut builder.tetrahedra, name),
            Some(("patch", name)) => (&mut builder.triangles, name),
            _ => continue,
        };
        elements.names.extend(encoding.values(array)?.first().map(|&tag| (tag as i64, name.to_owned())));
    }
    let mut first_node = 0;
    pieces[1..].iter().try_for_each(|piece| read_piece(piece, &encoding, &mut first_node, builder))
}

fn read_piece(piece: &Piece, encoding: &Encoding, next_node: &mut i64, builder: &mut Builder) -> Parsed<()> {
    let values = |parent: &str, names: &[&str]| {
        let is_wanted = |array: &Array| names.is_empty() || names.contains(&array.name.as_str());
        let found = piece.iter().find(|(place, array)| place == parent && is_wanted(array));
        found.map(|(_, array)| encoding.values(array)).transpose()
    };
    let cells = |name: &str| values("Cells", &[name])?.ok_or_else(|| format!("the array {name:?} is missing"));
    let first_node = *next_node;
    let points = values("Points", &[])?.ok_or("the points are missing")?;
    for &point in points.as_chunks().0 {
        builder.node(*next_node, point)?;
        *next_node += 1;
    }
    let connectivity: Vec<i64> =
        cells("connectivity")?.iter().map(|&node| first_node.saturating_add(node as i64)).collect();
    let (offsets, types) = (cells("offsets")?, cells("types")?);
    if offsets.len() != types.len() {
        return Err("the arrays of offsets and of types differ in length".to_owned());
    }
    let groups = |name| values("CellData", &[name, "gmsh:physical"]).map(Option::unwrap_or_default);
    let (regions, patches) = (groups("region")?, groups("patch")?);
    let mut start = 0;
    for (cell, (&end, &code)) in offsets.iter().zip(&types).enumerate() {
        let nodes = connectivity.get(start..end as usize).ok_or_else(|| format!("cell {cell} has a wrong offset"))?;
        start = end as usize;
        let (kind, groups) = match code as u8 {
            10 | 24 | 71 => (Kind::Tetrahedron, &regions),
            5 | 22 | 69 => (Kind::Triangle, &patches),
            0..=9 | 21 | 23 | 28 | 68 | 70 => (Kind::Ignored, &patches),
            _ => (Kind::OtherVolume, &regions),
        };
        builder.element(kind, nodes, groups.get(cell).map_or(0, |&group| group as i64))?;
    }
    Ok(())
}
