//! The passes over a given mesh: where each has work, what it does there, and when its result is taken.
//!
//! Only the vertices that a pass is about may move or go. The rest of its excerpt is room for flips and cavities. So
//! the mesh keeps its spacing wherever no option asks for another.

use super::excerpt::{Excerpt, standing};
use super::pinched::size_pinched_edges;
use super::standing::Standing;
use super::whole::Whole;
use crate::api::digits::{short_angle, short_point};
use crate::api::{Error, Options, Result};
use crate::complex::{Merge, VolumeMesh};
use crate::improve::{self, Improved, Settings};
use crate::pipeline::budget::Budget;
use crate::pipeline::model::Model;
use crate::pipeline::rescue::OnBug;
use crate::pipeline::stages::budget_warning;
use crate::quality::POOR_ANGLE;
use crate::tets::measures::{Measures, sine_squared};
use rayon::prelude::*;

/// A given tetrahedron is bad if a dihedral angle is within this of 0° or 180°. That leaves a margin over the poor ones.
const BAD_ANGLE: f64 = 12.0;
/// New tetrahedra are to be as good as the worst given one, up to this angle. More is seldom within reach.
const MOST_ANGLE_TO_MATCH: f64 = 25.0;
/// A vertex is too fine if all its edges are under this share of the size that is asked for. In a mesh that was made
/// for a size, the longest edge of nearly every vertex is over it.
const FINE_SHARE: f64 = 0.7;
/// The boundary is in the way of coarsening if this share of the vertices is still too fine afterwards.
const MOST_TOO_FINE: f64 = 0.25;

/// With a tolerance, a mesh with more than this share of poor tetrahedra after mending is not reworked.
const MOST_POOR_TO_REWORK: f64 = 0.005;

type Schedule = fn(VolumeMesh, &Settings, &Options) -> Result<Improved>;

struct Pass {
    schedule: Schedule,
    /// For each vertex, whether it may move or go.
    is_movable: Vec<bool>,
    /// Whether the excerpt has the tetrahedra of their neighbours too.
    needs_room: bool,
    /// No edit makes a dihedral angle that is under this, in radians, and under the least of the excerpt.
    least_angle: f64,
    /// The one that is worked toward, in degrees.
    goal: Option<f64>,
    /// Judges the excerpt afterwards, and before.
    is_taken: fn(Standing, Standing) -> bool,
}

pub(super) struct Passes<'a> {
    whole: &'a mut Whole,
    model: &'a Model<'a>,
    /// Of the mesh as it was given.
    given: Standing,
    budget: Budget,
    pub warnings: Vec<String>,
}

impl<'a> Passes<'a> {
    pub fn new(whole: &'a mut Whole, model: &'a Model<'a>, given: Standing) -> Result<Self> {
        whole.pinched_edges = model.pinched_edges.iter().map(|ends| ends.map(|end| end.0)).collect();
        whole.pinched_edges.sort_unstable();
        let mut budget = Budget::of(model)?;
        if model.options.max_tets.is_none() {
            budget.tets += given.tets;
        }
        Ok(Self { whole, model, given, budget, warnings: Vec::new() })
    }

    /// Returns whether the mesh is still poor, or much finer than it is asked to be.
    pub fn run(&mut self) -> Result<bool> {
        self.refine()?;
        if self.model.improves() {
            self.coarsen()?;
            self.mend()?;
            if !self.is_for_meshing_anew() {
                self.rework()?;
            }
        }
        let now = self.whole.standing();
        if now.tets > self.budget.tets {
            let (count, allowed) = (now.tets, self.budget.tets);
            return Err(Error::limit(format!("the mesh needs {count} tetrahedra, and --max-tets allows {allowed}")));
        }
        if now.poor > 0 && self.given.has_better_worst_than(now) {
            let [old, new] = [self.given, now].map(|standing| short_angle(standing.least_angle.to_degrees()));
            self.warnings.push(format!("to meet the sizes, the least dihedral angle fell from {old}° to {new}°"));
        }
        Ok(self.model.options.tolerance.is_some() && self.model.improves() && (now.poor > 0 || self.is_too_fine()))
    }

    /// Whether a tolerance is sure to do better, and sooner, than more work under the exact boundary.
    fn is_for_meshing_anew(&self) -> bool {
        let is_hopeless = |now: Standing| now.poor as f64 > MOST_POOR_TO_REWORK * now.tets as f64;
        self.model.options.tolerance.is_some() && is_hopeless(self.whole.standing())
    }

    fn refine(&mut self) -> Result<()> {
        let sizing = &self.model.sizing;
        if !sizing.is_bounded() {
            return Ok(());
        }
        if !self.model.options.keep_surface {
            size_pinched_edges(self.whole, sizing);
        }
        let is_movable = self.whole.corners_of(|tet| sizing.excess(self.whole.shape(tet)) > 1.0);
        let (schedule, is_taken) = (improve::improve, |_, _| true);
        self.make(&Pass { schedule, is_movable, needs_room: true, least_angle: 0.0, goal: None, is_taken })
    }

    /// One alone is chance, so a vertex counts only if it is next to one whose neighbours are all too fine as well.
    fn too_fine_vertices(&self) -> Vec<bool> {
        if !self.model.sizing.is_bounded() {
            return Vec::new();
        }
        let fits = |(vertex, longest): (usize, f64)| {
            let target = self.model.sizing.target_at(self.whole.at(vertex as u32));
            longest == 0.0 || target.is_infinite() || longest >= FINE_SHARE * target
        };
        let fits: Vec<_> = self.whole.longest_edges().into_par_iter().enumerate().map(fits).collect();
        let is_amid_fine = self.whole.whose_neighbours_all(|vertex| !fits[vertex as usize]);
        if is_amid_fine.contains(&true) { self.whole.widened(&is_amid_fine) } else { Vec::new() }
    }

