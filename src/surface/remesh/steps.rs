//! The steps of the [schedule](super::schedule), each on one thread: which edits it tries, and in what order.

use super::cost::penalty;
use super::indexed::Indexed;
use super::leeway::Leeway;
use super::operations::{Creases, collapse, flip, lift, merge, slide, split};
use super::refinement::{edge_to_split, length_if_poor};
use super::remesher::Remesher;
use super::sheets::Sheets;
use crate::api::{Options, Result, Stage};
use crate::kernel::geometry::{parameter_on_line, segment_distance_squared};
use crate::kernel::{Triangle, Vertex, edges_of};
use glam::DVec3;
use smallvec::SmallVec;
use std::collections::BinaryHeap;

/// The longest edge that each sweep of coarsening collapses, in tolerances. Longer ones are left to relaxation.
const REACHES: [f64; 7] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
const RELAXATIONS_PER_STEP: usize = 2;
/// The aspect above which creases give way. It is that of a triangle with an angle of 18°.
const BLUNTED_ASPECT: f64 = 1.9;
/// No shorter edge than so many tolerances is split. What is finer can be blunted.
const SHORTEST_SPLIT: f64 = 1.5;
/// A slide that gains less does not give its neighbours another turn, or nothing would come to rest.
const NOTABLE_GAIN: f64 = 1.0;
/// How many turns come between two reports of progress.
const PROGRESS_INTERVAL: usize = 1024;

/// Where refinement stops.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub min_feature: f64,
    pub most_triangles: usize,
}

/// The steps that take long enough to be shared among threads.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Coarsen,
    Refine { most_penalty: f64 },
    Relax,
}

/// Takes steps on the surface, or on a [half](super::halves) of it.
pub(super) struct Worker<'a> {
    pub remesher: Remesher<'a>,
    pub limits: Limits,
    pub options: &'a Options,
    /// How many triangles the rest of the surface had when this half was cut off.
    pub triangles_elsewhere: usize,
    /// For each vertex that a half began with, whether it has a triangle that is not inside the cell. It gets no turn.
    pub is_on_rim: Vec<bool>,
    /// The corners of the triangles that refinement has left, because it would have had to split an edge at the rim.
    pub unrefined: Vec<Vertex>,
    /// How many vertices and triangles have been worked on: a measure of time that is the same on every run.
    pub turns: usize,
    /// Whether refinement has reached [`Limits::most_triangles`].
    pub is_budget_spent: bool,
}

impl<'a> Worker<'a> {
    pub fn new(remesher: Remesher<'a>, limits: Limits, options: &'a Options) -> Self {
        let (is_on_rim, unrefined) = Default::default();
        Self {
            remesher,
            limits,
            options,
            triangles_elsewhere: 0,
            is_on_rim,
            unrefined,
            turns: 0,
            is_budget_spent: false,
        }
    }

    pub fn sheets(&self) -> &Sheets {
        &self.remesher.sheets
    }

    pub fn is_on_rim(&self, vertex: Vertex) -> bool {
        self.is_on_rim.get(vertex.index()) == Some(&true)
    }

    /// Takes a step that starts at some vertices only, and spreads as far as its edits do.
    pub fn take(&mut self, step: Step, is_start: impl Fn(Vertex) -> bool) -> Result<()> {
        let is_pending = &mut self.remesher.is_pending;
        let set_aside: Vec<_> = Vertex::range(is_pending.len()).filter(|&v| is_pending[v] && !is_start(v)).collect();
        set_aside.iter().for_each(|&vertex| is_pending[vertex] = false);
        match step {
            Step::Coarsen => self.coarsen()?,
            Step::Refine { most_penalty } => _ = self.refine(most_penalty, usize::MAX, is_start)?,
            Step::Relax => (0..RELAXATIONS_PER_STEP).try_for_each(|_| self.relax())?,
        }
        set_aside.into_iter().for_each(|vertex| self.remesher.is_pending[vertex] = true);
        Ok(())
    }

