//! Finds which tetrahedra share each face.

use crate::api::Mesh;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The face opposite each corner of a positive tetrahedron, counter-clockwise from outside.
pub(crate) const OUTWARD_FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// A face as one tetrahedron has it: 4 × the tetrahedron + the opposite corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side(u32);

impl Side {
    /// The most tetrahedra that can be numbered.
    pub const LIMIT: usize = 1 << 30;

    fn new(tetrahedron: usize, corner: usize) -> Self {
        Self((4 * tetrahedron + corner) as u32)
    }

    pub fn tetrahedron(self) -> usize {
        self.0 as usize / 4
    }

    pub fn corner(self) -> usize {
        self.0 as usize % 4
    }

    /// Its vertices, facing out of the tetrahedron.
    #[inline]
    pub fn triangle(self, mesh: &Mesh) -> [u32; 3] {
        let (corners, [i, j, k]) = (&mesh.tetrahedra[self.tetrahedron()], OUTWARD_FACES[self.corner()]);
        [corners[i], corners[j], corners[k]]
    }
}

/// How the tetrahedra at one face meet there.
pub(crate) enum Face {
    Alone(Side),
    /// Two tetrahedra, on opposite sides.
    Shared(Side, Side),
    /// Two on the same side, or more than two.
    WronglyShared(Side),
}

/// A face in the bucket of its least vertex.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// The two other vertices, in order.
    others: u64,
    side: Side,
    ascending: bool,
    /// The last entry before this one with the same vertices.
    earlier: u32,
}

const NONE: u32 = u32::MAX;
/// How many vertices or tetrahedra a thread takes at a time.
const PIECE: usize = 512;

/// A hash table for the faces of one bucket at a time. It stays in the first-level cache.
#[derive(Default)]
struct Matcher {
    /// The last entry of each face. All are `NONE` between buckets.
    slots: Vec<u32>,
    used: Vec<u32>,
}

impl Matcher {
    /// Tells `visit` of each distinct face among `entries`.
    #[inline]
    fn pair(&mut self, entries: &mut [Entry], mut visit: impl FnMut(Face)) {
        let size = (8 * entries.len()).next_power_of_two().max(2);
        self.slots.resize(self.slots.len().max(size), NONE);
        self.used.resize(self.used.len().max(entries.len()), 0);
        let mut count = 0;
        for index in 0..entries.len() {
            let others = entries[index].others;
            let mut slot = (others.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - size.ilog2())) as usize;
            // An empty slot leads to this entry itself, which saves a branch that could not be predicted.
            while entries[index.min(self.slots[slot] as usize)].others != others {
                slot = (slot + 1) & (size - 1);
            }
            entries[index].earlier = std::mem::replace(&mut self.slots[slot], index as u32);
            self.used[count] = slot as u32;
            count += usize::from(entries[index].earlier == NONE);
        }
        for &slot in &self.used[..count] {
            let last = entries[std::mem::replace(&mut self.slots[slot as usize], NONE) as usize];
            visit(match entries.get(last.earlier as usize) {
                None => Face::Alone(last.side),
                Some(first) if first.earlier == NONE && first.ascending != last.ascending => {
                    Face::Shared(first.side, last.side)
                }
                Some(_) => Face::WronglyShared(last.side),
            });
        }
    }
}

/// For each vertex, the tetrahedra in which it is the least vertex of some face.
struct Buckets {
    starts: Vec<u32>,
    tetrahedra: Vec<u32>,
}

impl Buckets {
    fn new(mesh: &Mesh) -> Self {
        let two_least = |&[a, b, c, d]: &[u32; 4]| {
            let (left, right) = (a.min(b), c.min(d));
            [left.min(right), left.max(right).min(a.max(b)).min(c.max(d))]
        };
        let mut starts = vec![0u32; mesh.vertices.len() + 1];
        mesh.tetrahedra.iter().flat_map(two_least).for_each(|vertex| starts[vertex as usize] += 1);
        let mut total = 0;
        for end in &mut starts {
            total += *end;
            *end = total;
        }
        let mut tetrahedra = vec![0; total as usize];
        for (index, corners) in mesh.tetrahedra.iter().enumerate().rev() {
            for vertex in two_least(corners) {
                starts[vertex as usize] -= 1;
                tetrahedra[starts[vertex as usize] as usize] = index as u32;
            }
        }
        Self { starts, tetrahedra }
    }

