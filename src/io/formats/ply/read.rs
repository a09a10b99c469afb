//! Reads the tables of a PLY file into a surface.

use super::header::{Element, Encoding, Header, Meaning, Property};
use super::values::{Binary, Values};
use crate::api::{Result, Surface};
use crate::io::shared::{NumberType, SurfaceBuilder};
use crate::io::text::{Scanner, UTF_8_MARK};
use smallvec::SmallVec;

/// A binary file's header must end within this many bytes, so that the search for its end does not read the data.
const LONGEST_HEADER: usize = 1 << 20;
/// The index that ends one triangle strip and starts the next.
const STRIP_RESTART: f64 = -1.0;
const LEFT_OVER: &str = "what follows the last element is ignored";

pub(crate) fn read_text(scanner: &mut Scanner) -> Result<Surface> {
    let header = Header::read(scanner)?;
    if header.encoding != Encoding::Text {
        return Err(scanner.error("the header says binary, but the file has been saved as text"));
    }
    let mut surface = read_tables(&header, scanner)?;
    if scanner.any_word().is_some() {
        surface.warnings.push(scanner.error(LEFT_OVER).to_string());
    }
    Ok(surface)
}

/// `None` unless the bytes start with the header of a binary PLY file.
pub(crate) fn read_if_binary(bytes: &[u8]) -> Option<Result<Surface>> {
    let start = if bytes.starts_with(UTF_8_MARK) { UTF_8_MARK.len() } else { 0 };
    if !bytes.get(start..start + "ply".len())?.eq_ignore_ascii_case(b"ply") {
        return None;
    }
    let end = end_of_header(bytes)?;
    let text = String::from_utf8_lossy(&bytes[start..end]);
    match Header::read(&mut Scanner::new(&text)) {
        Ok(header @ Header { encoding: Encoding::Binary(order), .. }) => {
            let offset = start_of_data(bytes, end, &text);
            Some(read_binary(&header, Binary { bytes, offset, order }))
        }
        Err(error) if text.contains("binary") => Some(Err(error)),
        _ => None,
    }
}

/// The offset after the first `end_header` that starts a line.
fn end_of_header(bytes: &[u8]) -> Option<usize> {
    const LAST_LINE: &[u8] = b"\nend_header";
    let is_last = |window: &[u8]| b"\r\n".contains(&window[0]) && window[1..].eq_ignore_ascii_case(&LAST_LINE[1..]);
    Some(bytes.windows(LAST_LINE.len()).take(LONGEST_HEADER).position(is_last)? + LAST_LINE.len())
}

/// The data may start with a line feed, so just one line end is passed over, of the kind that the header has.
fn start_of_data(bytes: &[u8], end_of_header: usize, header: &str) -> usize {
    let line_end = end_of_header + bytes[end_of_header..].iter().take_while(|&&byte| byte == b' ').count();
    let is_cr_lf = bytes[line_end..].starts_with(b"\r\n") && header.contains('\n');
    line_end + if is_cr_lf { 2 } else { 1 }
}

fn read_binary(header: &Header, mut values: Binary) -> Result<Surface> {
    let mut surface = read_tables(header, &mut values)?;
    if !values.is_finished() {
        surface.warnings.push(values.fail(LEFT_OVER).to_string());
    }
    Ok(surface)
}

fn read_tables(header: &Header, values: &mut impl Values) -> Result<Surface> {
    let mut reader = Reader { values, builder: SurfaceBuilder::default(), vertex_count: header.vertex_count() };
    for element in &header.elements {
        reader.table(element)?;
    }
    let has_rows = |name| header.elements.iter().any(|element| element.name == name && element.count > 0);
    // Such a file would pass for a cloud of points.
    if has_rows("edge") && !has_rows("face") && !has_rows("tristrips") {
        reader.builder.warnings.push("its edges are ignored: give lines as OBJ".into());
    }
    reader.builder.finish()
}

struct Reader<'a, V> {
    values: &'a mut V,
    builder: SurfaceBuilder,
    vertex_count: usize,
}

