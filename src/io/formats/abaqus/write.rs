//! Abaqus and CalculiX `.inp`: nodes, elements, an element set for each region, and a node set and a surface for
//! each patch. It holds no materials or steps, and is meant for `*INCLUDE`.

use crate::api::{Error, Mesh, Result};
use crate::io::parts::names::{Names, replace_unless};
use crate::io::parts::nodes::Nodes;
use crate::io::text::lines::{members, write_lines};
use crate::verify::{check_sound, faces_behind};
use rayon::prelude::*;
use std::io::{self, Write};

/// CalculiX reads no more characters of a number.
const FIELD_WIDTH: usize = 20;
const ENTRIES_A_LINE: usize = 16;
/// The label of the face opposite each corner.
pub(crate) const FACE_LABELS: [&str; 4] = ["S3", "S4", "S2", "S1"];

/// `value` in full if that fits a field, and else with as many digits as do.
fn field(value: f64) -> String {
    let full = zmij::Buffer::new().format_finite(value).to_owned();
    if full.len() <= FIELD_WIDTH {
        return full;
    }
    // Near the greatest f64, rounding up would overflow.
    let fits = |text: &String| text.len() <= FIELD_WIDTH && text.parse().is_ok_and(f64::is_finite);
    let spellings = (0..=16).rev().flat_map(|decimals| {
        let scientific = format!("{value:.decimals$e}");
        let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
        let (sign, digits) = (if value < 0.0 { "-" } else { "" }, mantissa.replace(['-', '.'], ""));
        let zeros = exponent.parse::<isize>().ok().and_then(|exponent| usize::try_from(-1 - exponent).ok());
        let plain = zeros.map(|zeros| format!("{sign}.{}{digits}", "0".repeat(zeros)));
        plain.into_iter().chain([scientific])
    });
    { spellings }.find(fits).unwrap_or(full)
}

/// Fails unless the mesh is still valid with its coordinates as they are printed.
pub(crate) fn check_printed(nodes: &Nodes) -> Result<()> {
    let printed = |node| nodes.point(node).map(|value| field(value).parse().unwrap_or(value));
    let mut points: Vec<[f64; 3]> = (0..nodes.count()).into_par_iter().map(printed).collect();
    if nodes.quadratic {
        nodes.check_jacobians(|node| points[node as usize])?;
    }
    points.truncate(nodes.mesh.vertices.len());
    if points == nodes.mesh.vertices {
        return Ok(());
    }
    let rounded = Mesh { vertices: points, tetrahedra: nodes.mesh.tetrahedra.clone(), ..Mesh::default() };
    check_sound(&rounded).map(drop).map_err(|error| {
        let limit = Error::limit("an element is too thin for the 20 characters that .inp has for a number");
        error.location().into_iter().fold(limit, Error::at)
    })
}

/// A label starts with a letter, and is none of the two sets that hold everything.
fn label(name: &str, kind: &str) -> String {
    let name = replace_unless(name, |c| c.is_ascii_alphanumeric());
    let is_reserved = ["Nall", "Eall"].iter().any(|reserved| name.eq_ignore_ascii_case(reserved));
    if name.starts_with(|c: char| !c.is_ascii_alphabetic()) || is_reserved { format!("{kind}_{name}") } else { name }
}

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let (mesh, names) = (nodes.mesh, Names::new(nodes.mesh, label));
    writeln!(out, "** Written by tetcham\n*NODE, NSET=Nall")?;
    write_lines(out, nodes.count(), |node, line| {
        nodes.point(node).iter().fold(line.with_commas().integer(node + 1), |line, &value| line.word(&field(value)));
    })?;
    writeln!(out, "*ELEMENT, TYPE=C3D{}, ELSET=Eall", nodes.tetrahedron(0).len())?;
    write_lines(out, mesh.tetrahedra.len(), |index, line| {
        line.with_commas().integer(index + 1).numbers(&nodes.tetrahedron(index));
    })?;
    for (name, tetrahedra) in names.regions.iter().zip(members(&mesh.regions, names.regions.len())) {
        write_set(out, "ELSET", name, &tetrahedra)?;
    }

    let sides = faces_behind(mesh, &mesh.boundary);
    for (name, triangles) in names.patches.iter().zip(members(&mesh.patches, names.patches.len())) {
        let mut set = Vec::new();
        triangles.iter().for_each(|&index| set.extend_from_slice(&nodes.triangle(index as usize)));
        set.sort_unstable();
        set.dedup();
        write_set(out, "NSET", name, &set)?;
        let sides: Vec<_> = triangles.iter().filter_map(|&index| sides[index as usize]).collect();
        if !sides.is_empty() {
            writeln!(out, "*SURFACE, NAME={name}, TYPE=ELEMENT")?;
        }
        write_lines(out, sides.len(), |index, line| {
            line.with_commas().integer(sides[index].tet().index() + 1).word(FACE_LABELS[sides[index].slot()]);
        })?;
    }
    Ok(())
}

fn write_set(out: &mut dyn Write, kind: &str, name: &str, indices: &[u32]) -> io::Result<()> {
    let rows: Vec<_> = indices.chunks(ENTRIES_A_LINE).collect();
    if !rows.is_empty() {
        writeln!(out, "*{kind}, {kind}={name}")?;
    }
    write_lines(out, rows.len(), |row, line| {
        line.with_commas().numbers(rows[row]);
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_fit_a_field_and_keep_all_the_digits_that_do() {
        assert_eq!(field(0.1), "0.1");
        assert_eq!(field(-0.012345678901234567), "-.012345678901234567");
        assert_eq!(field(-1.2345678901234567e-100), "-1.234567890123e-100");
        let mut rng = fastrand::Rng::with_seed(1);
        for value in (0..2000).map(|_| f64::from_bits(rng.u64(..))).filter(|value| value.is_normal()) {
            let text = field(value);
            assert!(text.len() <= FIELD_WIDTH, "{text}");
            assert!((text.parse::<f64>().unwrap() / value - 1.0).abs() < 1e-12, "{text}");
        }
    }
}
