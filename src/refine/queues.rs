//! What refinement still has to look at: subsegments, then subfacets, then tetrahedra, one size level at a time.

use crate::kernel::Vertex;
use crate::tets::Tet;

/// A job may be stale by the time that it is popped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Segment([Vertex; 2]),
    Triangle([Vertex; 3]),
    Tet(Tet),
}

#[derive(Default)]
struct Level {
    segments: Vec<[Vertex; 2]>,
    triangles: Vec<[Vertex; 3]>,
    tets: Vec<Tet>,
}

impl Level {
    fn push(&mut self, job: Job) {
        match job {
            Job::Segment(ends) => self.segments.push(ends),
            Job::Triangle(corners) => self.triangles.push(corners),
            Job::Tet(tet) => self.tets.push(tet),
        }
    }
}

pub(super) struct Queues {
    current: Level,
    /// The next level first.
    finer: std::collections::VecDeque<Level>,
    /// The least radius that the current level splits.
    radius: f64,
}

impl Queues {
    pub fn new(diagonal: f64) -> Self {
        // Not a round share, or symmetric models would sit on the border between levels.
        Self { current: Level::default(), finer: Default::default(), radius: 0.237 * diagonal }
    }

    /// The diameter down to which everything has been refined.
    pub fn size(&self) -> f64 {
        4.0 * self.radius
    }

    pub fn len(&self) -> usize {
        self.current.segments.len() + self.current.triangles.len() + self.current.tets.len()
    }

    #[inline]
    pub fn push(&mut self, job: Job) {
        self.current.push(job);
    }

    pub fn push_tets(&mut self, tets: impl Iterator<Item = Tet>) {
        self.current.tets.extend(tets);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Job> {
        let Level { segments, triangles, tets } = &mut self.current;
        segments
            .pop()
            .map(Job::Segment)
            .or_else(|| triangles.pop().map(Job::Triangle))
            .or_else(|| tets.pop().map(Job::Tet))
    }

    /// Keeps a job for a later level if its radius is too small for this one.
    #[inline]
    pub fn postpones(&mut self, job: Job, radius: f64) -> bool {
        let is_later = radius < self.radius;
        if is_later {
            let depth = ((self.radius / radius) as u64).max(1).ilog2() as usize;
            self.finer.resize_with(self.finer.len().max(depth + 1), Level::default);
            self.finer[depth].push(job);
        }
        is_later
    }

    /// Goes on to the next level. False if there is none.
    pub fn descend(&mut self) -> bool {
        self.radius /= 2.0;
        self.finer.pop_front().map(|level| self.current = level).is_some()
    }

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
