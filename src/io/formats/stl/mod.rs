//! STL, binary and text.

use crate::api::{Error, Label, Mesh, Result, Surface};
use crate::io::parts::names::{patches, word};
use crate::io::parts::surface_builder::Builder;
use crate::io::text::lines::{write_lines, write_point};
use crate::io::text::scanner::Scanner;
use crate::kernel::geometry::normal;
use crate::quality::needle_normal;
use std::io::{self, Cursor, Write};

const HEADER: usize = 84;
const RECORD: usize = 50;

/// The number of triangles that a binary header gives, and the length of file that they make.
fn declared(bytes: &[u8]) -> Option<(u32, u64)> {
    let count = u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?);
    Some((count, HEADER as u64 + RECORD as u64 * u64::from(count)))
}

/// Text in place of the count would stand for more bytes than a file may have, so this is proof of binary STL.
pub(crate) fn has_binary_length(bytes: &[u8]) -> bool {
    declared(bytes).is_some_and(|(_, length)| length == bytes.len() as u64)
}

/// Whether the file could be binary STL with a few bytes after its end.
pub(crate) fn holds_binary_count(bytes: &[u8]) -> bool {
    declared(bytes).is_some_and(|(count, length)| count > 0 && (length..2 * length).contains(&(bytes.len() as u64)))
}

/// Whether the bytes are triangles that no header counts, and not padding or a program's own data.
fn are_records(bytes: &[u8]) -> bool {
    let (records, rest) = bytes.as_chunks::<RECORD>();
    let is_plausible = |&value: &[u8; 4]| {
        let size = f32::from_le_bytes(value).abs();
        size == 0.0 || (1e-25..1e15).contains(&size)
    };
    let is_text = |byte: &u8| *byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let body = records.as_flattened();
    rest.iter().all(is_text)
        && !body.iter().all(is_text)
        && body.iter().any(|&byte| byte != body[0])
        && 10 * records.iter().filter(|record| record[12..48].as_chunks().0.iter().all(is_plausible)).count()
            > 9 * records.len()
}

/// Whether the bytes have a header and at least some of the triangles that it counts.
fn starts_a_file(bytes: &[u8]) -> bool {
    declared(bytes).is_some_and(|(count, _)| {
        let present = (count as usize).min((bytes.len() - HEADER) / RECORD);
        are_records(&bytes[HEADER..HEADER + RECORD * present])
    })
}

/// Reads the triangles of one file, or of several that have been joined.
pub(crate) fn read_binary(bytes: Vec<u8>) -> Result<Surface> {
    let (mut vertices, mut warnings, mut start) = (Vec::new(), Vec::new(), 0);
    while start < bytes.len().max(1) {
        let (part, size) = (&bytes[start..], bytes.len());
        let cut_short =
            |why: &str| Error::input(format!("offset {size}: the file ends {why}: it is cut short, or is not STL"));
        let (counted, length) = declared(part).ok_or_else(|| cut_short("within the header"))?;
        let (mut count, present) = (counted as usize, (part.len() - HEADER) / RECORD);
        let Some(rest) = usize::try_from(length).ok().and_then(|length| part.get(length..)) else {
            return Err(cut_short(&format!("after {present} of its {count} triangles")));
        };
        let is_uncounted = are_records(rest);
        let goes_on = !is_uncounted && starts_a_file(rest);
        if is_uncounted {
            warnings.push(format!("the header counts {count} triangles, but there are {present}"));
            count = present;
        } else if !goes_on && rest.len() >= RECORD {
            warnings.push(format!("the {} bytes after the last triangle are ignored", rest.len()));
        }
        read_records(&part[HEADER..HEADER + RECORD * count], start + HEADER, &mut vertices)?;
        start = if goes_on { size - rest.len() } else { size };
    }
    let count = vertices.len() / 3;
    let triangles = (0..count as u32).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect();
    let mut surface = Surface::labelled(vertices, triangles, vec![0; count], vec![Label::default()])?;
    surface.warnings = warnings;
    Ok(surface)
}

/// `offset` is where the records are in their file.
fn read_records(records: &[u8], offset: usize, vertices: &mut Vec<[f64; 3]>) -> Result<()> {
    // `stl_io` takes any file that starts with "solid" for text, so it gets a blank header.
    let count = records.len() / RECORD;
    let mut file = Cursor::new([&[0; HEADER - 4], &(count as u32).to_le_bytes()[..], records].concat());
    let unreadable = |error: std::io::Error| Error::input(error.to_string());
    vertices.reserve(3 * count);
    for (triangle, index) in stl_io::create_stl_reader(&mut file).map_err(unreadable)?.zip(0..) {
        let corners = triangle.map_err(unreadable)?.vertices.map(|corner| corner.0.map(f64::from));
        if !corners.as_flattened().iter().all(|value| value.is_finite()) {
            let (offset, number) = (offset + RECORD * index, vertices.len() / 3 + 1);
            return Err(Error::input(format!(
                "offset {offset}: triangle {number} has a coordinate that is not a finite number"
            )));
        }
        vertices.extend(corners);
    }
    Ok(())
}