    /// Splits the edges next to places that the bound has found too far. `output` is the surface as it is now.
    pub fn mend(&mut self, output: &Indexed, places: &[DVec3]) -> Result<()> {
        let corners: Vec<_> = self.sheets().triangles().map(|triangle| self.sheets().faces[triangle].corners).collect();
        let was_thorough = self.remesher.is_thorough;
        self.remesher.is_pending.fill(false);
        // The tolerance is a promise, and comes first.
        let leeway = self.remesher.leeway.take();
        for &place in places {
            self.take_turn()?;
            // One split may not be enough for the bound, but nothing else may make a new fault.
            self.remesher.is_thorough = was_thorough;
            if let Some(foot) = output.nearest(place, 0.0..f64::INFINITY, |_| true)
                && split_next_to(&mut self.remesher, corners[foot.triangle], place)
            {
                self.remesher.is_thorough = true;
                flip_around(&mut self.remesher);
            }
        }
        (self.remesher.is_thorough, self.remesher.leeway) = (true, leeway);
        self.relax()?;
        self.remesher.is_thorough = was_thorough;
        Ok(())
    }

    pub fn report_progress(&self) -> Result<()> {
        self.options.checkpoint(Stage::Remesh, self.triangles_elsewhere + self.sheets().count)
    }

    fn take_turn(&mut self) -> Result<()> {
        self.turns += 1;
        match self.turns % PROGRESS_INTERVAL {
            0 => self.report_progress(),
            _ => Ok(()),
        }
    }

    /// Works on the vertices that are due a turn. They are not due another until something changes at them.
    fn sweep(&mut self, work: impl Fn(&mut Remesher, Vertex)) -> Result<()> {
        for vertex in Vertex::range(self.sheets().nodes.len()) {
            if !self.is_on_rim(vertex)
                && std::mem::take(&mut self.remesher.is_pending[vertex])
                && !self.sheets().nodes[vertex].star.is_empty()
            {
                self.take_turn()?;
                work(&mut self.remesher, vertex);
            }
        }
        Ok(())
    }

    /// Short edges go first, which keeps the triangles even, and the witnesses of each few.
    fn coarsen(&mut self) -> Result<()> {
        for reach in REACHES.map(|reach| reach * self.remesher.tolerance) {
            self.sweep(|remesher, vertex| {
                if collapse(remesher, vertex, reach, Creases::Kept) {
                    flip_around(remesher);
                } else {
                    let sheets = &remesher.sheets;
                    let is_out_of_reach =
                        |[other, _]: [Vertex; 2]| sheets.at(other).distance(sheets.at(vertex)) >= reach;
                    remesher.is_pending[vertex] = sheets.link(vertex).any(is_out_of_reach);
                }
            })?;
        }
        self.sweep(flip_at)
    }

    fn relax(&mut self) -> Result<()> {
        self.sweep(|remesher, vertex| {
            if collapse(remesher, vertex, f64::INFINITY, Creases::Kept) || merge(remesher, vertex) {
                flip_around(remesher);
                return;
            }
            flip_at(remesher, vertex);
            if slide(remesher, vertex, Creases::Kept).is_some_and(|gain| gain > NOTABLE_GAIN) {
                remesher.wake_neighbours();
            }
        })
    }

    /// The longest go first, so that a budget that runs out leaves an even surface. Returns whether it has come to
    /// its end, and not just to a pause at `pause_at` triangles.
    pub fn refine(&mut self, most_penalty: f64, pause_at: usize, is_start: impl Fn(Vertex) -> bool) -> Result<bool> {
        let min_feature = self.limits.min_feature;
        let is_long_enough = |remesher: &Remesher, triangle, length: f64| {
            let is_at_small_hole = |leeway: &Leeway| leeway.is_near_small_hole(remesher.sheets.shape(triangle));
            length >= min_feature
                && (length >= SHORTEST_SPLIT * remesher.tolerance || remesher.leeway.is_some_and(is_at_small_hole))
        };
        // Lengths are positive, so their bits sort as they do.
        let entry = |remesher: &Remesher, triangle| {
            let length = length_if_poor(remesher, triangle, most_penalty)?;
            is_long_enough(remesher, triangle, length).then_some((length.to_bits(), triangle))
        };
        let has_start = |&triangle: &Triangle| self.sheets().faces[triangle].corners.into_iter().any(&is_start);
        let mut waiting: BinaryHeap<_> = self
            .sheets()
            .triangles()
            .filter(has_start)
            .filter_map(|triangle| entry(&self.remesher, triangle))
            .collect();
        while let Some(listed @ (_, triangle)) = waiting.pop() {
            if self.sheets().count >= self.limits.most_triangles {
                self.is_budget_spent = true;
                break;
            }
            if self.sheets().count >= pause_at {
                return Ok(false);
            }
            self.take_turn()?;
            if entry(&self.remesher, triangle) != Some(listed) {
                continue;
            }
            let ends = edge_to_split(self.sheets(), triangle);
            if ends.into_iter().any(|end| self.is_on_rim(end)) {
                self.unrefined.extend(self.remesher.sheets.faces[triangle].corners);
            } else if split(&mut self.remesher, ends, 0.5) {
                let remesher = &mut self.remesher;
                // The split may have been elsewhere, and have left the triangle as it was.
                let changed = flip_around(remesher).into_iter().chain([triangle]);
                waiting.extend(changed.filter_map(|triangle| entry(remesher, triangle)));
            }
        }
        Ok(true)
    }

