//! Reads binary STL.
//!
//! The format has no magic number, and many headers start with `solid` as text does. What tells it is that its length
//! fits its count. Where the two differ, what follows the counted triangles decides: see [`Tail`].

use crate::api::{Error, Result, Surface};
use std::io::Cursor;
use std::ops::Range;

const HEADER: usize = 84;
const COUNT_OFFSET: usize = 80;
const RECORD: usize = 50;
/// Where the corners are in a record.
const CORNERS: Range<usize> = 12..48;

/// The sizes of coordinates that real models have. Random bytes seldom give nine in a row.
const PLAUSIBLE_SIZES: Range<f32> = 1e-25..1e15;
/// Bytes are taken for triangles if more than this share of their records are plausible. A few odd ones are allowed.
const PLAUSIBLE_PERCENT: usize = 90;

/// The number of triangles in the header, if the bytes have a whole one.
fn declared_count(bytes: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(COUNT_OFFSET..)?.first_chunk()?))
}

fn file_length(count: u32) -> u64 {
    HEADER as u64 + RECORD as u64 * u64::from(count)
}

/// Text in place of the count would stand for more bytes than a file may have, so this is proof of binary STL.
pub(crate) fn has_binary_length(bytes: &[u8]) -> bool {
    declared_count(bytes).is_some_and(|count| file_length(count) == bytes.len() as u64)
}

/// Whether the file could be binary STL with something shorter than itself after its end.
pub(crate) fn holds_binary_count(bytes: &[u8]) -> bool {
    let Some(count @ 1..) = declared_count(bytes) else { return false };
    (file_length(count)..2 * file_length(count)).contains(&(bytes.len() as u64))
}

/// What follows the triangles that a header counts.
enum Tail {
    /// More triangles. Some programs never fill in the count.
    Uncounted,
    /// Another file, as `cat` joins them.
    NextFile,
    /// Nothing, padding, or a program's own data.
    Other,
}

impl Tail {
    fn of(bytes: &[u8]) -> Self {
        if are_records(bytes) {
            Self::Uncounted
        } else if starts_a_file(bytes) {
            Self::NextFile
        } else {
            Self::Other
        }
    }
}

/// Whether the bytes look like triangles, with at most some text or zeros after the last.
fn are_records(bytes: &[u8]) -> bool {
    let is_text = |byte: &u8| *byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let (records, rest) = bytes.as_chunks::<RECORD>();
    let body = records.as_flattened();
    let is_filler = body.iter().all(is_text) || body.iter().all(|&byte| byte == body[0]);
    if is_filler || !rest.iter().all(is_text) {
        return false;
    }
    let is_plausible = |&coordinate: &[u8; 4]| {
        let size = f32::from_le_bytes(coordinate).abs();
        size == 0.0 || PLAUSIBLE_SIZES.contains(&size)
    };
    let plausible = records.iter().filter(|record| record[CORNERS].as_chunks().0.iter().all(is_plausible)).count();
    100 * plausible > PLAUSIBLE_PERCENT * records.len()
}

/// Whether the bytes have a header and at least some of the triangles that it counts.
fn starts_a_file(bytes: &[u8]) -> bool {
    let Some(count) = declared_count(bytes) else { return false };
    let present = (count as usize).min((bytes.len() - HEADER) / RECORD);
    are_records(&bytes[HEADER..HEADER + RECORD * present])
}

/// Reads the triangles of one file, or of several that have been joined.
pub(crate) fn read_binary(bytes: &[u8]) -> Result<Surface> {
    let mut reader = Reader { bytes, vertices: Vec::new(), warnings: Vec::new() };
    let mut next = Some(0);
    while let Some(start) = next {
        next = reader.file(start)?;
    }
    let count = (reader.vertices.len() / 3) as u32;
    let triangles = (0..count).map(|index| [3 * index, 3 * index + 1, 3 * index + 2]).collect();
    let mut surface = Surface::new(reader.vertices, triangles)?;
    surface.warnings = reader.warnings;
    Ok(surface)
}

