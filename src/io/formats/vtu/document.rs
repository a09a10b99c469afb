//! Finds the arrays in the XML of a `.vtu` file, and where each stands.

use super::arrays::{Array, Encoding};
use crate::api::{Error, Result};
use crate::io::shared::Allowance;
use crate::io::text::find;
use quick_xml::events::{BytesStart, Event};

pub(super) struct Document<'a> {
    pub encoding: Encoding<'a>,
    /// In the order of the file.
    pub arrays: Vec<PlacedArray>,
    /// For each piece, the index of its first array.
    piece_starts: Vec<usize>,
}

pub(super) struct PlacedArray {
    /// The name of the element that it stands in, such as `Cells`, if we read arrays from that.
    pub parent: &'static str,
    pub array: Array,
}

impl<'a> Document<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        // Raw appended data is no XML, so the parser gets only what comes before it.
        let (xml, appended) = split_at_appended_data(bytes);
        let xml = String::from_utf8_lossy(xml);
        let mut reader = quick_xml::Reader::from_str(&xml);
        reader.config_mut().expand_empty_elements = true;

        let encoding = Encoding::new(appended.unwrap_or_default(), Allowance::for_file(bytes));
        let mut document = Self { encoding, arrays: Vec::new(), piece_starts: Vec::new() };
        let mut open: Vec<String> = Vec::new();
        loop {
            let event = reader.read_event();
            let innermost = open.last().map_or("", String::as_str);
            match event.map_err(|error| Error::input(format!("byte {}: {error}", reader.error_position())))? {
                Event::Start(element) => {
                    document.start_element(&element, innermost)?;
                    open.push(element.name().0.to_owned());
                }
                Event::Text(text) if innermost == "DataArray" => {
                    if let Some(last) = document.arrays.last_mut() {
                        last.array.text.push_str(&text);
                    }
                }
                Event::End(_) => _ = open.pop(),
                Event::Eof if open.is_empty() || appended.is_some() => return Ok(document),
                Event::Eof => return Err(Error::input("the file ends too early")),
                _ => {}
            }
        }
    }

    fn start_element(&mut self, element: &BytesStart, parent: &str) -> Result<()> {
        // One that is missing is empty.
        let attribute = |name: &str| match element.try_get_attribute(name) {
            Ok(Some(found)) => found.value.trim().to_owned(),
            _ => String::new(),
        };
        match element.name().0 {
            "VTKFile" => self.encoding.configure(attribute)?,
            "AppendedData" => self.encoding.is_appended_raw = attribute("encoding") == "raw",
            "Piece" => self.piece_starts.push(self.arrays.len()),
            "DataArray" => self.arrays.push(PlacedArray { parent: known_parent(parent), array: Array::new(attribute) }),
            _ => {}
        }
        Ok(())
    }

    /// The arrays of each piece.
    pub fn pieces(&self) -> impl Iterator<Item = &[PlacedArray]> {
        let ends = self.piece_starts.iter().copied().skip(1).chain([self.arrays.len()]);
        self.piece_starts.iter().zip(ends).map(|(&start, end)| &self.arrays[start..end])
    }
}

fn known_parent(name: &str) -> &'static str {
    ["FieldData", "Points", "Cells", "CellData", "PointData"]
        .into_iter()
        .find(|&known| known == name)
        .unwrap_or_default()
}

/// What comes before and after the `_` that starts the appended data, if the file has any.
fn split_at_appended_data(bytes: &[u8]) -> (&[u8], Option<&[u8]>) {
    if let Some(tag) = find(bytes, b"<AppendedData")
        && let Some(distance) = find(&bytes[tag..], b"_")
    {
        let mark = tag + distance;
        return (&bytes[..mark], Some(&bytes[mark + 1..]));
    }
    (bytes, None)
}
