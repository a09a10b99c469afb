//! Geomview's OFF.
//!
//! ```text
//! OFF            may be left out, or have ST, C and N before it, for textures, colours and normals
//! 4 1 0          the numbers of vertices, faces and edges
//! 0 0 0          a line for each vertex. They are numbered from 0
//! ...
//! 4 0 1 2 3      a line for each face: its number of corners, then the corners
//! ```
//!
//! We take vertices and polygons. Whatever else a line has comes after those, and is passed over. There are no names.

use crate::api::{Result, Surface};
use crate::io::shared::SurfaceBuilder;
use crate::io::text::{Scanner, Seek, write_point};
use std::io::{self, Write};

/// What comes after `OFF` in the first word: some programs leave out the space before the first count.
fn after_keyword(word: &str) -> Option<&str> {
    let without_prefix = word.trim_start_matches(['s', 't', 'c', 'n', 'S', 'T', 'C', 'N']);
    let (keyword, after) = without_prefix.split_at_checked("OFF".len())?;
    keyword.eq_ignore_ascii_case("OFF").then_some(after)
}

pub(crate) fn is_keyword(word: &str) -> bool {
    after_keyword(word).is_some_and(|after| after.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(crate) fn read(scanner: &mut Scanner) -> Result<Surface> {
    let first = scanner.expect("the header", Seek::AnyLine)?;
    let vertices = match after_keyword(first).unwrap_or(first) {
        "" => scanner.count("the number of vertices", Seek::AnyLine)?,
        count => count.parse().map_err(|_| scanner.unexpected(count, "the number of vertices"))?,
    };
    let faces = scanner.count("the number of faces", Seek::AnyLine)?;
    scanner.end_line();

    let mut builder = SurfaceBuilder::default();
    for _ in 0..vertices {
        builder.vertices.push(scanner.point(Seek::AnyLine)?);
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
        for header in ["OFF\n3 1 3", "STCNOFF 3 1", "coff3 1 0", "3 1 0"] {
            let text = format!("{header}\n0 0 0 255 0 0\n1 0 0\n0 1 0 # top\n3 0 1 2 0.5 0.5 0.5\n");
            let surface = read(&mut Scanner::new(&text)).unwrap();
            let plain = "OFF\n3 1 0\n0.0 0.0 0.0\n1.0 0.0 0.0\n0.0 1.0 0.0\n3 0 1 2\n";
            assert_eq!(written(|out| write_surface(out, &surface)), plain, "{header}");
        }
        assert!(!is_keyword("offset"));
    }

    #[test]
    fn vertices_count_from_zero() {
        let error = read(&mut Scanner::new("OFF 3 1\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n")).unwrap_err();
        assert_eq!(error.to_string(), "line 5: a face uses vertex 3, but there are only 3");
    }
}
