//! Gives flat sheets that lie on each other up to rounding the same triangles, so that they merge.
//!
//! Cutting them exactly would follow the noise: they weave through each other, and would be shredded. So each stack of
//! them is treated as plane. Its creases get a vertex where they cross, and it is triangulated again as a whole.

use super::gaps::{Joints, close_gaps};
use super::pinch::Stops;
use crate::api::{Options, Result, Stage};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::orient2d;
use crate::kernel::geometry::normal;
use crate::surface::intersect::{PairTree, Passing};
use crate::surface::polygon::triangulate_around;
use crate::surface::soup::{Edges, Face, Groups, Sets, Soup, rotations};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A stack whose new vertices make its creases cross again gets a second pass.
const MOST_PASSES: usize = 2;
/// Relative to the width, how far from plane a stack may be.
const THICKEST: f64 = 8.0;
/// A stack with more crossings than this for each of its faces is a tangle of needles, and is left alone.
const MOST_CROSSINGS: usize = 16;
/// More overlapping pairs of faces than this are left to the exact cut.
const MOST_PAIRS: usize = 5_000_000;

/// Merges the sheets that are nearer to each other than `width`. Returns the number of gaps that this closed.
pub(super) fn merge_sheets(soup: &mut Soup, width: f64, options: &Options) -> Result<usize> {
    let mut changes = 0;
    for _ in 0..MOST_PASSES {
        options.checkpoint(Stage::Surface, soup.faces.len())?;
        changes += close_gaps(soup, width, Joints::Edges);
        let wings = Edges::new(soup).iter().map(|wings| (wings[0].ends, wings.len())).collect();
        let survey = |faces: Vec<u32>| {
            let stack = Stack::new(soup, faces, &wings, width)?;
            Some((stack.crossings(soup)?, stack))
        };
        let (crossings, stacks): (Vec<_>, Vec<_>) = stacks(soup, width).into_par_iter().filter_map(survey).unzip();
        let crossings: Vec<_> = crossings.into_iter().flatten().collect();
        let stops = Stops::new(soup, &crossings);
        let merged: Vec<_> = stacks.par_iter().filter_map(|stack| Some((stack, stack.faces(soup, &stops)?))).collect();
        let (is_done, mut is_replaced) = (merged.len() == stacks.len(), vec![false; soup.faces.len()]);
        changes += crossings.len() + merged.len();
        for (stack, faces) in merged {
            stack.faces.iter().for_each(|&face| is_replaced[face as usize] = true);
            soup.move_by(faces.iter().flat_map(|face| face.corners), stack.thickness);
            soup.faces.extend(faces);
        }
        let mut is_replaced = is_replaced.into_iter();
        soup.faces.retain(|_| is_replaced.next() != Some(true));
        stops.split_edges(soup);
        if is_done {
            break;
        }
    }
    Ok(changes)
}

/// The sets of faces that overlaps connect.
fn stacks(soup: &Soup, width: f64) -> Vec<Vec<u32>> {
    let triangles: Vec<_> = soup.faces.iter().map(|face| face.corners).collect();
    let pairs = PairTree::for_distances(&soup.vertices, &triangles, width).find(MOST_PAIRS, |first, second| {
        lies_on(soup.triangle(first), soup.triangle(second), width).then_some([first, second])
    });
    let mut sets = Sets::new(triangles.len());
    pairs.into_iter().flatten().for_each(|[first, second]| sets.join(first, second));
    let (numbers, count) = sets.numbered();
    let members = Groups::new(count, numbers.into_iter().zip(0..));
    (0..count as u32).map(|set| members.of(set)).filter(|faces| faces.len() > 1).map(<[u32]>::to_vec).collect()
}

