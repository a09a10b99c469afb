//! Makes the enriched CDT valid in f64, meets the size bounds, and improves the elements.
//!
//! From here on only rounded coordinates exist. An edit is made only if every tetrahedron that it creates is
//! positive in them, by an exact test. Input vertices stay, and boundary points stay on their facet or segment.

mod blocks;
mod cavity;
mod collapse;
mod cost;
mod editor;
mod flips;
mod insert;
mod lanes;
mod pulse;
mod refine;
mod smooth;
mod star;
mod sweep;
mod untangle;

use crate::api::{Error, Options, PROVED_ANGLE, Result};
use crate::complex::{Facet, VolumeMesh};
use crate::kernel::Vertex;
use crate::sizing::Sizing;
use blocks::{Cuts, Work};
use cost::Metric;
use editor::{Context, Editor};
use glam::DVec3;
use pulse::Pulse;
use rustc_hash::FxHashSet;

/// Refinement goes below its first floor only while this share of the elements are needles just under it…
const WAITING_SHARE: f64 = 0.03;
/// …and the mesh would stay under this many tetrahedra.
const MOST_FOR_FINE_FEATURES: usize = 300_000;
/// About how many times as large refinement makes a small mesh…
const GROWTH: usize = 8;
/// …and the size up to which the blocks allow for that. They are cut while coarse, so their borders leave much undone.
const MEDIUM_MESH: usize = 100_000;
/// The largest mesh that is annealed.
const SMALL_MESH: usize = 600;

pub(crate) struct Settings<'a> {
    pub input: &'a [DVec3],
    pub pinched_edges: &'a FxHashSet<[Vertex; 2]>,
    pub facets: &'a [Facet],
    pub sizing: &'a Sizing<'a>,
    /// The least spacing of the points that refinement adds for shape: at first, and at the very least.
    pub floors: [f64; 2],
    pub max_tets: usize,
    /// The part of `max_tets` that refinement for shape may fill.
    pub max_tets_for_shape: usize,
    /// Without this, only validity and the size bounds are seen to.
    pub improves_quality: bool,
}

struct Improver<'a> {
    work: Work,
    /// Its metric knows no size bounds.
    context: Context<'a>,
    sizing: Option<&'a Sizing<'a>>,
    settings: &'a Settings<'a>,
    options: &'a Options,
    round: usize,
}

/// Also returns a place where the budget stopped refinement, if it did.
pub(crate) fn improve(mesh: VolumeMesh, settings: &Settings, options: &Options) -> Result<(VolumeMesh, Option<DVec3>)> {
    let context = Context {
        metric: Metric::new(options.min_angle.unwrap_or(PROVED_ANGLE), options.min_dihedral),
        facets: settings.facets,
        input: settings.input,
        pinched_ends: &settings.pinched_edges.iter().flatten().copied().collect(),
        pinched: settings.pinched_edges,
        pulse: &Pulse::new(options),
    };
    let (work, sizing) = (
        Work { is_pending: vec![true; mesh.positions.len()], mesh },
        Some(settings.sizing).filter(|sizing| sizing.is_bounded()),
    );
    let mut improver = Improver { work, context, sizing, settings, options, round: 0 };
    // What cannot be mended yet may be once its neighbourhood is better.
    let _ = improver.on_whole(context.metric, |editor| editor.untangle())?;
    improver.approach_sizes()?;
    let shortfall = if settings.improves_quality { improver.refine_shapes()? } else { None };
    improver.finish_sizes()?;
    let metric = Metric { sizing, ..context.metric };
    if settings.improves_quality {
        improver.optimise(metric)?;
    }
    improver.on_whole(metric, |editor| editor.untangle())??;
    #[cfg(test)]
    improver.work.mesh.validate().map_err(Error::internal)?;
    Ok((improver.work.mesh, shortfall))
}

