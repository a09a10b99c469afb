//! The boundary and the interfaces of a mesh alone, as text STL or OBJ, with a solid or group for each patch.

use super::names::Names;
use super::text::{members, write_lines};
use crate::api::Mesh;
use crate::quality::shape::{corners_of, needle_normal};
use std::io::{self, Write};

/// The name of each patch, and the indices of its triangles.
fn patches(mesh: &Mesh) -> impl Iterator<Item = (String, Vec<u32>)> {
    Names::words(mesh).patches.into_iter().zip(members(&mesh.patches, mesh.patch_names.len()))
}

pub(super) fn write_stl(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    for (name, triangles) in patches(mesh) {
        writeln!(out, "solid {name}")?;
        write_lines(out, triangles.len(), |index, line| {
            let corners = corners_of(mesh, &mesh.boundary[triangles[index] as usize]);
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

pub(super) fn write_obj(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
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