/// Whether two triangles overlap by more than a hairline, and are within `width` of each other there.
fn lies_on(first: [DVec3; 3], second: [DVec3; 3], width: f64) -> bool {
    let (up, other_up) = (normal(first).normalize_or_zero(), normal(second).normalize_or_zero());
    if up.dot(other_up).abs() < 0.9 {
        return false;
    }
    let mut overlap: SmallVec<[DVec3; 8]> = second.iter().map(|&corner| corner - first[0]).collect();
    for [from, to, _] in rotations(first) {
        let inward = up.cross(to - from).normalize_or_zero();
        let depth = |point: DVec3| (point - (from - first[0])).dot(inward) - width / 16.0;
        let mut clipped = SmallVec::new();
        for (&point, &next) in overlap.iter().zip(overlap.iter().cycle().skip(1)) {
            clipped.extend((depth(point) > 0.0).then_some(point));
            if (depth(point) > 0.0) != (depth(next) > 0.0) {
                clipped.push(point.lerp(next, depth(point) / (depth(point) - depth(next))));
            }
        }
        overlap = clipped;
    }
    !overlap.is_empty() && overlap.iter().all(|point| point.dot(up).abs() < width)
}

/// What a face is besides its corners, described from the front of its stack.
type Layer = (i32, [u32; 2]);
/// How many times each layer covers a place, or by how much that rises across an edge.
type Cover = SmallVec<[(Layer, i32); 2]>;

fn add(cover: &mut Cover, layer: Layer, count: i32) {
    match cover.binary_search_by_key(&layer, |entry| entry.0) {
        Ok(index) => cover[index].1 += count,
        Err(index) => cover.insert(index, (layer, count)),
    }
    cover.retain(|entry| entry.1 != 0);
}

struct Stack {
    faces: Vec<u32>,
    /// The axis from whose tip the front is seen.
    axis: usize,
    thickness: f64,
    vertices: Vec<u32>,
    /// The edges that must stay, lesser end first and in order, each with its left cover less its right.
    creases: Vec<([u32; 2], Cover)>,
}

impl Stack {
    /// `wings` has the number of faces on each edge of the soup. `None` if the stack is not plane.
    fn new(soup: &Soup, faces: Vec<u32>, wings: &FxHashMap<[u32; 2], usize>, width: f64) -> Option<Self> {
        let normals = faces.iter().map(|&face| normal(soup.triangle(face)));
        let up = normals.fold(DVec3::ZERO, |sum, normal| sum + if sum.dot(normal) < 0.0 { -normal } else { normal });
        let (axis, up) = (up.abs().max_position(), up.try_normalize()?);
        let mut edges: FxHashMap<[u32; 2], (usize, Cover)> = FxHashMap::default();
        for &index in &faces {
            let (face, [a, b, c]) = (soup.faces[index as usize], soup.triangle(index));
            let face = if orient2d(a, b, c, axis).is_negative() { face.turned() } else { face };
            for [from, to, _] in rotations(face.corners) {
                let (count, rise) = edges.entry([from.min(to), from.max(to)]).or_default();
                *count += 1;
                add(rise, (face.weight, face.tags), if from < to { 1 } else { -1 });
            }
        }
        let mut vertices: Vec<u32> = edges.keys().flatten().copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        let heights = vertices.iter().map(|&vertex| (soup.at(vertex) - soup.at(vertices[0])).dot(up));
        let thickness = heights.clone().fold(0.0, f64::max) - heights.fold(0.0, f64::min);
        let stays = |(ends, (count, rise)): &([u32; 2], (usize, Cover))| !rise.is_empty() || wings[ends] != *count;
        let mut creases: Vec<_> = edges.into_iter().filter(stays).map(|(ends, (_, rise))| (ends, rise)).collect();
        creases.sort_unstable_by_key(|crease| crease.0);
        (thickness <= THICKEST * width).then_some(Self { faces, axis, thickness, vertices, creases })
    }

