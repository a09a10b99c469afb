//! Geomview's OFF, with or without colours, normals and texture coordinates.

use crate::api::{Result, Surface};
use crate::io::parts::surface_builder::Builder;
use crate::io::text::lines::write_point;
use crate::io::text::scanner::Scanner;
use std::io::{self, Write};

/// What comes after `OFF` in the first word: some programs leave out the space before the first count.
fn after_keyword(word: &str) -> Option<&str> {
    let rest = word.trim_start_matches(['s', 't', 'c', 'n', 'S', 'T', 'C', 'N']);
    rest.split_at_checked(3).filter(|(keyword, _)| keyword.eq_ignore_ascii_case("off")).map(|(_, after)| after)
}

pub(crate) fn is_keyword(word: &str) -> bool {
    after_keyword(word).is_some_and(|after| after.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(crate) fn read(scanner: &mut Scanner) -> Result<Surface> {
    let first = scanner.expect("the header", true)?;
    let vertices = match after_keyword(first).unwrap_or(first) {
        "" => scanner.count("the number of vertices", true)?,
        count => count.parse().map_err(|_| scanner.unexpected(count, "the number of vertices"))?,
    };
    let faces = scanner.count("the number of faces", true)?;
    let (mut builder, mut corners) = (Builder::default(), Vec::new());
    for _ in 0..vertices {
        scanner.end_line();
        builder.vertices.push(scanner.point(true)?);
    }
    for _ in 0..faces {
        scanner.end_line();
        corners.clear();
        for _ in 0..scanner.count("a face's number of corners", true)? {
            match scanner.count("the number of a vertex", true)? {
                corner if corner < vertices => corners.push(corner as u32),
                corner => {
                    return Err(scanner.error(format!("a face uses vertex {corner}, but there are only {vertices}")));
                }
            }
        }
        builder.add_polygon(&corners);
    }
    scanner.end_line();
    if scanner.any_word().is_some() {
        builder.warnings.push(scanner.error(format!("what follows the {faces} faces is ignored")).to_string());
    }
    builder.finish()
}

pub(crate) fn write_surface(surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "OFF\n{} {} 0", surface.vertices().len(), surface.triangles().len())?;
    surface.vertices().iter().try_for_each(|&vertex| write_point(out, "", vertex))?;
    surface.triangles().iter().try_for_each(|[a, b, c]| writeln!(out, "3 {a} {b} {c}"))
}
