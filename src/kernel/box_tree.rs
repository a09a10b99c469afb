//! A bounding-box hierarchy over anything that has a box.
//!
//! Each leaf is one item, and each inner node has the box around its two children, so a search can pass over all that
//! is below a box that it does not reach. The items are halved at each level, so the tree is balanced. Its nodes are in
//! one array, in depth-first order, where a subtree of n items takes 2n − 1 places:
//!
//! ```text
//!         0
//!       /   \          The first child follows its parent.
//!      1     4         The parent has the index of the second.
//!     / \   / \
//!    2   3 5   6
//! ```

pub(crate) use super::bounds::Bounds;
use super::geometry::triangle_distance_squared;
use glam::DVec3;
use std::ops::ControlFlow;

/// A search keeps one node waiting for each level, and a balanced tree with `u32` indices has at most 33 levels.
const STACK_SIZE: usize = 40;
/// Halves with more items than this are built on two threads. Small ones are not worth the cost of handing them over.
const PARALLEL_ITEMS: usize = 2048;

/// A box, and its index in the caller's list.
pub(super) type Item = (Bounds, u32);

#[derive(Clone, Copy)]
struct Node {
    bounds: Bounds,
    /// The item of a leaf, or the index of the second child. The first child follows its parent.
    link: u32,
    is_leaf: bool,
}

/// Items are known by their index in the list that the tree was built from.
pub(crate) struct BoxTree {
    nodes: Vec<Node>,
}

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut items: Vec<Item> = boxes.into_iter().zip(0..).collect();
        let blank = Node { bounds: Bounds::EMPTY, link: 0, is_leaf: true };
        let mut nodes = vec![blank; (2 * items.len()).saturating_sub(1)];
        if !items.is_empty() {
            build(&mut nodes, 0, &mut items);
        }
        Self { nodes }
    }

    /// Calls `visit` on each item whose box, and every box above it, passes `reaches`, until it breaks.
    #[inline]
    pub fn search<T>(
        &self,
        reaches: impl Fn(&Bounds) -> bool,
        mut visit: impl FnMut(u32) -> ControlFlow<T>,
    ) -> Option<T> {
        let mut stack = [0; STACK_SIZE];
        let mut depth = usize::from(!self.nodes.is_empty());
        while depth > 0 {
            depth -= 1;
            let index = stack[depth];
            let node = &self.nodes[index as usize];
            if !reaches(&node.bounds) {
                continue;
            }
            if !node.is_leaf {
                (stack[depth], stack[depth + 1]) = (node.link, index + 1);
                depth += 2;
            } else if let ControlFlow::Break(found) = visit(node.link) {
                return Some(found);
            }
        }
        None
    }

    /// Calls `visit` on each item whose box touches `bounds`.
    #[inline]
    pub fn overlapping(&self, bounds: &Bounds, mut visit: impl FnMut(u32)) {
        self.search::<()>(
            |other| other.overlaps(bounds),
            |item| {
                visit(item);
                ControlFlow::Continue(())
            },
        );
    }

    /// Whether the triangle of any item is nearer to `point` than `distance`.
    pub fn any_triangle_within(&self, distance: f64, point: DVec3, triangle: impl Fn(u32) -> [DVec3; 3]) -> bool {
        let limit_squared = distance * distance;
        let is_near = |item: u32| triangle_distance_squared(point, triangle(item)) < limit_squared;
        let visit = |item| if is_near(item) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.search(|bounds| bounds.distance_squared(point) < limit_squared, visit).is_some()
    }

    /// The item with the least `distance_squared` to `point`, and that value, if it is under `limit_squared`.
    /// No item may be nearer than its box.
    pub fn nearest(
        &self,
        point: DVec3,
        mut limit_squared: f64,
        mut distance_squared: impl FnMut(u32) -> f64,
    ) -> Option<(u32, f64)> {
        let mut best = None;
        // Nodes, each with the squared distance to its box.
        let mut stack = [(0, 0.0); STACK_SIZE];
        let mut depth = usize::from(!self.nodes.is_empty());
        while depth > 0 {
            depth -= 1;
            let (index, gap) = stack[depth];
            if gap >= limit_squared {
                continue;
            }
            let node = &self.nodes[index as usize];
            if node.is_leaf {
                let distance = distance_squared(node.link);
                if distance < limit_squared {
                    best = Some((node.link, distance));
                    limit_squared = distance;
                }
            } else {
                let entry = |child: u32| (child, self.nodes[child as usize].bounds.distance_squared(point));
                let (first, second) = (entry(index + 1), entry(node.link));
                // The nearer child goes on top. What is found there may lower the limit enough to rule out the other.
                (stack[depth], stack[depth + 1]) = if first.1 < second.1 { (second, first) } else { (first, second) };
                depth += 2;
            }
        }
        best
    }
}

