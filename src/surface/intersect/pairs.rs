//! Finds the pairs of triangles that come close, in near-linear time also among fans and long needles.
//!
//! A tree of boxes is searched against itself. Upright boxes alone fail on CAD models in two ways:
//!
//! - All boxes of a fan overlap at its central vertex. The caller may name such vertices as *hubs*, if it has no
//!   interest in the pairs around them. A subtree remembers the hubs that all its triangles have, and two subtrees with
//!   a hub in common are skipped whole.
//! - The boxes of slanted needles overlap, though the needles do not. Such a *crowded* subtree gets an
//!   [`OrientedBox`] too.
//!
//! The tree is complete, and needs no links: the root is node 1, node `i` has the children `2i` and `2i + 1`, and the
//! nodes of each level divide one list of the triangles evenly.

use super::oriented_box::OrientedBox;
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Triangle, Vertex};
use crate::surface::soup::Soup;
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

const ROOT: usize = 1;
/// The most triangles in a leaf. Larger leaves make a smaller tree, and more pairs of boxes to compare.
const LEAF_SIZE: usize = 4;
/// A subtree is crowded if its triangles' boxes have this many times the surface of its own. An oriented box costs more
/// to make and to test, so a well-shaped mesh should get few.
const CROWDED: f64 = 6.0;
/// Smaller subtrees are not worth a task of their own.
const TASK_SIZE: usize = 512;
/// About this many triangles are enough to tell along which axis a subtree is longest.
const AXIS_SAMPLES: usize = 32;
/// A search for distances tries all pairs in a fan of up to this many triangles, and none in a larger one.
const LARGE_FAN: u32 = 256;

/// What is known of one triangle, or of all those in a subtree.
#[derive(Clone, Copy)]
struct Summary {
    bounds: Bounds,
    /// The hubs that all of them have. The other entries are [`Vertex::NONE`].
    hubs: [Vertex; 3],
}

impl Summary {
    fn union(&self, other: &Self) -> Self {
        let hubs = self.hubs.map(|hub| if other.hubs.contains(&hub) { hub } else { Vertex::NONE });
        Self { bounds: self.bounds.union(&other.bounds), hubs }
    }

    /// This is the innermost test of the search. It uses `&` and `|` to spare branches that are hard to predict.
    #[inline(always)]
    fn may_meet(&self, other: &Self) -> bool {
        let is_shared =
            |hub: Vertex| hub.is_some() & ((hub == other.hubs[0]) | (hub == other.hubs[1]) | (hub == other.hubs[2]));
        self.bounds.overlaps(&other.bounds)
            && !(is_shared(self.hubs[0]) | is_shared(self.hubs[1]) | is_shared(self.hubs[2]))
    }

    /// Half the surface of the box.
    fn box_area(&self) -> f64 {
        let size = self.bounds.high - self.bounds.low;
        size.x * size.y + size.y * size.z + size.z * size.x
    }
}

#[derive(Default)]
pub(crate) struct PairTree {
    /// The triangles, from the first leaf to the last.
    order: Vec<Triangle>,
    /// One for each entry of `order`.
    triangles: Vec<Summary>,
    /// One for each node. The second half are the leaves.
    nodes: Vec<Summary>,
    /// One for each crowded node.
    oriented: Vec<Option<Box<OrientedBox>>>,
}

impl PairTree {
    /// Pairs that share a vertex marked in `is_hub`, or are more than twice `margin` apart, are of no interest.
    pub fn new(vertices: &[DVec3], corners: &[[Vertex; 3]], is_hub: &[bool], margin: f64) -> Self {
        if corners.is_empty() {
            return Self::default();
        }
        let points = |triangle: Triangle| corners[triangle].map(|corner| vertices[corner]);
        let leaf_count = corners.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let order = spatial_order(corners.len(), leaf_count, points);

        let summarise = |&triangle: &Triangle| Summary {
            bounds: Bounds::of(points(triangle)).grown(margin),
            hubs: corners[triangle].map(|corner| if is_hub[corner] { corner } else { Vertex::NONE }),
        };
        let triangles: Vec<_> = order.par_iter().with_min_len(4 * TASK_SIZE).map(summarise).collect();
        let (nodes, is_crowded) = summarise_nodes(&triangles, leaf_count);

        let oriented_box = |node: usize| {
            // The lowest nodes hold too few triangles to look crowded themselves, so the grandparent counts too.
            if !(is_crowded[node] || is_crowded[node / 4]) {
                return None;
            }
            let own = &order[span(node, order.len())];
            let all_points = own.iter().flat_map(|&triangle| points(triangle));
            OrientedBox::along(points(own[own.len() / 2]), all_points, margin).map(Box::new)
        };
        let oriented = (0..nodes.len()).into_par_iter().with_min_len(TASK_SIZE).map(oriented_box).collect();
        Self { order, triangles, nodes, oriented }
    }

