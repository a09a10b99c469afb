//! The pieces of the input that each new triangle stands for, and how they are handed on when triangles change.
//!
//! Between two surfaces of triangles that lie along each other, the distance peaks at a vertex, or where edges cross.
//! So it is enough to watch the input's edges, and of those only the ones where it bends: the needles of a flat face
//! cost nothing. Each part of such an edge is a *witness*, and is within the tolerance of the triangle that owns it.
//! That steers the edits. The proof is left to [`super::bound`].

use super::indexed::Adjacency;
use crate::kernel::geometry::{area, normal};
use crate::kernel::lane_triangle::LaneTriangle;
use crate::kernel::{Triangle, Vertex};
use glam::DVec3;

/// Triangles count as one flat face if they are within this share of the tolerance of one plane…
const FLATNESS: f64 = 0.02;
/// …and face its way, by this cosine.
const FLAT_COSINE: f64 = 0.9;
/// A part that is shorter than this share of the tolerance is not halved again.
const SHORTEST: f64 = 0.05;

/// A part of an edge of the input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Witness {
    edge: [Vertex; 2],
    /// From 0 at the edge's first end to 1 at its second.
    span: [f32; 2],
}

impl Witness {
    pub fn whole(edge: [Vertex; 2]) -> Self {
        Self { edge, span: [0.0, 1.0] }
    }
}

/// The edges that need watching, each with a triangle that has it.
pub(super) fn witnesses(input: &Adjacency, tolerance: f64) -> Vec<(Triangle, Witness)> {
    let faces = flat_faces(input, FLATNESS * tolerance);
    let bent = input.inner_edges().filter(|&(_, [one, other])| faces[one] != faces[other]);
    bent.map(|(ends, [triangle, _])| (triangle, Witness::whole(ends))).collect()
}

/// For each triangle, the first of its flat face. Faces grow from the largest triangles, whose planes are the surest.
fn flat_faces(input: &Adjacency, flatness: f64) -> Vec<Triangle> {
    let mut seeds: Vec<_> = Triangle::range(input.normals.len()).collect();
    seeds.sort_by_cached_key(|&seed| std::cmp::Reverse((area(input.shape(seed)) as f32).to_bits()));
    let mut faces = vec![Triangle::NONE; seeds.len()];
    let mut waiting = Vec::new();
    for seed in seeds {
        if faces[seed].is_some() {
            continue;
        }
        let (origin, normal) = (input.shape(seed)[0], input.normals[seed]);
        let is_flat = |triangle: Triangle| {
            input.normals[triangle].dot(normal) > FLAT_COSINE
                && input.shape(triangle).iter().all(|&corner| (corner - origin).dot(normal).abs() <= flatness)
        };
        faces[seed] = seed;
        waiting.push(seed);
        while let Some(triangle) = waiting.pop() {
            for other in input.neighbours[triangle] {
                if other.is_some() && faces[other].is_none() && is_flat(other) {
                    faces[other] = seed;
                    waiting.push(other);
                }
            }
        }
    }
    faces
}

/// A triangle that may get witnesses, made ready for many points. A segment is one with a corner twice.
pub(super) struct Heir {
    number: usize,
    shape: [DVec3; 3],
    normal: DVec3,
    /// For each edge, a direction into the triangle.
    inward: [DVec3; 3],
    lanes: LaneTriangle,
}

impl Heir {
    pub fn new(number: usize, shape @ [a, b, c]: [DVec3; 3]) -> Self {
        let normal = normal(shape).normalize_or_zero();
        let inward = [b - a, c - b, a - c].map(|edge| normal.cross(edge));
        Self { number, shape, normal, inward, lanes: LaneTriangle::new(shape) }
    }

    #[inline]
    fn height(&self, point: DVec3) -> f64 {
        (point - self.shape[0]).dot(self.normal).abs()
    }

    #[inline]
    fn is_under(&self, point: DVec3) -> bool {
        let depth = |edge: usize| (point - self.shape[edge]).dot(self.inward[edge]);
        (depth(0) > 0.0) & (depth(1) > 0.0) & (depth(2) > 0.0)
    }

    #[inline]
    fn distance_squared(&self, point: DVec3) -> f64 {
        self.lanes.distance_squared(point)
    }
}

/// An end of a witness, with an heir that is near enough to it.
#[derive(Clone, Copy)]
struct End {
    along: f32,
    position: DVec3,
    heir: usize,
}

/// Shares out the witnesses of old triangles among new ones. It keeps its memory from one edit to the next.
#[derive(Default)]
pub(super) struct Estate {
    witnesses: Vec<Witness>,
    heirs: Vec<Heir>,
    /// The results: each witness with the number of its heir.
    pub shares: Vec<(usize, Witness)>,
}

