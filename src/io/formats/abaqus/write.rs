//! Writes `.inp`.

use super::fields::{FACE_LABELS, print_real, set_name};
use crate::api::{Error, Mesh, Order, Result};
use crate::io::shared::{Element, Names, Nodes, members};
use crate::io::text::write_lines;
use crate::tets::Face;
use crate::verify::{check_sound, faces_behind};
use rayon::prelude::*;
use std::io::{self, Write};

/// Abaqus reads no more of a set from one line.
const ENTRIES_PER_LINE: usize = 16;

/// This is the one format that may round a coordinate. It fails unless the mesh is still valid as it is printed.
pub(crate) fn check_printed(nodes: &Nodes) -> Result<()> {
    let printed = |node| nodes.point(node).map(|value| print_real(value).parse().unwrap_or(value));
    let mut points: Vec<[f64; 3]> = (0..nodes.count()).into_par_iter().map(printed).collect();
    if nodes.order == Order::Quadratic {
        nodes.check_jacobians(|node| points[node as usize])?;
    }
    points.truncate(nodes.mesh.vertices.len());
    if points == nodes.mesh.vertices {
        return Ok(());
    }
    let rounded = Mesh { vertices: points, tetrahedra: nodes.mesh.tetrahedra.clone(), ..Mesh::default() };
    let Err(fault) = check_sound(&rounded) else { return Ok(()) };
    let error = Error::limit("an element is too thin for the 20 characters that .inp has for a number");
    Err(match fault.location() {
        Some(place) => error.at(place),
        None => error,
    })
}

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let names = Names::new(mesh, set_name);
    writeln!(out, "** Written by tetcham\n*NODE, NSET=Nall")?;
    write_lines(out, nodes.count(), |node, line| {
        line.with_commas().integer(node + 1);
        for value in nodes.point(node) {
            line.word(&print_real(value));
        }
    })?;
    writeln!(out, "*ELEMENT, TYPE=C3D{}, ELSET=Eall", nodes.tetrahedron(0).len())?;
    write_lines(out, mesh.tetrahedra.len(), |index, line| {
        line.with_commas().integer(index + 1).numbers(&nodes.tetrahedron(index));
    })?;
    for (name, tetrahedra) in names.regions.iter().zip(members(&mesh.regions, names.regions.len())) {
        write_set(out, "ELSET", name, &tetrahedra)?;
    }
    let all_faces = faces_behind(mesh, &mesh.boundary);
    for (name, triangles) in names.patches.iter().zip(members(&mesh.patches, names.patches.len())) {
        write_set(out, "NSET", name, &nodes_of(&triangles, |index| nodes.triangle(index)))?;
        let faces: Vec<_> = triangles.iter().filter_map(|&triangle| all_faces[triangle as usize]).collect();
        write_surface(out, name, &faces)?;
    }
    for (name, lines) in names.line_sets.iter().zip(members(&nodes.lines.sets, names.line_sets.len())) {
        write_set(out, "NSET", name, &nodes_of(&lines, |index| nodes.line(index)))?;
    }
    for (name, set) in names.point_sets.iter().zip(&mesh.point_sets) {
        write_set(out, "NSET", name, &set.vertices)?;
    }
    Ok(())
}

/// The nodes of some triangles or lines, once each and ascending.
fn nodes_of(indices: &[u32], element: impl Fn(usize) -> Element) -> Vec<u32> {
    let mut set = Vec::new();
    for &index in indices {
        set.extend_from_slice(&element(index as usize));
    }
    set.sort_unstable();
    set.dedup();
    set
}

/// `keyword` is `NSET` or `ELSET`. An empty set is left out.
fn write_set(out: &mut dyn Write, keyword: &str, name: &str, indices: &[u32]) -> io::Result<()> {
    if indices.is_empty() {
        return Ok(());
    }
    writeln!(out, "*{keyword}, {keyword}={name}")?;
    let rows: Vec<_> = indices.chunks(ENTRIES_PER_LINE).collect();
    write_lines(out, rows.len(), |row, line| {
        line.with_commas().numbers(rows[row]);
    })
}

fn write_surface(out: &mut dyn Write, name: &str, faces: &[Face]) -> io::Result<()> {
    if faces.is_empty() {
        return Ok(());
    }
    writeln!(out, "*SURFACE, NAME={name}, TYPE=ELEMENT")?;
    write_lines(out, faces.len(), |index, line| {
        let face = faces[index];
        line.with_commas().numbers(&[face.tet().0]).word(FACE_LABELS[face.slot()]);
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{written_corner, written_with_sets};

    /// Abaqus's face S1 is that of the first three nodes.
    #[test]
    fn a_patch_is_a_node_set_and_a_surface() {
        let text = written_corner(write, Order::Quadratic);
        let end = "*ELEMENT, TYPE=C3D10, ELSET=Eall\n1,1,2,3,4,5,6,7,8,9,10\n*ELSET, ELSET=solid\n1\n\
                   *NSET, NSET=base\n1,2,3,5,6,7\n*SURFACE, NAME=base, TYPE=ELEMENT\n1,S1\n";
        assert!(text.ends_with(end), "{text}");
    }

    #[test]
    fn lines_and_points_are_node_sets() {
        let text = written_with_sets(write, Order::Quadratic);
        assert!(text.ends_with("1,S1\n*NSET, NSET=wire\n1,2,4,5,8\n*NSET, NSET=tips\n4,2\n"), "{text}");
    }
}
