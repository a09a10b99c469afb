//! Finds which tetrahedra of a plain mesh share each face.
//!
//! One hash table of all faces would miss the cache at every step. But two copies of a face have the same least
//! vertex, so the faces can be matched one vertex at a time, in a table that is tiny, and on any number of threads:
//!
//! 1. [`Buckets`] sorts the tetrahedra by the vertices that are least in their faces.
//! 2. For each vertex, [`Buckets::faces_at`] lists the faces in which it is least.
//! 3. [`Matcher`] groups those by their other two vertices.
//!
//! Two tetrahedra on opposite sides of a face run around it in opposite directions:
//!
//! ```text
//!        c                   c
//!      /   \               /   \        least = a, others = (b, c)
//!     a --> b             a <-- b
//!    ascending           descending
//! ```

use crate::api::Mesh;
use crate::tets::{FACES, Face, Tet};
use rayon::prelude::*;

/// How many vertices a thread takes at a time: enough to make its scratch tables worth allocating.
const VERTICES_PER_TASK: usize = 512;
/// The table has this many slots for each face, so that a probe seldom meets another face.
const SLOTS_PER_FACE: usize = 8;
/// 2⁶⁴ over the golden ratio. The top bits of a product with it make a good hash.
const GOLDEN_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// No entry. It is greater than any index.
const NONE: u32 = u32::MAX;

/// How the tetrahedra at one triangle meet there.
pub(crate) enum Pairing {
    /// One tetrahedron: the triangle is on the boundary.
    Alone(Face),
    /// Two tetrahedra, on opposite sides.
    Shared(Face, Face),
    /// Two on the same side, or more than two.
    WronglyShared(Face),
}

/// What `keep` makes of each triangle of a mesh, in an order that depends on the mesh alone.
pub(crate) fn filter_faces<T: Send>(mesh: &Mesh, keep: impl Fn(Pairing) -> Option<T> + Sync) -> Vec<T> {
    let buckets = Buckets::new(mesh);
    let count = mesh.vertices.len();
    let run_task = |task: usize| {
        let mut kept = Vec::new();
        let mut scratch = Vec::new();
        let mut matcher = Matcher::default();
        for vertex in task * VERTICES_PER_TASK..count.min((task + 1) * VERTICES_PER_TASK) {
            matcher.pair(buckets.faces_at(mesh, vertex, &mut scratch), |pairing| {
                if let Some(made) = keep(pairing) {
                    kept.push(made);
                }
            });
        }
        kept
    };
    (0..count.div_ceil(VERTICES_PER_TASK)).into_par_iter().flat_map_iter(run_task).collect()
}

/// A face in the list of its least vertex.
#[derive(Clone, Copy)]
struct Entry {
    /// The two other vertices, the lesser in the high half.
    others: u64,
    face: Face,
    /// Whether the face runs from its least vertex to the lesser of the others.
    is_ascending: bool,
    /// The last entry before this one with the same vertices, or [`NONE`].
    earlier: u32,
}

impl Entry {
    const BLANK: Self = Self { others: 0, face: Face(0), is_ascending: false, earlier: NONE };
}

/// For each vertex, the tetrahedra in which it is the least vertex of some face.
struct Buckets {
    /// The bucket of a vertex goes from its start to that of the next.
    starts: Vec<u32>,
    tetrahedra: Vec<Tet>,
}

impl Buckets {
    /// A counting sort. It fills each bucket from its end, so that the ends turn into the starts.
    fn new(mesh: &Mesh) -> Self {
        let mut starts = vec![0u32; mesh.vertices.len() + 1];
        for corners in &mesh.tetrahedra {
            for vertex in two_least(corners) {
                starts[vertex as usize] += 1;
            }
        }
        let mut total = 0;
        for end in &mut starts {
            total += *end;
            *end = total;
        }
        let mut tetrahedra = vec![Tet(0); total as usize];
        for (index, corners) in mesh.tetrahedra.iter().enumerate().rev() {
            for vertex in two_least(corners) {
                starts[vertex as usize] -= 1;
                tetrahedra[starts[vertex as usize] as usize] = Tet::new(index);
            }
        }
        Self { starts, tetrahedra }
    }

    /// Lists the faces whose least vertex is `vertex` at the start of `scratch`.
    fn faces_at<'a>(&self, mesh: &Mesh, vertex: usize, scratch: &'a mut Vec<Entry>) -> &'a mut [Entry] {
        let bucket = &self.tetrahedra[self.starts[vertex] as usize..self.starts[vertex + 1] as usize];
        scratch.resize(scratch.len().max(3 * bucket.len()), Entry::BLANK);
        let vertex = vertex as u32;
        let mut count = 0;
        for &tet in bucket {
            let corners = &mesh.tetrahedra[tet];
            // The slot of the vertex, without a branch.
            let is_at = |slot: usize| usize::from(corners[slot] == vertex);
            let apex = (is_at(1) | (2 * is_at(2)) | (3 * is_at(3))) & 3;
            // Each of the three faces at the apex leaves out one corner, and runs apex → ahead → behind.
            let [i, j, k] = FACES[apex];
            for (opposite, ahead, behind) in [(i, k, j), (j, i, k), (k, j, i)] {
                let (ahead, behind) = (corners[ahead], corners[behind]);
                let others = u64::from(ahead.min(behind)) << 32 | u64::from(ahead.max(behind));
                // Written in any case and kept by counting, since a branch here cannot be predicted.
                scratch[count] =
                    Entry { others, face: tet.face(opposite), is_ascending: ahead < behind, earlier: NONE };
                count += usize::from(ahead.min(behind) >= vertex);
            }
        }
        &mut scratch[..count]
    }
}