struct Reader<'a> {
    bytes: &'a [u8],
    vertices: Vec<[f64; 3]>,
    warnings: Vec<String>,
}

impl Reader<'_> {
    /// Reads the file whose header is at `start`, and returns where the next one starts, if one does.
    fn file(&mut self, start: usize) -> Result<Option<usize>> {
        let size = self.bytes.len();
        let cut_short =
            |place: &str| Error::input(format!("offset {size}: the file ends {place}: it is cut short, or is not STL"));
        let counted = declared_count(&self.bytes[start..]).ok_or_else(|| cut_short("within the header"))? as usize;
        let first = start + HEADER;
        let present = (size - first) / RECORD;
        if present < counted {
            return Err(cut_short(&format!("after {present} of its {counted} triangles")));
        }
        let end = first + RECORD * counted;
        self.records(first, counted)?;
        match Tail::of(&self.bytes[end..]) {
            Tail::NextFile => return Ok(Some(end)),
            Tail::Uncounted => {
                self.warnings.push(format!("the header counts {counted} triangles, but there are {present}"));
                self.records(end, present - counted)?;
            }
            Tail::Other if present > counted => {
                self.warnings.push(format!("the {} bytes after the last triangle are ignored", size - end));
            }
            Tail::Other => {}
        }
        Ok(None)
    }

    fn records(&mut self, start: usize, count: usize) -> Result<()> {
        // `stl_io` takes any file that starts with "solid" for text, so it gets a blank header.
        let records = &self.bytes[start..start + RECORD * count];
        let mut file = Cursor::new([&[0; COUNT_OFFSET], &(count as u32).to_le_bytes()[..], records].concat());
        let failed = |error: std::io::Error| Error::input(error.to_string());
        self.vertices.reserve(3 * count);
        for (index, triangle) in stl_io::create_stl_reader(&mut file).map_err(failed)?.enumerate() {
            let corners = triangle.map_err(failed)?.vertices.map(|corner| corner.0.map(f64::from));
            if !corners.as_flattened().iter().all(|value| value.is_finite()) {
                let offset = start + RECORD * index;
                let number = self.vertices.len() / 3 + 1;
                return Err(Error::input(format!(
                    "offset {offset}: triangle {number} has a coordinate that is not a finite number"
                )));
            }
            self.vertices.extend(corners);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A file with `present` triangles, whatever it counts.
    fn file(counted: u32, present: usize) -> Vec<u8> {
        let values = [0.0f32, 0.0, 1.0, 0.5, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
        let record = [values.map(f32::to_le_bytes).as_flattened(), &[0, 0]].concat();
        [format!("{:80}", "solid but binary").as_bytes(), &counted.to_le_bytes(), &record.repeat(present)].concat()
    }

    #[test]
    fn the_tail_decides_how_many_triangles_there_are() {
        let cases = [
            (file(2, 2), 2, ""),
            (file(0, 3), 3, "the header counts 0 triangles, but there are 3"),
            ([file(2, 2), file(3, 3)].concat(), 5, ""),
            ([file(2, 2), vec![0xcc; 49]].concat(), 2, ""),
            ([file(2, 2), vec![0xcc; 100]].concat(), 2, "the 100 bytes after the last triangle are ignored"),
        ];
        for (bytes, triangles, warning) in cases {
            let surface = read_binary(&bytes).unwrap();
            assert_eq!((surface.triangles().len(), surface.warnings.concat().as_str()), (triangles, warning));
            assert_eq!(surface.vertices()[3 * triangles - 3], [0.5, 0.0, 0.0]);
        }
    }

    #[test]
    fn errors_give_the_offset_in_the_joined_file() {
        let error = |bytes: &[u8]| read_binary(bytes).unwrap_err().to_string();
        assert!(error(&[file(1, 1), file(3, 2)].concat()).starts_with("offset 318: the file ends after 2 of its 3"));
        let mut bytes = file(2, 2);
        bytes[HEADER + RECORD + CORNERS.start..][..4].copy_from_slice(&f32::NAN.to_le_bytes());
        assert!(error(&bytes).starts_with("offset 134: triangle 2 has"));
    }
}
