//! A bounding-box hierarchy over anything that has a box.

use glam::DVec3;
use std::ops::ControlFlow;

/// A closed, axis-aligned box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: DVec3,
    pub high: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self { low: point, high: point }))
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn centre(&self) -> DVec3 {
        self.low * 0.5 + self.high * 0.5
    }

    pub fn diagonal(&self) -> f64 {
        let size = self.high - self.low;
        size.x.hypot(size.y).hypot(size.z)
    }

    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.low.cmple(other.high) & other.low.cmple(self.high)).all()
    }

    #[inline]
    pub fn distance_squared(&self, point: DVec3) -> f64 {
        (self.low - point).max(point - self.high).max(DVec3::ZERO).length_squared()
    }
}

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
        let mut items: Vec<(Bounds, u32)> = boxes.into_iter().zip(0..).collect();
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
        let mut stack = [0; 40];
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
        let is_near =
            |item: u32| crate::kernel::geometry::triangle_distance_squared(point, triangle(item)) < distance * distance;
        let visit = |item| if is_near(item) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.search(|bounds| bounds.distance_squared(point) < distance * distance, visit).is_some()
    }

    /// The item with the least `distance_squared` to `point`, and that value, if it is under `limit_squared`.
    pub fn nearest(
        &self,
        point: DVec3,
        mut limit_squared: f64,
        mut distance_squared: impl FnMut(u32) -> f64,
    ) -> Option<(u32, f64)> {
        let mut best = None;
        let mut stack = [(0, 0.0); 40];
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
                    (best, limit_squared) = (Some((node.link, distance)), distance);
                }
            } else {
                let reach = |child: u32| (child, self.nodes[child as usize].bounds.distance_squared(point));
                let (a, b) = (reach(index + 1), reach(node.link));
                (stack[depth], stack[depth + 1]) = if a.1 < b.1 { (b, a) } else { (a, b) };
                depth += 2;
            }
        }
        best
    }
}

/// Fills `nodes`, which start at index `first` of the whole tree, by halving `items` along their longest side.
fn build(nodes: &mut [Node], first: u32, items: &mut [(Bounds, u32)]) {
    if let [(bounds, item)] = *items {
        nodes[0] = Node { bounds, link: item, is_leaf: true };
        return;
    }
    let spread = Bounds::of(items.iter().map(|(bounds, _)| bounds.centre()));
    let axis = (spread.high - spread.low).max_position();
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |a, b| a.0.centre()[axis].total_cmp(&b.0.centre()[axis]));
    let (left_items, right_items) = items.split_at_mut(half);
    let (left, right) = nodes[1..].split_at_mut(2 * half - 1);
    let link = first + 2 * half as u32;
    if half > 2048 {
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
}