    /// `None` if they are too many.
    fn crossings(&self, soup: &Soup) -> Option<Vec<Passing>> {
        let place = |ends: [u32; 2]| ends.map(|end| soup.at(end));
        let shadow = |ends: [u32; 2]| Bounds::of(place(ends).map(|point| point * (1.0 - DVec3::AXES[self.axis])));
        let straddles = |[a, b]: [DVec3; 2], [c, d]: [DVec3; 2]| {
            (orient2d(a, b, c, self.axis) * orient2d(a, b, d, self.axis)).is_negative()
        };
        let (tree, mut found) = (BoxTree::new(self.creases.iter().map(|crease| shadow(crease.0))), Vec::new());
        for &(first, _) in &self.creases {
            tree.overlapping(&shadow(first), |other| {
                let edges = [first, self.creases[other as usize].0];
                let [p @ [a, b], q @ [c, d]] = edges.map(place);
                if edges[0] < edges[1] && straddles(p, q) && straddles(q, p) {
                    let [before, after] = p.map(|end| normal([c, d, end])[self.axis].abs());
                    let share = before / (before + after);
                    let point = a + (b - a) * if share.is_finite() { share } else { 0.5 };
                    let distance_squared = crate::kernel::geometry::segment_distance_squared(point, c, d);
                    found.push(Passing { edges, point, distance_squared });
                }
            });
            if found.len() > MOST_CROSSINGS * self.faces.len() {
                return None;
            }
        }
        Some(found)
    }

    /// One triangulation for all layers. Their counts are carried across its edges from the outside, so the new faces
    /// have exactly the rim of the old ones. `None` if a vertex hides another, or is on a crease.
    fn faces(&self, soup: &Soup, stops: &Stops) -> Option<Vec<Face>> {
        let paths: Vec<_> = self.creases.iter().map(|(ends, _)| stops.path(*ends)).collect();
        let mut vertices: Vec<u32> = paths.iter().flatten().chain(&self.vertices).copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        let (mut rises, mut segments) = (FxHashMap::<_, Cover>::default(), Vec::new());
        for (path, (_, rise)) in paths.iter().zip(&self.creases) {
            for step in path.windows(2) {
                let [a, b] = [step[0], step[1]].map(|end| vertices.partition_point(|&other| other < end) as u32);
                segments.push([a, b]);
                let sum = rises.entry([a.min(b), a.max(b)]).or_default();
                rise.iter().for_each(|&(layer, count)| add(sum, layer, if a < b { count } else { -count }));
            }
        }
        let points: Vec<_> = vertices.iter().map(|&vertex| soup.at(vertex)).collect();
        let triangles = triangulate_around(&points, self.axis, &segments)?;
        let left_of: FxHashMap<[u32; 2], usize> = (triangles.iter().enumerate())
            .flat_map(|(index, &corners)| rotations(corners).map(|[a, b, _]| ([a, b], index)))
            .collect();
        segments.iter().all(|ends| left_of.contains_key(ends)).then_some(())?;

        let outer = triangles.iter().position(|corners| corners.contains(&(points.len() as u32)))?;
        let (mut pending, mut seen) = (vec![(outer, Cover::new())], FxHashSet::from_iter([outer]));
        let mut faces = Vec::new();
        while let Some((index, cover)) = pending.pop() {
            for [a, b, _] in rotations(triangles[index]) {
                let Some(&next) = left_of.get(&[b, a]).filter(|&&next| seen.insert(next)) else { continue };
                let mut beyond = cover.clone();
                for &(layer, rise) in rises.get(&[a.min(b), a.max(b)]).into_iter().flatten() {
                    add(&mut beyond, layer, if a < b { -rise } else { rise });
                }
                pending.push((next, beyond));
            }
            for &((weight, tags), count) in &cover {
                let [a, b, c] = triangles[index].map(|corner| vertices.get(corner as usize).copied());
                faces.push(Face { corners: [a?, b?, c?], weight: weight * count, tags });
            }
        }
        Some(faces)
    }
}