    fn is_too_fine(&self) -> bool {
        let count = self.too_fine_vertices().into_iter().filter(|&is_fine| is_fine).count();
        let used = super::whole::used_vertices(&self.whole.mesh).into_iter().filter(|&is_used| is_used).count();
        count as f64 > MOST_TOO_FINE * used as f64
    }

    fn coarsen(&mut self) -> Result<()> {
        let pass = Pass {
            schedule: improve::coarsen,
            is_movable: self.too_fine_vertices(),
            needs_room: false,
            least_angle: self.given.least_angle.min(BAD_ANGLE.to_radians()),
            goal: None,
            is_taken: Standing::is_coarser_than,
        };
        self.make_if_possible(&pass, "coarsening")
    }

    fn mend(&mut self) -> Result<()> {
        let asked = self.model.options.min_dihedral;
        let to_match = self.given.least_angle.to_degrees().min(MOST_ANGLE_TO_MATCH);
        let for_given = asked.unwrap_or(0.0).max(BAD_ANGLE);
        let for_new = for_given.max(to_match);
        let sines = [for_given, for_new].map(sine_squared);
        let is_bad = |tet| self.whole.least_sine_squared(tet) < sines[usize::from(self.whole.is_new(tet))];
        let pass = Pass {
            schedule: improve::mend,
            is_movable: self.whole.corners_of(is_bad),
            needs_room: true,
            least_angle: f64::INFINITY,
            goal: (for_new > BAD_ANGLE).then_some(for_new),
            is_taken: |_, _| true,
        };
        self.make_if_possible(&pass, "improvement")
    }

    /// What single edits have left gets all that a new mesh gets. Thin walls and needles need its many new points.
    fn rework(&mut self) -> Result<()> {
        let Options { min_dihedral, min_angle, .. } = *self.model.options;
        let (sine, face_sine) =
            (sine_squared(min_dihedral.unwrap_or(0.0).max(POOR_ANGLE)), min_angle.map(sine_squared));
        let has_narrow_face =
            |tet| face_sine.is_some_and(|it| Measures::new(self.whole.shape(tet)).has_face_sine_under(it));
        let misses = |tet| self.whole.least_sine_squared(tet) < sine || has_narrow_face(tet);
        let is_corner = self.whole.corners_of(misses);
        if !is_corner.contains(&true) {
            return Ok(());
        }
        let pass = Pass {
            schedule: improve::improve,
            is_movable: self.whole.widened(&is_corner),
            needs_room: true,
            least_angle: self.given.least_angle,
            goal: None,
            is_taken: if min_angle.is_some() { |new, old| new.poor <= old.poor } else { Standing::is_sounder_than },
        };
        self.make_if_possible(&pass, "improvement")
    }

    /// The mesh is valid without this pass, so a failure is only a warning.
    fn make_if_possible(&mut self, pass: &Pass, name: &str) -> Result<()> {
        match self.make(pass) {
            Err(error) if !OnBug::from_environment().is_final(&error) => {
                self.warn_of(error, &format!("some {name} was left out"));
                Ok(())
            }
            result => result,
        }
    }

    /// Faces that are flat only up to rounding can leave no room in f64. The second attempt keeps all their edges.
    fn make(&mut self, pass: &Pass) -> Result<()> {
        if !pass.is_movable.contains(&true) {
            return Ok(());
        }
        let first_error = match self.attempt(pass, Merge::UpToRounding) {
            Err(error) if !OnBug::from_environment().is_final(&error) => error,
            result => return result,
        };
        match self.attempt(pass, Merge::Exactly) {
            Ok(()) => self.warn_of(first_error, "all edges of the boundary were kept there"),
            Err(error) if OnBug::from_environment().is_final(&error) => return Err(error),
            Err(_) => return Err(first_error),
        }
        Ok(())
    }

    fn warn_of(&mut self, error: Error, change: &str) {
        self.warnings.push(format!("{}; {change}", crate::pipeline::export::error(error, self.model)));
    }

    fn attempt(&mut self, pass: &Pass, merge: Merge) -> Result<()> {
        let (whole, model) = (&*self.whole, self.model);
        let widened = pass.needs_room.then(|| whole.widened(&pass.is_movable));
        let tets = whole.tets_at(widened.as_ref().unwrap_or(&pass.is_movable));
        let others = whole.mesh.tetrahedra.len() - tets.len();
        let (excerpt, volume) = Excerpt::cut(whole, tets, &pass.is_movable, model, merge);
        let before = standing(&volume);
        let settings = Settings {
            input: &excerpt.positions,
            pinched_edges: &excerpt.pinched_edges,
            line_edges: &excerpt.line_edges,
            facets: &excerpt.facets,
            sizing: &model.sizing,
            spacings: model.spacings(),
            max_tets: self.budget.tets.saturating_sub(others),
            max_tets_for_shape: self.budget.for_shape,
            improves_quality: model.improves(),
            goal: pass.goal,
            least_angle: pass.least_angle.min(before.least_angle),
        };
        let Improved { mesh: volume, shortfall } = (pass.schedule)(volume, &settings, model.options)?;
        if (pass.is_taken)(standing(&volume), before) {
            excerpt.check(&volume, model)?;
            excerpt.put_back(&volume, self.whole);
            self.warnings.extend(shortfall.map(|place| {
                let place = short_point(model.units.to_model(place).into());
                budget_warning(&format!("thin parts were refined less, such as the one at {place}"))
            }));
        }
        Ok(())
    }
}