    /// For the faces within `distance` of each other. To keep the cost linear, pairs within a large fan are left out.
    pub fn for_distances(soup: &Soup, distance: f64) -> Self {
        let corners: Vec<_> = soup.faces.iter().map(|face| face.corners).collect();
        let mut star_sizes = vec![0; soup.vertices.len()];
        for &corner in corners.as_flattened() {
            star_sizes[corner] += 1;
        }
        let is_hub: Vec<_> = star_sizes.iter().map(|&size| size > LARGE_FAN).collect();
        Self::new(&soup.vertices, &corners, &is_hub, distance / 2.0)
    }

    /// What `test` says of each pair of interest, in a fixed order. `None` if it has more than `limit` things to say.
    ///
    /// `test` gets each pair once, and may also get pairs that are too far apart.
    pub fn find<T: Send>(&self, limit: usize, test: impl Fn(Triangle, Triangle) -> Option<T> + Sync) -> Option<Vec<T>> {
        let search = Search { tree: self, test, limit, count: AtomicUsize::new(0) };
        let mut found = Vec::new();
        if !self.order.is_empty() {
            search.visit(ROOT, ROOT, &mut found);
        }
        (found.len() <= limit).then_some(found)
    }

    #[inline]
    fn may_meet(&self, a: usize, b: usize) -> bool {
        if !self.nodes[a].may_meet(&self.nodes[b]) {
            return false;
        }
        let upright = |node: usize| OrientedBox::upright(&self.nodes[node].bounds);
        match (&self.oriented[a], &self.oriented[b]) {
            (None, None) => true,
            (Some(first), Some(second)) => a == b || !first.is_apart_from(second),
            (Some(first), None) => !first.is_apart_from(&upright(b)),
            (None, Some(second)) => !second.is_apart_from(&upright(a)),
        }
    }
}

/// The part of a list of `count` triangles that is under `node`.
fn span(node: usize, count: usize) -> Range<usize> {
    let level = node.ilog2();
    let place_in_level = (node - (1 << level)) as u64;
    let start = |place: u64| ((place * count as u64) >> level) as usize;
    start(place_in_level)..start(place_in_level + 1)
}

/// The triangles in such an order that those under each node are near each other.
fn spatial_order(count: usize, leaf_count: usize, points: impl Fn(Triangle) -> [DVec3; 3]) -> Vec<Triangle> {
    // The order is only a matter of speed, so f32 will do, once the model is moved to the origin.
    let origin = points(Triangle(0))[0];
    let centre = |triangle: Triangle| (Bounds::of(points(triangle)).centre() - origin).as_vec3();
    let mut centres: Vec<_> = Triangle::range(count).map(|triangle| (centre(triangle), triangle)).collect();
    split_at_medians(&mut centres, ROOT, leaf_count, count);
    centres.iter().map(|&(_, triangle)| triangle).collect()
}

/// Divides the triangles of `node` between its children along their longest axis, and so on down to the leaves.
fn split_at_medians(centres: &mut [(Vec3, Triangle)], node: usize, leaf_count: usize, count: usize) {
    if node >= leaf_count {
        return;
    }
    let sample = centres.iter().step_by(1 + centres.len() / AXIS_SAMPLES).map(|&(centre, _)| centre);
    let (low, high) = sample.fold((Vec3::MAX, Vec3::MIN), |(low, high), centre| (low.min(centre), high.max(centre)));
    let axis = (high - low).max_position();
    let half = span(2 * node, count).len();
    centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = centres.split_at_mut(half);
    let mut split_left = || split_at_medians(left, 2 * node, leaf_count, count);
    let mut split_right = || split_at_medians(right, 2 * node + 1, leaf_count, count);
    if half > TASK_SIZE {
        rayon::join(split_left, split_right);
    } else {
        split_left();
        split_right();
    }
}

/// For each node, from the leaves up, its summary and whether it is crowded. Node 0 is unused, and is not crowded.
fn summarise_nodes(triangles: &[Summary], leaf_count: usize) -> (Vec<Summary>, Vec<bool>) {
    let mut nodes = vec![triangles[0]; 2 * leaf_count];
    let mut summed_areas = vec![0.0; 2 * leaf_count];
    for leaf in leaf_count..2 * leaf_count {
        let own = &triangles[span(leaf, triangles.len())];
        nodes[leaf] = own[1..].iter().fold(own[0], |all, next| all.union(next));
        summed_areas[leaf] = own.iter().map(Summary::box_area).sum();
    }
    for node in (ROOT..leaf_count).rev() {
        nodes[node] = nodes[2 * node].union(&nodes[2 * node + 1]);
        summed_areas[node] = summed_areas[2 * node] + summed_areas[2 * node + 1];
    }
    let is_crowded = nodes.iter().zip(summed_areas).map(|(node, sum)| sum > CROWDED * node.box_area()).collect();
    (nodes, is_crowded)
}

struct Search<'a, F> {
    tree: &'a PairTree,
    test: F,
    limit: usize,
    /// How many results all threads have, so that they can stop soon after the limit.
    count: AtomicUsize,
}

