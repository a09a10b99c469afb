//! Geomview's OFF.
//!
//! ```text
//! OFF            may be left out, or have ST, C and N before it, for textures, colours and normals
//! 3              the dimension: after nOFF, or in place of the keyword
//! 4 1 0          the numbers of vertices, faces and edges
//! 0 0 0          a line for each vertex. They are numbered from 0. After 4OFF, a fourth number divides the three
//! ...
//! 4 0 1 2 3      a line for each face: its number of corners, then the corners
//! ```
//!
//! We take vertices and polygons. Whatever else a line has comes after those, and is passed over. There are no names.

use crate::api::{Result, Surface};
use crate::io::shared::SurfaceBuilder;
use crate::io::text::{Scanner, Seek, write_point};
use std::io::{self, Write};

const VERTEX_COUNT: &str = "the number of vertices";

/// What the first word says.
#[derive(Clone, Copy, Default)]
struct Keyword<'a> {
    /// Whether each vertex has a weight after its coordinates, which divides them.
    is_homogeneous: bool,
    /// Whether the dimension comes before the counts.
    has_dimension: bool,
    /// Some programs leave out the space before the first number.
    rest: &'a str,
}

impl<'a> Keyword<'a> {
    fn of(word: &'a str) -> Option<Self> {
        let without_prefix = word.trim_start_matches(['s', 't', 'c', 'n', 'S', 'T', 'C', 'N', '4']);
        let prefix = &word[..word.len() - without_prefix.len()];
        let (off, rest) = without_prefix.split_at_checked("OFF".len())?;
        // A capital N is for normals, and so is the n of a word that is all in lower case.
        let has_dimension = prefix.ends_with('n') && off == "OFF";
        off.eq_ignore_ascii_case("OFF").then_some(Self { is_homogeneous: prefix.contains('4'), has_dimension, rest })
    }
}

pub(crate) fn is_keyword(word: &str) -> bool {
    Keyword::of(word).is_some_and(|keyword| keyword.rest.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Reads up to the number of vertices, and returns that too.
fn read_start<'a>(scanner: &mut Scanner<'a>) -> Result<(Keyword<'a>, usize)> {
    let first = scanner.expect("the header", Seek::AnyLine)?;
    let bare = || Keyword { has_dimension: is_dimension_line(scanner.clone()), rest: first, is_homogeneous: false };
    let keyword = Keyword::of(first).unwrap_or_else(bare);
    let what = if keyword.has_dimension { "the dimension" } else { VERTEX_COUNT };
    let number = match keyword.rest {
        "" => scanner.count(what, Seek::AnyLine)?,
        rest => rest.parse().map_err(|_| scanner.unexpected(rest, what))?,
    };
    match number {
        _ if !keyword.has_dimension => Ok((keyword, number)),
        3 => Ok((keyword, scanner.count(VERTEX_COUNT, Seek::AnyLine)?)),
        _ => Err(scanner.error(format!("its vertices are in {number} dimensions, and those of a surface in 3"))),
    }
}

/// Whether the number just read stands alone over a line of three counts, as Qhull writes it.
fn is_dimension_line(mut scanner: Scanner) -> bool {
    scanner.word().is_none() && scanner.any_word().is_some() && std::iter::from_fn(|| scanner.word()).count() == 2
}

fn read_vertex(scanner: &mut Scanner, keyword: Keyword) -> Result<[f64; 3]> {
    let point = scanner.point(Seek::AnyLine)?;
    if !keyword.is_homogeneous {
        return Ok(point);
    }
    let weight = scanner.coordinate(Seek::ThisLine)?;
    let point = point.map(|coordinate| coordinate / weight);
    if point.iter().all(|value| value.is_finite()) {
        Ok(point)
    } else {
        Err(scanner.error("the vertex is at infinity"))
    }
}

pub(crate) fn read(scanner: &mut Scanner) -> Result<Surface> {
    let (keyword, vertices) = read_start(scanner)?;
    let faces = scanner.count("the number of faces", Seek::AnyLine)?;
    scanner.end_line();

    let mut builder = SurfaceBuilder::default();
    for _ in 0..vertices {
        builder.vertices.push(read_vertex(scanner, keyword)?);
        scanner.end_line();
    }
    let mut corners = Vec::new();
    for _ in 0..faces {
        corners.clear();
        for _ in 0..scanner.count("a face's number of corners", Seek::AnyLine)? {
            corners.push(read_corner(scanner, vertices)?);
        }
        builder.add_polygon(&corners);
        scanner.end_line();
    }
    if scanner.any_word().is_some() {
        builder.warnings.push(scanner.error(format!("what follows the {faces} faces is ignored")).to_string());
    }
    builder.finish()
}

fn read_corner(scanner: &mut Scanner, vertices: usize) -> Result<u32> {
    let corner = scanner.count("the number of a vertex", Seek::AnyLine)?;
    if corner >= vertices {
        return Err(scanner.error(format!("a face uses vertex {corner}, but there are only {vertices}")));
    }
    Ok(corner as u32)
}

pub(crate) fn write_surface(out: &mut dyn Write, surface: &Surface) -> io::Result<()> {
    writeln!(out, "OFF\n{} {} 0", surface.vertices().len(), surface.triangles().len())?;
    for &vertex in surface.vertices() {
        write_point(out, "", vertex)?;
    }
    for [a, b, c] in surface.triangles() {
        writeln!(out, "3 {a} {b} {c}")?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::written;

    #[test]
    fn any_header_and_any_colours_give_the_same_surface() {
        for header in [
            "OFF\n3 1 3",
            "STCNOFF 3 1",
            "coff3 1 0",
            "3 1 0",
            "3\n1",
            "3\n3 1 0",
            "nOFF 3 3 1",
            "NnOFF\n3\n3 1",
            "noff 3 1",
        ] {
            let text = format!("{header}\n0 0 0 255 0 0\n1 0 0\n0 1 0 # top\n3 0 1 2 0.5 0.5 0.5\n");
            let surface = read(&mut Scanner::new(&text)).unwrap();
            let plain = "OFF\n3 1 0\n0.0 0.0 0.0\n1.0 0.0 0.0\n0.0 1.0 0.0\n3 0 1 2\n";
            assert_eq!(written(|out| write_surface(out, &surface)), plain, "{header}");
        }
        assert!(!is_keyword("offset"));
    }

    #[test]
    fn a_weight_divides_its_vertex_and_another_dimension_is_refused() {
        let read = |text: &str| read(&mut Scanner::new(text)).map_err(|error| error.to_string());
        for header in ["4OFF", "C4nOFF 3"] {
            assert_eq!(read(&format!("{header}\n1 0 0\n2 4 6 -2 255\n")).unwrap().vertices(), [[-1.0, -2.0, -3.0]]);
        }
        assert_eq!(read("4OFF 1 0\n1 0 0 0\n").unwrap_err(), "line 2: the vertex is at infinity");
        assert!(read("nOFF 4 1 0\n1 0 0 1\n").unwrap_err().contains("in 4 dimensions"));
    }

    #[test]
    fn vertices_count_from_zero() {
        let error = read(&mut Scanner::new("OFF 3 1\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n")).unwrap_err();
        assert_eq!(error.to_string(), "line 5: a face uses vertex 3, but there are only 3");
    }
}
