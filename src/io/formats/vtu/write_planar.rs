//! Writes a 2D mesh or its Voronoi dual as `.vtu`, in the plane z = 0.

use super::cell_types::{LINE, POLYGON, TRIANGLE};
use super::grid::{self, Groups};
use crate::io::shared::Names;
use crate::planar::{Mesh, Shape, Voronoi};
use std::io::{self, Write};

/// The triangles come first, then the edges of the boundary, which have 0 for their region and their angle.
pub(crate) fn write_planar(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let tags = mesh.tags();
    let names = Names::planar(mesh);
    let groups = [
        Groups { kind: "patch", names: &names.patches, tags: &tags.patches },
        Groups { kind: "region", names: &names.regions, tags: &tags.regions },
    ];
    let triangles = mesh.triangles.len();
    let count = triangles + mesh.boundary.len();
    grid::start(out, &groups, mesh.vertices.len(), count)?;
    write_points(out, &mesh.vertices)?;

    let as_edge = |cell: usize| cell.checked_sub(triangles);
    let nodes = |cell| as_edge(cell).map_or_else(|| &mesh.triangles[cell][..], |edge| &mesh.boundary[edge]);
    let end_of = |cell| as_edge(cell).map_or(3 * (cell + 1), |edge| 3 * triangles + 2 * (edge + 1));
    grid::cells(out, count, nodes, end_of, |cell| if cell < triangles { TRIANGLE } else { LINE })?;

    let region = |cell: usize| mesh.regions.get(cell).map_or(0, |&region| tags.regions[region as usize]);
    let patch = |cell| as_edge(cell).map_or(0, |edge| tags.patches[mesh.patches[edge] as usize]);
    let min_angle = |&corners| libm::atanf(Shape::of(mesh.points(corners)).tangent() as f32).to_degrees();
    grid::cell_data(out, None, |out| {
        grid::integers(out, "region", count, region)?;
        grid::integers(out, "patch", count, patch)?;
        grid::reals(out, "min_angle", count, |cell| mesh.triangles.get(cell).map_or(0.0, min_angle))
    })
}

/// Each cell is a polygon, with the vertex of the mesh that it surrounds as its `site`.
pub(crate) fn write_voronoi(out: &mut dyn Write, dual: &Voronoi) -> io::Result<()> {
    let count = dual.cells.len();
    let mut ends = Vec::with_capacity(count);
    let mut end = 0;
    for cell in &dual.cells {
        end += cell.len();
        ends.push(end);
    }
    grid::start(out, &[], dual.vertices.len(), count)?;
    write_points(out, &dual.vertices)?;
    grid::cells(out, count, |cell| &dual.cells[cell][..], |cell| ends[cell], |_| POLYGON)?;
    grid::cell_data(out, None, |out| grid::integers(out, "site", count, |cell| dual.sites[cell]))
}

fn write_points(out: &mut dyn Write, points: &[[f64; 2]]) -> io::Result<()> {
    grid::points(out, points.len(), |index| [points[index][0], points[index][1], 0.0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::formats::vtu::grid::array_bytes;
    use crate::io::tests::{square, written};

    #[test]
    fn edges_follow_the_triangles() {
        let file = written(|out| write_planar(out, &square()));
        for (name, values) in [("offsets", [3, 6, 8]), ("region", [1, 7, 0]), ("patch", [0, 0, 5])] {
            assert_eq!(array_bytes(&file, name), values.map(i32::to_le_bytes).concat(), "{name}");
        }
        assert_eq!(array_bytes(&file, "min_angle"), [45.0, 45.0, 0.0].map(f32::to_le_bytes).concat());
    }
}
