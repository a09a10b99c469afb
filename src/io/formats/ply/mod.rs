//! Stanford PLY, as text or binary of either byte order.

use crate::api::{Error, Result, Surface};
use crate::io::parts::surface_builder::Builder;
use crate::io::text::scanner::Scanner;

/// A binary file's header must end within this many bytes.
const LONGEST_HEADER: usize = 1 << 20;
const LEFT_OVER: &str = "what follows the last element is ignored";

#[derive(Clone, Copy)]
enum Number {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Coordinate(usize),
    Polygon,
    Strips,
    Other,
}

struct Property {
    meaning: Meaning,
    /// The type of a list's length.
    length: Option<Number>,
    value: Number,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

#[derive(Default)]
struct Header {
    /// `None` for text.
    is_big_endian: Option<bool>,
    elements: Vec<Element>,
}

/// Where the values after the header come from.
trait Values {
    fn next(&mut self, number: Number, meaning: Meaning) -> Result<f64>;
    fn end_element(&mut self) {}
    fn fail(&self, message: String) -> Error;
}

impl Values for Scanner<'_> {
    fn next(&mut self, _: Number, meaning: Meaning) -> Result<f64> {
        match meaning {
            Meaning::Coordinate(_) => self.coordinate(true),
            Meaning::Other => self.expect("a value", true).map(|_| 0.0),
            _ => self
                .expect("a number", true)
                .and_then(|word| word.parse().map_err(|_| self.unexpected(word, "a number"))),
        }
    }

    /// Some programs write more values than the header has.
    fn end_element(&mut self) {
        self.end_line();
    }

    fn fail(&self, message: String) -> Error {
        self.error(message)
    }
}

struct Binary<'a> {
    bytes: &'a [u8],
    offset: usize,
    is_big_endian: bool,
}

impl Values for Binary<'_> {
    fn next(&mut self, number: Number, meaning: Meaning) -> Result<f64> {
        let (Number::Signed(size) | Number::Unsigned(size) | Number::Float(size)) = number;
        let bytes = self.bytes.get(self.offset..self.offset + size);
        let bytes = bytes.ok_or_else(|| self.fail("the file ends before its last element: it is cut short".into()))?;
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
        let value = match number {
            Number::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Number::Unsigned(_) => bits as f64,
            Number::Float(4) => f32::from_bits(bits as u32).into(),
            Number::Float(_) => f64::from_bits(bits),
        };
        if matches!(meaning, Meaning::Coordinate(_)) && !value.is_finite() {
            return Err(self.fail("a coordinate is not a finite number".into()));
        }
        self.offset += size;
        Ok(value)
    }

    fn fail(&self, message: String) -> Error {
        Error::input(format!("offset {}: {message}", self.offset))
    }
}

/// `None` unless the bytes start with the header of a binary PLY file.
pub(crate) fn read_binary(bytes: &[u8]) -> Option<Result<Surface>> {
    const END: &[u8] = b"end_header";
    let start = if bytes.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    bytes.get(start..start + 3).filter(|magic| magic.eq_ignore_ascii_case(b"ply"))?;
    let is_end = |window: &[u8]| b"\r\n".contains(&window[0]) && window[1..].eq_ignore_ascii_case(END);
    let end = bytes.windows(1 + END.len()).take(LONGEST_HEADER).position(is_end)? + 1 + END.len();
    let text = String::from_utf8_lossy(&bytes[start..end]);
    let header = match read_header(&mut Scanner::new(&text)) {
        Ok(header) => header,
        Err(error) => return text.contains("binary").then_some(Err(error)),
    };
    let is_big_endian = header.is_big_endian?;
    // The data may start with a line feed, so just one line end is passed over.
    let end = end + bytes[end..].iter().take_while(|&&byte| byte == b' ').count();
    let offset = end + if bytes[end..].starts_with(b"\r\n") && text.contains('\n') { 2 } else { 1 };
    let mut values = Binary { bytes, offset, is_big_endian };
    Some(read_elements(&header, &mut values).map(|mut surface| {
        if bytes.iter().skip(values.offset).any(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
            surface.warnings.push(values.fail(LEFT_OVER.into()).to_string());
        }
        surface
    }))
}

pub(crate) fn read_text(scanner: &mut Scanner) -> Result<Surface> {
    let header = read_header(scanner)?;
    if header.is_big_endian.is_some() {
        return Err(scanner.error("the header says binary, but the file has been saved as text"));
    }
    let mut surface = read_elements(&header, scanner)?;
    if scanner.any_word().is_some() {
        surface.warnings.push(scanner.error(LEFT_OVER).to_string());
    }
    Ok(surface)
}

