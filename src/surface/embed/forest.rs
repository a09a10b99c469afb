//! A box tree that can grow.
//!
//! The items are in trees whose sizes are distinct powers of two. A new item joins the small trees into one, as a
//! binary counter carries, so each is built into a tree only a logarithmic number of times.

use crate::kernel::box_tree::{Bounds, BoxTree};
use glam::{DVec3, Vec3Swizzles};
use std::ops::ControlFlow;

/// Items are known by the order in which they came.
#[derive(Default)]
pub(super) struct Forest {
    boxes: Vec<Bounds>,
    /// Each with its first item, the oldest first.
    trees: Vec<(usize, BoxTree)>,
}

impl Forest {
    /// These first items are one tree, of any size.
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let boxes: Vec<_> = boxes.collect();
        Self { trees: vec![(0, BoxTree::new(boxes.iter().copied()))], boxes }
    }

    pub fn push(&mut self, bounds: Bounds) {
        let mut first = self.boxes.len();
        self.boxes.push(bounds);
        while let Some(&(earlier, _)) = self.trees.last()
            && first - earlier <= self.boxes.len() - first
        {
            self.trees.pop();
            first = earlier;
        }
        self.trees.push((first, BoxTree::new(self.boxes[first..].iter().copied())));
    }

    /// The items whose boxes pass `reaches`.
    pub fn find(&self, reaches: impl Fn(&Bounds) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        for (first, tree) in &self.trees {
            tree.search::<()>(&reaches, |item| {
                found.push(first + item as usize);
                ControlFlow::Continue(())
            });
        }
        found
    }

    /// The items whose boxes a segment passes within `reach` of, and maybe more. Its ends may be one point.
    pub fn along(&self, [from, to]: [DVec3; 2], reach: f64) -> Vec<usize> {
        let (own, way) = (Bounds::of([from, to]).grown(reach), to - from);
        self.find(|bounds| {
            // The box of a long slanted segment is mostly far from it. Seen along an axis, a line parts the two.
            let half = (bounds.high - bounds.low) / 2.0 + reach;
            let widths = half.yzx() * way.zxy().abs() + half.zxy() * way.yzx().abs();
            bounds.overlaps(&own) && (bounds.centre() - from).cross(way).abs().cmple(widths).all()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    #[test]
    fn a_segment_finds_the_items_along_it_whenever_they_came() {
        let cell = |index: u32| Bounds::of([dvec3((index % 10).into(), (index / 10).into(), 0.0)]).grown(0.1);
        let mut forest = Forest::new((0..13).map(cell));
        (13..100).for_each(|index| forest.push(cell(index)));
        let mut found = forest.along([DVec3::ZERO, dvec3(8.0, 8.0, 0.0)], 0.01);
        found.sort_unstable();
        assert_eq!(found, [0, 11, 22, 33, 44, 55, 66, 77, 88]);
        assert_eq!(forest.along([dvec3(3.0, 7.15, 0.0); 2], 0.1), [73]);
        assert!(forest.trees.len() <= 7);
    }
}
