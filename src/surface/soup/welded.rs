//! The welded surface that checks and repairs work on.

use crate::api::Surface;
use crate::kernel::box_tree::Bounds;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

pub(in crate::surface) const NO_TAG: u32 = u32::MAX;

/// All the given triangles that have the same three corners.
#[derive(Clone, Copy, Debug)]
pub(in crate::surface) struct Face {
    pub corners: [u32; 3],
    /// The winding number behind, less the one in front. A wall between two bodies has none.
    pub weight: i32,
    /// The label of a triangle that faces the same way, and of one that faces the other way.
    pub tags: [u32; 2],
}

impl Face {
    pub fn new(corners: [u32; 3], tag: u32) -> Self {
        Self { corners, weight: 1, tags: [tag, NO_TAG] }
    }

    /// The same thing, described from the other side.
    pub fn turned(self) -> Self {
        let [a, b, c] = self.corners;
        Self { corners: [a, c, b], weight: -self.weight, tags: [self.tags[1], self.tags[0]] }
    }

    /// The label for one side (0 is behind), or else the only one.
    pub fn tag(&self, side: usize) -> u32 {
        if self.tags[side] == NO_TAG { self.tags[1 - side] } else { self.tags[side] }
    }

    pub fn is_collapsed(&self) -> bool {
        let [a, b, c] = self.corners;
        a == b || b == c || c == a
    }
}

/// A triangle's corners, starting from each in turn.
pub(in crate::surface) fn rotations<T: Copy>([a, b, c]: [T; 3]) -> [[T; 3]; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

/// The greatest power of two that is at most `value`, kept far enough within range to have an inverse.
pub(in crate::surface) fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits((value.to_bits() >> 52).clamp(2, 2044) << 52)
}

/// Gives each distinct position one index.
#[derive(Default)]
pub(in crate::surface) struct Positions(FxHashMap<[u64; 3], u32>);

impl Positions {
    pub fn of(vertices: &[DVec3]) -> Self {
        let mut positions = Self::default();
        vertices.iter().zip(0..).for_each(|(&vertex, index)| _ = positions.index(vertex, index));
        positions
    }

    /// The index that `position` has, which is `fresh` if it is new.
    pub fn index(&mut self, position: DVec3, fresh: u32) -> u32 {
        *self.0.entry((position + 0.0).to_array().map(f64::to_bits)).or_insert(fresh)
    }
}

/// Faces on distinct vertices. Vertices keep their index when they fall out of use.
#[derive(Clone)]
pub(in crate::surface) struct Soup {
    pub vertices: Vec<DVec3>,
    pub faces: Vec<Face>,
    /// For each vertex, a bound on how far the surface there has been moved.
    pub drift: Vec<f64>,
    /// How many of the vertices come from the input.
    pub given: usize,
    /// The power of two that turns coordinates into the model's. They are near 1, so that f64 estimates work.
    pub unit: f64,
}

impl Soup {
    /// One face for each triangle. Vertices keep their order.
    pub fn weld(surface: &Surface) -> Self {
        const UNUSED: u32 = u32::MAX;
        let mut welded = vec![UNUSED; surface.vertices.len()];
        surface.triangles.as_flattened().iter().for_each(|&vertex| welded[vertex as usize] = 0);
        let (mut vertices, mut positions) = (Vec::new(), Positions::default());
        positions.0.reserve(surface.triangles.len() / 2 + 2);
        for (index, &vertex) in welded.iter_mut().zip(&surface.vertices).filter(|(index, _)| **index != UNUSED) {
            *index = positions.index(vertex.into(), vertices.len() as u32);
            if *index as usize == vertices.len() {
                vertices.push(DVec3::from(vertex) + 0.0);
            }
        }
        let unit = power_of_two_below(vertices.iter().fold(0.0, |most, vertex| vertex.abs().max_element().max(most)));
        let is_lossless = vertices.iter().all(|&vertex| vertex * unit.recip() * unit == vertex);
        let unit = if is_lossless { unit } else { 1.0 };
        vertices.iter_mut().for_each(|vertex| *vertex *= unit.recip());
        let triangles = surface.triangles.iter().zip(&surface.tags);
        let faces = triangles.map(|(corners, &tag)| Face::new(corners.map(|v| welded[v as usize]), tag)).collect();
        Self { drift: vec![0.0; vertices.len()], given: vertices.len(), vertices, faces, unit }
    }

    #[inline]
    pub fn at(&self, vertex: u32) -> DVec3 {
        self.vertices[vertex as usize]
    }

    #[inline]
    pub fn points(&self, corners: [u32; 3]) -> [DVec3; 3] {
        corners.map(|vertex| self.at(vertex))
    }

    #[inline]
    pub fn triangle(&self, face: u32) -> [DVec3; 3] {
        self.points(self.faces[face as usize].corners)
    }

    /// The vertex at `point`, which is added if `positions` does not have it.
    pub fn vertex_at(&mut self, point: DVec3, positions: &mut Positions, drift: f64) -> u32 {
        let vertex = positions.index(point, self.vertices.len() as u32);
        if vertex as usize == self.vertices.len() {
            self.vertices.push(point + 0.0);
            self.drift.push(drift);
        }
        vertex
    }

    /// Notes that the surface at `vertices`, which may repeat, has moved by `distance` from wherever it was among them.
    pub fn move_by(&mut self, vertices: impl Iterator<Item = u32> + Clone, distance: f64) {
        let before = vertices.clone().fold(0.0, |most, vertex| self.drift[vertex as usize].max(most));
        vertices.for_each(|vertex| self.drift[vertex as usize] = before + distance);
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().copied())
    }

    /// Drops collapsed faces, and adds up those with the same corners. Returns those that repeated another.
    pub fn merge_faces(&mut self) -> Vec<[u32; 3]> {
        let mut known = FxHashMap::with_capacity_and_hasher(self.faces.len(), Default::default());
        let (mut merged, mut repeated) = (Vec::<Face>::with_capacity(self.faces.len()), Vec::new());
        for &face in self.faces.iter().filter(|face| !face.is_collapsed()) {
            let mut key = face.corners;
            key.sort_unstable();
            match known.entry(key) {
                Entry::Vacant(entry) => {
                    entry.insert(merged.len() as u32);
                    merged.push(face);
                }
                Entry::Occupied(entry) => {
                    let first = &mut merged[*entry.get() as usize];
                    let face = if rotations(first.corners).contains(&face.corners) { face } else { face.turned() };
                    if (0..2).any(|side| first.tags[side] != NO_TAG && face.tags[side] != NO_TAG) {
                        repeated.push(face.corners);
                    }
                    first.weight += face.weight;
                    first.tags = [0, 1].map(|side| first.tags[side].min(face.tags[side]));
                }
            }
        }
        merged.iter_mut().filter(|face| face.weight < 0).for_each(|face| *face = face.turned());
        self.faces = merged;
        repeated
    }
}
