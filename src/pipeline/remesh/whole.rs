//! The mesh between two passes: a plain list of tetrahedra, which can be scanned for work.

use super::standing::Standing;
use crate::api::Mesh;
use crate::kernel::geometry::squared_lengths;
use crate::kernel::{RegionId, Vertex};
use crate::surface::{Origin, Plc, Set, Stem};
use crate::tets::measures::least_sine_squared;
use glam::DVec3;
use rayon::prelude::*;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Fewer than this are not worth handing to another thread.
const TETS_PER_TASK: usize = 4096;

#[derive(Clone)]
pub(super) struct Whole {
    /// In the mesher's units, and without point fields. A vertex keeps its number, even when it moves or goes.
    /// Its triangles are all of the boundary, the interfaces and the inner sheets.
    pub mesh: Mesh,
    /// For each of those, the regions behind and in front. The outside is never behind.
    pub sides: Vec<[RegionId; 2]>,
    /// See [`Plc::pinched_edges`].
    pub pinched_edges: Vec<[u32; 2]>,
    /// The tetrahedra that were given and are gone or have moved, in the numbers of the given vertices.
    pub replaced: Vec<[u32; 4]>,
    /// How many tetrahedra are as they were given. They come first.
    unchanged_count: usize,
    /// For each tetrahedron, the least squared sine of its dihedral angles. Most scans need no more.
    sines: Vec<f64>,
}

impl Whole {
    pub fn new(mesh: Mesh, sides: Vec<[RegionId; 2]>) -> Self {
        let unchanged_count = mesh.tetrahedra.len();
        let sines = mesh.tetrahedra.par_iter().map(|corners| least_sine_squared(mesh.points(corners))).collect();
        Self { mesh, sides, pinched_edges: Vec::new(), replaced: Vec::new(), unchanged_count, sines }
    }

    pub fn unchanged_count(&self) -> usize {
        self.unchanged_count
    }

    pub fn at(&self, vertex: u32) -> DVec3 {
        self.mesh.vertices[vertex as usize].into()
    }

    pub fn shape(&self, tet: usize) -> [DVec3; 4] {
        self.mesh.points(&self.mesh.tetrahedra[tet])
    }

    pub fn least_sine_squared(&self, tet: usize) -> f64 {
        self.sines[tet]
    }

    pub fn is_new(&self, tet: usize) -> bool {
        tet >= self.unchanged_count
    }

    fn tets(&self) -> impl IndexedParallelIterator<Item = usize> {
        (0..self.sines.len()).into_par_iter().with_min_len(TETS_PER_TASK)
    }

    pub fn standing(&self) -> Standing {
        Standing::of_measured(self.tets().map(|tet| (self.sines[tet], move || self.shape(tet))))
    }

    /// For each vertex, whether it is a corner of a tetrahedron that `is_wanted`.
    pub fn corners_of(&self, is_wanted: impl Fn(usize) -> bool + Sync) -> Vec<bool> {
        self.mark_corners(&self.tets().filter(|&tet| is_wanted(tet)).collect::<Vec<_>>())
    }

    /// For each vertex, whether it is a corner of a tetrahedron that is new or was replaced.
    pub fn touched_vertices(&self) -> Vec<bool> {
        let mut is_touched = vec![false; self.mesh.vertices.len()];
        let corners = self.mesh.tetrahedra[self.unchanged_count..].iter().chain(&self.replaced).flatten();
        corners.for_each(|&corner| is_touched[corner as usize] = true);
        is_touched
    }

    /// The tetrahedra that have a marked vertex, in order.
    pub fn tets_at(&self, is_marked: &[bool]) -> Vec<usize> {
        self.tets().filter(|&tet| self.mesh.tetrahedra[tet].iter().any(|&corner| is_marked[corner as usize])).collect()
    }

    /// The marked vertices and their neighbours.
    pub fn widened(&self, is_marked: &[bool]) -> Vec<bool> {
        self.mark_corners(&self.tets_at(is_marked))
    }

