//! VTK's XML unstructured grid.
//!
//! The tetrahedra come first, then the boundary triangles. A triangle has the region and the quality of the
//! tetrahedron behind it, so that a viewer shows the same colour whichever of the two it draws.

use super::grid::{self, scalars};
use crate::api::Tags;
use crate::io::parts::names::Names;
use crate::io::parts::nodes::Nodes;
use crate::quality::min_dihedral;
use crate::verify::faces_behind;
use std::io::{self, Write};

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let (tags, names) = (Tags::of(mesh), Names::words(mesh));
    let (tetrahedra, triangles) = (mesh.tetrahedra.len(), mesh.boundary.len());
    let cells = tetrahedra + triangles;
    let (sizes, types) = if nodes.quadratic { ([10, 6], [24, 22]) } else { ([4, 3], [10, 5]) };
    let end_of = |cell: usize| sizes[0] * tetrahedra.min(cell + 1) + sizes[1] * (cell + 1).saturating_sub(tetrahedra);
    let sides = faces_behind(mesh, &mesh.boundary);
    let owner = |cell: usize| match cell.checked_sub(tetrahedra) {
        None => Some(cell),
        Some(triangle) => sides[triangle].map(|side| side.tet().index()),
    };
    let element =
        |cell: usize| cell.checked_sub(tetrahedra).map_or_else(|| nodes.tetrahedron(cell), |at| nodes.triangle(at));

    grid::start(
        out,
        &[("region", &names.regions, &tags.regions), ("patch", &names.patches, &tags.patches)],
        nodes.count(),
        cells,
    )?;
    grid::points(out, nodes.count(), |node| nodes.point(node))?;
    grid::cells(out, cells, element, end_of, |cell| types[usize::from(cell >= tetrahedra)])?;
    grid::cell_data(out, Some("region"), |out| {
        scalars(out, r#"type="Int32" Name="region""#, cells, |cell| {
            owner(cell).map_or(0, |index| tags.regions[mesh.regions[index] as usize]).to_le_bytes()
        })?;
        scalars(out, r#"type="Int32" Name="patch""#, cells, |cell| {
            cell.checked_sub(tetrahedra).map_or(0, |index| tags.patches[mesh.patches[index] as usize]).to_le_bytes()
        })?;
        scalars(out, r#"type="Float32" Name="min_dihedral""#, cells, |cell| {
            let degrees = owner(cell).map_or(f64::NAN, |index| min_dihedral(&mesh.points(&mesh.tetrahedra[index])));
            (degrees as f32).to_le_bytes()
        })
    })
}
