//! VTK's XML unstructured grid, with the arrays of the 3D writer: `region`, `patch`, and the quality.

use super::grid::{self, scalars};
use crate::io::parts::names::planar_names;
use crate::planar::{Mesh, Shape, Voronoi};
use std::io::{self, Write};

const LINE: u8 = 3;
const TRIANGLE: u8 = 5;
const POLYGON: u8 = 7;

/// The triangles come first, then the edges of the boundary, which have 0 for their region and their angle.
pub(crate) fn write_mesh(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let (tags, names, triangles) = (mesh.tags(), planar_names(mesh), mesh.triangles.len());
    let cells = triangles + mesh.boundary.len();
    let nodes =
        |cell: usize| cell.checked_sub(triangles).map_or_else(|| &mesh.triangles[cell][..], |at| &mesh.boundary[at]);
    let end_of = |cell: usize| 2 * (cell + 1) + triangles.min(cell + 1);

    grid::start(
        out,
        &[("patch", &names.patches, &tags.patches), ("region", &names.regions, &tags.regions)],
        mesh.vertices.len(),
        cells,
    )?;
    points(out, &mesh.vertices)?;
    grid::cells(out, cells, nodes, end_of, |cell| if cell < triangles { TRIANGLE } else { LINE })?;
    grid::cell_data(out, None, |out| {
        scalars(out, r#"type="Int32" Name="region""#, cells, |cell| {
            mesh.regions.get(cell).map_or(0, |&region| tags.regions[region as usize]).to_le_bytes()
        })?;
        scalars(out, r#"type="Int32" Name="patch""#, cells, |cell| {
            cell.checked_sub(triangles).map_or(0, |edge| tags.patches[mesh.patches[edge] as usize]).to_le_bytes()
        })?;
        scalars(out, r#"type="Float32" Name="min_angle""#, cells, |cell| {
            let angle = |&corners| (Shape::of(mesh.points(corners)).tangent() as f32).atan().to_degrees();
            mesh.triangles.get(cell).map_or(0.0, angle).to_le_bytes()
        })
    })
}

pub(crate) fn write_voronoi(out: &mut dyn Write, dual: &Voronoi) -> io::Result<()> {
    let (cells, mut end) = (dual.cells.len(), 0);
    let ends = dual.cells.iter().map(|cell| {
        end += cell.len();
        end
    });
    let ends: Vec<usize> = ends.collect();
    grid::start(out, &[], dual.vertices.len(), cells)?;
    points(out, &dual.vertices)?;
    grid::cells(out, cells, |cell| &dual.cells[cell][..], |cell| ends[cell], |_| POLYGON)?;
    grid::cell_data(out, None, |out| {
        scalars(out, r#"type="Int32" Name="site""#, cells, |cell| dual.sites[cell].to_le_bytes())
    })
}

fn points(out: &mut dyn Write, points: &[[f64; 2]]) -> io::Result<()> {
    grid::points(out, points.len(), |index| [points[index][0], points[index][1], 0.0])
}
