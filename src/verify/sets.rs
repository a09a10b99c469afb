//! Proves that the sets of a mesh are the embedded points and lines of its input.
//!
//! Each point must be a vertex, bit for bit. Each edge of a line must be a chain of edges of the tetrahedra, that leads
//! from its one end to its other, bit for bit too, and on the way stays as near to it as the boundary does to a facet.

use super::conformity::TOLERANCE;
use crate::api::{Error, Mesh, Result};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{Units, Vertex, ordered};
use crate::surface::Plc;
use crate::tets::EDGES;
use glam::DVec3;
use rustc_hash::FxHashSet;

/// Every vertex of the mesh must be in a tetrahedron. The mesh is in the model's units, and `plc` in `units`.
pub(crate) fn check_sets(mesh: &Mesh, plc: &Plc, units: Units) -> Result<()> {
    let at =
        |vertex: u32| mesh.vertices.get(vertex as usize).map_or(DVec3::NAN, |&at| units.to_mesher(DVec3::from(at)));
    let failure = |what: &str, vertex: Vertex| {
        let error = Error::internal(format!("verification failed: an embedded {what} is missing"));
        Err(error.at(units.to_model(plc.vertices[vertex])))
    };
    let mut vertices = mesh.point_sets.iter().flat_map(|set| &set.vertices);
    for &[point] in plc.point_sets.iter().flat_map(|set| &set.elements) {
        if vertices.next().map(|&vertex| at(vertex)) != Some(plc.vertices[point]) {
            return failure("point", point);
        }
    }
    let missing = missing_edges(mesh);
    let listed = mesh.line_sets.iter().flat_map(|set| &set.edges);
    let mut edges = listed.filter(|ends| !missing.contains(&ordered(ends.map(Vertex)))).map(|ends| ends.map(at));
    for ends in plc.line_sets.iter().flat_map(|set| &set.elements) {
        if !follow(ends.map(|end| plc.vertices[end]), &mut edges) {
            return failure("line", ends[0]);
        }
    }
    Ok(())
}

/// Takes edges until they have led along a segment from end to end. False if they do not.
fn follow([start, end]: [DVec3; 2], edges: &mut impl Iterator<Item = [DVec3; 2]>) -> bool {
    let mut reached = start;
    while reached != end {
        match edges.next() {
            Some([from, to])
                if from == reached && segment_distance_squared(to, start, end) <= TOLERANCE * TOLERANCE =>
            {
                reached = to;
            }
            _ => return false,
        }
    }
    true
}

/// The edges of the sets that no tetrahedron has.
pub(crate) fn missing_edges(mesh: &Mesh) -> FxHashSet<[Vertex; 2]> {
    let listed = mesh.line_sets.iter().flat_map(|set| &set.edges);
    let mut missing: FxHashSet<_> = listed.map(|ends| ordered(ends.map(Vertex))).collect();
    for corners in &mesh.tetrahedra {
        if missing.is_empty() {
            break;
        }
        for [i, j, ..] in EDGES {
            missing.remove(&ordered([corners[i], corners[j]].map(Vertex)));
        }
    }
    missing
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{LineSet, PointSet};
    use crate::surface::Set;

    /// Whether the point 0 and the line from 0 to 1 pass, in two tetrahedra that part the line at vertex 2.
    fn passes(spoil: impl FnOnce(&mut Mesh)) -> bool {
        let mut mesh = Mesh {
            vertices: vec![[0.0; 3], [1.0, 0.0, 0.0], [0.5, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            tetrahedra: vec![[0, 2, 3, 4], [2, 1, 3, 4]],
            point_sets: vec![PointSet { name: "point".into(), vertices: vec![0] }],
            line_sets: vec![LineSet { name: "line".into(), edges: vec![[0, 2], [2, 1]] }],
            ..Mesh::default()
        };
        let plc = Plc {
            vertices: vec![DVec3::ZERO, DVec3::X],
            point_sets: vec![Set { name: "point".into(), elements: vec![[Vertex(0)]] }],
            line_sets: vec![Set { name: "line".into(), elements: vec![[Vertex(0), Vertex(1)]] }],
            ..Plc::default()
        };
        spoil(&mut mesh);
        check_sets(&mesh, &plc, Units::SAME).is_ok()
    }

    #[test]
    fn a_set_must_be_whole_in_place_and_in_the_tetrahedra() {
        assert!(passes(|_| ()));
        assert!(!passes(|mesh| mesh.point_sets[0].vertices[0] = 2));
        assert!(!passes(|mesh| mesh.line_sets[0].edges.truncate(1)));
        assert!(!passes(|mesh| mesh.line_sets[0].edges = vec![[0, 1]]));
        assert!(!passes(|mesh| mesh.line_sets[0].edges = vec![[1, 2], [2, 0]]));
        assert!(!passes(|mesh| mesh.vertices[2][1] = 1e-9));
    }
}