impl Improver<'_> {
    fn count(&self) -> usize {
        self.work.mesh.tets.len()
    }

    fn on_whole<T>(&mut self, metric: Metric, edit: impl FnOnce(&mut Editor) -> T) -> Result<T> {
        self.work.is_pending.fill(true);
        let result = self.work.edit_whole(&Context { metric, ..self.context }, self.settings.max_tets, edit);
        self.context.pulse.check_at(self.count()).map(|()| result)
    }

    /// Edits the pending parts of each block, of a mesh that will have about `expected_tets` then.
    fn on_blocks<T: Send>(
        &mut self,
        metric: Metric,
        expected_tets: usize,
        max_tets: usize,
        edit: impl Fn(&mut Editor) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.round += 1;
        let cuts = Cuts { round: self.round, expected_tets };
        let results = self.work.edit_blocks(&Context { metric, ..self.context }, max_tets, cuts, edit);
        self.context.pulse.check_at(self.count()).map(|()| results)
    }

    /// Refines in steps of half the size, so that each step leaves enough blocks for the next to share out.
    fn approach_sizes(&mut self) -> Result<()> {
        let Some(sizing) = self.sizing else { return Ok(()) };
        let excess = self.work.mesh.tets.iter().map(|tet| sizing.excess(self.work.mesh.shape(tet))).fold(1.0, f64::max);
        for halvings in (0..=(excess.sqrt().min(1e12) as u64).max(1).ilog2()).rev() {
            self.work.is_pending.fill(true);
            self.on_blocks(self.context.metric, self.count(), self.settings.max_tets, |editor| {
                editor.refine_sizes(sizing, 2_f64.powi(halvings as i32))
            })?;
        }
        Ok(())
    }

    /// Splits what the blocks' borders kept from being split.
    fn finish_sizes(&mut self) -> Result<()> {
        let Some(sizing) = self.sizing else { return Ok(()) };
        self.on_whole(self.context.metric, |editor| editor.refine_sizes(sizing, 1.0))?;
        let Some(location) = self.work.mesh.find_oversize(sizing) else { return Ok(()) };
        let max_tets = self.settings.max_tets;
        let message = match self.count() + editor::ROOM_FOR_A_POINT >= max_tets {
            true => format!("the size bounds need more than the {max_tets} tetrahedra that --max-tets allows"),
            false => "the size bounds cannot be met within the precision of f64".to_owned(),
        };
        Err(Error::limit(message).at(location))
    }

    /// Refines down to the first floor, and further only while features just under it spoil much of the mesh.
    /// If the budget runs out, it starts again from a higher floor, so that the whole model gets an even share.
    fn refine_shapes(&mut self) -> Result<Option<DVec3>> {
        let max_tets = self.settings.max_tets.min(self.count() + self.settings.max_tets_for_shape);
        let [mut floor, least] = self.settings.floors;
        // A mesh with size bounds is too large to copy, and already even.
        let (start, mut shortfall) = (self.sizing.is_none().then(|| self.work.clone()), None);
        loop {
            let stopped_at = self.refine_to(floor, max_tets)?;
            shortfall = shortfall.or(stopped_at);
            if let (Some(_), Some(start)) =
                (stopped_at, start.as_ref().filter(|start| start.mesh.tets.len() + editor::ROOM_FOR_A_POINT < max_tets))
            {
                (self.work, floor) = (start.clone(), 3.0 * floor);
                continue;
            }
            let waiting = refine::count_needles(&self.work.mesh, least / 2.0..floor);
            let is_worth_it = waiting as f64 > WAITING_SHARE * self.count() as f64
                && self.count() + 4 * waiting < MOST_FOR_FINE_FEATURES.min(max_tets / 3);
            if shortfall.is_some() || floor <= least || !is_worth_it {
                return Ok(shortfall);
            }
            floor = least.max(floor / 2.0);
        }
    }

    /// Returns a place that wanted more points than the budget has.
    fn refine_to(&mut self, floor: f64, max_tets: usize) -> Result<Option<DVec3>> {
        let sizing = self.sizing;
        let refine = |editor: &mut Editor| {
            sizing.inspect(|sizing| editor.refine_sizes(sizing, 1.0));
            editor.refine_shapes(floor)
        };
        self.work.is_pending.fill(true);
        let expected = (GROWTH * self.count()).min(MEDIUM_MESH);
        self.on_blocks(self.context.metric, expected.max(self.count()), max_tets, refine)?;
        // The second round is for the borders of the first one's blocks, and for blocks that ran out of their share.
        // A medium mesh is then left in one piece, so that no border is left over.
        let expected = if self.count() < 2 * MEDIUM_MESH { 0 } else { self.count() };
        Ok(self.on_blocks(self.context.metric, expected, max_tets, refine)?.into_iter().flatten().next())
    }

    fn optimise(&mut self, metric: Metric) -> Result<()> {
        let max_tets = self.settings.max_tets;
        self.work.is_pending.fill(true);
        for sweeps in [3, 2] {
            self.on_blocks(metric, self.count(), max_tets, |editor| editor.optimise(sweeps))?;
        }
        if self.count() <= SMALL_MESH || self.count() > max_tets {
            self.anneal(metric)?;
        }
        if self.options.min_dihedral.is_some() || self.options.min_angle.is_some_and(|angle| angle > PROVED_ANGLE) {
            let threshold = metric.cost_at(self.options.min_dihedral.unwrap_or(25.0).max(1.0));
            for _ in 0..2 {
                self.work.is_pending.fill(true);
                self.on_blocks(metric, self.count(), max_tets, |editor| {
                    editor.polish(threshold, 300 + editor.mesh.tets.len())
                })?;
            }
        }
        // The very worst get a last look, under a metric that gives up more for them.
        let (strict, attempts) = (metric.with_knee(3.0), 300 + self.count() / 300);
        self.on_whole(strict, |editor| editor.polish(strict.cost_at(16.0), attempts))
    }

    /// One collapse at a time cannot get from a good fine mesh to a good coarse one, and on a small mesh that is most of
    /// the count. So force collapses with a high price, recover, and keep the cheapest mesh that fits the budget.
    fn anneal(&mut self, metric: Metric) -> Result<()> {
        let max_tets = self.settings.max_tets;
        let rank = |Work { mesh, .. }: &Work| {
            (mesh.tets.len().max(max_tets), mesh.tets.iter().map(|tet| metric.cost(mesh.shape(tet))).sum::<f64>())
        };
        let mut best = self.work.clone();
        for price in [1.5, 10.0, 1000.0] {
            self.on_whole(Metric { price, ..metric }, |editor| editor.optimise(6))?;
            self.on_whole(metric, |editor| editor.optimise(6))?;
            if rank(&self.work) < rank(&best) {
                best = self.work.clone();
            }
        }
        self.work = best;
        Ok(())
    }
}
