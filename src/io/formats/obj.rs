//! Wavefront OBJ. Material files are never opened.

use crate::api::{Label, Mesh, Result, Surface};
use crate::io::parts::names::{patches, word};
use crate::io::parts::surface_builder::Builder;
use crate::io::text::lines::{write_lines, write_point};
use crate::io::text::quoted;
use crate::io::text::scanner::Scanner;
use std::io::{self, Write};

/// Statements that have no bearing on the solid.
const IGNORED: [&str; 12] = ["vn", "vt", "vp", "s", "l", "p", "mg", "lod", "bevel", "c_interp", "d_interp", "vc"];

pub(crate) fn has_vertex(mut scanner: Scanner) -> bool {
    while let Some(word) = scanner.any_word() {
        if word.eq_ignore_ascii_case("v") {
            return true;
        }
        scanner.end_line();
    }
    false
}

pub(crate) fn read(scanner: &mut Scanner) -> Result<Surface> {
    let (mut builder, mut corners, mut unknown) = (Builder::default(), Vec::new(), None);
    let (mut group, mut material) = ("", "");
    // The greatest vertex number that a face uses, and where.
    let mut greatest = (0, 0);
    while let Some(keyword) = scanner.any_word() {
        let is = |other: &str| keyword.eq_ignore_ascii_case(other);
        if is("v") {
            builder.vertices.push(scanner.point(false)?);
        } else if is("f") || is("fo") {
            corners.clear();
            while let Some(word) = scanner.word() {
                let number = vertex_number(word, builder.vertices.len());
                let number = number.ok_or_else(|| scanner.unexpected(word, "the number of a vertex"))?;
                greatest = if number > greatest.0 { (number, scanner.position()) } else { greatest };
                corners.push(number - 1);
            }
            if corners.len() < 3 && scanner.clone().any_word().is_none() {
                return Err(scanner.error("the last face has under three corners: the file is cut short"));
            }
            builder.add_polygon(&corners);
        } else if is("o") {
            builder.label().object = name(scanner).into();
        } else if is("g") || is("usemtl") {
            *(if is("g") { &mut group } else { &mut material }) = name(scanner);
            let parts = [group, material].into_iter().filter(|part| !["", "default", "(null)", "None"].contains(part));
            builder.label().group = parts.collect::<Vec<_>>().join("_");
        } else if ["mtllib", "maplib", "usemap"].into_iter().any(is) {
            // A Windows path may end in a backslash, which does not continue the line.
            name(scanner);
        } else if is("surf") {
            return Err(scanner.error("free-form surfaces cannot be read: export the model as polygons"));
        } else if keyword.strip_prefix(['v', 'V', 'f', 'F']).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        {
            return Err(scanner.unexpected(keyword, "\"v\" or \"f\" and then a space"));
        } else if !IGNORED.into_iter().any(is) && unknown.is_none() {
            unknown = Some(scanner.error(format!("{} and any other unknown statements are ignored", quoted(keyword))));
        }
        scanner.end_line();
    }
    if greatest.0 as usize > builder.vertices.len() {
        let message = format!("a face uses vertex {}, but there are only {}", greatest.0, builder.vertices.len());
        return Err(scanner.error_at(greatest.1, message));
    }
    builder.warnings.extend(unknown.map(|error| error.to_string()));
    builder.finish()
}

fn name<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.raw_text(|line| line.find(" # ").or_else(|| line.find("\t#")).unwrap_or(line.len()))
}

/// The vertex of a corner such as `7/1/3`, counted from 1. A negative number counts back from the last so far.
fn vertex_number(corner: &str, so_far: usize) -> Option<u32> {
    let number: i64 = corner.split('/').next()?.parse().ok()?;
    u32::try_from(if number < 0 { so_far as i64 + 1 + number } else { number }).ok().filter(|&number| number > 0)
}

pub(crate) fn write_boundary(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let mut used = mesh.boundary.as_flattened().to_vec();
    used.sort_unstable();
    used.dedup();
    write_lines(out, used.len(), |index, line| {
        line.word("v").point(mesh.vertices[used[index] as usize]);
    })?;
    let place = |vertex| used.partition_point(|&other| other < vertex) as u32;
    for (name, triangles) in patches(mesh) {
        writeln!(out, "g {name}")?;
        write_lines(out, triangles.len(), |index, line| {
            line.word("f").numbers(&mesh.boundary[triangles[index] as usize].map(place));
        })?;
    }
    Ok(())
}

pub(crate) fn write_surface(surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    surface.vertices().iter().try_for_each(|&vertex| write_point(out, "v ", vertex))?;
    let mut body = String::new();
    for (Label { file, object, group, .. }, triangles) in surface.runs() {
        if body != word(&[object, file]) {
            body = word(&[object, file]);
            writeln!(out, "o {body}")?;
        }
        writeln!(out, "g {}", word(&[group, "default"]))?;
        triangles.iter().try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1))?;
    }
    Ok(())
}