impl<T: Send, F: Fn(Triangle, Triangle) -> Option<T> + Sync> Search<'_, F> {
    /// Tests the triangles of node `a` against those of a later node `b` of its level, or against each other.
    fn visit(&self, a: usize, b: usize, found: &mut Vec<T>) {
        let is_leaf = 2 * a >= self.tree.nodes.len();
        if is_leaf {
            return self.visit_leaves(a, b, found);
        }
        let against_children_of_b = |child: usize, found: &mut Vec<T>| {
            // If `a` is `b`, starting from `child` keeps the two children from being paired twice.
            for other in (2 * b).max(child)..2 * b + 2 {
                if self.tree.may_meet(child, other) && self.count.load(Relaxed) <= self.limit {
                    self.visit(child, other, found);
                }
            }
        };
        let triangles_per_node = self.tree.order.len() >> a.ilog2();
        if triangles_per_node > TASK_SIZE {
            let mut more = Vec::new();
            rayon::join(|| against_children_of_b(2 * a, found), || against_children_of_b(2 * a + 1, &mut more));
            found.append(&mut more);
        } else {
            against_children_of_b(2 * a, found);
            against_children_of_b(2 * a + 1, found);
        }
    }

    #[inline]
    fn visit_leaves(&self, a: usize, b: usize, found: &mut Vec<T>) {
        let PairTree { order, triangles, nodes, .. } = self.tree;
        let others = span(b, order.len());
        for i in span(a, order.len()).filter(|&i| triangles[i].may_meet(&nodes[b])) {
            for j in (others.start.max(i + 1)..others.end).filter(|&j| triangles[i].may_meet(&triangles[j])) {
                if let Some(result) = (self.test)(order[i], order[j]) {
                    self.count.fetch_add(1, Relaxed);
                    found.push(result);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::{cuboids, grid_boxes, soup};
    use proptest::prelude::*;

    /// A tall slanted cylinder whose caps are fans from a vertex of their outline: the worst case for upright boxes.
    fn needle_cylinder(sides: u32) -> (Vec<DVec3>, Vec<[Vertex; 3]>) {
        let turn = glam::DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 0.5).normalize(), 0.9);
        let circle = |i: u32| glam::DVec2::from_angle(std::f64::consts::TAU * f64::from(i % sides) / f64::from(sides));
        let vertices = (0..2 * sides).map(|i| turn * circle(i).extend(f64::from(i / sides) * 5.0)).collect();
        let needles =
            (0..sides).map(|i| (i, (i + 1) % sides)).flat_map(|(i, j)| [[i, j, sides + j], [i, sides + j, sides + i]]);
        let caps = (2..sides).flat_map(|i| [[0, i, i - 1], [sides, sides + i - 1, sides + i]]);
        (vertices, needles.chain(caps).map(|corners| corners.map(Vertex)).collect())
    }

    #[test]
    fn needles_and_fans_give_a_linear_number_of_pairs() {
        let count = |sides: u32| {
            let (vertices, triangles) = needle_cylinder(sides);
            let tree = PairTree::new(&vertices, &triangles, &vec![true; vertices.len()], 0.0);
            tree.find(usize::MAX, |_, _| Some(())).unwrap().len()
        };
        let (small, large) = (count(1000), count(8000));
        assert!(large < 12 * small && large < 40 * 32_000, "{small} and {large} pairs");
    }

    #[test]
    fn oriented_boxes_lose_no_pair_that_touches() {
        let (vertices, triangles) = needle_cylinder(200);
        let touch = |a: Triangle, b: Triangle| triangles[a].iter().any(|vertex| triangles[b].contains(vertex));
        let tree = PairTree::new(&vertices, &triangles, &vec![false; vertices.len()], 0.0);
        let found = tree.find(usize::MAX, |a, b| touch(a, b).then_some(())).unwrap().len();
        let all = Triangle::range(triangles.len()).flat_map(|a| Triangle::range(a.index()).map(move |b| (a, b)));
        assert_eq!(found, all.filter(|&(a, b)| touch(a, b)).count());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn each_pair_within_the_distance_is_found_once(boxes in grid_boxes(1..5)) {
            let soup = soup(&cuboids(&boxes));
            let is_near = |a: Triangle, b: Triangle| {
                soup.triangle(a).iter().any(|&p| soup.triangle(b).iter().any(|&q| p.distance(q) <= 1.0))
            };
            let tree = PairTree::for_distances(&soup, 1.0);
            let mut found = tree.find(usize::MAX, |a, b| is_near(a, b).then_some((a.max(b), a.min(b)))).unwrap();
            found.sort_unstable();
            let all = soup.face_handles().flat_map(|a| Triangle::range(a.index()).map(move |b| (a, b)));
            prop_assert_eq!(found, all.filter(|&(a, b)| is_near(a, b)).collect::<Vec<_>>());
        }
    }
}