fn read_header(scanner: &mut Scanner) -> Result<Header> {
    let mut header = Header::default();
    let word = |scanner: &mut Scanner, what: &str| scanner.expect(what, false).map(str::to_ascii_lowercase);
    loop {
        match scanner.expect("\"end_header\"", true)?.to_ascii_lowercase().as_str() {
            "end_header" => return Ok(header),
            "format" => {
                header.is_big_endian = match word(scanner, "the format")?.as_str() {
                    "ascii" => None,
                    "binary_little_endian" => Some(false),
                    "binary_big_endian" => Some(true),
                    other => return Err(scanner.unexpected(other, "a format")),
                }
            }
            "element" => {
                let (name, count) = (word(scanner, "a name")?, scanner.count("the number of elements", false)?);
                header.elements.push(Element { name, count, properties: Vec::new() });
            }
            "property" => {
                let element = header.elements.last_mut().ok_or_else(|| scanner.error("a property has no element"))?;
                let is_list = word(&mut scanner.clone(), "a type")? == "list";
                let length = is_list.then(|| word(scanner, "a type").and_then(|_| number_type(scanner))).transpose()?;
                let value = number_type(scanner)?;
                let meaning = match (element.name.as_str(), word(scanner, "a name")?.as_str(), is_list) {
                    ("vertex", "x", false) => Meaning::Coordinate(0),
                    ("vertex", "y", false) => Meaning::Coordinate(1),
                    ("vertex", "z", false) => Meaning::Coordinate(2),
                    ("face", "vertex_indices" | "vertex_index", true) => Meaning::Polygon,
                    ("tristrips", "vertex_indices" | "vertex_index", true) => Meaning::Strips,
                    _ => Meaning::Other,
                };
                element.properties.push(Property { meaning, length, value });
            }
            _ => {}
        }
        scanner.raw_text(str::len);
    }
}

fn number_type(scanner: &mut Scanner) -> Result<Number> {
    Ok(match scanner.expect("a type", false)?.to_ascii_lowercase().as_str() {
        "char" | "int8" => Number::Signed(1),
        "short" | "int16" => Number::Signed(2),
        "int" | "int32" => Number::Signed(4),
        "int64" => Number::Signed(8),
        "uchar" | "uint8" => Number::Unsigned(1),
        "ushort" | "uint16" => Number::Unsigned(2),
        "uint" | "uint32" => Number::Unsigned(4),
        "uint64" => Number::Unsigned(8),
        "float" | "float32" => Number::Float(4),
        "double" | "float64" => Number::Float(8),
        other => return Err(scanner.unexpected(other, "a type")),
    })
}

fn read_elements(header: &Header, values: &mut impl Values) -> Result<Surface> {
    let vertex_counts = header.elements.iter().filter(|element| element.name == "vertex").map(|element| element.count);
    let vertices = vertex_counts.fold(0, usize::saturating_add);
    let mut builder = Builder::default();
    for Element { name, count, properties } in &header.elements {
        let has = |meaning: Meaning| properties.iter().any(|property| property.meaning == meaning);
        if name == "vertex" && !(0..3).all(|axis| has(Meaning::Coordinate(axis))) {
            return Err(values.fail("the vertices do not have all of x, y and z".into()));
        }
        if name == "face" && *count > 0 && !has(Meaning::Polygon) {
            return Err(values.fail("the faces have no list named vertex_indices".into()));
        }
        for _ in 0..if properties.is_empty() { 0 } else { *count } {
            let mut point = [0.0; 3];
            for property in properties {
                match (property.length, property.meaning) {
                    (Some(length), _) => read_list(values, length, property, vertices, &mut builder)?,
                    (None, Meaning::Coordinate(axis)) => point[axis] = values.next(property.value, property.meaning)?,
                    (None, _) => _ = values.next(property.value, property.meaning)?,
                }
            }
            builder.vertices.extend((name == "vertex").then_some(point));
            values.end_element();
        }
    }
    builder.finish()
}

fn read_list(
    values: &mut impl Values,
    length: Number,
    list: &Property,
    vertices: usize,
    builder: &mut Builder,
) -> Result<()> {
    let length = values.next(length, Meaning::Polygon)?;
    if length < 0.0 || length.fract() != 0.0 {
        return Err(values.fail(format!("{length} is not the length of a list")));
    }
    let mut corners = smallvec::SmallVec::<[u32; 8]>::new();
    for _ in 0..length as u64 {
        match (list.meaning, values.next(list.value, list.meaning)?) {
            (Meaning::Other, _) => continue,
            (Meaning::Strips, -1.0) => corners.clear(),
            (_, index) if (0.0..vertices as f64).contains(&index) && index.fract() == 0.0 => corners.push(index as u32),
            (_, index) => return Err(values.fail(format!("a face uses vertex {index}, but there are only {vertices}"))),
        }
        // Every other triangle of a strip runs backward, and one with a repeated corner only joins two strips.
        if let (Meaning::Strips, &[.., a, b, c]) = (list.meaning, &corners[..])
            && a != b
            && b != c
            && c != a
        {
            builder.add_polygon(&if corners.len() % 2 == 1 { [a, b, c] } else { [b, a, c] });
        }
    }
    if list.meaning == Meaning::Polygon {
        builder.add_polygon(&corners);
    }
    Ok(())
}