    /// For each vertex, whether it has tetrahedra, and all their corners `pass`.
    pub fn whose_neighbours_all(&self, pass: impl Fn(u32) -> bool + Sync) -> Vec<bool> {
        let passing = |tet: usize| self.mesh.tetrahedra[tet].into_iter().filter(|&corner| pass(corner)).count();
        let (is_in_pure, is_in_mixed) =
            (self.corners_of(|tet| passing(tet) == 4), self.corners_of(|tet| (1..4).contains(&passing(tet))));
        is_in_pure.into_iter().zip(is_in_mixed).map(|(pure, mixed)| pure && !mixed).collect()
    }

    pub fn mark_corners(&self, tets: &[usize]) -> Vec<bool> {
        let mut is_corner = vec![false; self.mesh.vertices.len()];
        tets.iter().flat_map(|&tet| self.mesh.tetrahedra[tet]).for_each(|corner| is_corner[corner as usize] = true);
        is_corner
    }

    /// For each vertex, the length of its longest edge, or zero if it has none.
    pub fn longest_edges(&self) -> Vec<f64> {
        // Squares are not negative, so their bits sort as they do.
        let longest: Vec<_> = self.mesh.vertices.iter().map(|_| AtomicU64::new(0)).collect();
        self.tets().for_each(|tet| {
            let [ab, ac, ad, bc, bd, cd] = squared_lengths(self.shape(tet)).map(f64::to_bits);
            let at_corners = [ab.max(ac).max(ad), ab.max(bc).max(bd), ac.max(bc).max(cd), ad.max(bd).max(cd)];
            for (corner, bits) in self.mesh.tetrahedra[tet].into_iter().zip(at_corners) {
                // Reading first spares most of the writes, which are dear.
                if bits > longest[corner as usize].load(Relaxed) {
                    longest[corner as usize].fetch_max(bits, Relaxed);
                }
            }
        });
        longest.into_iter().map(|bits| f64::from_bits(bits.into_inner()).sqrt()).collect()
    }

    /// Takes out the tetrahedra of some indices, which ascend, and adds others, each with its region.
    pub fn replace_tets(&mut self, old: &[usize], new: impl IntoIterator<Item = ([u32; 4], u32)>) {
        let given = &old[..old.partition_point(|&tet| tet < self.unchanged_count)];
        self.replaced.extend(given.iter().map(|&tet| self.mesh.tetrahedra[tet]));
        self.unchanged_count -= given.len();
        remove_at(&mut self.mesh.tetrahedra, old);
        remove_at(&mut self.mesh.regions, old);
        remove_at(&mut self.sines, old);
        for (corners, region) in new {
            self.sines.push(least_sine_squared(self.mesh.points(&corners)));
            self.mesh.tetrahedra.push(corners);
            self.mesh.regions.push(region);
        }
    }

    /// The same for triangles, each with its patch and its sides.
    pub fn replace_triangles(&mut self, old: &[usize], new: impl IntoIterator<Item = ([u32; 3], u32, [RegionId; 2])>) {
        remove_at(&mut self.mesh.boundary, old);
        remove_at(&mut self.mesh.patches, old);
        remove_at(&mut self.sides, old);
        for (corners, patch, sides) in new {
            self.mesh.boundary.push(corners);
            self.mesh.patches.push(patch);
            self.sides.push(sides);
        }
    }

    /// `chain_of` gives the vertices that an edge has now, from its lesser end to its greater, if it knows the edge.
    pub fn subdivide_lines(&mut self, chain_of: impl Fn([u32; 2]) -> Option<Vec<u32>>) {
        for set in &mut self.mesh.line_sets {
            for ends @ [from, to] in std::mem::take(&mut set.edges) {
                let mut chain = chain_of(sorted(ends)).unwrap_or_else(|| sorted(ends).into());
                if from > to {
                    chain.reverse();
                }
                set.edges.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
            }
        }
    }

