//! A box tree for the two questions "what may touch this box?" and "what is nearest?", whose boxes can grow.
//!
//! It halves its items as [`BoxTree`](super::box_tree::BoxTree) does, but a node stands for two levels of that. It has
//! the boxes of its four children side by side in f32, so a few vector instructions test them all. They are rounded
//! outward, so an item that touches is always found, and one that nearly does may be. Comparisons of f32 numbers come
//! out alike on every processor.

use super::box_tree::{Bounds, Item, halve};
use glam::{DVec3, Vec3, Vec4};
use std::cmp::Reverse;
use std::ops::ControlFlow;

const WIDTH: usize = 4;
/// A search keeps three nodes waiting for each level, of which there are at most 16.
const STACK_SIZE: usize = 64;
/// Marks a child that is an item, and no node.
const IS_ITEM: u32 = 1 << 31;
/// Takes from a squared distance more than its roundings can have added.
const UNDER_ROUNDING: f32 = 1.0 - 8.0 * f32::EPSILON;

#[derive(Clone, Copy)]
struct Node {
    /// For each axis, the four children. An unused lane has an empty box.
    low: [Vec4; 3],
    high: [Vec4; 3],
    children: [u32; WIDTH],
    parent: Option<Lane>,
}

/// Where the box of a child is kept.
#[derive(Clone, Copy, Default)]
struct Lane {
    node: u32,
    lane: u8,
}

/// Items are known by their index in the list that the tree was built from.
pub(crate) struct WideTree {
    /// The root is first.
    nodes: Vec<Node>,
    leaves: Vec<Lane>,
    /// Boxes are measured from here, or f32 could not tell them apart in a model far from the origin.
    centre: DVec3,
}