/// How much of a line after `solid` or `endsolid` is the name. A file may be all on one line.
fn name_length(line: &str, next: &[u8]) -> usize {
    let is_next =
        |at: usize| line.as_bytes()[at..].get(..next.len()).is_some_and(|word| word.eq_ignore_ascii_case(next));
    let goes_on =
        |&at: &usize| line[at..].split_ascii_whitespace().take(64).any(|word| word.eq_ignore_ascii_case("vertex"));
    line.match_indices([' ', '\t']).map(|(at, _)| at + 1).find(|&at| is_next(at)).filter(goes_on).unwrap_or(line.len())
}

pub(crate) fn read_text(scanner: &mut Scanner) -> Result<Surface> {
    let (mut builder, mut is_open) = (Builder::default(), false);
    while let Some(word) = scanner.any_word() {
        let starts = |keyword: &str| word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword));
        if word.eq_ignore_ascii_case("facet") {
            read_facet(scanner, &mut builder)?;
        } else if starts("solid") {
            builder.label().object = scanner.raw_text(|line| name_length(line, b"facet ")).into();
            is_open = true;
        } else if starts("endsolid") || word.eq_ignore_ascii_case("end") {
            scanner.raw_text(|line| if word.len() == 3 { line.len() } else { name_length(line, b"solid ") });
            is_open = false;
        } else if word.eq_ignore_ascii_case("color") {
            scanner.end_line();
        } else if is_open || has_more(scanner.clone()) {
            return Err(scanner.unexpected(word, "\"facet\" or \"endsolid\""));
        } else {
            builder.warnings.push("the text after the last \"endsolid\" is ignored".into());
            break;
        }
    }
    if is_open {
        return Err(scanner.error("the file ends before \"endsolid\": it is cut short"));
    }
    builder.finish()
}

fn has_more(mut scanner: Scanner) -> bool {
    std::iter::from_fn(|| scanner.any_word()).any(|word| word.eq_ignore_ascii_case("vertex"))
}

/// The normal is not read: programs write anything there, and the order of the corners says the same.
fn read_facet(scanner: &mut Scanner, builder: &mut Builder) -> Result<()> {
    let first = builder.vertices.len();
    let mut previous = "";
    loop {
        let word = scanner.expect("\"endfacet\"", true)?;
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("vertex") {
            builder.vertices.push([scanner.coordinate(true)?, scanner.coordinate(true)?, scanner.coordinate(true)?]);
        } else if is("endfacet") || (is("facet") && previous.eq_ignore_ascii_case("end")) {
            break;
        } else if is("facet") || (builder.vertices.len() > first && !(is("endloop") || is("end") || is("loop"))) {
            return Err(scanner.unexpected(word, "\"vertex\", \"endloop\" or \"endfacet\""));
        }
        previous = word;
    }
    let corners: smallvec::SmallVec<[u32; 4]> = (first as u32..builder.vertices.len() as u32).collect();
    if corners.len() < 3 {
        return Err(scanner.error(format!("a facet has {} vertices, and needs three", corners.len())));
    }
    builder.add_polygon(&corners);
    Ok(())
}

pub(crate) fn write_boundary(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    for (name, triangles) in patches(mesh) {
        writeln!(out, "solid {name}")?;
        write_lines(out, triangles.len(), |index, line| {
            let corners = mesh.points(&mesh.boundary[triangles[index] as usize]);
            line.word("facet normal").point(needle_normal(corners).normalize_or_zero().to_array()).end();
            line.word("outer loop").end();
            for corner in corners {
                line.word("vertex").point(corner.to_array()).end();
            }
            line.word("endloop").end().word("endfacet");
        })?;
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}

pub(crate) fn write_surface(surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    if surface.triangles().is_empty() {
        return writeln!(out, "solid surface\nendsolid surface");
    }
    for (Label { file, object, group, .. }, triangles) in surface.runs() {
        let name = word(&[group, object, file]);
        writeln!(out, "solid {name}")?;
        for triangle in triangles {
            let corners = triangle.map(|corner| surface.vertices()[corner as usize]);
            write_point(out, "facet normal ", normal(corners.map(Into::into)).normalize_or_zero().into())?;
            writeln!(out, "outer loop")?;
            corners.into_iter().try_for_each(|corner| write_point(out, "vertex ", corner))?;
            writeln!(out, "endloop\nendfacet")?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}