    /// Those of the sets and of the pinched edges, which neither move nor go. There are repeats.
    pub fn pinned_vertices(&self) -> impl Iterator<Item = u32> {
        let edges = self.mesh.line_sets.iter().flat_map(|set| &set.edges).chain(&self.pinched_edges);
        edges.flatten().chain(self.mesh.point_sets.iter().flat_map(|set| &set.vertices)).copied()
    }

    /// Its triangles and sets, with all its vertices. Nothing has tested whether the triangles cross.
    pub fn plc(&self, is_kept: bool) -> Plc {
        let mesh = &self.mesh;
        let stem = |name: &String| Stem { name: name.clone(), origin: Origin::Named };
        let points = mesh.point_sets.iter().map(|set| set_of(&set.name, set.vertices.as_chunks().0));
        Plc {
            vertices: mesh.vertices.iter().map(|&vertex| vertex.into()).collect(),
            triangles: mesh.boundary.iter().map(|corners| corners.map(Vertex)).collect(),
            sides: self.sides.clone(),
            patches: mesh.patches.clone(),
            kept: vec![is_kept; mesh.boundary.len()],
            region_names: mesh.region_names.clone(),
            patch_names: mesh.patch_names.clone(),
            patch_stems: mesh.patch_names.iter().map(stem).collect(),
            max_volumes: Vec::new(),
            point_sets: points.collect(),
            line_sets: mesh.line_sets.iter().map(|set| set_of(&set.name, &set.edges)).collect(),
        }
    }
}

fn set_of<const CORNERS: usize>(name: &str, elements: &[[u32; CORNERS]]) -> Set<CORNERS> {
    Set { name: name.to_owned(), elements: elements.iter().map(|corners| corners.map(Vertex)).collect() }
}

/// `places` ascend.
fn remove_at<T: Copy>(list: &mut Vec<T>, places: &[usize]) {
    let ends = places.iter().copied().skip(1).chain([list.len()]);
    for (gone_before, (&place, end)) in places.iter().zip(ends).enumerate() {
        list.copy_within(place + 1..end, place - gone_before);
    }
    list.truncate(list.len() - places.len());
}

/// For each vertex, whether any element or set has it.
pub(super) fn used_vertices(mesh: &Mesh) -> Vec<bool> {
    let lines = mesh.line_sets.iter().map(|set| set.edges.as_flattened());
    let points = mesh.point_sets.iter().map(|set| &set.vertices[..]);
    let mut is_used = vec![false; mesh.vertices.len()];
    for list in [mesh.tetrahedra.as_flattened(), mesh.boundary.as_flattened()].into_iter().chain(lines).chain(points) {
        list.iter().for_each(|&vertex| is_used[vertex as usize] = true);
    }
    is_used
}

/// The others keep their order. The mesh has no curved edges. Returns which were used.
pub(super) fn drop_unused_vertices(mesh: &mut Mesh) -> Vec<bool> {
    let is_used = used_vertices(mesh);
    let unused: Vec<_> = (0..is_used.len()).filter(|&vertex| !is_used[vertex]).collect();
    remove_at(&mut mesh.vertices, &unused);
    for field in &mut mesh.point_fields {
        let width = field.components;
        remove_at(&mut field.values, &Vec::from_iter(unused.iter().flat_map(|row| row * width..(row + 1) * width)));
    }
    let count_up = |count: &mut u32, &is_used: &bool| Some(std::mem::replace(count, *count + u32::from(is_used)));
    let numbers: Vec<u32> = is_used.iter().scan(0, count_up).collect();
    let lines = mesh.line_sets.iter_mut().map(|set| set.edges.as_flattened_mut());
    let points = mesh.point_sets.iter_mut().map(|set| &mut set.vertices[..]);
    let elements = [mesh.tetrahedra.as_flattened_mut(), mesh.boundary.as_flattened_mut()];
    for list in elements.into_iter().chain(lines).chain(points) {
        list.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
    }
    is_used
}

/// The same for the same corners, in any order.
pub(super) fn sorted<const N: usize>(mut corners: [u32; N]) -> [u32; N] {
    corners.sort_unstable();
    corners
}