    /// Lists the faces whose least vertex is `vertex` at the start of `scratch`.
    fn faces_at<'a>(&self, mesh: &Mesh, vertex: usize, scratch: &'a mut Vec<Entry>) -> &'a mut [Entry] {
        let bucket = &self.tetrahedra[self.starts[vertex] as usize..self.starts[vertex + 1] as usize];
        scratch.resize(scratch.len().max(3 * bucket.len()), Entry::default());
        let (vertex, mut count) = (vertex as u32, 0);
        for &index in bucket {
            let corners = &mesh.tetrahedra[index as usize];
            let is_at = |corner: usize| usize::from(corners[corner] == vertex);
            let apex = (is_at(1) | (2 * is_at(2)) | (3 * is_at(3))) & 3;
            let [i, j, k] = OUTWARD_FACES[apex];
            for (opposite, ahead, behind) in [(i, k, j), (j, i, k), (k, j, i)] {
                let (ahead, behind) = (corners[ahead], corners[behind]);
                let others = u64::from(ahead.min(behind)) << 32 | u64::from(ahead.max(behind));
                // Written in any case and kept by counting, since a branch here cannot be predicted.
                scratch[count] = Entry {
                    others,
                    side: Side::new(index as usize, opposite),
                    ascending: ahead < behind,
                    earlier: NONE,
                };
                count += usize::from(ahead.min(behind) >= vertex);
            }
        }
        &mut scratch[..count]
    }
}

/// What `keep` makes of each face of a mesh, in an order that depends on the mesh alone.
pub(crate) fn filter_faces<T: Send>(mesh: &Mesh, keep: impl Fn(Face) -> Option<T> + Sync) -> Vec<T> {
    let buckets = Buckets::new(mesh);
    let count = mesh.vertices.len();
    let piece = |index: usize| {
        let (mut kept, mut scratch, mut matcher) = (Vec::new(), Vec::new(), Matcher::default());
        for vertex in index * PIECE..count.min((index + 1) * PIECE) {
            matcher.pair(buckets.faces_at(mesh, vertex, &mut scratch), |face| {
                if let Some(made) = keep(face) {
                    kept.push(made);
                }
            });
        }
        kept
    };
    (0..count.div_ceil(PIECE)).into_par_iter().flat_map_iter(piece).collect()
}

/// The same triangle, starting at its least vertex.
#[inline]
pub(crate) fn least_first([a, b, c]: [u32; 3]) -> [u32; 3] {
    match a.min(b).min(c) {
        least if least == a => [a, b, c],
        least if least == b => [b, c, a],
        _ => [c, a, b],
    }
}

/// For each of `triangles`, the side of the tetrahedron that it faces out of.
pub(crate) fn sides_behind(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec<Option<Side>> {
    let mut is_used = vec![false; mesh.vertices.len()];
    triangles.iter().flatten().for_each(|&vertex| is_used[vertex as usize] = true);
    let indices: FxHashMap<[u32; 3], u32> = triangles.iter().map(|&triangle| least_first(triangle)).zip(0..).collect();
    let search = |(piece, tetrahedra): (usize, &[[u32; 4]])| {
        let mut found = Vec::new();
        for (corners, index) in tetrahedra.iter().zip(piece * PIECE..) {
            let used: [u8; 4] = std::array::from_fn(|corner| is_used[corners[corner] as usize].into());
            let total: u8 = used.iter().sum();
            for side in (0..4).filter(|&corner| total - used[corner] == 3).map(|corner| Side::new(index, corner)) {
                found.extend(indices.get(&least_first(side.triangle(mesh))).map(|&triangle| (triangle, side)));
            }
        }
        found
    };
    let found: Vec<(u32, Side)> = mesh.tetrahedra.par_chunks(PIECE).enumerate().flat_map_iter(search).collect();
    let mut sides = vec![None; triangles.len()];
    found.into_iter().for_each(|(index, side)| sides[index as usize] = Some(side));
    sides
}