impl<V: Values> Reader<'_, V> {
    fn table(&mut self, element: &Element) -> Result<()> {
        let is_vertex = element.name == "vertex";
        if is_vertex && !(0..3).all(|axis| element.has(Meaning::Coordinate(axis))) {
            return Err(self.values.fail("the vertices do not have all of x, y and z"));
        }
        if element.name == "face" && element.count > 0 && !element.has(Meaning::Polygon) {
            return Err(self.values.fail("the faces have no list named vertex_indices"));
        }
        // Rows without columns take no bytes, so the end of the file would not stop a huge count of them.
        if element.properties.is_empty() {
            return Ok(());
        }
        for _ in 0..element.count {
            let mut point = [0.0; 3];
            for property in &element.properties {
                if let Some(length) = property.length {
                    self.list(length, property)?;
                    continue;
                }
                let value = self.values.next(property.value, property.meaning)?;
                if let Meaning::Coordinate(axis) = property.meaning {
                    point[axis] = value;
                }
            }
            if is_vertex {
                self.builder.vertices.push(point);
            }
            self.values.end_row();
        }
        Ok(())
    }

    fn list(&mut self, length_type: NumberType, property: &Property) -> Result<()> {
        // A length is needed even if its list is not, so it is read as an index is.
        let length = self.values.next(length_type, Meaning::Polygon)?;
        if length < 0.0 || length.fract() != 0.0 {
            return Err(self.values.fail(&format!("{length} is not the length of a list")));
        }
        let mut corners = SmallVec::<[u32; 8]>::new();
        for _ in 0..length as u64 {
            let value = self.values.next(property.value, property.meaning)?;
            match property.meaning {
                Meaning::Polygon => corners.push(self.vertex(value)?),
                Meaning::Strips if value == STRIP_RESTART => corners.clear(),
                Meaning::Strips => {
                    corners.push(self.vertex(value)?);
                    if let Some(triangle) = last_triangle(&corners) {
                        self.builder.add_polygon(&triangle);
                    }
                }
                Meaning::Coordinate(_) | Meaning::Other => {}
            }
        }
        if property.meaning == Meaning::Polygon {
            self.builder.add_polygon(&corners);
        }
        Ok(())
    }

    fn vertex(&self, index: f64) -> Result<u32> {
        let count = self.vertex_count;
        if !(0.0..count as f64).contains(&index) || index.fract() != 0.0 {
            return Err(self.values.fail(&format!("a face uses vertex {index}, but there are only {count}")));
        }
        Ok(index as u32)
    }
}

/// The triangle that the last vertex of a strip adds. One with a repeated corner only joins two strips.
///
/// ```text
///   0---2---4
///   | / | / |      0 1 2,  2 1 3,  2 3 4,  4 3 5: every other one is turned, to face as the first does
///   1---3---5
/// ```
fn last_triangle(strip: &[u32]) -> Option<[u32; 3]> {
    let &[a, b, c] = strip.last_chunk()?;
    if a == b || b == c || c == a {
        return None;
    }
    Some(if strip.len() % 2 == 1 { [a, b, c] } else { [b, a, c] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strips_alternate_and_restart_and_other_columns_are_passed_over() {
        let text = "ply\nformat ascii 1.0\ncomment C:\\\n\
            element tristrips 1\nproperty list int int vertex_indices\nproperty list uchar float uv\n\
            element nothing 999999999999\n\
            element vertex 4\nproperty float z\nproperty uchar red\nproperty float y\nproperty float x\nend_header\n\
            9 0 1 2 3 3 -1 3 1 0 2 nan x\n0 9 0 0\n0 9 0 1\n0 9 1 0\n0.1 9 2 3 surplus\n";
        let surface = read_text(&mut Scanner::new(text)).unwrap();
        assert_eq!(surface.triangles(), [[0, 1, 2], [2, 1, 3], [3, 1, 0]]);
        assert_eq!(surface.vertices()[3], [3.0, 2.0, 0.1]);
        assert!(read_if_binary(text.as_bytes()).is_none());
    }

    #[test]
    fn binary_data_may_start_with_a_line_feed() {
        let header = "ply\nformat binary_big_endian 1.0\nelement vertex 1\n\
            property uchar x\nproperty char y\nproperty short z\nend_header\n";
        for line_end in ["\n", "\r\n", "\r"] {
            let bytes = [header.replace('\n', line_end).as_bytes(), b"\n\xff\x01\x02"].concat();
            let surface = read_if_binary(&bytes).unwrap().unwrap();
            assert_eq!(surface.vertices(), [[10.0, -1.0, 258.0]], "{line_end:?}");
        }
    }
}