impl Estate {
    /// Adds to the shares, and says whether every witness has found an heir within the tolerance.
    pub fn share_out<'a>(
        &mut self,
        witnesses: impl Iterator<Item = &'a [Witness]>,
        heirs: impl Iterator<Item = Heir>,
        input: &[DVec3],
        tolerance: f64,
    ) -> bool {
        self.witnesses.clear();
        witnesses.for_each(|list| self.witnesses.extend_from_slice(list));
        self.heirs.clear();
        self.heirs.extend(heirs);
        self.join_parts();
        let mut heir = 0;
        for index in 0..self.witnesses.len() {
            let Witness { edge, span } = self.witnesses[index];
            let [a, b] = edge.map(|end| input[end]);
            let [from, to] = span.map(|along| (along, a + (b - a) * f64::from(along)));
            let Some(from) = self.end_at(from, heir, tolerance) else { return false };
            let Some(to) = self.end_at(to, from.heir, tolerance) else { return false };
            heir = to.heir;
            if !self.share(edge, from, to, tolerance) {
                return false;
            }
        }
        true
    }

    /// Parts of one edge that meet become one again, or edits would grind them ever finer.
    fn join_parts(&mut self) {
        let key = |witness: &Witness| {
            (u64::from(witness.edge[0].0) << 32 | u64::from(witness.edge[1].0), witness.span[0].to_bits())
        };
        self.witnesses.sort_unstable_by_key(key);
        self.witnesses.dedup_by(|next, last| {
            let meets = last.edge == next.edge && last.span[1] == next.span[0];
            if meets {
                last.span[1] = next.span[1];
            }
            meets
        });
    }

    /// Prefers an heir that the point is straight above, and first tries `likeliest`.
    #[inline]
    fn end_at(&self, (along, position): (f32, DVec3), likeliest: usize, tolerance: f64) -> Option<End> {
        let in_turn = || (likeliest..self.heirs.len()).chain(0..likeliest);
        let is_low = |&heir: &usize| self.heirs[heir].height(position) <= tolerance;
        let heir = in_turn().find(|heir| self.heirs[*heir].is_under(position) && is_low(heir)).or_else(|| {
            let distances = in_turn().filter(is_low).map(|heir| (self.heirs[heir].distance_squared(position), heir));
            let (least, heir) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
            (least <= tolerance * tolerance).then_some(heir)
        })?;
        Some(End { along, position, heir })
    }

    /// The distance to a triangle is convex, so one that is near both ends is near all between them.
    fn share(&mut self, edge: [Vertex; 2], from: End, to: End, tolerance: f64) -> bool {
        let is_near = |heir: usize, end: End| self.heirs[heir].distance_squared(end.position) <= tolerance * tolerance;
        let along = f32::midpoint(from.along, to.along);
        let is_short =
            || from.position.distance(to.position) < SHORTEST * tolerance || along == from.along || along == to.along;
        let heir = if from.heir == to.heir || is_near(from.heir, to) {
            from.heir
        } else if is_near(to.heir, from) || is_short() {
            to.heir
        } else {
            let middle = self.end_at((along, from.position.midpoint(to.position)), from.heir, tolerance);
            return middle.is_some_and(|middle| {
                self.share(edge, from, middle, tolerance) && self.share(edge, middle, to, tolerance)
            });
        };
        let heir = self.heirs[heir].number;
        match self.shares.last_mut() {
            Some((owner, last)) if (*owner, last.edge, last.span[1]) == (heir, edge, from.along) => {
                last.span[1] = to.along
            }
            _ => self.shares.push((heir, Witness { edge, span: [from.along, to.along] })),
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::plc;
    use crate::testing::shapes::twisted_prism;
    use glam::dvec3;

    #[test]
    fn the_edges_within_flat_faces_are_not_watched() {
        let plc = plc(&twisted_prism(16, 0.0));
        assert_eq!(witnesses(&Adjacency::new(&plc), 1e-3).len(), 3 * 16);
    }

    /// An edge along x from 0 to 1, in two parts, under a roof whose ridge crosses it at a height.
    fn under_roof(height: f64) -> Option<Vec<(usize, Witness)>> {
        let edge = [Vertex(0), Vertex(1)];
        let ridge = [dvec3(0.3, -1.0, height), dvec3(0.3, 1.0, height)];
        let parts = [Witness { edge, span: [0.75, 1.0] }, Witness { edge, span: [0.0, 0.75] }];
        let ends = [DVec3::ZERO, DVec3::X];
        let heirs = (0..2).map(|number| Heir::new(number, [ends[number], ridge[0], ridge[1]]));
        let mut estate = Estate::default();
        estate.share_out(parts.chunks(1), heirs, &ends, 0.01).then_some(estate.shares)
    }

    #[test]
    fn a_witness_is_cut_once_between_two_heirs_and_refused_if_its_middle_is_too_far() {
        let [(0, left), (1, right)] = under_roof(0.005).unwrap()[..] else { panic!("not two shares") };
        assert_eq!([left.span[0], left.span[1], right.span[1]], [0.0, right.span[0], 1.0]);
        assert!((left.span[1] - 0.3).abs() < 0.01);
        assert_eq!(under_roof(0.012), None);
    }
}
