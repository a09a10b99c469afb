//! Finds the pairs of triangles that come close, in near-linear time also among fans and long needles.
//!
//! Upright boxes alone fail there in two ways. All boxes of a fan share its hub, so subtrees remember a hub that all
//! their triangles have. And the boxes of slanted needles overlap, so crowded subtrees get an oriented box too.

use super::oriented_box::OrientedBox;
use crate::kernel::box_tree::Bounds;
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

const LEAF_SIZE: usize = 4;
/// A subtree is crowded if its triangles' boxes have this many times the surface of its own.
const CROWDED: f64 = 6.0;
/// Smaller subtrees are not worth a task of their own.
const TASK_SIZE: usize = 512;
const LARGE_FAN: u32 = 256;
const NO_HUB: u32 = u32::MAX;

/// What is known of one triangle, or of all those in a subtree.
#[derive(Clone, Copy)]
struct Summary {
    bounds: Bounds,
    hubs: [u32; 3],
}

impl Summary {
    fn union(&self, other: &Self) -> Self {
        let hubs = self.hubs.map(|hub| if other.hubs.contains(&hub) { hub } else { NO_HUB });
        Self { bounds: self.bounds.union(&other.bounds), hubs }
    }

    #[inline(always)]
    fn may_meet(&self, other: &Self) -> bool {
        let is_shared =
            |hub: u32| (hub != NO_HUB) & ((hub == other.hubs[0]) | (hub == other.hubs[1]) | (hub == other.hubs[2]));
        self.bounds.overlaps(&other.bounds)
            && !(is_shared(self.hubs[0]) | is_shared(self.hubs[1]) | is_shared(self.hubs[2]))
    }

    fn box_area(&self) -> f64 {
        let size = self.bounds.high - self.bounds.low;
        size.x * size.y + size.y * size.z + size.z * size.x
    }
}

/// A complete binary tree: the root is node 1, and node `i` has children `2i` and `2i + 1`.
pub(in crate::surface) struct PairTree {
    order: Vec<u32>,
    triangles: Vec<Summary>,
    nodes: Vec<Summary>,
    oriented: Vec<Option<Box<OrientedBox>>>,
}

/// The part of `count` ordered triangles that is under `node`.
fn span(node: usize, count: usize) -> std::ops::Range<usize> {
    let level = node.ilog2();
    let place = (node - (1 << level)) as u64;
    let start = |place: u64| ((place * count as u64) >> level) as usize;
    start(place)..start(place + 1)
}

fn arrange(items: &mut [(Vec3, u32)], node: usize, leaves: usize, count: usize) {
    if node >= leaves {
        return;
    }
    let sample = items.iter().step_by(1 + items.len() / 32);
    let (low, high) = sample.fold((Vec3::MAX, Vec3::MIN), |(low, high), item| (low.min(item.0), high.max(item.0)));
    let (axis, half) = ((high - low).max_position(), span(2 * node, count).len());
    items.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = items.split_at_mut(half);
    if half > TASK_SIZE {
        rayon::join(|| arrange(left, 2 * node, leaves, count), || arrange(right, 2 * node + 1, leaves, count));
    } else {
        arrange(left, 2 * node, leaves, count);
        arrange(right, 2 * node + 1, leaves, count);
    }
}

