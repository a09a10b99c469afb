//! Delaunay refinement of the active part of the surface (the chamfering paper's §5, after Shewchuk 1998).
//!
//! It runs coarse to fine, halving the size at each level. Wherever it stops, for the tolerance or for the budget,
//! the whole model is refined to the same size.

mod boundary;
mod interior;
mod queues;
mod seeds;
mod select;

use crate::surface::Locator;
pub(crate) use seeds::seed_interior;
pub(crate) use select::wholly_inside;

use crate::api::{Options, Result, Stage};
use crate::complex::{Complex, Place, State};
use crate::kernel::Vertex;
use crate::sizing::Sizing;
use glam::DVec3;
use queues::{Job, Queues};

pub(crate) struct Settings<'a> {
    /// The bound on a tetrahedron's circumradius over its shortest edge.
    pub ratio: f64,
    pub removes_slivers: bool,
    /// Nothing smaller than this is split.
    pub min_feature: f64,
    pub max_points: usize,
    /// Whether what was held back will be put back. Points then keep clear of it, and stay inside the solid.
    pub restores_surface: bool,
    pub sizing: Option<&'a Sizing<'a>>,
}

/// Where the budget ended refinement early.
pub(crate) struct Shortfall {
    /// The size that was reached everywhere.
    pub size: f64,
    /// A place that needs finer elements.
    pub location: DVec3,
}

struct Refiner<'a> {
    complex: &'a mut Complex,
    settings: &'a Settings<'a>,
    locator: &'a Locator<'a>,
    held_back: interior::HeldBack,
    queues: Queues,
    /// For each vertex in space, whether it is inside the solid.
    is_inside: Vec<bool>,
    /// The subsegments and subfacets that the proposed point encroaches on.
    encroached: Vec<Job>,
    /// Subfacets that stay encroached, because the tolerance forbids the split.
    given_up: Vec<Job>,
}

/// Refines the complex, which must be new. Triangles that stay encroached are marked as filtered.
pub(crate) fn refine(
    complex: &mut Complex,
    locator: &Locator,
    settings: &Settings,
    options: &Options,
) -> Result<Option<Shortfall>> {
    complex.insert_corners(|triangle| triangle.state == State::Active)?;
    let mut queues = Queues::new(complex.diagonal);
    let surface = &complex.surface;
    surface
        .edges()
        .filter(|&(ends, _)| surface.is_active_border(ends))
        .for_each(|(ends, _)| queues.push(Job::Segment(ends)));
    surface
        .triangles()
        .filter(|triangle| triangle.state == State::Active)
        .for_each(|triangle| queues.push(Job::Triangle(triangle.corners)));
    queues.push_tets(complex.delaunay.tets.iter());
    let (held_back, is_inside) = (interior::HeldBack::new(surface), vec![false; surface.points.len()]);
    let mut refiner = Refiner {
        complex,
        settings,
        locator,
        held_back,
        queues,
        is_inside,
        encroached: Vec::new(),
        given_up: Vec::new(),
    };
    let is_complete = refiner.run(options)?;
    Ok(refiner.finish(is_complete))
}

impl Refiner<'_> {
    /// False if the budget stopped it.
    fn run(&mut self, options: &Options) -> Result<bool> {
        let (mut steps, mut points_per_job) = (0_usize, 0.0);
        loop {
            let (jobs, before) = (self.queues.len(), self.complex.surface.points.len());
            // Judging by the last level, would this one fit? Half of a level would leave the model uneven.
            if before as f64 + points_per_job * jobs as f64 > self.settings.max_points as f64
                && self.settings.restores_surface
            {
                return Ok(false);
            }
            while let Some(job) = self.queues.pop() {
                match job {
                    Job::Segment(ends) => self.check_segment(ends),
                    Job::Triangle(corners) => self.check_triangle(corners),
                    Job::Tet(tet) => self.check_tet(tet),
                }
                steps += 1;
                if steps % 65536 == 0 {
                    options.checkpoint(Stage::Refine, self.complex.delaunay.tets.len())?;
                }
                if self.complex.surface.points.len() > self.settings.max_points.max(before) {
                    return Ok(false);
                }
            }
            points_per_job = (self.complex.surface.points.len() - before) as f64 / (jobs + 1000) as f64;
            if !self.queues.descend() {
                return Ok(true);
            }
        }
    }

    fn finish(mut self, is_complete: bool) -> Option<Shortfall> {
        let size = self.queues.size();
        let waiting = self.queues.drain();
        let tets = &self.complex.delaunay.tets;
        let first = waiting.iter().find_map(|job| match *job {
            Job::Segment([vertex, _]) | Job::Triangle([vertex, ..]) => Some(vertex),
            Job::Tet(tet) => tets.exists(tet).then(|| tets.corners(tet)[3]),
        });
        for job in waiting.into_iter().chain(std::mem::take(&mut self.given_up)) {
            if let Job::Triangle(corners) = job
                && let Some(index) = self.active_triangle(corners)
                && !self.is_gabriel(index)
            {
                self.complex.surface.set_state(index, State::Filtered);
            }
        }
        first
            .filter(|_| !is_complete)
            .map(|vertex| Shortfall { size, location: self.complex.surface.points.at(vertex) })
    }

    /// Inserts the proposed vertex, in the surface too if it has a `place`, and queues all that this can have spoiled.
    fn commit(&mut self, vertex: Vertex, place: Option<Place>, is_inside: bool) {
        self.is_inside.resize(vertex.index(), false);
        self.is_inside.push(is_inside);
        let Complex { surface, delaunay, .. } = &mut *self.complex;
        delaunay.commit(vertex);
        self.queues.push_tets(delaunay.created.iter().copied());
        self.encroached.drain(..).for_each(|job| self.queues.push(job));
        if let Some(place) = place {
            surface.insert(place, vertex);
            self.queue_touched();
        }
    }

    fn queue_touched(&mut self) {
        let surface = &mut self.complex.surface;
        let mut changed = surface.changed_triangles().to_vec();
        surface.forget_changes();
        changed.sort_unstable();
        changed.dedup();
        for triangle in changed.into_iter().map(|index| surface.triangle(index)) {
            if triangle.state == State::Active {
                self.queues.push(Job::Triangle(triangle.corners));
            }
        }
    }
}