/// Parts items across the longest side of their centres' box. An odd one goes to the second half.
pub(super) fn halve(items: &mut [Item]) -> [&mut [Item]; 2] {
    let half = items.len() / 2;
    if half > 0 {
        let spread = Bounds::of(items.iter().map(|(bounds, _)| bounds.centre()));
        let axis = (spread.high - spread.low).max_position();
        items.select_nth_unstable_by(half, |a, b| a.0.centre()[axis].total_cmp(&b.0.centre()[axis]));
    }
    items.split_at_mut(half).into()
}

/// Fills `nodes`, which start at index `first` of the whole tree, by halving `items`.
fn build(nodes: &mut [Node], first: u32, items: &mut [Item]) {
    if let [(bounds, item)] = *items {
        nodes[0] = Node { bounds, link: item, is_leaf: true };
        return;
    }
    let half = items.len() / 2;
    let [left_items, right_items] = halve(items);
    let (left, right) = nodes[1..].split_at_mut(2 * half - 1);
    let link = first + 2 * half as u32;
    if half > PARALLEL_ITEMS {
        rayon::join(|| build(left, first + 1, left_items), || build(right, link, right_items));
    } else {
        build(left, first + 1, left_items);
        build(right, link, right_items);
    }
    nodes[0] = Node { bounds: left[0].bounds.union(&right[0].bounds), link, is_leaf: false };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_point, seeded};
    use proptest::prelude::*;

    #[test]
    fn queries_agree_with_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut point = || DVec3::new(rng.f64(), rng.f64(), rng.f64());
        let boxes: Vec<_> = (0..300).map(|_| Bounds::of([point()]).grown(0.03)).collect();
        let tree = BoxTree::new(boxes.iter().copied());
        for _ in 0..50 {
            let probe = point();
            let window = Bounds::of([probe]).grown(0.1);
            let mut found = Vec::new();
            tree.overlapping(&window, |item| found.push(item));
            found.sort_unstable();
            assert_eq!(found, (0..300).filter(|&i| boxes[i as usize].overlaps(&window)).collect::<Vec<_>>());
            let least = boxes.iter().map(|bounds| bounds.distance_squared(probe)).fold(f64::MAX, f64::min);
            let nearest = tree.nearest(probe, f64::MAX, |item| boxes[item as usize].distance_squared(probe));
            assert_eq!(nearest.unwrap().1, least);
        }
    }

    #[test]
    fn an_empty_tree_finds_nothing() {
        let tree = BoxTree::new([]);
        assert_eq!(tree.search(|_| true, ControlFlow::Break), None);
        assert_eq!(tree.nearest(DVec3::ZERO, f64::INFINITY, |_| 0.0), None);
    }

    #[test]
    fn a_tree_of_equal_boxes_that_is_built_on_threads_has_each_item_once() {
        let count = 2 * PARALLEL_ITEMS + 3;
        let bounds = Bounds::of([DVec3::ONE]);
        let mut found = Vec::new();
        BoxTree::new(vec![bounds; count]).overlapping(&bounds, |item| found.push(item));
        found.sort_unstable();
        assert!(found.into_iter().eq(0..count as u32));
    }

    proptest! {
        #![proptest_config(seeded(64))]

        /// On a grid, distances are often exactly at the limit, which does not count as within it.
        #[test]
        fn the_nearest_triangle_is_that_of_a_scan(
            triangles in prop::collection::vec(prop::array::uniform3(grid_point(4)), 1..12),
            point in grid_point(7),
            limit in (0..4).prop_map(f64::from),
        ) {
            let tree = BoxTree::new(triangles.iter().copied().map(Bounds::of));
            let distance = |item: u32| triangle_distance_squared(point, triangles[item as usize]);
            let least = (0..triangles.len() as u32).map(distance).fold(f64::INFINITY, f64::min);
            let expected = (least < limit * limit).then_some(least);
            prop_assert_eq!(tree.nearest(point, limit * limit, distance).map(|(item, _)| distance(item)), expected);
            let is_any_within = tree.any_triangle_within(limit, point, |item| triangles[item as usize]);
            prop_assert_eq!(is_any_within, expected.is_some());
        }
    }
}
