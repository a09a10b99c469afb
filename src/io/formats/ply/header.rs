//! The header of a PLY file, and what each of its columns means to us.

use crate::api::Result;
use crate::io::shared::{ByteOrder, NumberType};
use crate::io::text::{Scanner, Seek};

#[derive(Default)]
pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Encoding {
    #[default]
    Text,
    Binary(ByteOrder),
}

/// A table.
pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

/// A column.
pub(super) struct Property {
    pub meaning: Meaning,
    /// The type of the length, if the column holds lists.
    pub length: Option<NumberType>,
    pub value: NumberType,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    /// Along this axis.
    Coordinate(usize),
    Polygon,
    Strips,
    Other,
}

impl Header {
    /// Reads up to `end_header`. Comments and unknown lines are passed over.
    pub fn read(scanner: &mut Scanner) -> Result<Self> {
        let mut header = Self::default();
        loop {
            match scanner.expect("\"end_header\"", Seek::AnyLine)?.to_ascii_lowercase().as_str() {
                "end_header" => return Ok(header),
                "format" => header.encoding = read_encoding(scanner)?,
                "element" => header.elements.push(read_element(scanner)?),
                "property" => {
                    let element =
                        header.elements.last_mut().ok_or_else(|| scanner.error("a property has no element"))?;
                    element.properties.push(read_property(scanner, &element.name)?);
                }
                _ => {}
            }
            // A comment may end in a backslash, which does not continue it.
            scanner.raw_text(str::len);
        }
    }

    /// A file may have its faces before its vertices, so indices are checked against this.
    pub fn vertex_count(&self) -> usize {
        let tables = self.elements.iter().filter(|element| element.name == "vertex");
        tables.map(|element| element.count).fold(0, usize::saturating_add)
    }
}

impl Element {
    pub fn has(&self, meaning: Meaning) -> bool {
        self.properties.iter().any(|property| property.meaning == meaning)
    }
}

fn lower_case_word(scanner: &mut Scanner, what: &str) -> Result<String> {
    scanner.expect(what, Seek::ThisLine).map(str::to_ascii_lowercase)
}

fn read_encoding(scanner: &mut Scanner) -> Result<Encoding> {
    match lower_case_word(scanner, "the format")?.as_str() {
        "ascii" => Ok(Encoding::Text),
        "binary_little_endian" => Ok(Encoding::Binary(ByteOrder::LittleEndian)),
        "binary_big_endian" => Ok(Encoding::Binary(ByteOrder::BigEndian)),
        other => Err(scanner.unexpected(other, "a format")),
    }
}

fn read_element(scanner: &mut Scanner) -> Result<Element> {
    let name = lower_case_word(scanner, "a name")?;
    let count = scanner.count("the number of elements", Seek::ThisLine)?;
    Ok(Element { name, count, properties: Vec::new() })
}

fn read_property(scanner: &mut Scanner, element: &str) -> Result<Property> {
    let mut length = None;
    if lower_case_word(&mut scanner.clone(), "a type")? == "list" {
        scanner.word();
        length = Some(read_type(scanner)?);
    }
    let value = read_type(scanner)?;
    let meaning = match (element, lower_case_word(scanner, "a name")?.as_str(), length) {
        ("vertex", "x", None) => Meaning::Coordinate(0),
        ("vertex", "y", None) => Meaning::Coordinate(1),
        ("vertex", "z", None) => Meaning::Coordinate(2),
        ("face", "vertex_indices" | "vertex_index", Some(_)) => Meaning::Polygon,
        ("tristrips", "vertex_indices" | "vertex_index", Some(_)) => Meaning::Strips,
        _ => Meaning::Other,
    };
    Ok(Property { meaning, length, value })
}

fn read_type(scanner: &mut Scanner) -> Result<NumberType> {
    Ok(match lower_case_word(scanner, "a type")?.as_str() {
        "char" | "int8" => NumberType::Signed(1),
        "short" | "int16" => NumberType::Signed(2),
        "int" | "int32" => NumberType::Signed(4),
        "int64" => NumberType::Signed(8),
        "uchar" | "uint8" => NumberType::Unsigned(1),
        "ushort" | "uint16" => NumberType::Unsigned(2),
        "uint" | "uint32" => NumberType::Unsigned(4),
        "uint64" => NumberType::Unsigned(8),
        "float" | "float32" => NumberType::Float(4),
        "double" | "float64" => NumberType::Float(8),
        other => return Err(scanner.unexpected(other, "a type")),
    })
}
