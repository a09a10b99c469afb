//! The faces of a plain mesh, as triangles that face out of their tetrahedra.
//!
//! A [`Mesh`] has no adjacency, but its faces are numbered and oriented as in [`crate::tets`], which has the drawing.

use crate::api::Mesh;
use crate::tets::{FACES, Face, Tet};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// How many tetrahedra a thread takes at a time: enough to share one list of results.
const TETS_PER_TASK: usize = 512;

/// The vertices of a face, counter-clockwise from outside its tetrahedron.
#[inline]
pub(super) fn outward_triangle(mesh: &Mesh, face: Face) -> [u32; 3] {
    let corners = &mesh.tetrahedra[face.tet()];
    let [i, j, k] = FACES[face.slot()];
    [corners[i], corners[j], corners[k]]
}

/// The same triangle, facing the same way, from its least vertex. Equal triangles then compare equal.
#[inline]
pub(super) fn least_first([a, b, c]: [u32; 3]) -> [u32; 3] {
    match a.min(b).min(c) {
        least if least == a => [a, b, c],
        least if least == b => [b, c, a],
        _ => [c, a, b],
    }
}

/// For each of `triangles`, the face of the tetrahedron that it faces out of. Of equal triangles only the last has one.
pub(crate) fn faces_behind(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec<Option<Face>> {
    let indices: FxHashMap<[u32; 3], u32> = triangles.iter().map(|&triangle| least_first(triangle)).zip(0..).collect();
    // Most faces have a vertex that is on none of the triangles, and need not be looked up.
    let mut is_used = vec![false; mesh.vertices.len()];
    for &vertex in triangles.as_flattened() {
        is_used[vertex as usize] = true;
    }
    let search = |(task, tetrahedra): (usize, &[[u32; 4]])| {
        let mut found = Vec::new();
        for (corners, index) in tetrahedra.iter().zip(task * TETS_PER_TASK..) {
            let used: [u8; 4] = std::array::from_fn(|slot| is_used[corners[slot] as usize].into());
            let total: u8 = used.iter().sum();
            for slot in (0..4).filter(|&slot| total - used[slot] == 3) {
                let face = Tet::new(index).face(slot);
                if let Some(&triangle) = indices.get(&least_first(outward_triangle(mesh, face))) {
                    found.push((triangle, face));
                }
            }
        }
        found
    };
    let found: Vec<_> = mesh.tetrahedra.par_chunks(TETS_PER_TASK).enumerate().flat_map_iter(search).collect();
    let mut faces = vec![None; triangles.len()];
    for (triangle, face) in found {
        faces[triangle as usize] = Some(face);
    }
    faces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::normal;
    use crate::testing::meshes::{CORNER, cubes, one_tetrahedron};

    #[test]
    fn each_face_turns_its_back_on_the_opposite_corner() {
        let mesh = one_tetrahedron(CORNER);
        for face in Tet(0).faces() {
            let triangle = mesh.points(&outward_triangle(&mesh, face));
            let [opposite] = mesh.points(&[face.slot() as u32]);
            assert!(normal(triangle).dot(opposite - triangle[0]) < 0.0);
        }
    }

    #[test]
    fn a_triangle_finds_its_face_from_any_corner_but_only_from_the_front() {
        let found = faces_behind(&one_tetrahedron(CORNER), &[[2, 1, 0], [0, 1, 2], [3, 1, 2]]);
        assert_eq!(found, [Some(Tet(0).face(3)), None, Some(Tet(0).face(0))]);

        let mesh = cubes(5);
        assert!(mesh.tetrahedra.len() > TETS_PER_TASK);
        let last = Tet::new(mesh.tetrahedra.len() - 1).face(2);
        assert_eq!(faces_behind(&mesh, &[outward_triangle(&mesh, last)]), [Some(last)]);
    }
}
