//! Writes a tetrahedral mesh as `.vtu`.
//!
//! The tetrahedra come first, then the boundary triangles. A triangle has the region and the quality of the
//! tetrahedron behind it, so that a viewer shows the same colour whichever of the two it draws.

use super::cell_types::{QUADRATIC_TETRAHEDRON, QUADRATIC_TRIANGLE, TETRAHEDRON, TRIANGLE};
use super::grid::{self, Groups};
use crate::api::{Mesh, Order, Tags};
use crate::io::shared::{Names, Nodes};
use crate::quality::min_dihedral;
use crate::tets::{Face, Tet};
use crate::verify::faces_behind;
use std::io::{self, Write};

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let tags = Tags::of(mesh);
    let names = Names::words(mesh);
    let groups = [
        Groups { kind: "region", names: &names.regions, tags: &tags.regions },
        Groups { kind: "patch", names: &names.patches, tags: &tags.patches },
    ];
    grid::start(out, &groups, nodes.count(), cell_count(mesh))?;
    grid::points(out, nodes.count(), |node| nodes.point(node))?;
    write_cells(out, nodes)?;
    grid::cell_data(out, Some("region"), |out| write_cell_data(out, mesh, &tags))
}

fn cell_count(mesh: &Mesh) -> usize {
    mesh.tetrahedra.len() + mesh.boundary.len()
}

fn write_cells(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let tetrahedra = nodes.mesh.tetrahedra.len();
    let ((tet_type, tet_size), (triangle_type, triangle_size)) = match nodes.order {
        Order::Linear => ((TETRAHEDRON, 4), (TRIANGLE, 3)),
        Order::Quadratic => ((QUADRATIC_TETRAHEDRON, 10), (QUADRATIC_TRIANGLE, 6)),
    };
    let element = |cell: usize| match cell.checked_sub(tetrahedra) {
        None => nodes.tetrahedron(cell),
        Some(triangle) => nodes.triangle(triangle),
    };
    let end_of = |cell: usize| match cell.checked_sub(tetrahedra) {
        None => tet_size * (cell + 1),
        Some(triangle) => tet_size * tetrahedra + triangle_size * (triangle + 1),
    };
    let cell_type = |cell: usize| if cell < tetrahedra { tet_type } else { triangle_type };
    grid::cells(out, cell_count(nodes.mesh), element, end_of, cell_type)
}

/// Tags are positive, so 0 stands for none.
fn write_cell_data(out: &mut dyn Write, mesh: &Mesh, tags: &Tags) -> io::Result<()> {
    let faces = faces_behind(mesh, &mesh.boundary);
    let as_triangle = |cell: usize| cell.checked_sub(mesh.tetrahedra.len());
    // A caller's mesh may have a triangle with nothing behind it.
    let tet_of = |cell: usize| match as_triangle(cell) {
        None => Some(Tet::new(cell)),
        Some(triangle) => faces[triangle].map(Face::tet),
    };
    let count = cell_count(mesh);
    grid::integers(out, "region", count, |cell| {
        tet_of(cell).map_or(0, |tet| tags.regions[mesh.regions[tet] as usize])
    })?;
    grid::integers(out, "patch", count, |cell| {
        as_triangle(cell).map_or(0, |triangle| tags.patches[mesh.patches[triangle] as usize])
    })?;
    grid::reals(out, "min_dihedral", count, |cell| {
        tet_of(cell).map_or(f32::NAN, |tet| min_dihedral(&mesh.points(&mesh.tetrahedra[tet])) as f32)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::formats::vtu::grid::array_bytes;
    use crate::io::tests::written_corner;

    #[test]
    fn a_triangle_has_the_region_and_the_angle_of_its_tetrahedron() {
        let file = written_corner(write, Order::Quadratic);
        for (name, values) in [("offsets", [10, 16]), ("region", [2, 2]), ("patch", [0, 1])] {
            assert_eq!(array_bytes(&file, name), values.map(i32::to_le_bytes).concat(), "{name}");
        }
        assert_eq!(array_bytes(&file, "types"), [24, 22]);
        for &angle in array_bytes(&file, "min_dihedral").as_chunks().0 {
            assert!((f32::from_le_bytes(angle) - 54.7356).abs() < 1e-4);
        }
    }
}