/// The least corner of a tetrahedron is least in three of its faces, and the second least in the fourth.
#[inline]
fn two_least(&[a, b, c, d]: &[u32; 4]) -> [u32; 2] {
    let (left, right) = (a.min(b), c.min(d));
    [left.min(right), left.max(right).min(a.max(b)).min(c.max(d))]
}

/// A hash table with linear probing, for the faces of one vertex at a time. It stays in the first-level cache.
#[derive(Default)]
struct Matcher {
    /// The last entry of each triangle. All are [`NONE`] between vertices.
    slots: Vec<u32>,
    /// The slots that are taken, in the order in which their triangles first came.
    used: Vec<u32>,
}

impl Matcher {
    /// Tells `visit` of each distinct triangle among `entries`.
    #[inline]
    fn pair(&mut self, entries: &mut [Entry], mut visit: impl FnMut(Pairing)) {
        let triangles = self.chain_equal_entries(entries);
        for &slot in &self.used[..triangles] {
            let last = entries[std::mem::replace(&mut self.slots[slot as usize], NONE) as usize];
            visit(match entries.get(last.earlier as usize) {
                None => Pairing::Alone(last.face),
                Some(first) if first.earlier == NONE && first.is_ascending != last.is_ascending => {
                    Pairing::Shared(first.face, last.face)
                }
                Some(_) => Pairing::WronglyShared(last.face),
            });
        }
    }

    /// Fills the table, links each entry to the one before it of the same triangle, and counts the triangles.
    #[inline]
    fn chain_equal_entries(&mut self, entries: &mut [Entry]) -> usize {
        let size = (SLOTS_PER_FACE * entries.len()).next_power_of_two().max(2);
        self.slots.resize(self.slots.len().max(size), NONE);
        self.used.resize(self.used.len().max(entries.len()), 0);
        let mut triangles = 0;
        for index in 0..entries.len() {
            let others = entries[index].others;
            let mut slot = (others.wrapping_mul(GOLDEN_MULTIPLIER) >> (64 - size.ilog2())) as usize;
            // An empty slot leads to this entry itself, which saves a branch that could not be predicted.
            while entries[index.min(self.slots[slot] as usize)].others != others {
                slot = (slot + 1) & (size - 1);
            }
            entries[index].earlier = std::mem::replace(&mut self.slots[slot], index as u32);
            self.used[triangles] = slot as u32;
            triangles += usize::from(entries[index].earlier == NONE);
        }
        triangles
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::cubes;
    use crate::testing::seeded;
    use crate::verify::faces::{least_first, outward_triangle};
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    fn sorted(mut triangle: [u32; 3]) -> [u32; 3] {
        triangle.sort_unstable();
        triangle
    }

    /// Each triangle, with the number of tetrahedra that share it rightly: 0 if they share it wrongly.
    fn pairings(mesh: &Mesh) -> Vec<([u32; 3], usize)> {
        let mut found = filter_faces(mesh, |pairing| {
            let (face, count) = match pairing {
                Pairing::Alone(face) => (face, 1),
                Pairing::Shared(face, _) => (face, 2),
                Pairing::WronglyShared(face) => (face, 0),
            };
            Some((sorted(outward_triangle(mesh, face)), count))
        });
        found.sort_unstable();
        found
    }

    /// The same, from one map of all faces.
    fn plain_pairings(mesh: &Mesh) -> Vec<([u32; 3], usize)> {
        let mut copies: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for face in Tet::range(mesh.tetrahedra.len()).flat_map(Tet::faces) {
            let triangle = outward_triangle(mesh, face);
            copies.entry(sorted(triangle)).or_default().push(least_first(triangle));
        }
        let count = |copies: &[[u32; 3]]| match copies {
            [_] => 1,
            [first, second] if first != second => 2,
            _ => 0,
        };
        copies.into_iter().map(|(triangle, copies)| (triangle, count(&copies))).collect()
    }

    #[test]
    fn only_the_outer_faces_of_a_block_are_alone() {
        let mesh = cubes(8);
        assert!(mesh.vertices.len() > VERTICES_PER_TASK);
        let found = pairings(&mesh);
        assert_eq!(found.iter().filter(|(_, count)| *count == 1).count(), 6 * 8 * 8 * 2);
        assert_eq!(found, plain_pairings(&mesh));
    }

    proptest! {
        #![proptest_config(seeded(128))]

        /// On seven vertices, random tetrahedra share faces in every way.
        #[test]
        fn any_tetrahedra_pair_as_in_a_plain_map(
            orders in prop::collection::vec(Just([0, 1, 2, 3, 4, 5, 6]).prop_shuffle(), 1..12),
        ) {
            let tetrahedra = orders.iter().map(|&[a, b, c, d, ..]| [a, b, c, d]).collect();
            let mesh = Mesh { vertices: vec![[0.0; 3]; 7], tetrahedra, ..Mesh::default() };
            prop_assert_eq!(pairings(&mesh), plain_pairings(&mesh));
        }
    }
}
