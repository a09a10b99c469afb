//! TetGen's `.node`, `.ele`, `.face` and `.neigh`, numbered from 1.

use crate::api::{Tags, number_in};
use crate::io::parts::nodes::Nodes;
use crate::io::text::lines::write_lines;
use crate::verify::{Pairing, filter_faces};
use std::io::{self, Write};

type Writer = fn(&mut dyn Write, &Nodes) -> io::Result<()>;

/// Each file's extension and writer.
pub(crate) const FILES: [(&str, Writer); 4] =
    [("node", write_nodes), ("ele", write_tetrahedra), ("face", write_faces), ("neigh", write_neighbours)];

/// This format has a number space for each dimension and allows any sign, so a PLC's own numbers can all be kept.
fn markers(names: &[String], tags: &[u32]) -> Vec<i64> {
    let own: Option<Vec<i64>> = names.iter().map(|name| number_in(name).map(i64::from)).collect();
    own.unwrap_or_else(|| tags.iter().map(|&tag| tag.into()).collect())
}

fn write_nodes(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    writeln!(out, "{} 3 0 0", nodes.count())?;
    write_lines(out, nodes.count(), |node, line| {
        line.integer(node + 1).point(nodes.point(node));
    })
}

fn write_tetrahedra(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let attributes = markers(&mesh.region_names, &Tags::of(mesh).regions);
    writeln!(out, "{} {} 1", mesh.tetrahedra.len(), nodes.tetrahedron(0).len())?;
    write_lines(out, mesh.tetrahedra.len(), |index, line| {
        // The edges 23 03 01 12 13 02.
        let element = nodes.tetrahedron(index).with_edge_order([5, 3, 0, 1, 4, 2]);
        line.integer(index + 1).numbers(&element).integer(attributes[mesh.regions[index] as usize]);
    })
}

fn write_faces(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let markers = markers(&mesh.patch_names, &Tags::of(mesh).patches);
    writeln!(out, "{} 1", mesh.boundary.len())?;
    write_lines(out, mesh.boundary.len(), |index, line| {
        line.integer(index + 1).numbers(&nodes.triangle(index));
        line.integer(markers[mesh.patches[index] as usize]);
    })
}

fn write_neighbours(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mut neighbours = vec![[-1; 4]; nodes.mesh.tetrahedra.len()];
    for (a, b) in filter_faces(nodes.mesh, |face| if let Pairing::Shared(a, b) = face { Some((a, b)) } else { None }) {
        neighbours[a.tet().index()][a.slot()] = b.tet().index() as i32 + 1;
        neighbours[b.tet().index()][b.slot()] = a.tet().index() as i32 + 1;
    }
    writeln!(out, "{} 4", neighbours.len())?;
    write_lines(out, neighbours.len(), |index, line| {
        neighbours[index].iter().fold(line.integer(index + 1), |line, &neighbour| line.integer(neighbour));
    })
}
