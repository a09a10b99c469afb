//! Writes Triangle's `.node`, `.ele` and `.edge`.

use crate::io::text::write_lines;
use crate::planar::{Adjacency, Mesh};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

type Writer = fn(&mut dyn Write, &Mesh) -> io::Result<()>;

/// Each file's extension and writer.
pub(crate) const FILES: [(&str, Writer); 3] = [("node", write_nodes), ("ele", write_triangles), ("edge", write_edges)];

/// A name that is a number stays that number. The others get whole numbers above all of those.
fn numbers(names: &[String]) -> Vec<f64> {
    let own: Vec<_> = names.iter().map(|name| name.parse().ok().filter(|number: &f64| number.is_finite())).collect();
    let mut highest = own.iter().flatten().map(|number| number.floor()).fold(0.0, f64::max);
    let mut next = || {
        highest += 1.0;
        highest
    };
    own.iter().map(|number| number.unwrap_or_else(&mut next)).collect()
}

/// Each edge of the boundary with its marker.
fn marked_edges(mesh: &Mesh) -> impl Iterator<Item = ([u32; 2], i64)> {
    let markers = numbers(&mesh.patch_names);
    mesh.boundary.iter().zip(&mesh.patches).map(move |(&ends, &patch)| (ends, markers[patch as usize] as i64))
}

/// A vertex without a marker of its own takes that of a segment that it is on.
fn write_nodes(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let mut markers: Vec<i64> = mesh.vertex_markers.iter().map(|&marker| marker.into()).collect();
    for (ends, marker) in marked_edges(mesh) {
        for end in ends {
            if markers[end as usize] == 0 {
                markers[end as usize] = marker;
            }
        }
    }
    writeln!(out, "{} 2 0 1", mesh.vertices.len())?;
    write_lines(out, mesh.vertices.len(), |vertex, line| {
        line.integer(vertex + 1).point(mesh.vertices[vertex]).integer(markers[vertex]);
    })
}

fn write_triangles(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let attributes: Vec<String> = numbers(&mesh.region_names).iter().map(f64::to_string).collect();
    writeln!(out, "{} 3 1", mesh.triangles.len())?;
    write_lines(out, mesh.triangles.len(), |index, line| {
        line.integer(index + 1).numbers(&mesh.triangles[index]).word(&attributes[mesh.regions[index] as usize]);
    })
}

/// Every edge of the mesh. Those that are on no segment have the marker 0.
fn write_edges(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let undirected = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let markers: FxHashMap<_, _> = marked_edges(mesh).map(|(ends, marker)| (undirected(ends), marker)).collect();
    let sides: Vec<_> = Adjacency::of(mesh).edges().map(|(side, _)| side).collect();
    writeln!(out, "{} 1", sides.len())?;
    write_lines(out, sides.len(), |index, line| {
        let [from, to, _] = sides[index].vertices(mesh);
        let marker = markers.get(&undirected([from, to])).copied().unwrap_or(0);
        line.integer(index + 1).numbers(&[from, to]).integer(marker);
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{square, written};

    #[test]
    fn markers_reach_vertices_and_edges_and_names_become_numbers() {
        let [nodes, triangles, edges] = FILES.map(|(_, write)| written(|out| write(out, &square())));
        assert_eq!(nodes, "4 2 0 1\n1 0.0 0.0 9\n2 1.0 0.0 5\n3 1.0 1.0 0\n4 0.0 1.0 0\n");
        assert_eq!(triangles, "2 3 1\n1 1 3 4 8\n2 1 2 3 7\n");
        assert_eq!(edges, "5 1\n1 1 3 0\n2 3 4 0\n3 4 1 0\n4 1 2 5\n5 2 3 0\n");
    }
}