    pub fn thicken_blades(&mut self) -> Result<()> {
        for vertex in Vertex::range(self.sheets().nodes.len()) {
            self.take_turn()?;
            if !self.sheets().nodes[vertex].star.is_empty() && lift(&mut self.remesher, vertex) {
                self.remesher.wake_neighbours();
            }
        }
        Ok(())
    }

    pub fn blunt(&mut self) -> Result<()> {
        for triangle in Triangle::range(self.sheets().faces.len()) {
            let face = &self.sheets().faces[triangle];
            if face.exists() && face.penalty > penalty(BLUNTED_ASPECT) {
                let corners = face.corners;
                self.take_turn()?;
                self.remesher.minds_walls = false;
                blunt_triangle(&mut self.remesher, corners);
                self.remesher.minds_walls = true;
            }
        }
        Ok(())
    }
}

fn blunt_triangle(remesher: &mut Remesher, corners: [Vertex; 3]) {
    if edges_of(corners).into_iter().any(|ends| flip(remesher, ends, Creases::Blunted))
        || corners.into_iter().any(|corner| collapse(remesher, corner, f64::INFINITY, Creases::Blunted))
    {
        flip_around(remesher);
        return;
    }
    for corner in corners {
        if slide(remesher, corner, Creases::Blunted).is_some() {
            flip_around(remesher);
        }
    }
}

/// Splits the edge between two of `corners` that is nearest to `place`, if it is still there.
fn split_next_to(remesher: &mut Remesher, corners: [Vertex; 3], place: DVec3) -> bool {
    /// A point nearer to an end than this share of the edge would make a needle.
    const LEAST_PIECE: f64 = 0.3;
    let sheets = &remesher.sheets;
    let distance = |&[a, b]: &[Vertex; 2]| segment_distance_squared(place, sheets.at(a), sheets.at(b)).to_bits();
    let nearest = edges_of(corners).into_iter().min_by_key(distance);
    let Some(edge @ [a, b]) = nearest.filter(|&edge| sheets.triangles_on(edge).next().is_some()) else { return false };
    let along = parameter_on_line(place, sheets.at(a), sheets.at(b));
    split(remesher, edge, along.clamp(LEAST_PIECE, 1.0 - LEAST_PIECE))
}

/// Tries to flip the edges of what the last edit made, and of what the flips make. Returns all those triangles.
fn flip_around(remesher: &mut Remesher) -> SmallVec<[Triangle; 32]> {
    remesher.wake_neighbours();
    let mut changed = SmallVec::<[Triangle; 32]>::from_slice(&remesher.made);
    let mut next = 0;
    while let Some(&triangle) = changed.get(next) {
        next += 1;
        // In a fan, the third edge is the next triangle's second.
        let [apex, a, b] = remesher.sheets.faces[triangle].corners;
        if flip(remesher, [a, b], Creases::Kept) || flip(remesher, [apex, a], Creases::Kept) {
            remesher.wake_neighbours();
            changed.extend_from_slice(&remesher.made);
        }
    }
    changed
}

fn flip_at(remesher: &mut Remesher, vertex: Vertex) {
    let neighbours: SmallVec<[Vertex; 16]> = remesher.sheets.link(vertex).map(|[other, _]| other).collect();
    for other in neighbours.into_iter().filter(|&other| vertex < other) {
        if flip(remesher, [vertex, other], Creases::Kept) {
            flip_around(remesher);
        }
    }
}
