//! Writes TetGen's `.node`, `.ele`, `.face`, `.neigh` and `.edge`.

use super::edge_order::EDGE_ORDER;
use crate::api::{Tags, number_in};
use crate::io::shared::Nodes;
use crate::io::text::write_lines;
use crate::verify::{Pairing, filter_faces};
use std::io::{self, Write};

type Writer = fn(&mut dyn Write, &Nodes) -> io::Result<()>;

/// Each file's extension and writer.
pub(crate) fn files(has_sets: bool) -> impl Iterator<Item = (&'static str, Writer)> {
    let always: [(_, Writer); 4] =
        [("node", write_nodes), ("ele", write_tetrahedra), ("face", write_faces), ("neigh", write_neighbours)];
    always.into_iter().chain(has_sets.then_some(("edge", write_edges as Writer)))
}

const NO_NEIGHBOUR: i32 = -1;

/// This format has a number space for each dimension and allows any sign, so a PLC's own numbers can all be kept.
/// If any name is not a number, the tags are used.
fn markers<'a>(names: impl IntoIterator<Item = &'a String>, tags: &[u32]) -> Vec<i64> {
    let own: Option<Vec<i64>> = names.into_iter().map(|name| number_in(name).map(i64::from)).collect();
    own.unwrap_or_else(|| tags.iter().map(|&tag| tag.into()).collect())
}

fn write_nodes(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let of_sets = markers(mesh.point_sets.iter().map(|set| &set.name), &Tags::of(mesh).point_sets);
    let markers = mesh.has_sets().then(|| nodes.points.node_markers(nodes.count(), &of_sets));
    writeln!(out, "{} 3 0 {}", nodes.count(), u8::from(markers.is_some()))?;
    write_lines(out, nodes.count(), |node, line| {
        line.integer(node + 1).point(nodes.point(node));
        if let Some(markers) = &markers {
            line.integer(markers[node]);
        }
    })
}

fn write_edges(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let markers = markers(mesh.line_sets.iter().map(|set| &set.name), &Tags::of(mesh).line_sets);
    writeln!(out, "{} 1", nodes.lines.count())?;
    write_lines(out, nodes.lines.count(), |index, line| {
        line.integer(index + 1).numbers(&nodes.line(index)).integer(markers[nodes.lines.sets[index] as usize]);
    })
}

fn write_tetrahedra(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let attributes = markers(&mesh.region_names, &Tags::of(mesh).regions);
    writeln!(out, "{} {} 1", mesh.tetrahedra.len(), nodes.tetrahedron(0).len())?;
    write_lines(out, mesh.tetrahedra.len(), |index, line| {
        let element = nodes.tetrahedron(index).with_edge_order(EDGE_ORDER);
        line.integer(index + 1).numbers(&element).integer(attributes[mesh.regions[index] as usize]);
    })
}

fn write_faces(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let markers = markers(&mesh.patch_names, &Tags::of(mesh).patches);
    writeln!(out, "{} 1", mesh.boundary.len())?;
    write_lines(out, mesh.boundary.len(), |index, line| {
        line.integer(index + 1).numbers(&nodes.triangle(index)).integer(markers[mesh.patches[index] as usize]);
    })
}

fn write_neighbours(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let pairs = filter_faces(nodes.mesh, |pairing| match pairing {
        Pairing::Shared(first, second) => Some((first, second)),
        _ => None,
    });
    let mut neighbours = vec![[NO_NEIGHBOUR; 4]; nodes.mesh.tetrahedra.len()];
    for (first, second) in pairs {
        neighbours[first.tet()][first.slot()] = second.tet().0 as i32 + 1;
        neighbours[second.tet()][second.slot()] = first.tet().0 as i32 + 1;
    }
    writeln!(out, "{} 4", neighbours.len())?;
    write_lines(out, neighbours.len(), |index, line| {
        line.integer(index + 1);
        for neighbour in neighbours[index] {
            line.integer(neighbour);
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Mesh, Order};
    use crate::io::tests::{written, written_corner, written_with_sets};

    #[test]
    fn mid_edge_nodes_are_in_tetgens_order() {
        // The nodes 5 to 10 are on the edges 01 12 02 03 13 23.
        assert_eq!(written_corner(write_tetrahedra, Order::Quadratic), "1 10 1\n1 1 2 3 4 10 8 5 6 9 7 2\n");
        assert_eq!(written_corner(write_faces, Order::Quadratic), "1 1\n1 1 3 2 7 6 5 1\n");
    }

    #[test]
    fn sets_are_markers_of_nodes_and_of_edges() {
        let nodes = "4 3 0 1\n1 0.0 0.0 0.0 0\n2 1.0 0.0 0.0 4\n3 0.0 1.0 0.0 0\n4 0.0 0.0 1.0 4\n";
        assert_eq!(written_with_sets(write_nodes, Order::Linear), nodes);
        assert_eq!(written_with_sets(write_edges, Order::Quadratic), "2 1\n1 4 1 8 3\n2 1 2 5 3\n");
    }

    #[test]
    fn a_neighbour_is_listed_opposite_its_corner() {
        let mesh =
            Mesh { vertices: vec![[0.0; 3]; 5], tetrahedra: vec![[0, 1, 2, 3], [1, 2, 3, 4]], ..Mesh::default() };
        let text = written(|out| write_neighbours(out, &Nodes::new(&mesh, Order::Linear).unwrap()));
        assert_eq!(text, "2 4\n1 2 -1 -1 -1\n2 -1 -1 -1 1\n");
    }

    #[test]
    fn own_numbers_are_kept_only_if_all_names_are_numbers() {
        assert_eq!(markers(&["0".into(), "patch_-3".into()], &[1, 2]), [0, -3]);
        assert_eq!(markers(&["0".into(), "inlet".into()], &[1, 2]), [1, 2]);
    }
}
