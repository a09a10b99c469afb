//! Writes a tetrahedral mesh as `.vtu`.
//!
//! The tetrahedra come first, then the boundary triangles, the lines and the points. All but the tetrahedra have their
//! tag as `patch`, so that `patch` = 0 picks the tetrahedra. They have the region and the quality of a tetrahedron that
//! they are part of, so that a viewer shows the same colour whichever of the two it draws.

use super::cell_types::{
    LINE, QUADRATIC_LINE, QUADRATIC_TETRAHEDRON, QUADRATIC_TRIANGLE, TETRAHEDRON, TRIANGLE, VERTEX,
};
use super::grid::{self, Groups};
use crate::api::{Mesh, Order, Tags};
use crate::io::shared::{Names, Nodes};
use crate::quality::min_dihedral;
use crate::tets::{Face, Tet};
use crate::verify::faces_behind;
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// The type and the number of nodes of each kind of cell, in the order of the file.
const LINEAR: [(u8, usize); 4] = [(TETRAHEDRON, 4), (TRIANGLE, 3), (LINE, 2), (VERTEX, 1)];
const QUADRATIC: [(u8, usize); 4] =
    [(QUADRATIC_TETRAHEDRON, 10), (QUADRATIC_TRIANGLE, 6), (QUADRATIC_LINE, 3), (VERTEX, 1)];

pub(crate) fn write(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let tags = Tags::of(mesh);
    let names = Names::quotable(mesh);
    let groups = [
        Groups { kind: "region", names: &names.regions, tags: &tags.regions },
        Groups { kind: "patch", names: &names.patches, tags: &tags.patches },
        Groups { kind: "lines", names: &names.line_sets, tags: &tags.line_sets },
        Groups { kind: "points", names: &names.point_sets, tags: &tags.point_sets },
    ];
    let cells = Cells([mesh.tetrahedra.len(), mesh.boundary.len(), nodes.lines.count(), nodes.points.count()]);
    grid::start(out, &groups, nodes.count(), cells.count())?;
    grid::points(out, nodes.count(), |node| nodes.point(node))?;
    write_cells(out, nodes, &cells)?;
    grid::point_data(out, &mesh.point_fields, nodes.count(), |node| nodes.ends(node))?;
    grid::cell_data(out, Some("region"), |out| write_cell_data(out, nodes, &cells, &tags))
}

#[derive(Clone, Copy)]
enum Kind {
    Tetrahedron,
    Triangle,
    Line,
    Point,
}

/// How many cells there are of each [`Kind`].
struct Cells([usize; 4]);

impl Cells {
    fn count(&self) -> usize {
        self.0.iter().sum()
    }

    /// The kind of a cell, and its index among those of that kind.
    #[inline]
    fn find(&self, cell: usize) -> (Kind, usize) {
        let mut index = cell;
        for (kind, count) in [Kind::Tetrahedron, Kind::Triangle, Kind::Line].into_iter().zip(self.0) {
            if index < count {
                return (kind, index);
            }
            index -= count;
        }
        (Kind::Point, index)
    }
}

fn write_cells(out: &mut dyn Write, nodes: &Nodes, cells: &Cells) -> io::Result<()> {
    let types = if nodes.order == Order::Linear { LINEAR } else { QUADRATIC };
    let element = |cell| match cells.find(cell) {
        (Kind::Tetrahedron, index) => nodes.tetrahedron(index),
        (Kind::Triangle, index) => nodes.triangle(index),
        (Kind::Line, index) => nodes.line(index),
        (Kind::Point, index) => nodes.point_element(index),
    };
    let starts: [usize; 4] =
        std::array::from_fn(|kind| (0..kind).map(|earlier| cells.0[earlier] * types[earlier].1).sum());
    let end_of = |cell| {
        let (kind, index) = cells.find(cell);
        starts[kind as usize] + types[kind as usize].1 * (index + 1)
    };
    grid::cells(out, cells.count(), element, end_of, |cell| types[cells.find(cell).0 as usize].0)
}

/// Tags are positive, so 0 stands for none.
fn write_cell_data(out: &mut dyn Write, nodes: &Nodes, cells: &Cells, tags: &Tags) -> io::Result<()> {
    let mesh = nodes.mesh;
    let faces = faces_behind(mesh, &mesh.boundary);
    let at_lines = tetrahedra_with(mesh, &nodes.lines.corners);
    let at_points = tetrahedra_with(mesh, &nodes.points.corners);
    // A caller's mesh may have an element that is part of no tetrahedron.
    let tet_of = |cell| match cells.find(cell) {
        (Kind::Tetrahedron, index) => Some(Tet::new(index)),
        (Kind::Triangle, index) => faces[index].map(Face::tet),
        (Kind::Line, index) => at_lines[index],
        (Kind::Point, index) => at_points[index],
    };
    let count = cells.count();
    grid::integers(out, "region", count, |cell| {
        tet_of(cell).map_or(0, |tet| tags.regions[mesh.regions[tet] as usize])
    })?;
    grid::integers(out, "patch", count, |cell| match cells.find(cell) {
        (Kind::Tetrahedron, _) => 0,
        (Kind::Triangle, index) => tags.patches[mesh.patches[index] as usize],
        (Kind::Line, index) => tags.line_sets[nodes.lines.sets[index] as usize],
        (Kind::Point, index) => tags.point_sets[nodes.points.sets[index] as usize],
    })?;
    grid::reals(out, "min_dihedral", count, |cell| {
        tet_of(cell).map_or(f32::NAN, |tet| min_dihedral(&mesh.points(&mesh.tetrahedra[tet])) as f32)
    })
}

/// For each of `elements`, the first tetrahedron that has all its corners.
fn tetrahedra_with<const N: usize>(mesh: &Mesh, elements: &[[u32; N]]) -> Vec<Option<Tet>> {
    if elements.is_empty() {
        return Vec::new();
    }
    let mut stars: FxHashMap<u32, Vec<Tet>> = elements.iter().map(|corners| (corners[0], Vec::new())).collect();
    for (index, corners) in mesh.tetrahedra.iter().enumerate() {
        for corner in corners {
            if let Some(star) = stars.get_mut(corner) {
                star.push(Tet::new(index));
            }
        }
    }
    let has_all = |tet: Tet, corners: &[u32; N]| corners.iter().all(|corner| mesh.tetrahedra[tet].contains(corner));
    elements.iter().map(|corners| stars[&corners[0]].iter().copied().find(|&tet| has_all(tet, corners))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::formats::vtu::grid::array_bytes;
    use crate::io::tests::{written_corner, written_with_sets};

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

    #[test]
    fn lines_and_points_come_last_with_their_tags_as_patches() {
        let file = written_with_sets(write, Order::Quadratic);
        for (name, values) in [("offsets", [10, 16, 19, 22, 23, 24]), ("region", [2; 6]), ("patch", [0, 1, 3, 3, 4, 4])]
        {
            assert_eq!(array_bytes(&file, name), values.map(i32::to_le_bytes).concat(), "{name}");
        }
        assert_eq!(array_bytes(&file, "types"), [24, 22, 21, 21, 1, 1]);
    }
}