impl PairTree {
    /// Pairs that share a vertex marked in `is_hub`, or are more than twice `margin` apart, are of no interest.
    pub fn new(vertices: &[DVec3], corners: &[[u32; 3]], is_hub: &[bool], margin: f64) -> Self {
        let points = |triangle: u32| corners[triangle as usize].map(|vertex| vertices[vertex as usize]);
        let count = corners.len();
        if count == 0 {
            return Self { order: Vec::new(), triangles: Vec::new(), nodes: Vec::new(), oriented: Vec::new() };
        }
        let leaves = count.div_ceil(LEAF_SIZE).next_power_of_two();
        let centre = |triangle: u32| (Bounds::of(points(triangle)).centre() - points(0)[0]).as_vec3();
        let mut items: Vec<_> = (0..count as u32).map(|triangle| (centre(triangle), triangle)).collect();
        arrange(&mut items, 1, leaves, count);
        let order: Vec<u32> = items.iter().map(|item| item.1).collect();
        let summarise = |&triangle: &u32| Summary {
            bounds: Bounds::of(points(triangle)).grown(margin),
            hubs: corners[triangle as usize].map(|vertex| if is_hub[vertex as usize] { vertex } else { NO_HUB }),
        };
        let triangles: Vec<_> = order.par_iter().with_min_len(4 * TASK_SIZE).map(summarise).collect();

        let (mut nodes, mut box_areas) = (vec![triangles[0]; 2 * leaves], vec![0.0; 2 * leaves]);
        for node in (1..2 * leaves).rev() {
            (nodes[node], box_areas[node]) = if node >= leaves {
                let own = &triangles[span(node, count)];
                (own[1..].iter().fold(own[0], |all, next| all.union(next)), own.iter().map(Summary::box_area).sum())
            } else {
                (nodes[2 * node].union(&nodes[2 * node + 1]), box_areas[2 * node] + box_areas[2 * node + 1])
            };
        }
        let is_crowded = |node: usize| box_areas[node] > CROWDED * nodes[node].box_area();
        let orient = |node: usize| {
            // The lowest nodes hold too few triangles to look crowded themselves.
            let own = &order[(is_crowded(node) || is_crowded(node / 4)).then(|| span(node, count))?];
            let all = own.iter().flat_map(|&triangle| points(triangle));
            OrientedBox::along(points(own[own.len() / 2]), all, margin).map(Box::new)
        };
        let oriented = (0..2 * leaves).into_par_iter().with_min_len(TASK_SIZE).map(orient).collect();
        Self { order, triangles, nodes, oriented }
    }

    /// For the pairs within `distance` of each other. To keep the cost linear, those within a large fan are left out.
    pub fn for_distances(vertices: &[DVec3], corners: &[[u32; 3]], distance: f64) -> Self {
        let mut counts = vec![0; vertices.len()];
        corners.as_flattened().iter().for_each(|&vertex| counts[vertex as usize] += 1);
        let is_hub: Vec<_> = counts.iter().map(|&count| count > LARGE_FAN).collect();
        Self::new(vertices, corners, &is_hub, distance / 2.0)
    }

    /// What `test` says of each pair of interest, in a fixed order. `None` if it has more than `limit` things to say.
    pub fn find<T: Send>(&self, limit: usize, test: impl Fn(u32, u32) -> Option<T> + Sync) -> Option<Vec<T>> {
        let search = Search { tree: self, test, limit, count: AtomicUsize::new(0) };
        let mut found = Vec::new();
        if !self.order.is_empty() {
            search.visit(1, 1, &mut found);
        }
        (found.len() <= limit).then_some(found)
    }

    #[inline]
    fn may_meet(&self, a: usize, b: usize) -> bool {
        let upright = |node: usize| OrientedBox::upright(&self.nodes[node].bounds);
        self.nodes[a].may_meet(&self.nodes[b])
            && !match (&self.oriented[a], &self.oriented[b]) {
                (None, None) => false,
                (Some(first), Some(second)) => a != b && first.is_apart_from(second),
                (Some(first), None) => first.is_apart_from(&upright(b)),
                (None, Some(second)) => second.is_apart_from(&upright(a)),
            }
    }
}

struct Search<'a, F> {
    tree: &'a PairTree,
    test: F,
    limit: usize,
    count: AtomicUsize,
}

impl<T: Send, F: Fn(u32, u32) -> Option<T> + Sync> Search<'_, F> {
    /// Tests the triangles of one node against those of another of its level, or against each other.
    fn visit(&self, a: usize, b: usize, found: &mut Vec<T>) {
        let PairTree { order, triangles, nodes, .. } = self.tree;
        if 2 * a >= nodes.len() {
            let others = span(b, order.len());
            for i in span(a, order.len()).filter(|&i| triangles[i].may_meet(&nodes[b])) {
                for j in (others.start.max(i + 1)..others.end).filter(|&j| triangles[i].may_meet(&triangles[j])) {
                    if let Some(result) = (self.test)(order[i], order[j]) {
                        self.count.fetch_add(1, Relaxed);
                        found.push(result);
                    }
                }
            }
            return;
        }
        let against_children = |child: usize, found: &mut Vec<T>| {
            for other in (2 * b).max(child)..2 * b + 2 {
                if self.tree.may_meet(child, other) && self.count.load(Relaxed) <= self.limit {
                    self.visit(child, other, found);
                }
            }
        };
        if order.len() >> a.ilog2() > TASK_SIZE {
            let mut more = Vec::new();
            rayon::join(|| against_children(2 * a, found), || against_children(2 * a + 1, &mut more));
            found.append(&mut more);
        } else {
            against_children(2 * a, found);
            against_children(2 * a + 1, found);
        }
    }
}
