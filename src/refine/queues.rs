//! What refinement still has to look at: subsegments, subfacets, tetrahedra and then slivers, one size level at a time.
//!
//! A level splits what has at least its radius, and each level has half the radius of the one before. A job's radius is
//! not known until it is looked at, so every job starts at the current level, and is postponed if it is too small.
//!
//! Within a level and a kind, the newest job comes first. It is near the last insertion, whose data are in the cache.

use crate::kernel::Vertex;
use crate::tets::Tet;
use std::collections::VecDeque;

/// The radius of the first level as a share of the model's diagonal: about a quarter. It is not round, or the elements
/// of a symmetric model would be on the border between two levels, where rounding decides.
const FIRST_RADIUS: f64 = 0.237;

/// Something that may need a split. It can be gone by the time that it is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Job {
    Subsegment([Vertex; 2]),
    Subfacet([Vertex; 3]),
    Tet(Tet),
    Sliver(Tet),
}

impl Job {
    pub fn is_subsegment(&self) -> bool {
        matches!(self, Self::Subsegment(_))
    }
}

#[derive(Default)]
struct Level {
    subsegments: Vec<[Vertex; 2]>,
    subfacets: Vec<[Vertex; 3]>,
    tets: Vec<Tet>,
    slivers: Vec<Tet>,
}

impl Level {
    fn push(&mut self, job: Job) {
        match job {
            Job::Subsegment(ends) => self.subsegments.push(ends),
            Job::Subfacet(corners) => self.subfacets.push(corners),
            Job::Tet(tet) => self.tets.push(tet),
            Job::Sliver(tet) => self.slivers.push(tet),
        }
    }
}

pub(super) struct Queues {
    current: Level,
    /// The next level first.
    finer: VecDeque<Level>,
    /// The least radius that the current level splits.
    radius: f64,
}

impl Queues {
    pub fn new(diagonal: f64) -> Self {
        Self { current: Level::default(), finer: VecDeque::new(), radius: FIRST_RADIUS * diagonal }
    }

    /// The diameter down to which everything has been refined: that of the level before this one.
    pub fn finished_size(&self) -> f64 {
        4.0 * self.radius
    }

    /// How many jobs the current level has.
    pub fn len(&self) -> usize {
        let Level { subsegments, subfacets, tets, slivers } = &self.current;
        subsegments.len() + subfacets.len() + tets.len() + slivers.len()
    }

    #[inline]
    pub fn push(&mut self, job: Job) {
        self.current.push(job);
    }

    pub fn push_tets(&mut self, tets: impl Iterator<Item = Tet>) {
        self.current.tets.extend(tets);
    }

    /// The next job of the current level.
    #[inline]
    pub fn pop(&mut self) -> Option<Job> {
        if let Some(ends) = self.current.subsegments.pop() {
            Some(Job::Subsegment(ends))
        } else if let Some(corners) = self.current.subfacets.pop() {
            Some(Job::Subfacet(corners))
        } else if let Some(tet) = self.current.tets.pop() {
            Some(Job::Tet(tet))
        } else {
            self.current.slivers.pop().map(Job::Sliver)
        }
    }

    /// Whether something of this radius has to wait for a later level.
    #[inline]
    pub fn is_for_later(&self, radius: f64) -> bool {
        radius < self.radius
    }

    /// Keeps a job for the first level that splits its radius.
    #[inline]
    pub fn postpone(&mut self, job: Job, radius: f64) {
        debug_assert!(self.is_for_later(radius));
        let levels_skipped = ((self.radius / radius) as u64).max(1).ilog2() as usize;
        if self.finer.len() <= levels_skipped {
            self.finer.resize_with(levels_skipped + 1, Level::default);
        }
        self.finer[levels_skipped].push(job);
    }

    /// Goes on from an empty level to the next. False if there is none.
    pub fn descend(&mut self) -> bool {
        debug_assert_eq!(self.len(), 0);
        let Some(next) = self.finer.pop_front() else { return false };
        self.radius /= 2.0;
        self.current = next;
        true
    }

    /// Takes out the jobs of all levels, in the order in which they would have been done.
    pub fn drain(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        loop {
            jobs.extend(std::iter::from_fn(|| self.pop()));
            if !self.descend() {
                return jobs;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn subsegments_go_before_subfacets_before_tetrahedra_before_finer_levels() {
        let subsegment = Job::Subsegment([0, 1].map(Vertex));
        let subfacet = Job::Subfacet([0, 1, 2].map(Vertex));
        let finer = Job::Subsegment([2, 3].map(Vertex));
        let mut queues = Queues::new(1.0);
        queues.postpone(finer, 0.01);
        queues.push(subsegment);
        queues.push(subfacet);
        queues.push_tets(Tet::range(2));
        assert_eq!(queues.len(), 4);
        assert_eq!(queues.drain(), [subsegment, subfacet, Job::Tet(Tet(1)), Job::Tet(Tet(0)), finer]);
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn a_postponed_job_comes_back_at_the_first_level_that_splits_it(denominator in 5..5000) {
            let radius = 1.0 / f64::from(denominator);
            let mut queues = Queues::new(1.0);
            queues.postpone(Job::Tet(Tet(0)), radius);
            while queues.is_for_later(radius) {
                prop_assert_eq!(queues.pop(), None);
                prop_assert!(queues.descend());
            }
            prop_assert_eq!(queues.pop(), Some(Job::Tet(Tet(0))));
            prop_assert!((2.0 * radius..=4.0 * radius).contains(&queues.finished_size()));
            prop_assert!(!queues.descend());
        }
    }
}