impl WideTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut items: Vec<Item> = boxes.into_iter().zip(0..).collect();
        let centre = items.iter().map(|&(bounds, _)| bounds).reduce(|a, b| a.union(&b)).map(|all| all.centre());
        let leaves = vec![Lane::default(); items.len()];
        let mut tree = Self { nodes: Vec::new(), leaves, centre: centre.unwrap_or_default() };
        tree.add_node(&mut items, None);
        tree
    }

    /// Returns the box around the items.
    fn add_node(&mut self, items: &mut [Item], parent: Option<Lane>) -> Bounds {
        let node = self.nodes.len();
        self.nodes.push(Node { low: [Vec4::INFINITY; 3], high: [Vec4::NEG_INFINITY; 3], children: [0; WIDTH], parent });
        let mut all = Bounds::EMPTY;
        for (lane, quarter) in halve(items).into_iter().flat_map(halve).enumerate() {
            let place = Lane { node: node as u32, lane: lane as u8 };
            let (child, bounds) = match *quarter {
                [] => continue,
                [(bounds, item)] => {
                    self.leaves[item as usize] = place;
                    (item | IS_ITEM, bounds)
                }
                _ => (self.nodes.len() as u32, self.add_node(quarter, Some(place))),
            };
            self.nodes[node].children[lane] = child;
            self.widen(place, self.rounded_outward(&bounds));
            all = all.union(&bounds);
        }
        all
    }

    #[inline]
    fn rounded_outward(&self, bounds: &Bounds) -> [Vec3; 2] {
        let [low, high] = [bounds.low, bounds.high].map(|corner| (corner - self.centre).as_vec3());
        [low.map(f32::next_down), high.map(f32::next_up)]
    }

    /// Returns whether the box had to grow.
    #[inline]
    fn widen(&mut self, Lane { node, lane }: Lane, [low, high]: [Vec3; 2]) -> bool {
        let (node, lane) = (&mut self.nodes[node as usize], usize::from(lane));
        let mut has_grown = false;
        for axis in 0..3 {
            let (own_low, own_high) = (&mut node.low[axis][lane], &mut node.high[axis][lane]);
            has_grown |= (low[axis] < *own_low) | (high[axis] > *own_high);
            (*own_low, *own_high) = (own_low.min(low[axis]), own_high.max(high[axis]));
        }
        has_grown
    }

    /// Widens the box of an item, and all above it, to hold `bounds` too.
    pub fn grow(&mut self, item: u32, bounds: &Bounds) {
        let corners = self.rounded_outward(bounds);
        let mut place = self.leaves[item as usize];
        while self.widen(place, corners)
            && let Some(parent) = self.nodes[place.node as usize].parent
        {
            place = parent;
        }
    }

    /// Calls `visit` on each item whose box may touch `bounds`, until it breaks.
    #[inline]
    pub fn search<T>(&self, bounds: &Bounds, mut visit: impl FnMut(u32) -> ControlFlow<T>) -> Option<T> {
        let [low, high] = self.rounded_outward(bounds).map(|corner| corner.to_array().map(Vec4::splat));
        let mut stack = [0; STACK_SIZE];
        let mut depth = 1;
        while depth > 0 {
            depth -= 1;
            let child = stack[depth];
            if child & IS_ITEM != 0 {
                match visit(child & !IS_ITEM) {
                    ControlFlow::Break(found) => return Some(found),
                    ControlFlow::Continue(()) => continue,
                }
            }
            let node = &self.nodes[child as usize];
            let along = |axis: usize| node.low[axis].cmple(high[axis]) & low[axis].cmple(node.high[axis]);
            let touching = (along(0) & along(1) & along(2)).bitmask();
            // No processor could guess which children touch. So each is written, and only those move the end on.
            for lane in (0..WIDTH).rev() {
                stack[depth] = node.children[lane];
                depth += (touching >> lane & 1) as usize;
            }
        }
        None
    }

    /// The item with the least `distance_squared` to `point`, if that is under `limit_squared`. No item may be nearer
    /// than its box.
    #[inline]
    pub fn nearest(
        &self,
        point: DVec3,
        mut limit_squared: f64,
        mut distance_squared: impl FnMut(u32) -> f64,
    ) -> Option<u32> {
        let [low, high] = self.rounded_outward(&Bounds::of([point])).map(|corner| corner.to_array().map(Vec4::splat));
        let mut best = None;
        // Children, each with no more than the squared distance to its box.
        let mut stack = [(0, 0.0_f32); STACK_SIZE];
        let mut depth = 1;
        while depth > 0 {
            depth -= 1;
            let (child, gap) = stack[depth];
            if f64::from(gap) >= limit_squared {
                continue;
            }
            if child & IS_ITEM != 0 {
                let distance = distance_squared(child & !IS_ITEM);
                if distance < limit_squared {
                    (best, limit_squared) = (Some(child & !IS_ITEM), distance);
                }
                continue;
            }
            let node = &self.nodes[child as usize];
            let along = |axis: usize| (node.low[axis] - high[axis]).max(low[axis] - node.high[axis]).max(Vec4::ZERO);
            let [x, y, z] = [along(0), along(1), along(2)];
            let gaps = ((x * x + y * y + z * z) * UNDER_ROUNDING).to_array();
            let first = depth;
            for (child, gap) in node.children.into_iter().zip(gaps) {
                stack[depth] = (child, gap);
                depth += usize::from(f64::from(gap) < limit_squared);
            }
            // The nearest goes on top. What is found there may lower the limit enough to rule out the others.
            stack[first..depth].sort_unstable_by_key(|&(child, gap)| Reverse((gap.to_bits(), child)));
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    #[test]
    fn searches_find_the_nearest_and_all_that_touch_and_nothing_far_off_also_after_growth() {
        let mut rng = Rng::with_seed(1);
        let far = DVec3::splat(1e9);
        let mut any_box = || {
            let low = far + DVec3::from([(); 3].map(|()| f64::from(rng.u8(..20)) / 3.0));
            Bounds { low, high: low + f64::from(rng.u8(..4)) / 3.0 }
        };
        for count in [0, 1, 2, 5, 300] {
            let mut boxes: Vec<_> = (0..count).map(|_| any_box()).collect();
            let mut tree = WideTree::new(boxes.iter().copied());
            for item in (0..count).step_by(7) {
                let more = any_box();
                tree.grow(item as u32, &more);
                boxes[item] = boxes[item].union(&more);
            }
            for query in (0..50).map(|_| any_box()) {
                let distance = |item: u32| boxes[item as usize].distance_squared(query.low);
                let least = (0..count as u32).map(distance).filter(|&squared| squared < 4.0).reduce(f64::min);
                assert_eq!(tree.nearest(query.low, 4.0, distance).map(distance), least);
                let mut is_found = vec![false; count];
                tree.search::<()>(&query, |item| {
                    assert!(!std::mem::replace(&mut is_found[item as usize], true));
                    ControlFlow::Continue(())
                });
                for (bounds, is_found) in boxes.iter().zip(is_found) {
                    assert!(if is_found { bounds.grown(1e-5).overlaps(&query) } else { !bounds.overlaps(&query) });
                }
            }
        }
    }
}
